"""CGMN: conjugate gradients on symmetric Kaczmarz sweeps (Björck and Elfving, BIT 19, 1979).

A sweep down the rows and up again maps x to Qx + c with Q Hermitian, so (I − Q)x = c yields to
CG, which stores no basis. The sweeps do not care how the rows are scaled. An outer step is a batch
of CG steps and a look at the true residual.
"""

from collections.abc import Callable

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import SLICE, Run, known
from kaczlab.solvers.core.scalars import abs2
from kaczlab.solvers.events import Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.projections import project, sweep_slices
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.outer.drift import watch_drift
from kaczlab.solvers.result import Status

_LARGEST_BATCH = 64
_PATIENCE = 28  # outer steps, some 250 sweeps, before which CG may well be on a plateau
_SPENT = 1e-26  # of the first ‖r‖², below which the recurrence is all rounding


@kernel
def _advance(x: Array, r: Array, p: Array, swept: Array, r2: float) -> float:
    """One CG step, given swept = Qp. Returns the new ‖r‖², or 0 if there is no step to take."""
    curvature = 0.0
    for j in range(len(p)):
        curvature += (p[j].conjugate() * (p[j] - swept[j])).real
    if not curvature > 0:
        return 0.0
    length, new_r2 = r2 / curvature, 0.0
    for j in range(len(p)):
        x[j] += length * p[j]
        r[j] -= length * (p[j] - swept[j])
        new_r2 += abs2(r[j])
    for j in range(len(p)):
        swept[j] = p[j] = r[j] + (new_r2 / r2) * p[j]
    return new_r2


def cgmn(run: Run) -> Steps[Status]:
    while True:
        before, probed = run.best, run.probed
        steps = symmetric_cg(run, lambda: run.outer > _PATIENCE and stalled(run))
        # CG on I − Q sees κ². Its null part was up to 20 times that estimate in random trials.
        yield from watch_drift(run, steps, lambda kappa: 30 * kappa**2)
        if run.solved or run.out_of_steps:
            return Status.CONVERGED if run.solved else Status.MAXITER
        if (yield from contradicted(run)):
            return Status.INCONSISTENT
        if probed and run.best >= before:
            return Status.STAGNATED
        run.change = "Restart from the best x"


def symmetric_cg(run: Run, interrupt: Callable[[], bool]) -> Steps[None]:
    """Take steps from the best x, until it is good enough or there is no more to gain."""
    A = run.A
    down = sweep_slices(A)
    there_and_back = down + [order[::-1].copy() for order in reversed(down)]
    zero, unused = np.zeros(A.m, A.dtype), np.zeros(A.m, A.dtype)
    quiet_steps = 1 + SLICE // (2 * A.nonzeros + 5000)

    def sweep(v: Array, z: Array, step: int) -> Steps[None]:
        for order in there_and_back:
            project(A.rows, A.inverse_norms2, order, v, 1.0, z, unused)
            if step % quiet_steps == 0:
                yield run.progress()
        run.inner += 2 * A.m
        run.operations += 2 * A.m * costs.projection(A.row_length) + 5 * A.n

    x, r, steps = run.x.copy(), np.zeros(A.n, A.dtype), 1
    yield from sweep(run.r, r, steps)
    p, swept = r.copy(), r.copy()
    r2 = first_r2 = norm(r) ** 2
    going = True
    while going:
        begun = steps
        while steps <= begun + min(begun // 8, _LARGEST_BATCH) and r2 > _SPENT * first_r2:
            steps += 1
            yield from sweep(zero, swept, steps)
            r2 = _advance(x, r, p, swept, r2)
        run.visits += 2 * (steps - begun + (begun == 1))
        yield from run.conclude_step(run.best, known(x.copy()), check=True)
        going = r2 > _SPENT * first_r2 and not (run.solved or run.out_of_steps or interrupt())
