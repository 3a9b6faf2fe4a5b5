"""The system that the methods work on: scaled into a safe range, its zero rows set aside."""

from dataclasses import dataclass
from math import frexp, hypot, ldexp
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.solvers.core.inputs import (
    as_matrix,
    as_operator,
    as_vector,
    is_operator,
    precision_of,
)
from kaczlab.solvers.core.matrix import TINY, Matrix, norm
from kaczlab.solvers.core.operator import over_the_reals, scaled_operator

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
    precision: float  # the ε of the numbers in which A was given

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

    def scale(self, x: Array, name: str) -> Array:
        """One of the caller's x, in our units."""
        return _scaled_x(x.astype(self.A.dtype), self.exponent, name)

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


class Coefficients:
    """The caller's A, checked and scaled once for all right-hand sides."""

    def __init__(self, given: MatrixLike, needs_rows: bool = True) -> None:
        self._by_products = is_operator(given) and not needs_rows
        self._A = as_operator(given) if self._by_products else as_matrix(given)
        self.shape: tuple[int, int] = self._A.shape
        self._precision = precision_of(given)
        self._scaled: dict[np.dtype, _Scaled] = {}

    def equations(self, b: Array) -> Array:
        """The checked b for our rows. An operator from real x to complex Ax gets twice as many."""
        if self._by_products:
            self._A, b = over_the_reals(self._A, b)
        return b

    def system(self, b: Array, x0: Array, rtol: float, is_complex: bool = False) -> System:
        """For vectors that are already checked."""
        is_complex = is_complex or np.result_type(self._A.dtype, b.dtype, x0.dtype).kind == "c"
        dtype = np.dtype(complex if is_complex else float)
        if dtype not in self._scaled:
            self._scaled[dtype] = self._scale(dtype)
        A, matrix_exponent, kept, short_rows = self._scaled[dtype]

        b_exponent = exponent_of(b)
        b = times_power_of_two(np.ascontiguousarray(b, dtype), -b_exponent)
        size = norm(b)
        exponent = b_exponent - matrix_exponent if size else exponent_of(x0)
        if size and not -1000 < exponent < 1024:
            raise InputError(_OUT_OF_RANGE)
        x0 = _scaled_x(x0.astype(dtype), exponent, "x0")
        if not size and x0.any():  # an x0 that is a solution but for rounding meets any tolerance
            size = max(norm(A.times(x0)), _ROUNDING * norm(A.terms(x0)) / rtol)
        floor, b = (0.0, b) if len(b) == A.m else (norm(b[~kept]), b[kept])
        scaling = exponent, matrix_exponent
        return System(A, b, x0, kept, floor, size, *scaling, short_rows, self._precision)

    def _scale(self, dtype: np.dtype) -> "_Scaled":
        if self._by_products:
            return _Scaled(*scaled_operator(self._A, dtype), np.full(self._A.shape[0], True), 0)
        matrix, exponent = scaled_matrix(self._A.astype(dtype, copy=False))
        kept = matrix.norms2 > TINY
        if kept.all():
            return _Scaled(matrix, exponent, kept, 0)
        short_rows = len(np.unique(self._A[~kept].nonzero()[0]))
        return _Scaled(Matrix(matrix.csr[kept]), exponent, kept, short_rows)


class _Scaled(NamedTuple):
    A: Matrix
    exponent: int
    kept: Array
    short_rows: int


def prepare(A: MatrixLike, b: MatrixLike) -> System:
    """The system for one right-hand side and a start at 0."""
    coefficients = Coefficients(A)
    m, n = coefficients.shape
    return coefficients.system(as_vector(b, "b", m, "row", A), np.zeros(n), rtol=1.0)


def _scaled_x(x: Array, exponent: int, name: str) -> Array:
    if x.any() and exponent_of(x) - exponent > 400:
        raise InputError(f"{name} is more than 1e120 times too large for this A and b.")
    return times_power_of_two(x, -exponent)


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
