"""Several methods racing on one system, as a generator of immutable snapshots."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result, Status
from kaczlab.studies.methods import LEAST_SQUARES, Stopped, start
from kaczlab.studies.system import Summary, System
from kaczlab.studies.trace import Recorder, Trace

TURN = 0.02  # seconds that one method runs before the next


@dataclass(frozen=True, eq=False)
class Comparison:
    """The race so far. It describes its system but does not hold A, so it is cheap to keep."""

    summary: Summary
    options: Options
    traces: tuple[Trace, ...]

    @classmethod
    def before(cls, system: System, methods: Sequence[str], options: Options) -> "Comparison":
        return cls(system.summary(), options, tuple(map(Trace, dict.fromkeys(methods))))

    @property
    def results(self) -> dict[str, Result]:
        return {trace.method: trace.result for trace in self.traces if trace.result}

    @property
    def fastest(self) -> str | None:
        """The method that converged in the least CPU time."""
        times = {name: result.seconds for name, result in self.results.items() if result.converged}
        return min(times, key=times.__getitem__, default=None)

    @property
    def sampled_steps(self) -> list[int]:
        """The outer steps at which some method's x was formed."""
        return sorted({int(step) for trace in self.traces for step in trace.samples["outer"]})

    @property
    def needs_least_squares(self) -> bool:
        """Whether b seems to lie outside the range of A, and least squares is not in the race."""
        if any(trace.method == LEAST_SQUARES for trace in self.traces):
            return False
        if self.summary.floor is not None:
            return self.summary.floor > self.options.rtol and self.summary.floor > 1e-10
        statuses = {result.status for result in self.results.values()}
        noisy = self.summary.noise > 0 and Status.CONVERGED not in statuses
        return noisy or Status.INCONSISTENT in statuses

    def until(self, seconds: float) -> "Comparison":
        """A finished race as it stood when each method had used so much CPU time."""
        return replace(self, traces=tuple(trace.until(seconds) for trace in self.traces))


def compare(
    system: System, methods: Sequence[str], options: Options, stopped: Stopped = lambda: False
) -> Iterator[Comparison]:
    """Yield the race every few hundredths of a second. The last snapshot has every result.

    The methods take turns, as many of them at a time as fit into `options.memory` together.
    """
    race = Comparison.before(system, methods, options)
    traces = {trace.method: trace for trace in race.traces}
    waiting = [_turns(name, system, options, stopped) for name in traces]
    lanes = max(1, options.memory // _footprint(system, options))
    yield race
    while waiting:
        for turns in waiting[:lanes]:
            trace = next(turns)
            traces[trace.method] = trace
            if trace.result:
                waiting.remove(turns)
            yield replace(race, traces=tuple(traces.values()))


def _turns(name: str, system: System, options: Options, stopped: Stopped) -> Iterator[Trace]:
    recorder = Recorder(name, system)
    deadline = time.monotonic() + TURN
    for event in start(name, system.A, system.b, options, stopped):
        recorder.record(event)
        if time.monotonic() > deadline and not isinstance(event, Result):
            yield recorder.trace()
            deadline = time.monotonic() + TURN
    yield recorder.trace()


def _footprint(system: System, options: Options) -> int:
    """The most that one solve could hold: both Krylov bases, a dense AAᵀ and two copies of A."""
    m, n = system.A.shape
    steps = min(m, n, options.maxiter)
    return int(system.b.itemsize * ((m + n) * steps + m * m // 2 + 3 * system.A.nnz)) + 1
