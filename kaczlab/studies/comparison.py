"""Several methods racing on one system, as a generator of immutable snapshots."""

import logging
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from statistics import median

from kaczlab.errors import InputError
from kaczlab.solvers.events import Event
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result, Status
from kaczlab.studies.methods import LEAST_SQUARES, Stopped, is_random, start
from kaczlab.studies.system import StudiedSystem, Summary
from kaczlab.studies.trace import Recorder, Trace

TURN = 0.02  # seconds that one method runs before the next

Start = Callable[..., Iterator[Event]]  # with the arguments of `methods.start`


@dataclass(frozen=True, eq=False)
class Comparison:
    """The race so far. It describes its system but does not hold A, so it is cheap to keep.

    `traces` has each method's run with the first seed. `repeats` has a random method's finished
    runs with the next seeds, up to `seeds` in all. `failures` has a sentence for each method
    that raised an error. `unfinished` names the methods that have yet to end, and `waiting`
    those of them that are not ready to start. `stop` is the test that ends a solve.
    """

    summary: Summary
    options: Options
    traces: tuple[Trace, ...]
    seeds: int = 1
    repeats: Mapping[str, tuple[Trace, ...]] = field(default_factory=dict)
    failures: Mapping[str, str] = field(default_factory=dict)
    unfinished: tuple[str, ...] = ()
    waiting: tuple[str, ...] = ()
    stop: str = "residual"
    _medians: dict[tuple[str, str], float] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def before(
        cls, system: StudiedSystem, methods: Sequence[str], options: Options, seeds: int = 1
    ) -> "Comparison":
        names = tuple(dict.fromkeys(methods))
        return cls(system.summary(), options, tuple(map(Trace, names)), seeds, unfinished=names)

    @property
    def methods(self) -> list[str]:
        return [trace.method for trace in self.traces]

    @property
    def results(self) -> dict[str, Result]:
        """With the first seed."""
        return {trace.method: trace.result for trace in self.traces if trace.result}

    def runs(self, method: str) -> tuple[Trace, ...]:
        """The method's runs in the order of their seeds."""
        return self.traces[self.methods.index(method)], *self.repeats.get(method, ())

    def all_results(self, method: str) -> list[Result]:
        return [run.result for run in self.runs(method) if run.result]

    def has_outcome(self, method: str) -> bool:
        """Whether it has converged or failed, with every seed. One that was stopped has not."""
        if method in self.failures:
            return True
        ended = [one for one in self.all_results(method) if one.status is not Status.STOPPED]
        wanted = self.seeds if is_random(method) else 1
        return len(ended) >= wanted and method not in self.unfinished

    def costs(self, method: str, cost: str) -> list[float]:
        """Each seed's cost of convergence in "inner", "outer", "operations" or "seconds".

        The cost is infinite for a run that did not converge, and for a method that raised an error.
        """
        if method in self.failures or not (results := self.all_results(method)):
            return [inf]
        return [_cost(result, cost) for result in results]

    def cost(self, method: str, cost: str) -> float:
        """The median over the seeds."""
        if (method, cost) not in self._medians:
            self._medians[method, cost] = median(self.costs(method, cost))
        return self._medians[method, cost]

    @property
    def fastest(self) -> str | None:
        """The method that converged in the least time, once all have ended."""
        if self.unfinished:
            return None
        times = {name: self.cost(name, "seconds") for name in self.methods}
        converged = [name for name in times if times[name] < inf]
        return min(converged, key=times.__getitem__, default=None)

    @property
    def needs_least_squares(self) -> bool:
        """Whether b seems to lie outside the range of A, and least squares is not in the race."""
        if LEAST_SQUARES in self.methods or self.stop == "discrepancy":
            return False
        if self.summary.floor is not None:
            return self.summary.floor > self.options.rtol and self.summary.floor > 1e-10
        statuses = {result.status for result in self.results.values()}
        noisy = self.summary.noise > 0 and Status.CONVERGED not in statuses
        return noisy or Status.INCONSISTENT in statuses

    def until(self, cost: str, spent: float) -> "Comparison":
        """A race that has ended, as it stood when each run had spent so much of this cost."""
        runs = {name: [run.until(cost, spent) for run in self.runs(name)] for name in self.methods}
        running = tuple(name for name in self.results if not all(one.result for one in runs[name]))
        runs |= {name: [replace(run, result=None) for run in runs[name]] for name in running}
        traces = tuple(first for first, *_ in runs.values())
        repeats = {name: tuple(later) for name, (_, *later) in runs.items()}
        return replace(self, traces=traces, repeats=repeats, unfinished=running)


def compare(
    system: StudiedSystem,
    methods: Sequence[str],
    options: Options,
    stopped: Stopped = lambda: False,
    *,
    seeds: int = 1,
    stop: str = "residual",
    ready: Callable[[str], bool] = lambda name: True,
    start: Start = start,
    take_turns: bool = True,
    earlier: Comparison | None = None,
) -> Iterator[Comparison]:
    """Yield the race every few hundredths of a second. In the last snapshot all have ended.

    The methods take turns, as many of them at a time as fit into `options.memory` together. Each
    starts once `ready` is true of its name, and one that raises an error ends alone. A random
    method runs with `seeds` seeds, from `options.seed` on. `start` gives one solve's events.
    A method that has an outcome in `earlier`, on the same system and options, does not run again.
    `stop` names the test that ends a solve: see `StudiedSystem.stopping`.
    """
    options, x_true = system.stopping(stop, options)
    start = start if x_true is None else partial(start, x_true=x_true)
    race = replace(Comparison.before(system, methods, options, seeds), stop=stop)
    race = _with_outcomes_of(earlier, race) if earlier else race
    turns = {
        name: _all_seeds(name, system, options, seeds, stopped, start) for name in race.methods
    }
    most_at_once = max(1, options.memory // _most_bytes(system, options)) if take_turns else 1
    started: list[str] = []
    yield race
    while race.unfinished:
        pending = [name for name in race.unfinished if name not in started]
        waiting = tuple(name for name in pending if not ready(name))
        started += [name for name in pending if name not in waiting]
        race = replace(race, waiting=waiting)
        running = [name for name in started if name in race.unfinished][:most_at_once]
        for name in running:
            race = _after_turn(race, name, turns[name])
            yield race
        if not running:
            time.sleep(TURN)
            race = replace(race, unfinished=(), waiting=()) if stopped() else race
            yield race


def _with_outcomes_of(earlier: Comparison, race: Comparison) -> Comparison:
    kept = [name for name in earlier.results if name in race.methods and earlier.has_outcome(name)]
    kept = [name for name in kept if name not in earlier.failures]
    return replace(
        race,
        traces=tuple(earlier.runs(t.method)[0] if t.method in kept else t for t in race.traces),
        repeats={name: earlier.runs(name)[1:] for name in kept},
        unfinished=tuple(name for name in race.unfinished if name not in kept),
    )


def _after_turn(race: Comparison, name: str, turns: Iterator[tuple[Trace, ...]]) -> Comparison:
    others = tuple(other for other in race.unfinished if other != name)
    try:
        first, *repeats = next(turns)
    except StopIteration:
        return replace(race, unfinished=others)
    except Exception as error:
        return replace(race, unfinished=others, failures={**race.failures, name: _cause(error)})
    traces = tuple(first if trace.method == name else trace for trace in race.traces)
    return replace(race, traces=traces, repeats={**race.repeats, name: tuple(repeats)})


def _all_seeds(
    name: str, system: StudiedSystem, options: Options, seeds: int, stopped: Stopped, start: Start
) -> Iterator[tuple[Trace, ...]]:
    """The method's runs after each turn. A repeat joins them only once it has run to its end."""
    for first in _turns(name, system, options, stopped, start):
        yield (first,)
    runs = [first]
    for seed in range(options.seed + 1, options.seed + (seeds if is_random(name) else 1)):
        if stopped():
            return
        for trace in _turns(name, system, replace(options, seed=seed), stopped, start):
            if trace.result and trace.result.status is not Status.STOPPED:
                runs.append(replace(trace, frames=()))
            yield tuple(runs)


def _turns(
    name: str, system: StudiedSystem, options: Options, stopped: Stopped, start: Start
) -> Iterator[Trace]:
    recorder = Recorder(name, system)
    deadline = time.monotonic() + TURN
    for event in start(name, system.A, system.b, options, stopped):
        recorder.record(event)
        if time.monotonic() > deadline and not isinstance(event, Result):
            yield recorder.trace()
            deadline = time.monotonic() + TURN
    yield recorder.trace()


def _cause(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There was not enough memory for this method."
    logging.getLogger("kaczlab").error("A method failed.", exc_info=error)
    return f"This method failed ({type(error).__name__}). The log has the details."


def _cost(result: Result, cost: str) -> float:
    if not result.converged:
        return inf
    total = result.history.operations[-1] if cost == "operations" else getattr(result, cost)
    return float(total)


def _most_bytes(system: StudiedSystem, options: Options) -> int:
    """The most that one solve could hold: both Krylov bases, a dense AAᵀ and two copies of A."""
    m, n = system.A.shape
    steps = min(m, n, options.maxiter)
    return int(system.b.itemsize * ((m + n) * steps + m * m // 2 + 3 * system.A.nnz)) + 1
