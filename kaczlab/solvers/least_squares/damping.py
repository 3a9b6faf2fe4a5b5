"""Least ‖b − Ax‖² + λ²‖x‖² as a problem with no damping, whose smaller dimension is that of A."""

import numpy as np
import scipy.sparse as sp

from kaczlab.solvers.core.matrix import Matrix
from kaczlab.solvers.core.operator import Operator


def with_damping(A: Matrix, damp: float) -> Matrix:
    """[A; λI] x ≈ (b, 0) if A is tall or square, and else the shortest (x, s) with Ax + λs = b."""
    if not damp:
        return A
    return _stacked(A, damp) if A.m >= A.n else _widened(A, damp)


def _stacked(A: Matrix, damp: float) -> Matrix:
    if not isinstance(A, Operator):
        return Matrix(sp.vstack([A.csr, damp * sp.eye_array(A.n, format="csr")], format="csr"))
    return A.derived(
        (A.m + A.n, A.n),
        lambda x: np.append(A.times(x), damp * x),
        lambda y: A.adjoint_times(y[: A.m]) + damp * y[A.m :],
    )


def _widened(A: Matrix, damp: float) -> Matrix:
    if not isinstance(A, Operator):
        return Matrix(sp.hstack([A.csr, damp * sp.eye_array(A.m, format="csr")], format="csr"))
    return A.derived(
        (A.m, A.n + A.m),
        lambda x: A.times(x[: A.n]) + damp * x[A.n :],
        lambda y: np.append(A.adjoint_times(y), damp * y),
    )
