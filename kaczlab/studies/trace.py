"""What one method has done so far, gathered from its events."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.events import Event, OuterStep, Phase, Progress, TuningPoint
from kaczlab.solvers.result import Result
from kaczlab.studies.system import StudiedSystem

STEP = np.dtype([(name, float) for name in ("outer", "inner", "operations", "seconds", "residual")])
SAMPLE = np.dtype([*STEP.descr, ("error", float), ("normal", float)])
SWEEP = np.dtype([("repeat", int), ("omega", float), ("residual", float)])

# Forming x costs about one outer step, so it is formed at steps that lie ever further apart.
SAMPLE_GROWTH = 1.04


@dataclass(frozen=True, eq=False)
class Trace:
    """An immutable record of one solve, finished if it has a `result`.

    `steps` has a record for each outer step, with the solver's own residual. `samples` has one
    for each step at which x was formed off the clock, with the true residual, the `error` against
    A⁺b (NaN without a reference) and `normal`, ‖Aᵀr‖ / ‖Aᵀb‖. If x is a picture, `frames` has
    one for each sample. `error` is that of the result's x. `changes` has each outer step that is
    the first after a restart or of a new stage, and a few words on it.
    """

    method: str
    steps: Array = field(default_factory=lambda: np.empty(0, STEP))
    samples: Array = field(default_factory=lambda: np.empty(0, SAMPLE))
    sweep: Array = field(default_factory=lambda: np.empty(0, SWEEP))
    frames: tuple[Array, ...] = ()
    progress: Progress | None = None
    result: Result | None = None
    error: float | None = None
    changes: tuple[tuple[int, str], ...] = ()

    @cached_property
    def omega(self) -> float | None:
        """The ω in use. Until the result tells it, that is the median of the sweeps' best."""
        if self.result:
            return self.result.omega
        if not (len(self.sweep) and len(self.steps) > 1):
            return None
        sweeps = [self.sweep[self.sweep["repeat"] == r] for r in np.unique(self.sweep["repeat"])]
        return float(np.median([one["omega"][one["residual"].argmin()] for one in sweeps]))

    def curve(self, cost: str, measure: str) -> tuple[Array, Array]:
        """A `measure` (residual, error, normal) by a `cost` (outer, inner, operations, seconds)."""
        records = self._records(measure)
        x, y = records[cost], records[measure]
        if cost in ("operations", "seconds"):  # x stands still during tuning and factorising
            firsts = np.flatnonzero(np.isin(records["outer"], [1, *dict(self.changes)]))
            return np.insert(x, firsts, x[firsts]), np.insert(y, firsts, y[firsts - 1])
        return x, y

    def marks(self, cost: str, measure: str) -> tuple[Array, Array, list[str]]:
        """The points of `curve` at which a restart or a new stage begins, and their texts."""
        records, texts = self._records(measure), dict(self.changes)
        before = records[np.searchsorted(records["outer"], list(texts)) - 1]
        return before[cost], before[measure], list(texts.values())

    def _records(self, measure: str) -> Array:
        return self.steps if measure == "residual" else self.samples

    @property
    def has_inner_steps(self) -> bool:
        return bool(self.steps["inner"].any())

    def inner_lengths(self) -> tuple[Array, Array]:
        """Each outer step k that had inner steps, and their number ℓₖ."""
        lengths = np.diff(self.steps["inner"])
        return self.steps["outer"][1:][lengths > 0], lengths[lengths > 0]

    @cached_property
    def sweep_band(self) -> tuple[Array, Array]:
        """The values of ω tried so far; and the least, median and largest residual at each."""
        ordered = np.sort(self.sweep, order=("omega", "residual"))
        omegas, firsts, counts = np.unique(ordered["omega"], return_index=True, return_counts=True)
        places = firsts + np.array([0 * counts, (counts - 1) // 2, counts // 2, counts - 1])
        least, lower, upper, largest = ordered["residual"][places]
        return omegas, np.array([least, (lower + upper) / 2, largest])

    def total(self, cost: str) -> float:
        """What the solve has spent so far."""
        if cost == "seconds" and self.result:
            return self.result.seconds
        return float(self.steps[cost].max(initial=0))

    def until(self, cost: str, spent: float) -> "Trace":
        """A finished solve as it stood at the last x that it formed within this cost."""
        if self.result is None or spent >= self.total(cost):
            return self
        samples = self.samples[: max(1, np.searchsorted(self.samples[cost], spent, side="right"))]
        steps = self.steps[self.steps["outer"] <= samples["outer"][-1]]
        tuning = self.result.tuning_seconds if cost == "seconds" else 0
        progress = Progress(Phase.TUNING, spent / tuning) if spent < tuning else None
        return replace(
            self,
            steps=steps,
            samples=samples,
            frames=self.frames[: len(samples)],
            progress=progress or Progress(Phase.ITERATING),
            result=None,
            error=None,
            changes=tuple(change for change in self.changes if change[0] < len(steps)),
        )


class Recorder:
    """Takes a solve's events one by one, while the solve and its clock stand still."""

    def __init__(self, method: str, system: StudiedSystem) -> None:
        self._system = system
        self._trace = Trace(method)
        self._steps: list[tuple[float, ...]] = []
        self._samples: list[tuple[float, ...]] = []
        self._sweep: list[tuple[float, ...]] = []
        self._frames: list[Array] = []
        self._changes: list[tuple[int, str]] = []
        self._progress: Progress | None = None

    def record(self, event: Event) -> None:
        if isinstance(event, Progress):
            self._progress = event
        elif isinstance(event, TuningPoint):
            self._sweep.append((event.repeat, event.omega, event.residual))
        elif isinstance(event, OuterStep):
            self._step(event)
        else:
            self._finish(event)

    def trace(self) -> Trace:
        return replace(
            self._trace,
            steps=np.array(self._steps, STEP),
            samples=np.array(self._samples, SAMPLE),
            sweep=np.array(self._sweep, SWEEP),
            frames=tuple(self._frames),
            progress=self._progress,
            changes=tuple(self._changes),
        )

    def _step(self, step: OuterStep) -> None:
        self._progress = Progress(Phase.ITERATING)
        self._steps.append((step.outer, step.inner, step.operations, step.seconds, step.residual))
        if step.change:
            self._changes.append((step.outer, step.change))
        if not self._samples or step.change or step.outer >= SAMPLE_GROWTH * self._samples[-1][0]:
            self._sample(step.solution())

    def _sample(self, x: Array) -> None:
        self._samples.append((*self._steps[-1][:-1], *self._system.measure(x)))
        if (frame := self._system.picture(x)) is not None:
            self._frames.append(frame)

    def _finish(self, result: Result) -> None:
        # Without convergence x is the best one seen, which need not belong to the last step.
        if result.converged and self._steps and self._samples[-1][0] < self._steps[-1][0]:
            self._sample(result.x)
        error = None if self._system.reference is None else self._system.measure(result.x)[1]
        self._trace = replace(self._trace, result=result, error=error)
