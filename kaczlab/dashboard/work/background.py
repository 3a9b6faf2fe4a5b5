"""Calls that cannot be sliced (reading, downloading, an SVD), on threads of their own."""

from collections.abc import Callable, Generator, Hashable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from threading import RLock, Semaphore, Thread
from typing import Any, TypeVar

from kaczlab.dashboard.work.cache import Cache
from kaczlab.dashboard.work.pool import Waiting

T = TypeVar("T")
Waits = Generator[Waiting, None, T]  # for `yield from` in a job

BRIEF = 0.02  # seconds: a call that ends this soon is not worth telling of


@dataclass(eq=False)
class Call:
    """A call under way. It may set `state` to say how far it is."""

    state: Waiting
    outcome: Future[Any] = field(default_factory=Future)
    waiters: int = 1

    def abandoned(self) -> bool:
        return not self.waiters


class Background:
    """Runs a few calls at a time on threads that do not delay Ctrl-C."""

    def __init__(self, at_once: int, cache_bytes: int = 0) -> None:
        self._slots = Semaphore(at_once)
        self._cache = Cache(cache_bytes)
        self._running: dict[Hashable, Call] = {}
        self._lock = RLock()  # the collector may close a generator that takes it, at any time

    def run(self, text: str, function: Callable[[Call], T], key: Hashable = None) -> Waits[T]:
        """Wait for `function`, saying `text`. Calls with equal keys are made once."""
        if key is not None and (value := self._cache.get(key)) is not None:
            return value
        name = object() if key is None else key
        with self._lock:
            if call := self._running.get(name):
                call.waiters += 1
            else:
                call = self._running[name] = Call(Waiting(text))
                Thread(target=self._make, args=(call, function, key), daemon=True).start()
        try:
            wait([call.outcome], BRIEF)
            while not call.outcome.done():
                yield call.state
            return call.outcome.result()
        finally:
            with self._lock:
                call.waiters -= 1
                if call.abandoned():
                    del self._running[name]

    def _make(self, call: Call, function: Callable[[Call], T], key: Hashable) -> None:
        with self._slots:
            if call.abandoned():
                return
            try:
                value = function(call)
            except Exception as error:
                call.outcome.set_exception(error)
            else:
                if key is not None:
                    self._cache.put(key, value)
                call.outcome.set_result(value)
