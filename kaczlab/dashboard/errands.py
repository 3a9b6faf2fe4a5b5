"""Calls that cannot be sliced (reading, downloading, compiling, an SVD), kept off the workers."""

from collections.abc import Callable, Generator, Hashable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from threading import RLock, Semaphore, Thread
from typing import Any, TypeVar

from kaczlab.dashboard.cache import Cache
from kaczlab.dashboard.pool import Waiting

T = TypeVar("T")
Waits = Generator[Waiting, None, T]  # for `yield from` in a job

BRIEF = 0.02  # seconds: a call that ends this soon is not worth telling of


@dataclass(eq=False)
class Errand:
    """A call under way. It may set `state` to say how far it is."""

    state: Waiting
    outcome: Future[Any] = field(default_factory=Future)
    waiters: int = 1

    def abandoned(self) -> bool:
        return not self.waiters


class Errands:
    """Runs a few calls at a time on threads that do not hold up Ctrl-C."""

    def __init__(self, at_once: int, cache_bytes: int = 0) -> None:
        self._slots = Semaphore(at_once)
        self._cache = Cache(cache_bytes)
        self._running: dict[Hashable, Errand] = {}
        self._lock = RLock()  # the collector may close a generator that takes it, at any time

    def run(self, text: str, call: Callable[[Errand], T], key: Hashable = None) -> Waits[T]:
        """Wait for `call`, saying `text`. Calls with equal keys are made once."""
        if key is not None and (value := self._cache.get(key)) is not None:
            return value
        name = object() if key is None else key
        with self._lock:
            if errand := self._running.get(name):
                errand.waiters += 1
            else:
                errand = self._running[name] = Errand(Waiting(text))
                Thread(target=self._make, args=(errand, call, key), daemon=True).start()
        try:
            wait([errand.outcome], BRIEF)
            while not errand.outcome.done():
                yield errand.state
            return errand.outcome.result()
        finally:
            with self._lock:
                errand.waiters -= 1
                if errand.abandoned():
                    del self._running[name]

    def _make(self, errand: Errand, call: Callable[[Errand], T], key: Hashable) -> None:
        with self._slots:
            if errand.abandoned():
                return
            try:
                value = call(errand)
            except Exception as error:
                errand.outcome.set_exception(error)
            else:
                if key is not None:
                    self._cache.put(key, value)
                errand.outcome.set_result(value)
