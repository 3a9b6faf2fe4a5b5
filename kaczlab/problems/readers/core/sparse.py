"""Sparse matrices from their parts, all checked: SciPy's compiled code trusts its indices."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array, tril, triu

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.problem import float_type
from kaczlab.problems.readers.core.item import DAMAGED, Reading

PATTERN_ONLY = "The file holds a pattern only, so every entry is 1."
MIRRORS: dict[str, Callable[[MatrixLike], MatrixLike]] = {
    "symmetric": lambda part: part.T,
    "skew-symmetric": lambda part: -part.T,
    "hermitian": lambda part: part.T.conj(),
}


def from_compressed(
    starts: Array, rows: Array, values: Array, shape: tuple[int, int], *, by_rows: bool = False
) -> MatrixLike:
    """Compressed columns, or else rows, counted from 0."""
    if by_rows:
        return from_compressed(starts, rows, values, shape[::-1]).T
    if {starts.dtype.kind, rows.dtype.kind} - {"i", "u"} or starts.shape != (shape[1] + 1,):
        raise InputError(f"{DAMAGED}: the pointers do not fit the size of the matrix.")
    count = int(starts[-1])
    if starts[0] != 0 or (starts[1:] < starts[:-1]).any() or count > min(rows.size, values.size):
        raise InputError(f"{DAMAGED}: the pointers do not rise to the number of entries.")
    rows, values = rows[:count], values[:count]
    if count and not 0 <= rows.min() <= rows.max() < shape[0]:
        raise InputError(f"{DAMAGED}: an index lies outside the matrix.")
    index = _index_type(count, *shape)
    values = values.astype(float_type(values), copy=False)
    return csc_array((values, rows.astype(index), starts.astype(index)), shape=shape)


def from_triplets(
    positions: Array,
    values: Array,
    reading: Reading,
    shape: tuple[int, int] | None = None,
    first: int | None = None,
) -> csr_array:
    """The matrix with these entries, whose `positions` have a row and a column each.

    They count from `first`. If the format leaves that open, an index 0 tells it. Without a
    `shape`, the largest indices give the size.
    """
    if (wrong := ~are_indices(positions)).any():
        at, axis = np.argwhere(wrong)[0]
        raise InputError(
            f"Triplet {at + 1:,} has the {('row', 'column')[axis]} index {positions[at, axis]:g}, "
            "but an index is a whole number, counted from 0 or 1."
        )
    positions = positions.real
    if first is None:
        first = int(positions.all())
        reading.note(f"Triplets were read as row, column and value, counted from {first}.")
    if shape is None:
        m, n = (int(last) + 1 - first for last in positions.max(axis=0, initial=0))
        reading.note(f"No size is stated, so the largest indices gave it: {m:,} × {n:,}.")
    else:
        m, n = shape
    reading.budget.check_matrix(m, n, len(values))
    if (wrong := (positions < first) | (positions >= (m + first, n + first))).any():
        at = np.argwhere(wrong)[0, 0]
        row, col = positions[at]
        raise InputError(
            f"Triplet {at + 1:,} is at ({row:.0f}, {col:.0f}), outside "
            f"the {m:,} × {n:,} matrix, whose indices count from {first}."
        )
    rows, cols = positions.T.astype(_index_type(m, n)) - first
    values = values.astype(float_type(values), copy=False)
    return expanded(coo_array((values, (rows, cols)), shape=(m, n)), "general", reading)


def are_indices(numbers: Array) -> Array:
    return (numbers.imag == 0) & (numbers.real >= 0) & (numbers.real % 1 == 0)


def _index_type(*sizes: int) -> type:
    return np.int32 if max(sizes) < 2**31 - 1 else np.int64


def check_square(rows: int, cols: int, symmetry: str) -> None:
    if symmetry in MIRRORS and rows != cols:
        raise InputError(f"The header calls the matrix {symmetry}, but it is {rows} × {cols}.")


def expanded(stored: MatrixLike, symmetry: str, reading: Reading) -> csr_array:
    """The whole matrix, from entries that may lie on either side of the diagonal."""
    entries = stored.tocoo(copy=False)
    A = entries.tocsr()
    if repeated := stored.nnz - A.nnz:
        reading.note(f"Entries that repeat a position ({repeated:,} of them) were added up.")
    if symmetry not in MIRRORS:
        return A
    mirror = MIRRORS[symmetry]
    if (entries.row >= entries.col).all():  # one triangle, as nearly every file has it
        reading.budget.check_matrix(0, 0, 2 * A.nnz - np.count_nonzero(A.diagonal()))
        upper = mirror(A).tocsr(copy=True)
        rows = np.flatnonzero(np.diff(upper.indptr))
        firsts = upper.indptr[rows]
        upper.data[firsts[upper.indices[firsts] == rows]] = 0  # the diagonal is in A already
        return A + upper
    lower, upper = tril(A, -1, format="csr"), triu(A, 1, format="csr")
    reading.budget.check_matrix(0, 0, A.nnz + lower.nnz + upper.nnz)
    if not lower.astype(bool).multiply(upper.T.astype(bool)).count_nonzero():
        return A + mirror(lower + upper)
    if np.any((lower - mirror(upper)).data):
        raise InputError(
            f"The header calls the matrix {symmetry}, but both triangles are given and disagree."
        )
    reading.note(f"Both triangles of this {symmetry} matrix are stored, so none was mirrored.")
    return A
