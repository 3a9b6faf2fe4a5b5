"""The system that the methods work on: scaled into a safe range, its zero rows set aside."""

from dataclasses import dataclass
from math import frexp, hypot, ldexp

import numpy as np
from scipy.sparse import csr_array

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.solvers.core.inputs import as_matrix, as_operator, as_vector, is_operator
from kaczlab.solvers.core.matrix import TINY, Matrix, norm
from kaczlab.solvers.core.operator import scaled_operator

_ROUNDING = 4 * float(np.finfo(float).eps)
_OUT_OF_RANGE = "The solution is outside the range of double precision: rescale A or b."


@dataclass(frozen=True)
class System:
    """Scaling is by powers of two, so it is exact and relative residuals are the caller's."""

    A: Matrix
    b: Array
    x0: Array
    kept: Array  # for each of the caller's rows, whether it is a row of A
    floor: float  # the norm of b on the zero rows, which no x can match
    size: float  # ‖b‖, zero rows included; if b = 0, ‖Ax₀‖
    exponent: int  # the caller's x is 2^exponent times ours
    matrix_exponent: int  # and the same for A
    short_rows: int  # rows that are set aside although they are not quite zero

    def relative(self, residual_norm: float) -> float:
        """‖b − Ax‖ / ‖b‖ of the caller's system, from the residual's norm on our rows."""
        return hypot(residual_norm, self.floor) / self.size if self.size else 0.0

    def target(self, rtol: float) -> float:
        """The residual norm on our rows at which to stop."""
        share = self.floor / (rtol * self.size) if self.floor else 0.0
        return rtol * self.size * ((1 - share * share) ** 0.5 if share < 1 else 1.0)

    def restore(self, x: Array) -> Array:
        with np.errstate(over="ignore"):
            return times_power_of_two(x, self.exponent)

    def answer(self, x: Array) -> Array:
        """The caller's x, which must be finite."""
        restored = self.restore(x)
        if not np.isfinite(restored).all():
            raise InputError(_OUT_OF_RANGE)
        return restored

    def damp(self, given: float) -> float:
        """The caller's damping, for our A. Where its square would vanish it is dropped."""
        exponent = frexp(given)[1] - self.matrix_exponent
        if given and exponent > 330:
            raise InputError("damp is more than 1e100 times too large for this A.")
        return ldexp(given, -self.matrix_exponent) if exponent > -400 else 0.0


def prepare(
    A: MatrixLike,
    b: MatrixLike,
    x0: MatrixLike | None = None,
    *,
    rtol: float = 1e-6,
    needs_rows: bool = True,
) -> System:
    by_products = is_operator(A) and not needs_rows
    A = as_operator(A) if by_products else as_matrix(A)
    m, n = A.shape
    b = as_vector(b, "b", m, "row")
    x0 = np.zeros(n) if x0 is None else as_vector(x0, "x0", n, "column")
    dtype = np.result_type(A.dtype, b.dtype, x0.dtype)
    dtype = np.dtype(complex if dtype.kind == "c" else float)
    matrix, matrix_exponent = (
        scaled_operator(A, dtype) if by_products else scaled_matrix(A.astype(dtype, copy=False))
    )

    b_exponent = exponent_of(b)
    b = times_power_of_two(b.astype(dtype, copy=False), -b_exponent)
    size = norm(b)
    exponent = b_exponent - matrix_exponent if size else exponent_of(x0)
    if size and not -1000 < exponent < 1024:
        raise InputError(_OUT_OF_RANGE)
    if x0.any() and exponent_of(x0) - exponent > 400:
        raise InputError("x0 is more than 1e120 times too large for this A and b.")
    x0 = times_power_of_two(x0.astype(dtype), -exponent)
    if not size and x0.any():  # an x0 that is a solution but for rounding meets any tolerance
        size = max(norm(matrix.times(x0)), _ROUNDING * norm(matrix.terms(x0)) / rtol)

    kept, floor, short_rows = np.full(m, True) if by_products else matrix.norms2 > TINY, 0.0, 0
    if not kept.all():
        short_rows = len(np.unique(A[~kept].nonzero()[0]))
        matrix, floor, b = Matrix(matrix.csr[kept]), norm(b[~kept]), b[kept]
    return System(matrix, b, x0, kept, floor, size, exponent, matrix_exponent, short_rows)


def scaled_matrix(csr: csr_array) -> tuple[Matrix, int]:
    """The matrix over 2^e, and e. It is copied only if its squares might leave the range."""
    matrix = Matrix(csr)
    if 1e-12 < matrix.norms2.max() < 1e24:
        return matrix, 0
    exponent = exponent_of(csr.data)
    values = times_power_of_two(matrix.rows[2], -exponent)
    return Matrix(csr_array((values, csr.indices, csr.indptr), csr.shape)), exponent


def exponent_of(values: Array) -> int:
    parts = np.ascontiguousarray(values).view(np.float64)
    return frexp(np.abs(parts).max(initial=0.0))[1]


def times_power_of_two(values: Array, exponent: int) -> Array:
    return np.ldexp(values.view(np.float64), exponent).view(values.dtype)
