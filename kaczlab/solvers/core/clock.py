"""A solve's own CPU time, by phase."""

from collections.abc import Iterator
from contextlib import contextmanager

from kaczlab.solvers.core.compiling import working_time
from kaczlab.solvers.events import Phase


class Clock:
    """Runs only between `start` and `pause`, so each stretch may be on another thread."""

    def __init__(self) -> None:
        self.phase = Phase.ITERATING
        self.seconds = dict.fromkeys(Phase, 0.0)
        self._total = 0.0
        self._mark: float | None = None

    def start(self) -> None:
        self._mark = working_time()

    def pause(self) -> float:
        total = self.read()
        self._mark = None
        return total

    def read(self) -> float:
        if self._mark is not None:
            now = working_time()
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
