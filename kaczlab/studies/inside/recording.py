"""A run of the real solver, with what each outer step made: v, the rows, z, a column of H̄, y, x.

All is in the caller's units and rows, so that AZ = VH̄ and x = x₀ + Zy hold with the caller's A.
"""

from collections.abc import Generator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.api import Stopped, iterate
from kaczlab.solvers.core.observer import Observer
from kaczlab.solvers.core.system import System, exponent_of, times_power_of_two
from kaczlab.solvers.events import OuterStep
from kaczlab.solvers.methods import METHODS, Outer
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result
from kaczlab.studies.methods import LEAST_SQUARES, start
from kaczlab.studies.system import StudiedSystem

MOST_BYTES = 64_000_000  # of one recording: past them, every second kept step is dropped
FIRST_STEPS = 30  # are never dropped, as far as they fit in a quarter of those bytes
MOST_STEPS = 2000  # H̄ is kept whole, and with complex entries then takes half of those bytes
MOST_ENTRIES = 300_000  # m + n: two complex steps then fit in the other half
MOST_ROWS = 250_000  # row numbers that are kept of one inner iteration

# Why a method's outer step is not the paper's. Only its x is recorded.
WITHOUT_INNER = {
    "lsqr": "LSQR has no inner iteration: each step multiplies by A and by Aᵀ.",
    "cgmn": "CGMN has CG in place of GMRES, so it builds no V, Z or H.",
    "auto": "Auto changes its method during the solve, so no one algorithm describes its steps.",
    LEAST_SQUARES: "Least squares runs other algorithms, in stages.",
}


@dataclass(frozen=True, eq=False)
class InnerPart:
    """The inner iteration on Az = v: `length` row steps, of at most `cap`.

    `rows` are the first `MOST_ROWS` of them. Steps that are not single projections give none.
    """

    v: Array
    z: Array
    rows: Array
    length: int
    omega: float
    cap: int


@dataclass(frozen=True, eq=False)
class GmresPart:
    """GMRES's part of a step. y weighs the z of each outer step from `first` on, which is 1 until
    a restart from `x0`."""

    first: int
    x0: Array
    y: Array
    flexible: bool


@dataclass(frozen=True, eq=False)
class RecordedStep:
    """Outer step k. `residual` is the true ‖b − Ax‖ / ‖b‖. A method may lack either part."""

    k: int
    x: Array
    residual: float
    direction: InnerPart | None
    combination: GmresPart | None

    @property
    def bytes(self) -> int:
        total = self.x.nbytes
        if inner := self.direction:
            total += inner.v.nbytes + inner.z.nbytes + inner.rows.nbytes
        if outer := self.combination:
            total += outer.y.nbytes + outer.x0.nbytes * (outer.first > 1)
        return total


@dataclass(frozen=True, eq=False)
class RecordedSolve:
    """`steps` has the first few outer steps, every `stride`th, and the last.

    `columns` has every column of H̄, by its step. The whole curve is in `result.history`, and
    `changes` names the restarts and new stages on it, by the first step after each.
    """

    method: str
    eta: float
    steps: Mapping[int, RecordedStep]
    stride: int
    columns: Mapping[int, Array]
    changes: Mapping[int, str]
    result: Result

    def nearest(self, k: int) -> RecordedStep | None:
        """The last step kept up to k."""
        return self.steps[max(j for j in self.steps if j <= max(k, 1))] if self.steps else None

    def hessenberg(self, step: RecordedStep) -> Array:
        """H̄ as it stood after a step of GMRES: one row more than columns."""
        size = len(self.columns[step.k]) - 1
        H = np.zeros((size + 1, size), self.columns[step.k].dtype)
        for j in range(size):
            H[: j + 2, j] = self.columns[step.k - size + 1 + j]
        return H

    def directions(self, step: RecordedStep) -> Array | None:
        """Z at a step of GMRES, if all its columns were kept."""
        first = step.combination.first if step.combination else step.k
        kept = [self.steps.get(k) for k in range(first, step.k + 1)]
        columns = [one.direction.z for one in kept if one and one.direction]
        return np.column_stack(columns) if len(columns) == len(kept) else None


def runs_alone(method: str) -> bool:
    return method in METHODS and METHODS[method].outer is Outer.ALONE


def why_not_recorded(system: StudiedSystem) -> str:
    if (size := sum(system.A.shape)) <= MOST_ENTRIES:
        return ""
    return (
        f"The vectors of a step are kept up to m + n = {MOST_ENTRIES:,}, so that a recording "
        f"stays within {MOST_BYTES // 10**6} MB. Here m + n = {size:,}."
    )


def record(
    system: StudiedSystem,
    method: str,
    options: Options,
    stopped: Stopped = lambda: False,
    x_true: Array | None = None,
) -> Generator[int, None, RecordedSolve]:
    """Solve as Compare does, for at most `MOST_STEPS` outer steps. Yields their count so far."""
    options = replace(options, maxiter=min(options.maxiter, MOST_STEPS))
    recorder, fits = _Recorder(system, method), not why_not_recorded(system)
    if method in WITHOUT_INNER or not fits:
        events = start(method, system.A, system.b, options, stopped, x_true=x_true)
    else:
        events = iterate(
            system.A, system.b, method, options, stopped=stopped, observer=recorder, x_true=x_true
        )
    outer, changes = 0, {}
    for event in events:
        if isinstance(event, OuterStep):
            outer = event.outer
            if event.change:
                changes[outer] = event.change
            if fits:
                recorder.conclude(event)
        yield outer
    assert isinstance(event, Result)
    kept = recorder.steps, recorder.stride, recorder.columns
    return RecordedSolve(method, options.eta, *kept, changes, event)


class _Recorder(Observer):
    """Gathers the parts of a step until the step's event comes."""

    def __init__(self, system: StudiedSystem, method: str) -> None:
        self._system = system
        self._has_single_rows = method in METHODS and METHODS[method].single_rows
        self.steps: dict[int, RecordedStep] = {}
        self.columns: dict[int, Array] = {}
        self.stride = self._first = 1
        self._k = self._inner = self._bytes = 0
        self._rows: list[Array] = []
        self._room = MOST_ROWS
        self._direction: InnerPart | None = None
        self._combination: GmresPart | None = None

    def start(self, system: System) -> None:
        self._scaled = system
        self._row_numbers = np.flatnonzero(system.kept).astype(np.uint32)
        self._b_exponent = exponent_of(self._system.b.astype(system.b.dtype))

    def cycle(self, x0: Array, flexible: bool) -> None:
        origin = self._scaled.restore(x0)
        self._combination = GmresPart(self._k + 1, origin, np.empty(0), flexible)

    def rows(self, rows: Array) -> None:
        if self._room and self._has_single_rows:
            self._rows.append(self._row_numbers[rows[: self._room]])
            self._room -= len(self._rows[-1])

    def direction(self, v: Array, z: Array, omega: float | None, cap: int | None) -> None:
        rows = np.concatenate([self._row_numbers[:0], *self._rows])
        z = times_power_of_two(z, self._scaled.exponent - self._b_exponent)
        self._direction = InnerPart(self._on_all_rows(v), z, rows, 0, omega or 1.0, cap or 0)
        self._rows, self._room = [], MOST_ROWS

    def column(self, h: Array, y: Array) -> None:
        assert self._combination
        self.columns[self._k + 1] = h
        self._bytes += h.nbytes
        y = np.pad(y, (0, len(h) - 1 - len(y)))  # a z that adds nothing gets no weight
        self._combination = replace(self._combination, y=times_power_of_two(y, self._b_exponent))

    def conclude(self, event: OuterStep) -> None:
        length, self._k, self._inner = event.inner - self._inner, event.outer, event.inner
        if event.outer == 0:
            return
        x = event.solution()
        direction = self._direction and replace(self._direction, length=length)
        step = RecordedStep(
            event.outer, x, self._system.measure(x)[0], direction, self._combination
        )
        if step.k <= FIRST_STEPS and self._bytes + step.bytes <= MOST_BYTES // 4:
            self._first = step.k
        self._thin([next(reversed(self.steps), 1)])
        while self._bytes + step.bytes > MOST_BYTES and self.stride < step.k:
            self.stride *= 2
            self._thin(list(self.steps))
        self.steps[step.k] = step
        self._bytes += step.bytes

    def _thin(self, candidates: list[int]) -> None:
        for k in candidates:
            if k > self._first and k % self.stride:
                self._bytes -= self.steps.pop(k).bytes

    def _on_all_rows(self, v: Array) -> Array:
        """With zeros for the zero rows of A, which the solver sets aside."""
        spread = np.zeros(len(self._scaled.kept), v.dtype)
        spread[self._scaled.kept] = v
        return spread
