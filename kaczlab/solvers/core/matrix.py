"""A sparse matrix as the kernels see it: rows, their norms, and products with A and Aᴴ."""

from functools import cached_property
from typing import TypeAlias

import numpy as np
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.scalars import abs2

# CSR's three arrays. The indices are unsigned, which spares every access a test for wrap-around.
Rows: TypeAlias = tuple[Array, Array, Array]

EPS = float(np.finfo(float).eps)
# Below this a squared row norm has no usable reciprocal, and the row counts as zero.
TINY = 1e-280


@inlined
def row_dot(starts: Array, columns: Array, values: Array, i: int, x: Array) -> complex:
    """αᵢᵀx."""
    first, last = np.uint64(starts[i]), np.uint64(starts[i + np.uint64(1)])
    total = x.dtype.type(0)
    if last - first == np.uint64(len(x)):  # a full row needs no indices, and so vectorises
        for j in range(last - first):
            total += values[first + j] * x[j]
    else:
        for k in range(first, last):
            total += values[k] * x[columns[k]]
    return total


@inlined
def add_row(starts: Array, columns: Array, values: Array, i: int, t: complex, x: Array) -> None:
    """x += t ᾱᵢ."""
    first, last = np.uint64(starts[i]), np.uint64(starts[i + np.uint64(1)])
    if last - first == np.uint64(len(x)):
        for j in range(last - first):
            x[j] += t * values[first + j].conjugate()
    else:
        for k in range(first, last):
            x[columns[k]] += t * values[k].conjugate()


@kernel
def _times(rows: Rows, x: Array, out: Array) -> None:
    starts, columns, values = rows
    for i in range(np.uint64(len(out))):
        out[i] = row_dot(starts, columns, values, i, x)


@kernel
def _adjoint_times(rows: Rows, y: Array, out: Array) -> None:
    starts, columns, values = rows
    for i in range(np.uint64(len(y))):
        if y[i] != 0:
            add_row(starts, columns, values, i, y[i], out)


@kernel
def _both_products(rows: Rows, v: Array, shrink: float, u: Array, image: Array) -> float:
    starts, columns, values = rows
    total = 0.0
    for i in range(np.uint64(len(u))):
        u[i] = row_dot(starts, columns, values, i, v) - shrink * u[i]
        add_row(starts, columns, values, i, u[i], image)
        total += abs2(u[i])
    return total


@kernel
def _squared_norms(rows: Rows, out: Array) -> None:
    starts, _, values = rows
    for i in range(len(out)):
        total = 0.0
        for k in range(np.uint64(starts[i]), np.uint64(starts[i + 1])):
            total += abs2(values[k])
        out[i] = total


@kernel
def _sum_of_squares(x: Array) -> float:
    total = 0.0
    for i in range(len(x)):
        total += abs2(x[i])
    return total


def norm(x: Array) -> float:
    """‖x‖₂ on the calling thread. BLAS might wake others, which the clock would not see."""
    return float(_sum_of_squares(x) ** 0.5)


def single_precision(dtype: np.dtype) -> np.dtype:
    return np.dtype(np.complex64 if dtype.kind == "c" else np.float32)


def _unsigned(indices: Array) -> Array:
    return np.require(indices, np.int32, ["C", "W"]).view(np.uint32)


def is_even(norms2: Array, ratio: float) -> bool:
    """Whether the lines that are not zero differ in length by at most this ratio."""
    return bool(norms2.max(initial=0.0) <= ratio**2 * norms2[norms2 > 0].min(initial=np.inf))


def _unit_scale(norms2: Array) -> Array:
    """A zero line is scaled as the longest is."""
    return 1 / np.sqrt(np.where(norms2 > TINY, norms2, max(norms2.max(initial=0.0), 1e-100)))


class Matrix:
    """A canonical CSR matrix of float64 or complex128, which is shared and never written to."""

    def __init__(self, csr: csr_array) -> None:
        self.csr = csr
        self.m, self.n = csr.shape
        self.nonzeros = int(csr.nnz)
        self.dtype = csr.dtype
        values = np.require(csr.data, requirements=["C", "W"])
        self.rows: Rows = (_unsigned(csr.indptr), _unsigned(csr.indices), values)
        self.norms2 = np.empty(self.m)  # ‖αᵢ‖²
        _squared_norms(self.rows, self.norms2)

    @property
    def row_length(self) -> float:
        """The paper's q."""
        return self.nonzeros / max(self.m, 1)

    @cached_property
    def inverse_norms2(self) -> Array:
        """1 / ‖αᵢ‖², and 0 for a zero row, so that projecting onto one changes nothing."""
        return np.divide(1, self.norms2, out=np.zeros(self.m), where=self.norms2 > TINY)

    @cached_property
    def column_norms2(self) -> Array:
        return np.bincount(self.csr.indices, abs(self.rows[2]) ** 2, self.n)

    @cached_property
    def row_scale(self) -> Array:
        """What brings each row to length 1."""
        return _unit_scale(self.norms2)

    @cached_property
    def column_scale(self) -> Array:
        return _unit_scale(self.column_norms2)

    @cached_property
    def unit_rows(self) -> "Matrix":
        return self.with_rows_times(self.row_scale)

    @cached_property
    def unit_columns(self) -> "Matrix":
        return self.with_columns_times(self.column_scale)

    @cached_property
    def frobenius(self) -> float:
        return float(np.sqrt(self.norms2.sum()))

    @cached_property
    def adjoint(self) -> "Matrix":
        return Matrix(self.csr.T.tocsr().conj(copy=False))

    def times(self, x: Array) -> Array:
        out = np.empty(self.m, self.dtype)
        _times(self.rows, x, out)
        return out

    def adjoint_times(self, y: Array) -> Array:
        out = np.zeros(self.n, self.dtype)
        _adjoint_times(self.rows, y, out)
        return out

    def both_products(self, v: Array, shrink: float, u: Array, image: Array) -> float:
        """u ← Av − shrink·u and image += Aᴴu, in one pass over A. Returns ‖u‖²."""
        return _both_products(self.rows, v, shrink, u, image)

    def terms(self, x: Array) -> Array:
        """|A||x|: the size of the terms in each entry of Ax, which sets its rounding error."""
        return self._magnitudes.times(abs(x))

    def adjoint_terms(self, y: Array) -> Array:
        return self._magnitudes.adjoint_times(abs(y))

    def with_rows_times(self, scale: Array) -> "Matrix":
        values = np.repeat(scale.astype(self.dtype, copy=False), np.diff(self.csr.indptr))
        return self._with_values(np.multiply(values, self.rows[2], out=values))

    def with_columns_times(self, scale: Array) -> "Matrix":
        return self._with_values(self.rows[2] * scale[self.csr.indices])

    def dense(self) -> Array:
        return self.csr.toarray()

    @cached_property
    def _magnitudes(self) -> "Matrix":
        return self._with_values(abs(self.rows[2]))

    def _with_values(self, values: Array) -> "Matrix":
        return Matrix(csr_array((values, self.csr.indices, self.csr.indptr), self.csr.shape))
