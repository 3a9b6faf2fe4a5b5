"""A shifted Gram matrix PPᴴ + δI as a sparse LDLᵀ, by QDLDL.

With P = [P₁ P₂] and the long columns in P₂, the matrix that is factorised is
[P₁P₁ᴴ + δI, P₂; P₂ᴴ, −I]. It is quasi-definite, so it needs no pivoting, and eliminating its
second block gives PPᴴ + δI. QDLDL is real: a complex matrix X + iY becomes [X −Y; Y X].
It releases the GIL, but cannot be stopped.
"""

import numpy as np
import qdldl
import scipy.sparse as sp

from kaczlab.arrays import Array
from kaczlab.solvers.core.matrix import Matrix
from kaczlab.solvers.events import Phase, Progress, Steps


class SparseFactor:
    def __init__(self, long: Array) -> None:
        self._long = long

    def factorise(self, P: Matrix, adjoint: Matrix, shift: float) -> Steps[None]:
        """Take δ = shift, or a larger one if rounding makes a pivot zero."""
        while True:
            upper = self._upper_triangle(P.csr, adjoint.csr, shift)
            yield Progress(Phase.FACTORISING)
            try:
                self._solver = qdldl.Solver(upper, upper=True)
            except RuntimeError:
                if shift > P.norms2.max():  # then no pivot is zero, and the cause is another
                    raise
                shift *= 30
            else:
                return

    def solve(self, v: Array) -> Steps[Array]:
        """(PPᴴ + δI)⁻¹v."""
        yield from ()
        whole = np.zeros(len(v) + np.count_nonzero(self._long), v.dtype)
        whole[: len(v)] = v
        return self._solver.solve(whole.view(np.float64)).view(v.dtype)[: len(v)]

    def _upper_triangle(
        self, P: sp.csr_array, adjoint: sp.csr_array, shift: float
    ) -> sp.csc_matrix:
        size, count = P.shape[0], int(np.count_nonzero(self._long))
        short = P[:, ~self._long] if count else P
        lower = _lower_triangle(short @ (adjoint[~self._long] if count else adjoint))
        if count:
            lower = sp.vstack([lower, adjoint[self._long]], format="csr")
            lower.resize(size + count, size + count)
        lower = lower + sp.diags_array(np.repeat([shift, -1.0], [size, count]), format="csr")
        if lower.dtype.kind == "c":  # the parts are interleaved, as they are in a complex vector
            turn = np.array([[0.0, -1], [1, 0]])
            real = sp.kron(lower.real, sp.eye_array(2)) + sp.kron(lower.imag, sp.csr_array(turn))
            lower = _lower_triangle(sp.csr_array(real))
        return sp.csc_matrix(lower.T)


def _lower_triangle(A: sp.csr_array) -> sp.csr_array:
    """Faster than SciPy's `tril`, which goes through coordinates."""
    rows = np.repeat(np.arange(A.shape[0], dtype=A.indices.dtype), np.diff(A.indptr))
    kept = np.flatnonzero(A.indices <= rows)
    starts = np.searchsorted(kept, A.indptr).astype(A.indices.dtype)
    return sp.csr_array((A.data[kept], A.indices[kept], starts), A.shape)
