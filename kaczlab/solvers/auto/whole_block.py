"""The largest Kaczmarz block: one damped projection onto all the equations at once.

With S the rows of A scaled to unit length, z = Sᴴ(SSᴴ + δI)⁻¹v. For a tall matrix the smaller
SᴴS is factorised, and z = SᴴS (SᴴS + δI)⁻² Sᴴv. Both end in a product with Sᴴ, so z lies in the
row space however poor the factor is: GMRES corrects the residual, and x stays the shortest.
"""

from collections.abc import Callable

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import Matrix, norm
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.base import Approximation
from kaczlab.solvers.outer.gmres import Preconditioner


def whole_block(
    S: Matrix, scale: Array, solve: Callable[[Array], Steps[Array]], solve_cost: float
) -> Preconditioner:
    """For the system whose rows, times `scale`, are those of S. `solve` uses the factor."""
    tall = S.m > S.n

    def apply(v: Array, visits: Array | None) -> Steps[Approximation]:
        length = np.abs(v * scale).max()  # taken out, to stay in the range of single precision
        u = v * (scale / length)
        if tall:
            once = yield from solve(S.adjoint_times(u))
            u = S.times((yield from solve(once)))
        else:
            u = yield from solve(u)
        if visits is not None:
            visits += 1
        return Approximation(S.adjoint_times(u * length), S.m, norm(u) * length)

    operations = (1 + tall) * solve_cost + (1 + 2 * tall) * S.nonzeros
    return Preconditioner(apply, operations / S.m, flexible=True)
