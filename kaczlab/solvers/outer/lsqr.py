"""LSQR (Paige and Saunders, ACM TOMS 8, 1982): plain Krylov steps with no inner iteration.

A step reads each row twice, as a sweep of NE-SOR does, so it counts as m inner steps.
"""

from collections.abc import Callable

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Matrix, norm
from kaczlab.solvers.core.operator import Operator
from kaczlab.solvers.core.run import SLICE, Run, known
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.events import Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.outer.drift import watch_drift
from kaczlab.solvers.result import Status

_SMALLEST_BATCH, _LARGEST_BATCH = 4, 64


@kernel
def _advance(
    vectors: tuple[Array, ...], beta: float, rho_bar: float, phi_bar: float
) -> tuple[float, float, float]:
    """The rest of a step, given image = Aᴴ(βu). Returns the new α, ρ̄ and φ̄."""
    v, w, x, image = vectors
    inverse, alpha2 = 1 / beta if beta > 0 else 0.0, 0.0
    for j in range(len(v)):
        v[j] = image[j] * inverse - beta * v[j]  # αv = Aᴴu − βv
        image[j] = 0
        alpha2 += abs2(v[j])
    alpha = np.sqrt(alpha2)
    inverse = 1 / alpha if alpha > 0 else 0.0

    rho = np.sqrt(rho_bar * rho_bar + beta * beta)
    cosine, sine = rho_bar / rho, beta / rho
    advance, turn = cosine * phi_bar / rho, sine * alpha / rho
    for j in range(len(v)):
        v[j] *= inverse
        x[j] += advance * w[j]
        w[j] = v[j] - turn * w[j]
    return alpha, -cosine * alpha, sine * phi_bar


class Lsqr:
    """The recurrence from an x whose residual is r ≠ 0. It writes to x."""

    def __init__(self, A: Matrix, r: Array, x: Array) -> None:
        self._A, self._u, self.steps = A, r.copy(), 0  # u is not normalised: its norm is β
        v = A.adjoint_times(r)
        self._beta = self.residual = norm(r)  # estimates ‖r‖
        self._alpha = self._rho_bar = norm(v) / self._beta
        if self._alpha > 0:
            v *= 1 / (self._alpha * self._beta)
        self._vectors = (v, v.copy(), x, np.zeros_like(v))
        self.operations = A.m * costs.projection(A.row_length) + 3 * A.m + 5 * A.n  # in a step

    @property
    def slope(self) -> float:
        """An estimate of ‖Aᴴr‖ / ‖r‖."""
        return abs(self._rho_bar)

    @property
    def batch(self) -> int:
        """Steps for the next outer step, whose records cost more than one small step does."""
        wanted = min(max(self.steps // 8, _SMALLEST_BATCH), _LARGEST_BATCH)
        return min(wanted, 1 + 2 * SLICE // (self._A.nonzeros + 1))

    def step(self) -> None:
        v, _, _, image = self._vectors
        shrink = self._alpha / self._beta
        self._beta = self._A.both_products(v, shrink, self._u, image) ** 0.5  # βu = Av − αu
        scalars = _advance(self._vectors, self._beta, self._rho_bar, self.residual)
        self._alpha, self._rho_bar, self.residual = scalars
        self.steps += 1


def lsqr(run: Run) -> Steps[Status]:
    run.plan = "LSQR"
    status = None
    while status is None:
        before = run.best
        status = yield from watch_drift(run, lsqr_until(run, lambda: stalled(run), batched=False))
        if status is None and (yield from contradicted(run)):
            return Status.INCONSISTENT
        if status is None and run.best >= before:
            return Status.STAGNATED
        run.change = "Restart from the best x"
    return status


def lsqr_until(
    run: Run, interrupt: Callable[[], bool], batched: bool = True
) -> Steps[Status | None]:
    """Take steps from the best x. Returns None if interrupted, or if it can gain no more."""
    A, x = run.A, run.x.copy()
    recurrence, flat = Lsqr(A, run.r, x), 1e-14 * A.frobenius

    def going() -> bool:
        return recurrence.residual > run.target and recurrence.slope > flat

    while recurrence.slope > 0 and not (run.solved or run.out_of_steps):
        for _ in range(recurrence.batch if batched else 1):
            recurrence.step()
            run.inner += A.m
            run.operations += recurrence.operations
            if not going():
                break
        yield from run.conclude_step(recurrence.residual, known(x), check=not going())
        if not going():
            break
        if interrupt():
            run.offer(x)
            break
    if run.solved or run.out_of_steps:
        return Status.CONVERGED if run.solved else Status.MAXITER
    if isinstance(A, Operator) and recurrence.slope <= flat:
        # No search for a witness can run without rows, but r itself is one unless it is rounding.
        rounding = 1e-12 * (run.system.size + norm(A.terms(x)))
        return Status.INCONSISTENT if recurrence.residual > max(rounding, run.target) else None
    return None
