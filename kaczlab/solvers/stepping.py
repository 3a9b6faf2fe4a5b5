"""A solve of a small system in slow motion: every row step and every outer step, written down.

Nothing is computed a second way. The outer loops run as they always do, and the rule's own kernel
is asked for one step at a time.
"""

from dataclasses import dataclass, replace
from math import copysign, ldexp
from typing import Any

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.driver import drive
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.observer import Observer
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.system import exponent_of, prepare
from kaczlab.solvers.events import OuterStep, Steps
from kaczlab.solvers.inner.base import Approximation
from kaczlab.solvers.inner.kaczmarz import Kaczmarz
from kaczlab.solvers.inner.relax import Reached, State
from kaczlab.solvers.inner.rules.base import Rule
from kaczlab.solvers.options import Options
from kaczlab.solvers.outer.loops import alone, flexible_gmres


@dataclass(frozen=True, eq=False)
class RowStep:
    """A projection that led to `x`, in the caller's units and with the caller's rows.

    `residual` is the one that the rule saw before it chose `row`; `odds` and `thresholds` are the
    rule's for it. It is b − Ax, except inside GMRES from the second outer step on: there the
    inner iteration works on a basis vector v, which is given the size and sign of b − Ax.
    """

    x: Array
    row: int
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
    A: Array,
    b: Array,
    x0: Array,
    rule: type[Rule],
    options: Options,
    most: int,
    *,
    accelerated: bool,
) -> list[Move]:
    """The first `most` moves of a real solve from x0, alone or inside flexible GMRES.

    `options` must give ω and ℓmax, or the tuner's steps would be among them.
    """
    # Solving for x − x0 changes no step, and makes the tolerance relative to the first residual.
    r0 = b - A @ x0
    run = Run(prepare(A, r0), options, Clock())
    run.probed = True  # a search for proof of inconsistency would move no x
    if run.solved:
        return []
    inner = _Watched(run, rule, exponent_of(r0))
    run.observer = inner
    outer_loop = flexible_gmres if accelerated else alone
    for event in drive(run, "", outer_loop(run, inner), lambda: False):
        if isinstance(event, OuterStep) and event.outer:
            inner.x = event.solution()
            if accelerated:
                inner.moves.append(inner.combination())
            if len(inner.moves) >= most:
                break
    return [_shifted(move, x0) for move in inner.moves[:most]]


def _shifted(move: Move, x0: Array) -> Move:
    if isinstance(move, Combination):
        move = replace(move, origin=x0 + move.origin)
    return replace(move, x=x0 + move.x)


class _Watched(Kaczmarz, Observer):
    """`x` is the outer iterate, from which the next inner iteration is drawn."""

    def __init__(self, run: Run, rule: type[Rule], rhs_exponent: int) -> None:
        super().__init__(run, rule, run.A.dtype)
        self.x: Array = np.zeros(run.A.n)
        self.moves: list[Move] = []
        self._rhs_exponent = rhs_exponent
        self._size = 1.0
        self.cycle(self.x, flexible=True)
        self._kernel, self.rule.relax = self.rule.relax, self._one_by_one

    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        system = self._run.system
        r = system.b - system.A.times(np.ldexp(self.x, -system.exponent))
        self._size = copysign(norm(r), r @ v)
        return self._relax(v, omega, cap, eta, visits)

    def cycle(self, x0: Array, flexible: bool) -> None:
        self._origin = self._run.system.restore(x0)
        self._drawn: list[tuple[float, Array]] = []  # each z, after the size it was drawn at

    def direction(self, v: Array, z: Array, omega: float | None, cap: int | None) -> None:
        self._drawn.append((self._size or 1.0, z))

    def column(self, h: Array, y: Array) -> None:
        self._y = np.pad(y, (0, len(h) - 1 - len(y)))

    def combination(self) -> Combination:
        directions = np.array([self._run.system.restore(size * z) for size, z in self._drawn])
        weights = self._y / [size for size, _ in self._drawn]
        return Combination(self.x, self._origin, directions, weights)

    def _one_by_one(self, choice: Any, state: State, step: int, stop: int, norm2: float) -> Reached:
        _, s, moves, _, picked, _, goal = state
        while step < stop and norm2 > goal:
            seen = s[: self._A.m].copy()
            step, norm2, missing = self._kernel(choice, state, step, step + 1, norm2)
            if missing >= 0:
                return step, norm2, missing
            self._note(int(picked[step - 1]), seen, moves)
        return step, norm2, -1

    def _note(self, row: int, s: Array, moves: Array) -> None:
        A, system = self._A, self._run.system
        z = A.adjoint_times(moves * A.inverse_norms2)
        unit = ldexp(self._size, self._rhs_exponent)
        odds, thresholds = self.rule.odds(s), self.rule.thresholds(s)
        step = RowStep(
            x=self.x + system.restore(self._size * z),
            row=int(np.flatnonzero(system.kept)[row]),
            residual=self._spread(unit * s),
            odds=None if odds is None else self._spread(odds),
            thresholds=None if thresholds is None else self._spread(abs(unit) * thresholds),
        )
        self.moves.append(step)

    def _spread(self, values: Array) -> Array:
        """One value for each of the caller's rows: zero for those that were set aside."""
        spread = np.zeros(len(self._run.system.kept))
        spread[self._run.system.kept] = values
        return spread
