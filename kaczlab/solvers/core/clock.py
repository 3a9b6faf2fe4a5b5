"""A solve's own CPU time, by phase."""

import gc
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from numba.core import entrypoints, event

from kaczlab.solvers.events import Phase

# The thread's CPU clock ticks only every 16 ms on Windows, so the wall clock stands in there.
CLOCK, _now = (
    ("elapsed", time.perf_counter) if sys.platform == "win32" else ("CPU", time.thread_time)
)


class _Uncounted(threading.local, event.Listener):
    """A thread's time in compiling or loading kernels, and in Python's garbage collection.

    A full collection takes as long as a small solve, and interrupts whichever method is running.
    """

    depth = 0
    seconds = 0.0

    def on_start(self, _: object) -> None:
        self.depth += 1
        if self.depth == 1:
            self._began = _now()

    def on_end(self, _: object) -> None:
        if self.depth == 1:
            self.seconds += _now() - self._began
        self.depth -= 1

    def on_collection(self, phase: str, info: dict[str, int]) -> None:
        if info["generation"]:
            (self.on_start if phase == "start" else self.on_end)(None)


_uncounted = _Uncounted()
event.register("numba:compiler_lock", _uncounted)
gc.callbacks.append(_uncounted.on_collection)


def working_time() -> float:
    """This thread's seconds on the CLOCK, less those that are not counted."""
    return _now() - _uncounted.seconds


class Clock:
    """Runs only between `start` and `pause`, so each stretch may be on another thread."""

    def __init__(self) -> None:
        entrypoints.init_all()  # or the first kernel of a process does this, on the clock
        self.phase = Phase.ITERATING
        self.seconds = dict.fromkeys(Phase, 0.0)
        self._total = 0.0
        self._mark: float | None = None
        self._counting = True

    def start(self) -> None:
        self._mark = working_time()

    def pause(self) -> float:
        total = self.read()
        self._mark = None
        return total

    def read(self) -> float:
        if self._mark is not None and self._counting:
            now = max(working_time(), self._mark)  # a collection may fall within the reading
            self.seconds[self.phase] += now - self._mark
            self._total += now - self._mark
            self._mark = now
        return self._total

    @contextmanager
    def during(self, phase: Phase) -> Iterator[None]:
        self.read()
        previous, self.phase = self.phase, phase
        try:
            yield
        finally:
            self.read()
            self.phase = previous

    @contextmanager
    def uncounted(self) -> Iterator[None]:
        """For work that measures or checks a method, and is no part of it."""
        self.read()
        previous, self._counting = self._counting, False
        try:
            yield
        finally:
            self._counting = previous
            if self._mark is not None:
                self.start()
