"""MATLAB's binary files of level 4: five counts, a name and the numbers, over and over."""

import struct

import numpy as np

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import DAMAGED, Item, Reading, holding, no_matrix
from kaczlab.problems.readers.core.numbers import joined
from kaczlab.problems.readers.core.sparse import from_triplets
from kaczlab.problems.readers.core.streams import Stream, exactly

_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_DENSE, _TEXT, _SPARSE = range(3)


def header(head: bytes) -> tuple[np.dtype, int, int, int, int, int] | None:
    """Type, layout, rows, columns, parts and length of the name, if these bytes tell them."""
    if len(head) < 20:
        return None
    for machine, order in enumerate("<>"):
        code, rows, cols, imaginary, length = struct.unpack_from(f"{order}5I", head)
        kind, layout = divmod(code - 1000 * machine, 10)
        if 0 <= kind < len(_TYPES) and layout <= _SPARSE and imaginary < 2 and 1 < length < 4096:
            return np.dtype(order + _TYPES[kind]), layout, rows, cols, 1 + imaginary, length
    return None


def read(stream: Stream, reading: Reading) -> list[Item]:
    items = []
    while head := stream.read(20):
        if not (found := header(head)):
            raise InputError(f"{DAMAGED}: a variable has no header.")
        dtype, layout, rows, cols, parts, length = found
        name = exactly(stream, length).rstrip(b"\0").decode(errors="replace")
        if layout == _SPARSE and cols in (3, 4):
            reading.budget.check_matrix(0, 0, rows - 1)
        else:
            reading.budget.check_matrix(rows, cols, rows * cols)
        data = np.frombuffer(exactly(stream, parts * rows * cols * dtype.itemsize), dtype)
        values = joined(*data.reshape(2, -1)) if parts == 2 else data
        values = values.reshape((rows, cols), order="F")
        if layout == _TEXT:
            items.append(no_matrix(name, "text"))
        else:
            items.append(holding(values if layout == _DENSE else _sparse(values, reading), name))
        reading.budget.hold()
    return items


def _sparse(table: Array, reading: Reading) -> MatrixLike:
    """A row for each entry, and a last one that gives the size."""
    positions = table[:, :2].real
    if table.shape[1] not in (3, 4) or not (np.abs(positions) < 2**53).all():
        raise InputError(f"{DAMAGED}: a sparse matrix is not a list of entries.")
    m, n = map(int, positions[-1])
    values = joined(*table[:-1, 2:].T) if table.shape[1] == 4 else table[:-1, 2]
    return from_triplets(positions[:-1], values, reading, (m, n), 1)
