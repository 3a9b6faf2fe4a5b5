"""Matrix Market: coordinates or arrays, matrices or vectors, of any field and symmetry."""

import re
from dataclasses import dataclass
from functools import partial
from types import ModuleType

import numpy as np
from scipy.sparse import coo_array

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.numbers import finite, plain_rows, whole_numbers
from kaczlab.problems.readers.core.sparse import MIRRORS, PATTERN_ONLY, check_square, expanded
from kaczlab.problems.readers.core.text import Lines, counted, quoted

_BANNER = re.compile(  # also a misspelt one, whose file would otherwise pass for a table
    r"(?i)\s*+(%%MatrixMarket|%++\s*+(Matrix Market|\S+)\s+(matrix|vector)\s+(coordinate|array)\b)"
)
_VALUES = {"real": 1, "integer": 1, "complex": 2, "pattern": 0}
_WORDS = (("matrix", "vector"), ("coordinate", "array"), tuple(_VALUES), ("general", *MIRRORS))
_SYNONYMS = {
    **dict.fromkeys(("double", "float", "single", "float32", "float64"), "real"),
    **dict.fromkeys(("int", "long", "unsigned-integer", "int32", "int64"), "integer"),
    **dict.fromkeys(("unsymmetric", "nonsymmetric", "asymmetric"), "general"),
    **dict.fromkeys(("skew", "skew_symmetric", "skewsymmetric"), "skew-symmetric"),
    "coordinates": "coordinate",
}
_WORTH_COMPILING = 500_000  # entries that NumPy reads in the time it takes to load compiled code


@dataclass(frozen=True)
class Header:
    shape: tuple[int, int]
    entries: int
    indices: int  # numbers on a line that give the position
    values: int  # and those that give the value
    symmetry: str


def recognises(head: list[str]) -> bool:
    return any(map(_BANNER.match, head))


def read(lines: Lines, reading: Reading) -> list[Item]:
    header = _header(lines, reading)
    positions, values = _entries(lines, header, reading)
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
    while not _BANNER.match(line := lines.take(1)[0]):
        if _uncommented(line):
            reading.note(f"Line {lines.number} was skipped: {quoted(line)}.")
    kind, layout, field, symmetry = _banner(line, lines.number, reading)
    indices = 2 if kind == "matrix" else 1
    if not (line := next(filter(None, map(_uncommented, lines)), "")):
        raise InputError(f"The file ends at line {lines.number}, before the size of the matrix.")
    names = ["rows", "columns"][:indices] + ["entries"] * (layout == "coordinate")
    sizes = whole_numbers(line)
    if sizes is None or len(sizes) != len(names):
        wanted = ", ".join(names)
        raise InputError(f"Line {lines.number} should count the {wanted}, but is {quoted(line)}.")
    m, n = sizes[0], sizes[1] if kind == "matrix" else 1
    check_square(m, n, symmetry)
    entries = sizes[-1] if layout == "coordinate" else m * n
    reading.budget.check_matrix(m, n, entries)
    if layout == "coordinate":
        return Header((m, n), entries, indices, _VALUES[field], symmetry)
    if symmetry in MIRRORS:
        entries = n * (n - 1 if symmetry == "skew-symmetric" else n + 1) // 2
    return Header((m, n), entries, 0, _VALUES[field], symmetry)


def _banner(line: str, number: int, reading: Reading) -> list[str]:
    if not (opening := re.match(r"(?i)[\s%]+Matrix ?Market", line)):
        raise InputError(f"Line {number} should begin with %%MatrixMarket, not {quoted(line)}.")
    given = [_SYNONYMS.get(word, word) for word in line[opening.end() :].lower().split()]
    if given[4:]:
        reading.note(f"The end of line {number} was skipped: {quoted(' '.join(given[4:]))}.")
    words = [*given, "general"][:4]
    for word, known in zip([*words, "", ""], _WORDS, strict=False):
        if word not in known:
            expected = ", ".join(known)
            raise InputError(f"Line {number} has {quoted(word)} in place of one of {expected}.")
    if words[1:3] == ["array", "pattern"]:
        raise InputError(f"Line {number} announces an array with no values (a pattern).")
    return words


def _uncommented(line: str) -> str:
    return line.partition("%")[0].strip()


def _entries(lines: Lines, header: Header, reading: Reading) -> tuple[Array, Array]:
    """Positions from 0, and values. Each piece goes the quickest of three ways that can take it."""
    index = np.int32 if max(header.shape) < 2**31 - 1 else np.int64
    places, numbers = [np.empty((header.indices, 0), index)], [np.empty((0, header.values))]
    count = 0
    zero: list[InputError] = []  # about the first index 0, should not all count from 0
    for first, piece in lines.unsplit():
        room, length = header.entries - count, lines.number + 1 - first
        large = header.entries >= _WORTH_COMPILING and lines.number > 1000  # a header may be wrong
        found = _compiled().parsed(piece, length, header.indices, header.values) if large else None
        found = found or _loaded_rows(piece, header)
        if not found or len(found[1]) > room or not _inside(found[0], header, 0 if zero else 1):
            rows = _careful_rows(piece.decode().split("\n"), first, header, room, zero)
            found = rows[:, : header.indices].T, rows[:, header.indices :]
        places.append(found[0].astype(index, copy=False))
        numbers.append(found[1])
        count += len(found[1])
    positions, values = np.hstack(places), np.vstack(numbers)
    if count < header.entries:
        raise InputError(
            f"The file is cut short: it ends at line {lines.number}, "
            f"after {count:,} of its {header.entries:,} entries."
        )
    if zero:
        if np.equal(positions.max(axis=1), header.shape[: header.indices]).any():
            raise zero[0]
        reading.note("An index is 0, so all were counted from 0, where the format counts from 1.")
    else:
        positions -= 1
    return positions, _values(values)


def _compiled() -> ModuleType:
    from kaczlab.problems.readers.exchange import compiled_lines  # Numba is slow to import

    return compiled_lines


def _loaded_rows(piece: bytes, header: Header) -> tuple[Array, Array] | None:
    rows = plain_rows(piece.decode().split("\n"), header.indices + header.values)
    if rows is None or (rows[:, : header.indices] % 1).any():
        return None
    return rows[:, : header.indices].T, rows[:, header.indices :]


def _inside(positions: Array, header: Header, first: int) -> bool:
    last = positions.max(axis=1, initial=0) <= header.shape[: header.indices]
    return bool(positions.min(initial=first) >= first and last.all())


def _careful_rows(
    block: list[str], first: int, header: Header, room: int, zero: list[InputError]
) -> Array:
    """Line by line, to take comments and rare spellings, or to name what is wrong."""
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
            size, index = header.shape[axis], rows[-1][axis].real
            if not 1 <= index <= size or index % 1:
                error = InputError(
                    f"Line {number} has the {('row', 'column')[axis]} index "
                    f"{quoted(words[axis])}, out of the range 1 to {size}."
                )
                if index:
                    raise error
                zero[:] = zero or [error]
    return np.array(rows, float).reshape(-1, width)


def _values(parts: Array) -> Array:
    if not parts.shape[1]:
        return np.ones(len(parts))
    return parts.view(complex if parts.shape[1] == 2 else float).ravel()


def _array(values: Array, header: Header) -> MatrixLike:
    """Values run down the columns, of the lower triangle alone if there is a symmetry."""
    if header.symmetry not in MIRRORS:
        return values.reshape(header.shape, order="F")
    A = np.zeros(header.shape, values.dtype)
    A.T[~np.tri(len(A), k=0 if header.symmetry == "skew-symmetric" else -1, dtype=bool)] = values
    return A + MIRRORS[header.symmetry](np.tril(A, -1))
