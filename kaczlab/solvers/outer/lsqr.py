"""LSQR (Paige and Saunders, ACM TOMS 8, 1982): plain Krylov steps with no inner iteration.

A step reads each row twice, as a sweep of NE-SOR does, so it counts as m inner steps.
"""

from collections.abc import Callable

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Rows, add_row, norm, row_dot
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.events import Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.result import Status


@kernel
def _step(
    rows: Rows, vectors: tuple[Array, ...], scalars: tuple[float, ...]
) -> tuple[float, float, float, float]:
    """One step. u is kept unnormalised, with norm β, so that one pass over A serves Av and Aᴴu."""
    starts, columns, values = rows
    u, v, w, x, image = vectors
    alpha, beta, rho_bar, phi_bar = scalars
    shrink, beta2, alpha2 = alpha / beta, 0.0, 0.0
    for i in range(np.uint64(len(u))):
        u[i] = row_dot(starts, columns, values, i, v) - shrink * u[i]  # βu = Av − αu
        add_row(starts, columns, values, i, u[i], image)
        beta2 += abs2(u[i])
    beta = np.sqrt(beta2)
    inverse = 1 / beta if beta > 0 else 0.0
    for j in range(len(v)):
        v[j] = image[j] * inverse - beta * v[j]  # αv = Aᴴu − βv
        image[j] = 0
        alpha2 += abs2(v[j])
    alpha = np.sqrt(alpha2)
    inverse = 1 / alpha if alpha > 0 else 0.0

    rho = np.sqrt(rho_bar * rho_bar + beta2)
    cosine, sine = rho_bar / rho, beta / rho
    advance, turn = cosine * phi_bar / rho, sine * alpha / rho
    for j in range(len(v)):
        v[j] *= inverse
        x[j] += advance * w[j]
        w[j] = v[j] - turn * w[j]
    return alpha, beta, -cosine * alpha, sine * phi_bar


def lsqr(run: Run) -> Steps[Status]:
    run.plan = "LSQR"
    status = None
    while status is None:
        before = run.best
        status = yield from lsqr_until(run, lambda: stalled(run))
        if status is None and (yield from contradicted(run)):
            return Status.INCONSISTENT
        if status is None and run.best >= before:
            return Status.STAGNATED
        run.change = "Restart from the best x"
    return status


def lsqr_until(run: Run, interrupt: Callable[[], bool], batch: int = 1) -> Steps[Status | None]:
    """Take steps from the best x, `batch` of them to an outer step.

    Returns None if interrupted, or if the recurrence is spent.
    """
    A, u, x = run.A, run.r.copy(), run.x.copy()
    v = A.adjoint_times(u)
    beta = run.best
    alpha = norm(v) / beta
    spent = 1e-14 * A.frobenius
    if alpha > 0:
        v *= 1 / (alpha * beta)
    vectors, scalars = (u, v, v.copy(), x, np.zeros_like(v)), (alpha, beta, alpha, beta)
    operations = A.m * costs.projection(A.row_length) + 3 * A.m + 5 * A.n
    going = alpha > 0
    while going and not run.out_of_steps:
        for _ in range(batch):
            scalars = _step(A.rows, vectors, scalars)
            run.inner += A.m
            run.operations += operations
            rho_bar, estimate = scalars[2:]  # |ρ̄| estimates ‖Aᴴr‖ / ‖r‖
            if not (going := estimate > run.target and abs(rho_bar) > spent):
                break
        yield from run.conclude_step(estimate, known(x), check=not going)
        if going and interrupt():
            run.offer(x)
            break
    if run.solved:
        return Status.CONVERGED
    return Status.MAXITER if run.out_of_steps else None
