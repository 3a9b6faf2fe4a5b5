"""Whether a table's lines are the rows of the matrix, or triplets: row, column and value."""

import re
from dataclasses import dataclass, field, replace

import numpy as np

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.problem import Labels
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.numbers import joined
from kaczlab.problems.readers.core.sparse import PATTERN_ONLY, are_indices, from_triplets
from kaczlab.problems.readers.core.text import counted

_INDEX = r"s?(?:[ _.]?(?:index|indices|idx|ind|id|no|num|number))?"
_ROW = re.compile(rf"(?i)(?:i|ii|r|i?row){_INDEX}")
_COLUMN = re.compile(rf"(?i)(?:j|jj|c|[ij]?col|column){_INDEX}")
_REAL, _IMAGINARY = re.compile(r"(?i)re(al)?(\W.*|_.*)?"), re.compile(r"(?i)im(ag\w*)?(\W.*|_.*)?")
_SIZE_IN_TITLE = re.compile(r"(?<![\w.])(\d{1,18}) ?(?:[x×]|-?by-?) ?(\d{1,18})\b")
Shape = tuple[int, int]


@dataclass(frozen=True)
class Table:
    """A table's numbers, with what stood above them."""

    values: Array
    names: list[str] = field(default_factory=list)  # of the columns
    titles: list[str] = field(default_factory=list)  # and comments
    size: tuple[int, ...] = ()  # a line of counts that is no row, being of another length
    first_line: int = 1
    skipped: int = 0  # columns
    labels: Labels = ()  # what those columns hold


def order_of(names: list[str]) -> list[int]:
    """Where a header has the row, the column and the value or its two parts; [] if it has not."""
    if len(names) not in (3, 4):
        return []
    rows, cols, real, imaginary = (
        [at for at, name in enumerate(names) if form.fullmatch(name)]
        for form in (_ROW, _COLUMN, _REAL, _IMAGINARY)
    )
    values = [at for at in range(len(names)) if at not in rows + cols]
    if len(names) == 4:
        values = real + imaginary
    elif [names[at].lower() for at in values] in (["k"], ["l"]):  # i, j, k are three directions
        return []
    return rows + cols + values if len(rows) == len(cols) == len(names) - len(values) - 1 else []


def item_of(table: Table, reading: Reading) -> Item:
    item = holding(laid_out(table, reading))
    names = [table.names] * (len(table.names) == item.shape[1])
    return item if item.sparse else replace(item, labels=(table.labels, names))


def laid_out(table: Table, reading: Reading) -> MatrixLike:
    """The matrix, in the layout that was asked for or else in the one that the table shows."""
    values = table.values
    order = _order(table)
    entries = values[:, order] if order else values
    size = np.array(table.size)
    possible = _can_be_triplets(entries)
    if possible and not (order or table.size) and _is_size_of(values[0], values[1:]):
        size, entries = values[0].real, values[1:]
    sized = _is_size_of(size, entries)
    as_rows = not table.size or table.size in _dense_sizes(values)
    only_count = possible and table.size == (len(entries),)
    if not as_rows and (not (sized or only_count) or reading.layout == "dense"):
        raise _misfit(table)
    sign = "header" if possible and order else ""
    if sized and not table.size and _is_convincing(table, entries):
        sign = "size line"
    asked = reading.layout == "triplets" and 1 not in values.shape[1:]  # a column is left for b
    if asked or not as_rows or (sign and not reading.layout):
        if as_rows and possible:
            reading.chosen = "triplets"
        if sign and not asked:
            reading.note(
                f"The {sign} shows triplets. For a dense table, use {reading.control_for('dense')}."
            )
        if only_count:
            reading.note(f"Line {table.first_line} was read as the number of entries.")
        shape = (int(size[0]), int(size[1])) if sized else _size_in_title(table, entries)
        return _triplets(entries, shape, reading)
    if table.size:
        reading.note(f"Line {table.first_line} was read as the size of the matrix.")
    if possible and (reading.layout or sized or _is_plausible(values)):
        offer_triplets(reading)
    elif _has_several_indices(values):
        reading.note(
            "This was read as a dense table, but all columns except the last look like indices. "
            "If they are, such as nodes and directions, save row, column and value on each line."
        )
    return values


def offer_triplets(reading: Reading) -> None:
    reading.chosen = "dense"
    if not reading.layout:
        reading.note(
            "This was read as a dense table. If its lines give row, column and value, "
            f"use {reading.control_for('triplets')}."
        )


def is_like_triplets(values: Array) -> bool:
    """Whether the first two columns are indices that leave no row or column of a matrix empty."""
    if not _can_be_triplets(values):
        return False
    used = (np.unique(column) for column in values[:, :2].real.T)
    return all(indices[0] <= 1 and (np.diff(indices) == 1).all() for indices in used)


def _order(table: Table) -> list[int]:
    """NumPy's savetxt writes its header as a comment."""
    names = table.names or re.split(r"[\s,;]+", "".join(table.titles[-1:]).strip("#%/ \t"))
    return order_of(names) if len(names) == table.values.shape[1] else []


def _can_be_triplets(values: Array) -> bool:
    parts = values.shape[1] == 3 or (values.shape[1] == 4 and not np.iscomplexobj(values))
    return parts and bool(are_indices(values[:, :2]).all())


def _is_size_of(size: Array, entries: Array) -> bool:
    """Rows, columns and perhaps the number of entries. Lines of two numbers give a pattern."""
    pattern = entries.shape[1] == 2 and len(size) == 3 and are_indices(entries).all()
    if len(size) not in (2, 3) or not len(entries) or not (pattern or _can_be_triplets(entries)):
        return False
    positions = entries[:, :2].real
    inside = (positions.max(axis=0) + (not positions.all()) <= size[:2].real).all()
    return bool(inside and (size[2:] == len(entries)).all())


def _dense_sizes(values: Array) -> list[tuple[int, ...]]:
    m, n = values.shape
    return [(m, n), (m, n, m * n), *[(m,)] * (m == n or n == m + 1)]


def _is_convincing(table: Table, entries: Array) -> bool:
    """The first row of a small matrix of whole numbers may fit as a size line by chance."""
    if re.search(r"(?i)matrix ?market|coordinate|sparse|triplet", " ".join(table.titles)):
        return True
    if len(entries) > 9 or (entries[:, 2].real % 1).any():
        return True
    return len(np.unique(entries[:, :2].real, axis=0)) == len(entries) > 2


def _is_plausible(values: Array) -> bool:
    """Whether a table that can be triplets is worth a note. Most small matrices are not."""
    if len(values) > 3 and values.shape[1] == 3:
        return True
    return len(values) > 1 and (is_like_triplets(values) or bool((values[:, 2].real % 1).any()))


def _has_several_indices(values: Array) -> bool:
    """As Abaqus writes a stiffness matrix: node, direction, node, direction and value."""
    if not (len(values) > 2 and 4 <= values.shape[1] <= 7 and are_indices(values[:99, :-1]).all()):
        return False
    indices = values[:999, :-1].real
    unlike = values[:, -1].real.min() > indices.max() or not are_indices(values[:, -1]).all()
    return bool(unlike) and len(np.unique(indices, axis=0)) == len(indices)


def _size_in_title(table: Table, entries: Array) -> Shape | None:
    for m, n in _SIZE_IN_TITLE.findall(" ".join(table.titles)):
        if _is_size_of(np.array([int(m), int(n)]), entries):
            return int(m), int(n)
    return None


def _triplets(entries: Array, shape: Shape | None, reading: Reading) -> MatrixLike:
    width = entries.shape[1]
    if width == 2 and shape:
        reading.note(PATTERN_ONLY)
        values = np.ones(len(entries))
    elif width == 4 and not np.iscomplexobj(entries):
        reading.note("The last two columns were read as real and imaginary parts.")
        values = joined(*entries[:, 2:].T)
    elif width == 3:
        values = entries[:, 2]
    else:
        raise not_triplets(width)
    if shape:
        reading.note(f"The size, {shape[0]:,} × {shape[1]:,}, was read from above the entries.")
    elif _is_size_of(entries[0, :2], entries[1:]) and values[0].real >= len(entries) > 2:
        reading.note(
            "The first line was read as an entry. If it states the size, the file is cut short: "
            f"only {len(entries) - 1:,} entries follow."
        )
    return from_triplets(entries[:, :2], values, reading, shape)


def not_triplets(width: int) -> InputError:
    return InputError(
        "Triplets need a row, a column and a value on each line, "
        f"but the lines have {counted(width, 'number')}."
    )


def _misfit(table: Table) -> InputError:
    m, n = table.values.shape
    if n == len(table.size):
        return InputError(f"Line {table.first_line} states another size than {m:,} × {n:,}.")
    size = f" If line {table.first_line} states the size, it does not fit {m:,} such lines."
    return InputError(
        f"Line {table.first_line + 1} has a row of {counted(n, 'number')}, "
        f"where the rows before it have {len(table.size)}.{size * (m > 1)}"
    )
