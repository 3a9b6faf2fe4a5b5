"""The one place where a caller's matrix and vectors are checked and converted."""

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError

_MOST_ENTRIES = 2**31 - 1  # the kernels index with 32 bits


def is_operator(A: MatrixLike) -> bool:
    """Whether A is known only by its products, as SciPy's and PyLops's operators are."""
    return hasattr(A, "matvec") and hasattr(A, "shape")


def as_matrix(A: MatrixLike) -> sp.csr_array:
    """A as finite, canonical CSR in double precision. It may share memory with the caller's."""
    if is_operator(A):
        raise InputError(
            "A is a LinearOperator, but this needs the rows of A. Give A as a matrix, "
            "or use lstsq, or the method “lsqr”, or “auto” with no omega or max_inner."
        )
    A = _as_scipy(A, "A")
    if not sp.issparse(A):
        A = _numbers(A, "A")
    if A.ndim != 2:
        raise InputError(f"A must have two dimensions, not shape {A.shape}.")
    if 0 in A.shape:
        raise InputError(f"A is empty: its shape is {A.shape}.")
    if max(A.size, *A.shape) > _MOST_ENTRIES:
        raise InputError(f"A has more than {_MOST_ENTRIES:,} rows, columns or entries.")
    A = A.astype(_double(A.dtype), copy=False)
    csr = _from_sparse(A) if sp.issparse(A) else _from_dense(A)
    if (k := _first_not_finite(csr.data)) is not None:
        i = np.searchsorted(csr.indptr, k, side="right") - 1
        raise InputError(f"A[{i}, {csr.indices[k]}] is {_name(csr.data[k])}: A must be finite.")
    return csr


def as_operator(A: MatrixLike) -> LinearOperator:
    if len(A.shape) != 2 or 0 in A.shape:
        raise InputError(f"A must have rows and columns, not shape {A.shape}.")
    return aslinearoperator(A)


def as_vector(values: MatrixLike, name: str, length: int, of: str) -> Array:
    """A finite copy of a vector, row or column, which must have one entry for each `of` A."""
    if values is None:
        raise InputError(f"{name} is None. Give a vector with one entry for each {of} of A.")
    values = _as_scipy(values, name)
    vector = _numbers(values.toarray() if sp.issparse(values) else values, name)
    if vector.ndim > 2 or (vector.ndim == 2 and 1 not in vector.shape):
        raise InputError(f"{name} must be a vector, not an array of shape {vector.shape}.")
    if vector.size != length:
        raise InputError(f"{name} has length {vector.size}, but A has {length} {of}s.")
    vector = vector.astype(_double(vector.dtype)).ravel()
    if (i := _first_not_finite(vector)) is not None:
        raise InputError(f"{name}[{i}] is {_name(vector[i])}: {name} must be finite.")
    return vector


def _as_scipy(values: MatrixLike, name: str) -> MatrixLike:
    """An array of the `sparse` package as SciPy's or NumPy's. Anything else stays as it is."""
    if not (hasattr(values, "fill_value") and hasattr(values, "asformat")):
        return values
    if values.ndim > 2:
        raise InputError(f"{name} has more than two dimensions: its shape is {values.shape}.")
    if values.ndim < 2 or values.fill_value != 0:
        return values.todense()
    entries = values.asformat("coo")
    return sp.coo_array((_numbers(entries.data, name), tuple(entries.coords)), values.shape)


def _from_sparse(A: MatrixLike) -> sp.csr_array:
    csr = sp.csr_array(A)
    try:
        csr.check_format(full_check=True)
    except ValueError as error:
        raise InputError(f"A is not a valid sparse matrix: {error}.") from None
    if not csr.has_canonical_format:
        csr = csr.copy()
        csr.sum_duplicates()
    return csr


def _from_dense(A: Array) -> sp.csr_array:
    """SciPy's own conversion takes longer than many a solve."""
    columns, kept = np.broadcast_to(np.arange(A.shape[1], dtype=np.int32), A.shape), A != 0
    if kept.all():
        starts = np.arange(len(A) + 1, dtype=np.int32) * np.int32(A.shape[1])
        return sp.csr_array((A.ravel(), columns.flatten(), starts), A.shape)
    starts = np.append(0, np.count_nonzero(kept, axis=1).cumsum()).astype(np.int32)
    return sp.csr_array((A[kept], columns[kept], starts), A.shape)


def _numbers(values: MatrixLike, name: str) -> Array:
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries. Fill them or leave them out.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"The rows of {name} differ in length.") from None
    if array.dtype.kind == "O" and array.ndim:  # fractions, or integers past 64 bits
        try:
            array = array.astype(complex)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{name} holds something that is not a number.") from None
        return array if array.imag.any() else array.real
    if array.dtype.kind not in "biufc":
        held = "text" if array.dtype.kind in "US" else type(values).__name__
        raise InputError(f"{name} must be an array of numbers, not {held}.")
    return array


def _double(dtype: np.dtype) -> type:
    return np.complex128 if dtype.kind == "c" else np.float64


def _first_not_finite(values: Array) -> int | None:
    finite = np.isfinite(values)
    return None if finite.all() else int(finite.argmin())


def _name(value: complex) -> str:
    return "NaN" if np.isnan(value) else "infinite"
