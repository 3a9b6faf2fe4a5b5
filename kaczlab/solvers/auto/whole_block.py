"""The largest Kaczmarz block: one damped projection onto all the equations at once.

With S the rows of A scaled to unit length, z = Sᴴ(SSᴴ + δI)⁻¹v. For a tall matrix the smaller
SᴴS is factorised, and z = SᴴS (SᴴS + δI)⁻² Sᴴv. Both end in a product with Sᴴ, so z lies in the
row space however poor the factor is: GMRES corrects the residual, and x stays the shortest.
"""

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.auto.factors import Factor
from kaczlab.solvers.core.matrix import Matrix
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.base import Approximation
from kaczlab.solvers.outer.gmres import Preconditioner


def whole_block(S: Matrix, scale: Array, factor: Factor, solve_cost: float) -> Preconditioner:
    """For the system whose rows, times `scale`, are those of S."""
    tall = S.m > S.n

    def apply(v: Array, visits: Array | None) -> Steps[Approximation]:
        length = np.abs(v * scale).max()  # taken out, to stay in the range of single precision
        u = v * (scale / length)
        if tall:
            once = yield from factor.solve(S.adjoint_times(u))
            u = S.times((yield from factor.solve(once)).astype(S.dtype, copy=False))
        else:
            u = (yield from factor.solve(u)).astype(S.dtype, copy=False)
        if visits is not None:
            visits += 1
        return Approximation(S.adjoint_times(u * length), S.m)

    operations = 2 * solve_cost + 3 * S.nonzeros if tall else solve_cost + S.nonzeros
    return Preconditioner(apply, operations / S.m, flexible=True)
