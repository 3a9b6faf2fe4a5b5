"""The functions that only arrange numbers, such as np.array, R's matrix and MATLAB's sparse.

Each is a notation for a matrix. A call of any other function, or in any other form, is refused.
"""

import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from scipy.sparse import issparse

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.sparse import are_indices, from_triplets

Value: TypeAlias = Any  # a number, an array, a sparse matrix, or a tuple of values
_SAME = re.compile(
    r"(?i:(?:as|nd|as_?any)?array|(?:Immutable|Mutable)?(?:Dense|Sparse)?Matrix|mat|asmatrix)"
    r"|(?i:(?:as_|Float|Double)?tensor|vector|constant|DataFrame|Series|MatrixForm|TableForm)"
    r"|full|double|sym|sparse|Float64|ComplexF64|Int64|(?:csr|csc|coo|lil|dok)_(?:matrix|array)"
)


def constructor(path: str) -> Callable[..., Value] | None:
    """Arguments of an unknown form make it raise a TypeError, an IndexError or a ValueError."""
    name = path.rpartition(".")[2]
    if name in _OTHERS and not path.endswith(".reshape"):
        return _OTHERS[name]
    return partial(_same, name) if _SAME.fullmatch(name) else None


def _same(name: str, reading: Reading, /, *given: Value, **keywords: Value) -> Value:
    if name == "sparse" and len(given) > 1:
        i, j, x, *size = given
        return _entries(reading, 1, i, j, x, size[:2] or None, **keywords)
    if re.match("coo_|cs[rc]_", name) and isinstance(given[0], tuple):
        return _scipy(reading, *given, **keywords)
    if name.lower() == "matrix" and (len(given) != 1 or keywords):
        return _matrix(list(given), keywords)
    (only,) = given
    A = only if issparse(only) else as_array(only)
    if _counts(keywords.pop("shape", A.shape)) != A.shape or keywords:
        raise ValueError
    return A


def as_array(value: Value) -> Array:
    """Raises ValueError for rows of different lengths."""
    A = np.array(value)
    if A.ndim > 2 or A.dtype.kind not in "fci":
        raise ValueError
    return A


def _counts(value: Value) -> tuple[int, ...]:
    counts = as_array(value).ravel()
    if not are_indices(counts).all():
        raise ValueError
    return tuple(int(count) for count in counts.real)


def _matrix(given: list[Value], keywords: dict[str, Value]) -> Array:
    """Maxima gives the rows. SymPy and Maple give the size first, and R the entries."""
    if len(given) == 3 and np.ndim(given[0]) == 0 and not keywords:
        return as_array(given[2]).reshape(_counts(given[:2]))
    if all(np.ndim(part) == 1 for part in given) and not keywords:
        return as_array(given)
    return _filled(*given, **keywords)


def _filled(data: Value, nrow: Value = None, ncol: Value = None, byrow: Value = 0) -> Array:
    shape = [-1 if size is None else _counts(size)[0] for size in (nrow, ncol)]
    return as_array(data).ravel("F").reshape(shape, order="C" if byrow else "F")


def _entries(
    reading: Reading, first: int, i: Value, j: Value, x: Value, dims: Value = None
) -> MatrixLike:
    rows, cols, values = np.broadcast_arrays(*(as_array(part).ravel() for part in (i, j, x)))
    m, n = (0, 0) if dims is None else _counts(dims)
    shape = None if dims is None else (m, n)
    return from_triplets(np.column_stack([rows, cols]), values, reading, shape, first)


def _scipy(reading: Reading, parts: tuple[Value, Value], shape: Value = None) -> MatrixLike:
    values, (rows, cols) = parts
    return _entries(reading, 0, rows, cols, values, shape)


def _spconvert(reading: Reading, table: Value) -> MatrixLike:
    i, j, real, *imaginary = np.atleast_2d(as_array(table)).T
    if len(imaginary) > 1:
        raise ValueError
    return _entries(reading, 1, i, j, real + 1j * imaginary[0] if imaginary else real)


_OTHERS: dict[str, Callable[..., Value]] = {
    "c": lambda _, *numbers: np.concatenate([as_array(part).ravel("F") for part in numbers]),
    "rbind": lambda _, *rows: np.vstack([as_array(row) for row in rows]),
    "cbind": lambda _, *columns: np.column_stack([as_array(column) for column in columns]),
    "structure": lambda _, data, dim: _filled(data, *_counts(dim)),
    "reshape": lambda _, data, m, n: _filled(data, m, n),
    "sparseMatrix": lambda reading, *given, **keywords: _entries(reading, 1, *given, **keywords),
    "spconvert": _spconvert,
}
