"""The jobs behind Compare, and the replay of a race that was over before anyone saw it."""

import time
from collections.abc import Iterator
from math import inf
from typing import Any

from kaczlab.dashboard.jobs import get_kernels, get_problem, get_system, shared_key
from kaczlab.dashboard.runner import Runner
from kaczlab.studies.comparison import Comparison, compare
from kaczlab.studies.methods import Stopped
from kaczlab.studies.settings import Settings
from kaczlab.studies.sparsity import measure_sparsity
from kaczlab.studies.system import Files

LONGEST_REPLAY = 1.6  # seconds
LONGEST_FRAME = 0.4


def start_race(runner: Runner, settings: Settings, files: Files) -> None:
    def job(stopped: Stopped) -> Iterator[Any]:
        system = yield from get_system(settings, files, reference=True)
        yield Comparison.before(system, settings.methods, settings.options())
        yield from get_kernels(settings.methods, is_complex=system.is_complex)
        yield from compare(system, settings.methods, settings.options(), stopped)

    runner.start(job, shared_key(settings, "comparison", settings))


def start_portrait(runner: Runner, settings: Settings, files: Files) -> None:
    def job(_: Stopped) -> Iterator[Any]:
        problem = yield from get_problem(settings, files)
        yield from measure_sparsity(problem.A)

    runner.start(job, shared_key(settings, "portrait", settings.matrix_key))


class Replay:
    """Shows a finished race growing by its measured times: as long as it took, or faster."""

    def __init__(self, race: Comparison) -> None:
        self._race = race
        self._elapsed = 0.0
        self._last = -inf

    def frame(self) -> Comparison:
        """The race itself, once the replay is over. A slow browser still gets several frames."""
        now = time.monotonic()
        self._elapsed += min(now - self._last, LONGEST_FRAME)
        self._last = now
        times = [result.seconds for result in self._race.results.values()]
        lasts = min(LONGEST_REPLAY, sum(times))
        if self._elapsed >= lasts:
            return self._race
        return self._race.until(max(times) * (self._elapsed / lasts) ** 2)  # slow at the start
