"""The one place where a caller's matrix and vectors are checked and converted."""

import re
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.solvers.core.array_types import entry_name, label_order, labels_of, numbers

_MOST_ENTRIES = 2**31 - 1  # the kernels index with 32 bits
_SINGLE = re.compile(r"(?i)float(16|32)|complex(32|64)|^(half)?float\[pyarrow")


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
    given, A = A, numbers(A, "A")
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
        raise _not_finite(given, "A", (i, csr.indices[k]), csr.data[k])
    return csr


def as_operator(A: MatrixLike) -> LinearOperator:
    if len(A.shape) != 2 or 0 in A.shape:
        raise InputError(f"A must have rows and columns, not shape {A.shape}.")
    return aslinearoperator(A)


def as_vector(values: MatrixLike, name: str, length: int, of: str, A: MatrixLike = None) -> Array:
    """A finite copy of a vector, row or column, which must have one entry for each `of` A.

    `A` is the caller's own object. Where both have labels, the entries come in the order of A's.
    """
    return _columns(values, name, length, of, A, several=False).ravel()


def as_columns(values: MatrixLike, name: str, length: int, of: str, A: MatrixLike = None) -> Array:
    """As `as_vector`, for one right-hand side or several: the result has a column for each."""
    return _columns(values, name, length, of, A, several=True)


def is_single(values: MatrixLike) -> bool:
    """Whether the caller's numbers are in single precision or less, or were so in their file."""
    if isinstance(values, list | tuple):
        return bool(values) and is_single(values[0]) and is_single(values[-1])
    is_frame = hasattr(type(values), "columns") and hasattr(values, "dtypes")
    types = values.dtypes if is_frame else [getattr(values, "dtype", None)]
    names = (kind.name if isinstance(kind, np.dtype) else str(kind) for kind in set(types))
    return getattr(values, "was_single", False) is True or all(map(_SINGLE.search, names))


def precision_of(values: MatrixLike) -> float:
    """The ε of the caller's numbers. Half precision counts as single, as it does in SciPy."""
    return float(np.finfo(np.float32 if is_single(values) else np.float64).eps)


def _columns(
    values: MatrixLike, name: str, length: int, of: str, A: MatrixLike, *, several: bool
) -> Array:
    if values is None:
        raise InputError(f"{name} is None. Give a vector with one entry for each {of} of A.")
    array = numbers(values, name)
    is_vector = array.ndim < 2 or (array.ndim == 2 and 1 in array.shape)
    if not (is_vector or (several and array.ndim == 2 and array.shape[1])):
        forms = "a vector" + ", or have a column for each right-hand side" * several
        raise InputError(f"{name} must be {forms}, not an array of shape {array.shape}.")
    array = array.toarray() if sp.issparse(array) else array
    is_row = array.ndim == 2 and len(array) == 1 and not (several and length == 1)
    columns = array.T if is_row else array if array.ndim == 2 else array.reshape(-1, 1)
    if len(columns) != length:
        size = f"length {len(columns)}" if is_vector else f"shape {array.shape}"
        raise InputError(f"{name} has {size}, but A has {length} {of}s.")
    columns = columns.astype(_double(columns.dtype), order="C")
    if (k := _first_not_finite(columns)) is not None:
        at = np.unravel_index(k, array.shape or 1)
        raise _not_finite(values, name, at, columns.flat[k])
    order = label_order(labels_of(A, int(of == "column")), labels_of(values, int(is_row)), name)
    return columns if order is None else columns[order]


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


def _double(dtype: np.dtype) -> type:
    return np.complex128 if dtype.kind == "c" else np.float64


def _first_not_finite(values: Array) -> int | None:
    finite = np.isfinite(values)
    return None if finite.all() else int(finite.argmin())


def _not_finite(given: MatrixLike, name: str, at: tuple[Any, ...], value: complex) -> InputError:
    what = "NaN" if np.isnan(value) else "infinite"
    return InputError(f"{entry_name(given, name, at)} is {what}: {name} must be finite.")
