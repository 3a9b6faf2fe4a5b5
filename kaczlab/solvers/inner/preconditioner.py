"""NE-SOR sweeps as a preconditioner for SciPy's own solvers."""

import numpy as np
from scipy.sparse.linalg import LinearOperator

from kaczlab.arrays import Array, MatrixLike
from kaczlab.solvers.core.inputs import as_matrix
from kaczlab.solvers.core.system import scaled_matrix, times_power_of_two
from kaczlab.solvers.inner.projections import project
from kaczlab.solvers.options import check_between, check_whole


def ne_sor_preconditioner(A: MatrixLike, *, sweeps: int = 2, omega: float = 1.0) -> LinearOperator:
    """Return the n × m operator B that takes v to z by NE-SOR sweeps on Az = v from z = 0.

    Solve ABu = b with GMRES, say, and x = Bu is the minimum-norm solution of a consistent
    Ax = b. B has an adjoint, so it serves LSQR and the like too.
    """
    sweeps, omega = check_whole("sweeps", sweeps, 1), check_between("omega", omega, 2)
    matrix, exponent = scaled_matrix(as_matrix(A))
    m, n, dtype = matrix.m, matrix.n, matrix.dtype
    rows = np.arange(m, dtype=np.uint32)

    def sweep(order: Array, v: Array, z: Array) -> tuple[Array, Array]:
        u = np.zeros(m, dtype)
        for _ in range(sweeps):
            project(matrix.rows, matrix.inverse_norms2, order, v, omega, z, u)
        return z, u

    def apply(vector: Array, adjoint: bool) -> Array:
        if np.iscomplexobj(vector) and dtype.kind != "c":
            return apply(vector.real, adjoint) + 1j * apply(vector.imag, adjoint)
        vector = np.array(vector, dtype).ravel()
        if adjoint:  # the same sweeps backwards, on Az = 0 from the vector
            out = -sweep(rows[::-1].copy(), np.zeros(m, dtype), vector)[1]
        else:
            out = sweep(rows, vector, np.zeros(n, dtype))[0]
        return times_power_of_two(out, -exponent)

    return LinearOperator(
        (n, m), matvec=lambda v: apply(v, False), rmatvec=lambda z: apply(z, True), dtype=dtype
    )
