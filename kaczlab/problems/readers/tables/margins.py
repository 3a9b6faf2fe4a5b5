"""What surrounds a table's numbers: titles, a header, a size line, an index, columns of text."""

import re
from dataclasses import dataclass

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.text import quoted
from kaczlab.problems.readers.tables.cells import (
    Line,
    has_number,
    is_text,
)
from kaczlab.problems.readers.tables.dialect import BLANKS, is_number
from kaczlab.problems.readers.tables.header import (
    first_row,
    is_header_of_numbers,
    is_size,
    is_units,
)
from kaczlab.problems.readers.tables.index import has_index
from kaczlab.problems.readers.tables.triplets import order_of

_PRINTED_FOOTER = re.compile(r"\s*+(?:\[\d+ rows x \d+ columns\]|(?:.*, )?dtype: \w+)\s*$")


@dataclass(frozen=True)
class Margins:
    first_line: int  # the number of the first line with entries
    indent: int  # empty columns on the left
    skipped: frozenset[int]  # columns after those: an index, or text
    width: int  # with the skipped columns
    names: list[str]  # of the other columns, if there is a header
    titles: list[str]
    size: Line | None  # whole numbers above the rows, and of another count than theirs


def margins_of(sample: list[Line], delimiter: str, reading: Reading) -> Margins:
    """Judge by the table's first lines, and note what will be skipped."""
    numeric = [line for line in sample if has_number(line) and not _PRINTED_FOOTER.match(line.text)]
    if not numeric:
        raise InputError(
            f"The text is in no known format, nor a table of numbers: line {sample[0].number} "
            f"is {quoted(sample[0].text)}."
        )
    is_series = "dtype: " in sample[-1].text
    indent = min(map(_indent, numeric))
    sample = [
        line._replace(cells=line.cells[min(indent, _indent(line)) :])
        for line in sample
        if line.number <= numeric[-1].number
    ]
    start = first_row(sample, delimiter)
    size = None
    if numbered := is_header_of_numbers(sample, start, delimiter):
        start += 1
        start += len(sample) > start + 1 and is_units(sample[start].cells[1:])
    elif is_size(sample[start], sample[start + 1 :], sample[:start]):
        size = sample.pop(start)
    above, body = sample[:start], sample[start:]
    for line in above:
        reading.note(f"Line {line.number} was skipped as a title or header: {quoted(line.text)}.")
    width = max(len(line.cells) for line in body)
    names = _names(above, body, width)
    if numbered is None and not names and not is_series:
        reading.note(f"Line {body[0].number} counts as a header would, but was kept as a row.")
    skipped = _text_columns(body, width, bool(above))
    if above:
        _check_last_column(above[-1], body[0], skipped, delimiter)
    if width > 1 and (is_series or 0 in skipped or has_index(above, body, delimiter, reading)):
        reading.note("The first column was skipped as an index or as the rows' names.")
        skipped.add(0)
    for at in sorted(skipped - {0}):
        cell = next(line.cells[at] for line in body if any(line.cells[at : at + 1]))
        name = f" ({quoted(names[at])})" if any(names[at : at + 1]) else ""
        reading.note(f"Column {indent + at + 1}{name} was skipped: it holds text, {quoted(cell)}.")
    kept = [name for at, name in enumerate(names) if at not in skipped]
    titles = [line.text for line in above]
    return Margins(body[0].number, indent, frozenset(skipped), width, kept, titles, size)


def is_footer(text: str, cells: list[str], width: int) -> bool:
    """Words below a table. As many as a row has cells are more likely a row gone wrong."""
    words = len(cells) != width and not any(map(is_number, cells)) and all(map(is_text, cells))
    return words or bool(_PRINTED_FOOTER.match(text))


def _indent(line: Line) -> int:
    return next((at for at, cell in enumerate(line.cells) if cell), 0)


def _names(above: list[Line], body: list[Line], width: int) -> list[str]:
    """The header stands above any line of units, and may leave out the corner."""
    headers = [line.cells for line in above[-2:] if 0 <= width - len(line.cells) <= (width > 2)]
    if not headers:
        return []
    names = max(headers, key=lambda cells: (bool(order_of(cells)), len(cells)))
    return [""] * (len(names) < len(body[0].cells)) + names


def _text_columns(body: list[Line], width: int, has_header: bool) -> set[int]:
    if len(body) == 1 and not has_header:
        return set()
    first = body[0].cells
    suspects = [at for at in range(width) if at >= len(first) or not is_number(first[at])]
    columns = {
        at: [cell for line in body for cell in line.cells[at : at + 1] if cell] for at in suspects
    }
    return {
        at
        for at, cells in columns.items()
        if 2 * sum(map(is_text, cells)) >= len(cells) > 0 and not any(map(is_number, cells))
    }


def _check_last_column(header: Line, row: Line, skipped: set[int], delimiter: str) -> None:
    short = len(row.cells) < len(header.cells) <= row.text.count(delimiter) + 1
    if short and delimiter != BLANKS and len(header.cells) - 1 not in skipped:
        raise InputError(f"Line {row.number} has an empty cell under {quoted(header.cells[-1])}.")
