"""NE-SOR sweeps as a preconditioner for SciPy's own solvers."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.linalg import LinearOperator

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.solvers.core.inputs import as_matrix
from kaczlab.solvers.core.matrix import Matrix
from kaczlab.solvers.core.system import scaled_matrix, times_power_of_two
from kaczlab.solvers.inner.projections import project
from kaczlab.solvers.options import check_between, check_whole


def ne_sor_preconditioner(A: MatrixLike, *, sweeps: int = 2, omega: float = 1.0) -> LinearOperator:
    """Return the n × m operator B that takes v to z by NE-SOR sweeps on Az = v from z = 0.

    Solve ABu = b with GMRES, say, and x = Bu is the minimum-norm solution of a consistent
    Ax = b. B has an adjoint, so it serves LSQR and the like too.
    """
    sweeps, omega = check_whole("sweeps", sweeps, 1), check_between("omega", omega, 2)
    return _Sweeps(*scaled_matrix(as_matrix(A)), sweeps, omega)


class _Sweeps(LinearOperator):
    """A class and not a closure, so that it can be pickled."""

    def __init__(self, A: Matrix, exponent: int, sweeps: int, omega: float) -> None:
        super().__init__(A.dtype, (A.n, A.m))
        self._A, self._exponent, self._sweeps, self._omega = A, exponent, sweeps, omega

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._A.csr, self._exponent, self._sweeps, self._omega)

    def _matvec(self, v: Array) -> Array:
        return self._apply(v, adjoint=False)

    def _rmatvec(self, z: Array) -> Array:
        return self._apply(z, adjoint=True)

    def _apply(self, vector: Array, adjoint: bool) -> Array:
        A = self._A
        if np.iscomplexobj(vector) and A.dtype.kind != "c":
            return self._apply(vector.real, adjoint) + 1j * self._apply(vector.imag, adjoint)
        vector, order = np.array(vector, A.dtype).ravel(), np.arange(A.m, dtype=np.uint32)
        if adjoint:  # the same sweeps backwards, on Az = 0 from the vector
            order, v, z = order[::-1].copy(), np.zeros(A.m, A.dtype), vector
        else:
            v, z = vector, np.zeros(A.n, A.dtype)
        u = np.zeros(A.m, A.dtype)
        for _ in range(self._sweeps):
            project(A.rows, A.inverse_norms2, order, v, self._omega, z, u)
        return times_power_of_two(-u if adjoint else z, -self._exponent)


def _restored(csr: csr_array, exponent: int, sweeps: int, omega: float) -> _Sweeps:
    return _Sweeps(Matrix(csr), exponent, sweeps, omega)
