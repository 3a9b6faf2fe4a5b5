"""What surrounds a table's numbers: titles, a header, and an index or names down the side."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.text import quoted
from kaczlab.problems.readers.tables.dialect import BLANKS, is_number

_INDEX_NAME = re.compile(r"(?i)index|idx|id|i|row|rows|row\.?names|no\.?|nr\.?|#|unnamed: 0")
_NUMBERED_NAME = re.compile(r"[A-Za-z_.]*\d+")
_SLIP = re.compile(r"(?i)[(+$€£-]*\.?\d\S*|n/a|null|none|[-?]|#[A-Z/0]+[!?]?|#+")
_MACHINE_FLOAT = re.compile(r"[.,](0$|\d{9})")


class Line(NamedTuple):
    number: int
    text: str
    cells: list[str]


@dataclass(frozen=True)
class Margins:
    first_line: int  # the number of the first line with entries
    indent: int  # empty columns on the left
    has_index: bool


def margins_of(sample: list[Line], delimiter: str, reading: Reading) -> Margins:
    """Judge by the table's first lines, and note what will be skipped."""
    numeric = [line for line in sample if any(map(is_number, line.cells[:50]))]
    if not numeric:
        raise InputError(
            f"The text is in no known format, nor a table of numbers: line {sample[0].number} "
            f"is {quoted(sample[0].text)}."
        )
    indent = min(map(_indent, numeric))
    sample = [line._replace(cells=line.cells[min(indent, _indent(line)) :]) for line in sample]
    start = _first_row(sample)
    start += _is_numbered_header(sample[start], sample[start + 1 :], delimiter, reading)
    above, body = sample[:start], sample[start:]
    if above:
        _check_last_column(above[-1], body[0], delimiter)
    for line in above:
        reading.note(f"Line {line.number} was skipped as a title or header: {quoted(line.text)}.")
    if has_index := _has_index(above, body, delimiter, reading):
        reading.note("The first column was skipped as an index or as the rows' names.")
    return Margins(body[0].number, indent, has_index)


def _indent(line: Line) -> int:
    return next((at for at, cell in enumerate(line.cells) if cell), 0)


def _first_row(sample: list[Line]) -> int:
    rows = [line for line in sample if all(map(is_number, line.cells[1:][-20:] or line.cells))]
    typical = (rows or sample)[len(rows) // 2].cells
    named = len(typical) > 1 and not is_number(typical[0])
    for at, line in enumerate(sample):
        if _is_row(line.cells, len(typical), named=named, first=at == 0):
            return at
    return next(at for at, line in enumerate(sample) if any(map(is_number, line.cells[:50])))


def _is_row(cells: list[str], width: int, *, named: bool, first: bool) -> bool:
    """A row with a slip in it must not pass for a header, nor a title with a number for a row."""
    filled = [cell for cell in cells[named:][:50] if cell]
    numbers = sum(map(is_number, filled))
    if named and len(cells) != width:
        return numbers > 1 and numbers == len(filled)
    if filled and all(is_number(cell) or _SLIP.fullmatch(cell) for cell in filled):
        return True
    if width == 1:  # of the lines above a column, only the first may end like "Table 1"
        return not first and is_number(cells[-1].split()[-1])
    if len(cells) != width:
        return numbers >= max(width, 3)
    return numbers > 0 and (is_number(filled[0]) or 2 * numbers >= len(filled))


def _check_last_column(header: Line, row: Line, delimiter: str) -> None:
    if len(row.cells) < len(header.cells) <= row.text.count(delimiter) + 1 and delimiter != BLANKS:
        raise InputError(f"Line {row.number} has an empty cell under {quoted(header.cells[-1])}.")


def _is_numbered_header(line: Line, body: list[Line], delimiter: str, reading: Reading) -> bool:
    """pandas calls its columns 0, 1, 2, which could be entries as well."""
    if not body:
        return False
    corner, *names = line.cells
    down = [row.cells[0] for row in body]
    if len(line.cells) == len(body[0].cells) - 1:
        indented = delimiter == BLANKS and line.text[0].isspace()
        return _counts(line.cells, 0) and (indented or _counts(down, 0))
    if not corner:
        return _counts(names, 0) or _is_counter(down) or not any(map(is_number, down))
    if not is_number(corner):
        indexed = _is_counter(down) or (len(names) > 1 and not _whole(body))
        return _counts(names, 0) and indexed
    if not (names and _counts(line.cells, 0)):
        return False
    entries = [cell for row in body for cell in row.cells[:50]]
    if _all_floats(entries) and (len(names) > 1 or any(map(_MACHINE_FLOAT.search, entries))):
        return True
    reading.note(f"Line {line.number} counts 0, 1, … as a header would, but was kept as a row.")
    return False


def _has_index(above: list[Line], body: list[Line], delimiter: str, reading: Reading) -> bool:
    down = [line.cells[0] for line in body]
    if len(body[0].cells) < 2:
        return False
    if not any(map(is_number, down)):
        return all(re.search(r"^\W*[^\W\d]|\d[-/:]\d", cell) for cell in down) and bool(
            above or len(body) > 1
        )
    if all(line.text.lstrip().startswith('"') and line.text.count('"') == 2 for line in body):
        return True  # R quotes the rows' names, and no number
    if any(_announces_index(line, body, delimiter) for line in above[-2:]):
        return True
    if len(body) > 1 and _counts(down, 0):
        entries = [cell for line in body for cell in line.cells[1:50]]
        if not above and _all_floats(entries) and any(map(_MACHINE_FLOAT.search, entries)):
            return True
    if len(body) > 2 and _is_counter(down) and (above or _counts(down, 0)):
        reading.note("The first column counts the rows as an index would, but was kept.")
    return False


def _announces_index(header: Line, body: list[Line], delimiter: str) -> bool:
    """pandas leaves the corner empty, and R's write.table leaves it out."""
    counter = _is_counter([line.cells[0] for line in body])
    missing = len(body[0].cells) - len(header.cells)
    if missing == 0:
        return not header.cells[0] or (counter and bool(_INDEX_NAME.fullmatch(header.cells[0])))
    if missing != 1:
        return False
    if delimiter == BLANKS and header.text[0].isspace() and not body[-1].text[0].isspace():
        return counter or _counts(header.cells, 0)
    numbered = all(map(_NUMBERED_NAME.fullmatch, header.cells))
    return counter and (numbered or (delimiter != BLANKS and len(header.cells) > 1))


def _counts(cells: list[str], start: int) -> bool:
    return bool(cells) and all(cell == str(k) for k, cell in enumerate(cells, start))


def _is_counter(cells: list[str]) -> bool:
    return _counts(cells, 0) or _counts(cells, 1)


def _all_floats(cells: list[str]) -> bool:
    return all(re.search("[.,ej]", cell) for cell in cells)


def _whole(body: list[Line]) -> bool:
    return not _all_floats([cell for line in body for cell in line.cells[1:50]])
