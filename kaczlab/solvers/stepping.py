"""A solve of a small system, with every inner step and every outer step written down.

The method runs as it always does. Single row steps are then repeated one by one, by the solver's
own projection on the rows that it reported.
"""

from dataclasses import dataclass, replace
from math import copysign, ldexp

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.driver import drive
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.observer import Observer
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.system import exponent_of, prepare
from kaczlab.solvers.events import OuterStep
from kaczlab.solvers.inner.projections import project
from kaczlab.solvers.methods import Method, Outer
from kaczlab.solvers.options import Options


@dataclass(frozen=True, eq=False)
class RowStep:
    """An inner step that led to `x`, in the caller's units and with the caller's rows.

    `row` is None for a step that is not one projection. `residual` is the one before the step;
    `odds` and `thresholds` are the rule's for it. It is b − Ax, except inside GMRES from the second
    outer step on: there the inner iteration works on a basis vector v, which is given the size and
    sign of b − Ax.
    """

    x: Array
    row: int | None
    residual: Array
    odds: Array | None
    thresholds: Array | None


@dataclass(frozen=True, eq=False)
class Combination:
    """An outer step of GMRES that led to `x`, which is `origin` + `weights` @ `directions`.

    Each row of `directions` is one z, as long as its row steps were drawn. `origin` is the start,
    or where GMRES last restarted.
    """

    x: Array
    origin: Array
    directions: Array
    weights: Array


Move = RowStep | Combination


def retrace(
    A: Array, b: Array, x0: Array, method: Method, options: Options, most: int
) -> list[Move]:
    """The first `most` moves of a real solve from x0, by a method that runs alone or in GMRES.

    `options` must give ω and ℓmax, or the tuner's steps would be among them.
    """
    # Solving for x − x0 changes no step, and makes the tolerance relative to the first residual.
    r0 = b - A @ x0
    run = Run(prepare(A, r0), options, Clock())
    run.probed = True  # a search for proof of inconsistency would move no x
    if run.solved:
        return []
    run.observer = notes = _Notes(run, method, exponent_of(r0))
    for event in drive(run, "", method.run(run), lambda: False):
        if isinstance(event, OuterStep) and event.outer:
            notes.conclude(event.solution())
            if len(notes.moves) >= most:
                break
    return [_shifted(move, x0) for move in notes.moves[:most]]


def _shifted(move: Move, x0: Array) -> Move:
    if isinstance(move, Combination):
        move = replace(move, origin=x0 + move.origin)
    return replace(move, x=x0 + move.x)


class _Notes(Observer):
    """`_x` is the outer iterate, in the system's units, from which the next steps are drawn."""

    single_steps = True

    def __init__(self, run: Run, method: Method, rhs_exponent: int) -> None:
        self._system, self._A, self._method = run.system, run.A, method
        self._rule = method.rule(run, run.A.dtype) if method.rule else None
        self._rhs_exponent, self._first_size = rhs_exponent, run.best
        self._x = np.zeros(run.A.n)
        self._rows: list[int] = []
        self._iterates: list[Array] = []
        self.moves: list[Move] = []
        self.cycle(self._x, flexible=True)

    def cycle(self, x0: Array, flexible: bool) -> None:
        self._origin = self._system.restore(x0)
        self._drawn: list[tuple[float, Array]] = []  # each z, after the size it was drawn at

    def rows(self, rows: Array) -> None:
        self._rows += rows.tolist()

    def moved(self, z: Array) -> None:
        self._iterates.append(z.copy())

    def direction(self, v: Array, z: Array, omega: float | None, cap: int | None) -> None:
        r = self._system.b - self._A.times(self._x)
        size = copysign(norm(r), r @ v)
        self._drawn.append((size or 1.0, z))
        if self._method.single_rows:
            self._repeat_rows(v, size, omega or 1.0)
            return
        before = np.zeros_like(z)
        for iterate in self._iterates:
            if self._method.outer is Outer.ALONE:  # its z goes on from the very start
                iterate = (self._first_size * iterate - self._x) / size
            self._note(None, v - self._A.times(before), iterate, size)
            before = iterate

    def column(self, h: Array, y: Array) -> None:
        self._y = np.pad(y, (0, len(h) - 1 - len(y)))

    def conclude(self, x: Array) -> None:
        self._x = np.ldexp(x, -self._system.exponent)
        self._rows, self._iterates = [], []
        if self._method.outer is Outer.GMRES:
            directions = np.array([self._system.restore(size * z) for size, z in self._drawn])
            weights = self._y / [size for size, _ in self._drawn]
            self.moves.append(Combination(x, self._origin, directions, weights))

    def _repeat_rows(self, v: Array, size: float, omega: float) -> None:
        A = self._A
        z, u = np.zeros(A.n), np.zeros(A.m)
        for row in self._rows:
            s = v - A.times(z)
            project(A.rows, A.inverse_norms2, np.array([row], np.uint32), v, omega, z, u)
            self._note(row, s, z, size)

    def _note(self, row: int | None, s: Array, z: Array, size: float) -> None:
        unit, rule = ldexp(size, self._rhs_exponent), self._rule
        odds, thresholds = (rule.odds(s), rule.thresholds(s)) if rule else (None, None)
        step = RowStep(
            x=self._system.restore(self._x + size * z),
            row=None if row is None else int(np.flatnonzero(self._system.kept)[row]),
            residual=self._spread(unit * s),
            odds=None if odds is None else self._spread(odds),
            thresholds=None if thresholds is None else self._spread(abs(unit) * thresholds),
        )
        self.moves.append(step)

    def _spread(self, values: Array) -> Array:
        """One value for each of the caller's rows: zero for those that were set aside."""
        spread = np.zeros(len(self._system.kept))
        spread[self._system.kept] = values
        return spread
