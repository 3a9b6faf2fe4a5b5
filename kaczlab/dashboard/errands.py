"""Calls that cannot be sliced (reading, downloading, compiling, an SVD), kept off the workers."""

from collections.abc import Callable, Generator, Hashable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from threading import RLock, Semaphore, Thread
from typing import Any, TypeVar

from kaczlab.dashboard.cache import Cache
from kaczlab.dashboard.pool import Waiting

T = TypeVar("T")
Tell = Callable[[Waiting], None]
Waits = Generator[Waiting, None, T]  # for `yield from` in a job

BRIEF = 0.02  # seconds: a call that ends this soon is not worth telling of


class Abandoned(BaseException):
    """Ends a call that nobody waits for any more. It passes through `except Exception`."""


@dataclass(eq=False)
class _Errand:
    state: Waiting
    outcome: Future[Any] = field(default_factory=Future)
    waiters: int = 0


class Errands:
    """Runs a few calls at a time on threads that do not hold up Ctrl-C."""

    def __init__(self, at_once: int, cache_bytes: int = 0) -> None:
        self._slots = Semaphore(at_once)
        self._cache = Cache(cache_bytes)
        self._running: dict[Hashable, _Errand] = {}
        self._lock = RLock()  # the collector may close a generator that takes it, at any time

    def run(self, text: str, call: Callable[[Tell], T], key: Hashable = None) -> Waits[T]:
        """Wait for `call`, which may tell how far it is. Calls with equal keys are made once."""
        if key is not None and (value := self._cache.get(key)) is not None:
            return value
        name = object() if key is None else key
        with self._lock:
            if (errand := self._running.get(name)) is None:
                errand = self._running[name] = _Errand(Waiting(text))
                arguments = errand, call, name, key is not None
                Thread(target=self._make, args=arguments, daemon=True).start()
            errand.waiters += 1
        try:
            wait([errand.outcome], BRIEF)
            while not errand.outcome.done():
                yield errand.state
            return errand.outcome.result()
        finally:
            with self._lock:
                errand.waiters -= 1
                if not errand.waiters:
                    del self._running[name]

    def _make(self, errand: _Errand, call: Callable[[Tell], T], name: Hashable, keep: bool) -> None:
        def tell(state: Waiting) -> None:
            with self._lock:
                if not errand.waiters:
                    raise Abandoned
            errand.state = state

        try:
            with self._slots:
                tell(errand.state)
                value = call(tell)
        except (Exception, Abandoned) as error:
            errand.outcome.set_exception(error)
        else:
            if keep:
                self._cache.put(name, value)
            errand.outcome.set_result(value)
