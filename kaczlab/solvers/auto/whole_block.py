"""The largest Kaczmarz block: one damped projection onto all the equations at once.

With S the rows of A scaled to unit length, z = Sᴴ(SSᴴ + δI)⁻¹v. For a tall matrix the smaller
SᴴS is factorised, and z = SᴴS (SᴴS + δI)⁻² Sᴴv. Both end in a product with Sᴴ, so z lies in the
row space however poor the factor is: GMRES mends the residual, and x stays the shortest.
"""

import numpy as np
from scipy.sparse import csr_array

from kaczlab.arrays import Array
from kaczlab.solvers.auto.cholesky import Cholesky, entries
from kaczlab.solvers.core.matrix import Matrix, single_precision
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Steps
from kaczlab.solvers.inner.base import Approximation
from kaczlab.solvers.outer.gmres import Preconditioner

_SHIFT = {True: 1e-6, False: 1e-12}  # δ over the largest diagonal entry, in single and in double


def factor_bytes(A: Matrix, single: bool) -> int:
    return entries(min(A.m, A.n)) * A.dtype.itemsize // (2 if single else 1)


def whole_block(run: Run, single: bool) -> Steps[Preconditioner]:
    A = run.A
    tall, size = A.m > A.n, min(A.m, A.n)
    with run.clock.during(Phase.GRAM):
        scale = np.sqrt(A.inverse_norms2)
        values = A.rows[2] * np.repeat(scale, np.diff(A.csr.indptr))
        S = Matrix(csr_array((values, A.csr.indices, A.csr.indptr), A.csr.shape))
        yield run.progress()
        P, adjoint = (S.adjoint, S) if tall else (S, S.adjoint)
        factor = Cholesky(size, single_precision(A.dtype) if single else A.dtype)
        yield from factor.factorise(P, adjoint, _SHIFT[single] * P.norms2.max())
    run.operations += gram_products(A) + size**3 / 6

    def apply(v: Array, visits: Array | None) -> Steps[Approximation]:
        length = np.abs(v * scale).max()  # taken out, to stay in the range of single precision
        u = v * (scale / length)
        if tall:
            once = yield from factor.solve(S.adjoint_times(u))
            u = S.times((yield from factor.solve(once)).astype(A.dtype))
        else:
            u = (yield from factor.solve(u)).astype(A.dtype)
        if visits is not None:
            visits += 1
        return Approximation(S.adjoint_times(u * length), A.m)

    operations = 2 * size**2 + 3 * A.nonzeros if tall else size**2 + A.nonzeros
    return Preconditioner(apply, operations / A.m, flexible=True)


def gram_products(A: Matrix) -> float:
    """The multiply-adds in one triangle of the smaller Gram matrix."""
    lengths = np.diff(A.csr.indptr) if A.m > A.n else np.bincount(A.csr.indices)
    return float((lengths * (lengths + 1.0)).sum() / 2)
