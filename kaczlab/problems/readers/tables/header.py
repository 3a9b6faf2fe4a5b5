"""Where a table's rows begin, below its titles, its header, its units and its size."""

import re
from itertools import pairwise

from kaczlab.problems.readers.tables.cells import (
    CELLS_TRIED,
    Line,
    all_floats,
    are_machine_floats,
    counts_from,
    has_number,
    is_counter,
    is_failed_number,
    is_text,
)
from kaczlab.problems.readers.tables.dialect import BLANKS, is_number
from kaczlab.problems.readers.tables.index import is_aligned

_LABELS_NAME = re.compile(  # of a column whose cells name the rows
    r"(?i)(\w+[ _])?(name|label|id|index|country|region|city|item|sample)s?"
)
_SLIP = re.compile(r"(?i)[(+$€£-]*\.?\d\S*|n/a|null|none|[-?]|#[A-Z/0]+[!?]?|#+")
_YEAR = re.compile(r"(?:18|19|20)\d\d")
_UNIT = re.compile(r"[-1%‰]|[\[(][-1][\])]|.*[^\W\d].*|[°$€£]")


def first_row(sample: list[Line], delimiter: str) -> int:
    """The first line that is like a typical one, from the middle of the sample."""
    numeric = list(filter(has_number, sample))
    rows = [line for line in numeric if all(map(is_number, line.cells[1:][-20:] or line.cells))]
    rows = rows if 2 * len(rows) > len(numeric) or rows[-1:] == numeric[-1:] else numeric
    typical = rows[len(rows) // 2].cells
    named = len(typical) > 1 and not is_number(typical[0])
    texts = {at for at, cell in enumerate(typical[:CELLS_TRIED]) if at and is_text(cell)}
    width = len(typical) - len(texts)
    for at, line in enumerate(sample):
        cells = [cell for column, cell in enumerate(line.cells) if column not in texts]
        under_header = at > 0 and len(sample[at - 1].cells) >= len(cells) > named + (width == 1)
        if not cells or (under_header and at < len(sample) - 1 and is_units(cells[named:])):
            continue
        remark = delimiter != BLANKS and all(map(is_number, cells[named:width]))
        if (remark and len(cells) > width) or _is_row(cells, width, named=named, first=at == 0):
            return at
    return sample.index(numeric[0])


def _is_row(cells: list[str], width: int, *, named: bool, first: bool) -> bool:
    """A row with a slip in it must not pass for a header, nor a title with a number for a row."""
    filled = [cell for cell in cells[named:][:CELLS_TRIED] if cell]
    numbers = sum(map(is_number, filled))
    if named and len(cells) != width:
        return numbers > 1 and numbers == len(filled)
    if filled and all(is_number(cell) or _SLIP.fullmatch(cell) for cell in filled):
        return True
    if width == 1:  # of the lines above a column, only the first may end like "Table 1"
        return not first and is_number((cells[-1].split() or [""])[-1])
    if len(cells) != width:
        return numbers >= max(width, 3)
    if numbers == 1 and "1" in filled and sum(map(is_text, filled)) == len(filled) - 1:
        return False  # the terms of a fit: 1, x, x^2
    return numbers > 0 and (is_number(filled[0]) or 2 * numbers >= len(filled))


def is_units(cells: list[str]) -> bool:
    """A number without a unit has "-" or "1" in this line."""
    filled = [cell for cell in cells[:CELLS_TRIED] if cell]
    units = [cell for cell in filled if _UNIT.fullmatch(cell) and not is_number(cell)]
    ones = filled.count("1")
    errors = any(map(is_failed_number, units))
    has_letter = any(map(str.isalpha, "".join(units)))
    return 0 < len(units) + ones == len(filled) and not errors and ones <= len(units) * has_letter


def is_size(line: Line, body: list[Line], above: list[Line]) -> bool:
    """Whether it fits is known only at the end of the table."""
    widths = {len(row.cells) for row in body}
    stated = any(title.text.startswith("ARMA_MAT_TXT") for title in above)
    counts = len(line.cells) <= 3 and all(re.fullmatch(r"\d{1,18}", cell) for cell in line.cells)
    plain = all(is_number(cell) for row in body[:1] for cell in row.cells[:CELLS_TRIED])
    headed = any(len(title.cells) in widths and " " not in title.text for title in above[-1:])
    counts &= stated or not headed  # under a header, it is a row that lacks a cell
    return counts and plain and len(widths) == 1 and (stated or len(line.cells) not in widths)


def is_header_of_numbers(sample: list[Line], at: int, delimiter: str) -> bool | None:
    """pandas calls its columns 0, 1, 2, and people call them 2019, 2020. None means "perhaps"."""
    line, body = sample[at], sample[at + 1 :]
    if not body:
        return False
    corner, *names = line.cells
    down = [row.cells[0] for row in body]
    labelled = is_counter(down) or not any(map(is_number, down))
    if len(line.cells) == len(body[0].cells) - 1:
        indented = delimiter == BLANKS and line.text[0].isspace()
        aligned = indented and labelled and is_aligned(line, body)
        return aligned or (counts_from(line.cells, 0) and (indented or counts_from(down, 0)))
    if not corner:
        return counts_from(names, 0) or labelled
    if is_number(corner):
        if names and counts_from(line.cells, 0):
            floats = all_floats(body, 0) and (len(names) > 1 or are_machine_floats(body, 0))
            return True if floats else None
        return None if _are_years([line, *body], 0) else False
    if _are_years([line, *body], 1):
        return True
    headed = at > 0 and len(sample[at - 1].cells) == len(line.cells)
    if _LABELS_NAME.fullmatch(corner) and _are_in_order(names) and not (headed or corner in down):
        return True
    if counts_from(names, 0) and (is_counter(down) or (len(names) > 1 and all_floats(body, 1))):
        return True
    return None if len(names) > 1 and _are_in_order(names) else False


def _are_in_order(cells: list[str]) -> bool:
    """Rising or falling numbers, perhaps with words such as "total" among them."""
    numbers = [cell.replace(",", ".") for cell in cells[:CELLS_TRIED] if not is_text(cell)]
    if not numbers or not all(re.fullmatch(r"\d{1,9}(\.\d+)?", cell) for cell in numbers):
        return False
    steps = [float(b) - float(a) for a, b in pairwise(numbers)]
    return all(step > 0 for step in steps) or all(step < 0 for step in steps)


def _are_years(lines: list[Line], first: int) -> bool:
    """Whether the first line has years in order, from this column on, and no other line has."""
    header, *rows = (
        [cell for cell in line.cells[first:CELLS_TRIED] if not is_text(cell)] for line in lines
    )
    years = [all(map(_YEAR.fullmatch, cells)) for cells in (header, *rows)]
    return len(header) > 1 and _are_in_order(header) and years[0] and not any(years[1:])
