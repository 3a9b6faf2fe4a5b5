"""Matrix Market: coordinates or arrays, matrices or vectors, of any field and symmetry."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.sparse import coo_array

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import PATTERN_ONLY, Item, Reading, holding, joined
from kaczlab.problems.readers.core.numbers import finite, plain_rows, whole_numbers
from kaczlab.problems.readers.core.symmetry import MIRRORS, check_square, expanded
from kaczlab.problems.readers.core.text import Lines, counted, quoted

BANNER = re.compile(  # also a misspelt one, whose file would otherwise pass for a table
    r"(?i)\s*+(%%MatrixMarket|%++\s*+(Matrix Market|\S+)\s+(matrix|vector)\s+(coordinate|array)\b)"
)
_VALUES = {"real": 1, "double": 1, "integer": 1, "unsigned-integer": 1, "complex": 2, "pattern": 0}
_WORDS = (("matrix", "vector"), ("coordinate", "array"), tuple(_VALUES), ("general", *MIRRORS))


@dataclass(frozen=True)
class Header:
    shape: tuple[int, int]
    entries: int
    indices: int  # numbers on a line that give the position
    values: int  # and those that give the value
    symmetry: str


def read(lines: Lines, reading: Reading) -> list[Item]:
    header = _header(lines, reading)
    positions, values = _entries(lines, header)
    if not header.values:
        reading.note(PATTERN_ONLY)
    elif lines.cut:
        reading.note(f"Line {lines.number} has no line end: check that it is not cut short.")
    if header.indices:
        columns = positions[1] if header.indices == 2 else np.zeros_like(positions[0])
        stored = coo_array((values, (positions[0], columns)), shape=header.shape)
        return [Item("", header.shape, True, partial(expanded, stored, header.symmetry, reading))]
    return [holding(_array(values, header))]


def _header(lines: Lines, reading: Reading) -> Header:
    kind, layout, field, symmetry = _banner(next(filter(BANNER.match, lines)), lines.number)
    indices = 2 if kind == "matrix" else 1
    line = next(filter(None, map(_uncommented, lines)), None)
    if line is None:
        raise InputError(f"The file ends at line {lines.number}, before the size of the matrix.")
    names = ["rows", "columns"][:indices] + ["entries"] * (layout == "coordinate")
    sizes = whole_numbers(line)
    if sizes is None or len(sizes) != len(names):
        wanted = ", ".join(names)
        raise InputError(f"Line {lines.number} should count the {wanted}, but is {quoted(line)}.")
    m, n = sizes[0], sizes[1] if kind == "matrix" else 1
    check_square(m, n, symmetry)
    entries = sizes[-1] if layout == "coordinate" else m * n
    reading.limits.check_matrix(m, n, entries)
    if layout == "coordinate":
        return Header((m, n), entries, indices, _VALUES[field], symmetry)
    if symmetry in MIRRORS:
        entries = n * (n - 1 if symmetry == "skew-symmetric" else n + 1) // 2
    return Header((m, n), entries, 0, _VALUES[field], symmetry)


def _banner(line: str, number: int) -> list[str]:
    if not (opening := re.match(r"(?i)[\s%]+Matrix ?Market", line)):
        raise InputError(f"Line {number} should begin with %%MatrixMarket, not {quoted(line)}.")
    words = [*line[opening.end() :].lower().split(), "general"][:4]
    for word, known in zip([*words, "", ""], _WORDS, strict=False):
        if word not in known:
            expected = ", ".join(known)
            raise InputError(f"Line {number} has {quoted(word)} in place of one of {expected}.")
    if words[1:3] == ["array", "pattern"]:
        raise InputError(f"Line {number} announces an array with no values (a pattern).")
    return words


def _uncommented(line: str) -> str:
    return line.partition("%")[0].strip()


def _entries(lines: Lines, header: Header) -> tuple[Array, Array]:
    index = np.int32 if max(header.shape) < 2**31 else np.int64
    positions, values, count = [np.empty((header.indices, 0), index)], [np.empty(0)], 0
    for first, block in lines.blocks():
        rows = plain_rows(block, header.indices + header.values)
        if rows is None or count + len(rows) > header.entries or not _inside(rows, header):
            rows = _careful_rows(block, first, header, header.entries - count)
        positions.append(rows[:, : header.indices].T.astype(index) - 1)
        values.append(_values(rows[:, header.indices :]))
        count += len(rows)
    if count < header.entries:
        raise InputError(
            f"The file is cut short: it ends at line {lines.number}, "
            f"after {count:,} of its {header.entries:,} entries."
        )
    return np.hstack(positions), np.concatenate(values)


def _inside(rows: Array, header: Header) -> bool:
    given = rows[:, : header.indices]
    return bool(((given >= 1) & (given <= header.shape[: header.indices]) & (given % 1 == 0)).all())


def _careful_rows(block: list[str], first: int, header: Header, room: int) -> Array:
    """Line by line, to take Fortran's exponents and comments, or to name what is wrong."""
    width = header.indices + header.values
    rows: list[list[complex]] = []
    for number, line in enumerate(block, first):
        if not (words := _uncommented(line).split()):
            continue
        if len(rows) == room:
            raise InputError(f"Line {number} is past the {header.entries:,} entries announced.")
        if len(words) != width:
            found = counted(len(words), "number")
            raise InputError(f"Line {number} has {found} where the header calls for {width}.")
        rows.append([finite(word, number) for word in words])
        if any(isinstance(value, complex) for value in rows[-1]):
            raise InputError(f"Line {number} should give real and imaginary parts as two numbers.")
        for axis in range(header.indices):
            size = header.shape[axis]
            if not 1 <= rows[-1][axis].real <= size or rows[-1][axis].real % 1:
                raise InputError(
                    f"Line {number} has the {('row', 'column')[axis]} index "
                    f"{quoted(words[axis])}, out of the range 1 to {size}."
                )
    return np.array(rows, float).reshape(-1, width)


def _values(parts: Array) -> Array:
    if parts.shape[1] == 2:
        return joined(*parts.T)
    return parts[:, 0].copy() if parts.shape[1] else np.ones(len(parts))


def _array(values: Array, header: Header) -> MatrixLike:
    """Values run down the columns, of the lower triangle alone if there is a symmetry."""
    if header.symmetry not in MIRRORS:
        return values.reshape(header.shape, order="F")
    A = np.zeros(header.shape, values.dtype)
    A.T[~np.tri(len(A), k=0 if header.symmetry == "skew-symmetric" else -1, dtype=bool)] = values
    return A + MIRRORS[header.symmetry](np.tril(A, -1))
