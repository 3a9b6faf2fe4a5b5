"""What a reader is given, and what it finds."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NoReturn

import numpy as np
from scipy.sparse import csc_array

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Limits
from kaczlab.problems.problem import Layout

Role = Literal["A", "b", ""]
DAMAGED = "The file is damaged or cut short"
PATTERN_ONLY = "The file holds a pattern only, so every entry is 1."
_LONGEST_NAME = 200
UNKNOWN_SHAPE = (-1, -1)  # of an archive's member that could not be read


@dataclass
class Reading:
    """One file on its way in. `vector` says that the caller expects a right-hand side."""

    limits: Limits
    vector: bool = False
    layout: Layout | None = None  # that the caller asks for
    chosen: Layout | None = None  # that was used, if the input can be read in both
    notes: list[str] = field(default_factory=list)
    depth: int = 0  # of archives within archives
    unpacked: Counter[int] = field(default_factory=Counter)  # bytes at each depth

    def count_unpacked(self, size: int) -> None:
        self.unpacked[self.depth] += size
        self.limits.check_bytes(self.unpacked[self.depth])

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)


@dataclass(frozen=True)
class Item:
    """A two-dimensional array in a file. `read` fails only for the item that is asked for.

    `role` is set where the format itself tells what the array is for.
    """

    name: str
    shape: tuple[int, int]
    sparse: bool
    read: Callable[[], MatrixLike]
    role: Role = ""

    def __post_init__(self) -> None:
        shown = "".join(c if c.isprintable() else "?" for c in self.name[:_LONGEST_NAME])
        object.__setattr__(self, "name", shown)  # it goes into messages


def holding(values: MatrixLike, name: str = "", role: Role = "") -> Item:
    """An item that has been read already. A vector stands as a column."""
    matrix = values.reshape(-1, 1) if values.ndim < 2 else values
    return Item(name, matrix.shape, not isinstance(matrix, np.ndarray), lambda: matrix, role)


def failing(error: InputError, name: str, shape: tuple[int, int], sparse: bool) -> Item:
    """An item that cannot be used, in a file whose other items can."""

    def read() -> NoReturn:
        raise error

    return Item(name, shape, sparse, read)


def from_columns(starts: Array, rows: Array, values: Array, shape: tuple[int, int]) -> csc_array:
    """Compressed columns, counted from 0, checked: SciPy's compiled code trusts its indices."""
    if {starts.dtype.kind, rows.dtype.kind} - {"i", "u"} or starts.shape != (shape[1] + 1,):
        raise InputError(f"{DAMAGED}: the pointers do not fit the size of the matrix.")
    count = int(starts[-1])
    if starts[0] != 0 or (starts[1:] < starts[:-1]).any() or count > min(rows.size, values.size):
        raise InputError(f"{DAMAGED}: the pointers do not rise to the number of entries.")
    rows, values = rows[:count], values[:count]
    if count and not 0 <= rows.min() <= rows.max() < shape[0]:
        raise InputError(f"{DAMAGED}: an index lies outside the matrix.")
    index = np.int32 if max(count, *shape) < 2**31 else np.int64
    values = values.astype(complex if values.dtype.kind == "c" else float, copy=False)
    return csc_array((values, rows.astype(index), starts.astype(index)), shape=shape)


def joined(real: Array, imaginary: Array) -> Array:
    """Complex numbers from their parts, without the warning that 1j·inf would give."""
    values = real.astype(complex)
    values.imag = imaginary
    return values
