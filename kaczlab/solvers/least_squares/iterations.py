"""The iterations that improve a `Fit`. Each runs in cycles, as iterative refinement does."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import EPS, Matrix, norm
from kaczlab.solvers.events import Steps
from kaczlab.solvers.least_squares.fit import Fit
from kaczlab.solvers.least_squares.shared import Shared
from kaczlab.solvers.outer.arnoldi import Arnoldi, steps_within
from kaczlab.solvers.outer.basis import Basis
from kaczlab.solvers.outer.lsqr import Lsqr

_PATIENCE = 3  # cycles in a row that do not halve the error
_LONGEST_CYCLE = 200  # steps of GMRES
_DEEPEST_CYCLE = 1e-10  # what GMRES may gain before rounding in the factor calls for a restart


class Step(NamedTuple):
    """An outer step. `level` is what the cycle drives down, as a multiple of its goal."""

    x: Array
    sweeps: int
    operations: float
    level: float


Listener = Callable[[Step], Steps[bool]]  # returns True to end the iteration


class Iteration(ABC):
    name: str

    def keeps_row_space(self, fit: Fit) -> bool:
        """Whether its steps on this fit lie in the row space, so that x is the shortest."""
        return True

    def improve(self, fit: Fit, listen: Listener) -> Steps[bool]:
        """Run until the goal is met or rounding allows no more. True if the listener ended it."""
        fruitless, misfit, gradient = 0, fit.misfit, fit.gradient
        while fit.error > fit.goal and fruitless < (1 if fit.acceptable else _PATIENCE):
            if (yield from self._cycle(fit, listen)):
                return True
            fruitless += 1
            if fit.misfit < 0.5 * misfit:
                fruitless, misfit = 0, fit.misfit
            if fit.cancellation < 0.5 * norm(gradient * fit.weights):
                fruitless, gradient = 0, fit.gradient
        return False

    @abstractmethod
    def _cycle(self, fit: Fit, listen: Listener) -> Steps[bool]:
        """Move the fit once. Returns whether the listener ended the iteration."""


class Krylov(Iteration):
    """LSQR, from the fit's r in each cycle."""

    name = "LSQR"

    def __init__(self, A: Matrix) -> None:
        self._A, self._scale = A, np.ones(A.n)

    def _cycle(self, fit: Fit, listen: Listener) -> Steps[bool]:
        step = np.zeros_like(fit.x)
        lsqr = Lsqr(self._A, fit.r, step)
        # Below ε‖A‖, rounding soon passes for a singular value, and x then diverges.
        safe = min(2 * EPS * self._A.column_norms2.max() ** 0.5, 1e-4 * lsqr.slope)
        rounding = EPS / 2 * norm(fit.terms * self._scale) / lsqr.residual
        flat = max(0.5 * lsqr.slope * fit.goal / fit.cancellation, rounding, safe)
        return self._descend(fit, listen, lsqr, step, flat)

    def _descend(
        self, fit: Fit, listen: Listener, lsqr: Lsqr, step: Array, flat: float
    ) -> Steps[bool]:
        """Until the slope is down to `flat`, or r is small enough."""
        small = 0.5 * lsqr.residual * fit.goal / fit.misfit
        gradient_goal = flat * lsqr.residual
        going, ended = lsqr.slope > flat, False
        while going and not ended:
            first = lsqr.steps
            for _ in range(lsqr.batch):
                lsqr.step()
                if not (going := lsqr.slope > flat and lsqr.residual > small):
                    break
            count, level = lsqr.steps - first, lsqr.slope * lsqr.residual / gradient_goal
            x = fit.x + step * self._scale
            ended = yield from listen(Step(x, count, count * lsqr.operations, level))
        fit.move(step * self._scale)
        return ended


class ScaledColumns(Krylov):
    """Scaling the columns keeps the fit, but changes which x is the shortest."""

    name = "LSQR with scaled columns"

    def __init__(self, A: Matrix) -> None:
        self._A, self._scale = A.unit_columns, A.column_scale

    def keeps_row_space(self, fit: Fit) -> bool:
        return False

    def improve(self, fit: Fit, listen: Listener) -> Steps[bool]:
        """Where a few long rows make the columns uneven, the last digits need them unscaled."""
        ended = yield from super().improve(fit, listen)
        return ended if ended or fit.acceptable else (yield from Krylov(fit.A).improve(fit, listen))


class ScaledRows(Krylov):
    """Scaling the rows changes the best fit, unless the system is consistent. So it goes first."""

    name = "LSQR with scaled rows"

    def improve(self, fit: Fit, listen: Listener) -> Steps[bool]:
        S, before = fit.A.unit_rows, np.inf
        while fit.goal < fit.error and fit.misfit < 0.1 * before:
            before, step = fit.misfit, np.zeros_like(fit.x)
            lsqr = Lsqr(S, fit.r * fit.A.row_scale, step)
            if (yield from self._descend(fit, listen, lsqr, step, 1e-11)):
                return True
        return (yield from super().improve(fit, listen))


class Factorised(Iteration):
    """Flexible GMRES (Saad, 1993) on AᴴAx = Aᴴb, with a factor F ≈ (PPᴴ)⁻¹ of a Gram matrix.

    For a tall A, P = Sᴴ and S = AD has scaled columns. The preconditioner is DFD.
    Otherwise P = S = WA has rows of length 1. Then B = SᴴFW is nearly a right inverse of A, and
    the preconditioner is BBᴴ. Such a system is usually consistent, so AB is tried on r first.
    """

    def __init__(self, shared: Shared, memory: int) -> None:
        S, factor = shared.scaled, shared.factors.factor
        assert factor
        self.name = f"flexible GMRES with {factor.kind}"
        self._wide = S.m <= S.n
        self._shared = shared
        self._operations = (1 + self._wide) * (factor.operations + 2 * S.nonzeros)
        self._room = min(steps_within(memory // 2, 2 * S.n, S.dtype), _LONGEST_CYCLE)

    def keeps_row_space(self, fit: Fit) -> bool:
        """F magnifies what b has outside the range by 1/δ, and the product with Sᴴ rounds that."""
        return self._wide and fit.consistent

    def improve(self, fit: Fit, listen: Listener) -> Steps[bool]:
        A, before = fit.A, np.inf
        while self._wide and fit.goal < fit.error and fit.misfit < 0.1 * before:
            before, start = fit.misfit, fit.r * A.row_scale / fit.size
            if (yield from self._gmres(fit, listen, start, partial(self._on_rows, fit), 0.9)):
                return True
        return (yield from super().improve(fit, listen))

    def _cycle(self, fit: Fit, listen: Listener) -> Steps[bool]:
        return self._gmres(
            fit, listen, fit.gradient * fit.weights, partial(self._on_columns, fit), 1.0
        )

    def _on_rows(self, fit: Fit, v: Array) -> Steps[tuple[Array, Array]]:
        S = self._shared.scaled
        z = S.adjoint_times((yield from self._shared.factors.solve(v)))
        return z * fit.size, S.times(z)

    def _on_columns(self, fit: Fit, v: Array) -> Steps[tuple[Array, Array]]:
        A, gradient = fit.A, v / fit.weights
        if self._wide:
            S, solve = self._shared.scaled, self._shared.factors.solve
            once = yield from solve(S.times(gradient))
            z = S.adjoint_times((yield from solve(once * A.row_scale**2)))
        else:
            z = yield from self._shared.solve_normal_equations(gradient)
        return z, A.adjoint_times(A.times(z)) * fit.weights

    def _gmres(
        self,
        fit: Fit,
        listen: Listener,
        start: Array,
        direction: Callable[[Array], Steps[tuple[Array, Array]]],
        least_gain: float,
    ) -> Steps[bool]:
        """`direction` takes a basis vector to a change of x, and what that takes from `start`.

        A step that leaves more than `least_gain` of the residual is dropped, and ends the cycle:
        where part of `start` is out of reach, such a step is all rounding.
        """
        arnoldi, Z = Arnoldi(start, self._room), Basis(len(fit.x), fit.x.dtype, self._room)
        goal, estimates = max(0.5 * fit.goal, _DEEPEST_CYCLE * norm(start)), [norm(start)]
        step, ended = np.zeros_like(fit.x), False
        while not ended:
            z, w = yield from direction(arnoldi.v)
            Z.append(z)
            yield from arnoldi.extend(w)
            if not arnoldi.estimate <= least_gain * estimates[-1]:
                break
            step = yield from arnoldi.combine(Z, arnoldi.steps)
            estimates.append(arnoldi.estimate)
            ended = yield from listen(Step(fit.x + step, 1, self._operations, estimates[-1] / goal))
            patience = self._room if self._wide and arnoldi.estimate > 1e3 * goal else 6
            stalled = (
                len(estimates) > patience and estimates[-1] > 0.7 * estimates[len(estimates) // 2]
            )
            if stalled or arnoldi.ended or arnoldi.estimate <= goal:
                break
        fit.move(step)
        return ended
