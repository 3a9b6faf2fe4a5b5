"""Whether a table's first column is an index, although it holds numbers."""

import re

from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.tables.cells import (
    Line,
    are_machine_floats,
    counts_from,
    is_counter,
)
from kaczlab.problems.readers.tables.dialect import BLANKS
from kaczlab.problems.readers.tables.triplets import order_of

_INDEX_NAME = re.compile(r"(?i)index|idx|id|i|row|rows|row\.?names|no\.?|nr\.?|#|unnamed: 0")
_KEY_NAME = re.compile(r"(?i)(\w+[ _])?id|index|idx|row\.?names|unnamed: 0")  # in any order
_NUMBERED_NAME = re.compile(r"[A-Za-z_.]*\d+")


def has_index(above: list[Line], body: list[Line], delimiter: str, reading: Reading) -> bool:
    down = [line.cells[0] for line in body]
    if all(line.text.lstrip().startswith('"') and line.text.count('"') == 2 for line in body):
        return True  # R quotes the rows' names, and no number
    headers = [line for line in above[-3:] if len(line.cells) == len(body[0].cells)]
    if headers and not any(line.cells[0] for line in headers):
        return True  # pandas leaves the corner empty
    if any(_announces_index(line, body, delimiter, reading) for line in above[-3:]):
        return True
    if len(body) > 1 and counts_from(down, 0) and not above and are_machine_floats(body, 1):
        return True
    triplets = reading.layout == "triplets" or any(order_of(line.cells) for line in above)
    if len(body) > 2 and is_counter(down) and (above or counts_from(down, 0)) and not triplets:
        reading.note("The first column counts the rows as an index would, but was kept.")
    return False


def _announces_index(header: Line, body: list[Line], delimiter: str, reading: Reading) -> bool:
    """By the name of the corner, or by leaving it out, as R's write.table and printed frames do."""
    down = [line.cells[0] for line in body]
    counter, missing = is_counter(down), len(body[0].cells) - len(header.cells)
    is_key = _KEY_NAME.fullmatch(header.cells[0]) and len(set(filter(str.isdigit, down))) == len(
        down
    )
    if missing == 0 and is_key and reading.layout != "triplets" and not order_of(header.cells):
        return True
    if missing == 0 and _INDEX_NAME.fullmatch(header.cells[0]):
        three = reading.layout == "triplets" and len(header.cells) == 3
        return (
            counter and not three and header.cells[:2] != ["i", "j"] and not order_of(header.cells)
        )
    if delimiter == BLANKS and is_aligned(header, body):
        return True
    if missing != 1:
        return False
    if delimiter == BLANKS and header.text[0].isspace() and not body[-1].text[0].isspace():
        return counter or counts_from(header.cells, 0)
    numbered = all(map(_NUMBERED_NAME.fullmatch, header.cells))
    return counter and (numbered or (delimiter != BLANKS and len(header.cells) > 1))


def is_aligned(header: Line, body: list[Line]) -> bool:
    """A printed frame ends each name where its column ends, and has none above the index.

    Pasting may have cut the blanks before the first name.
    """
    shift = len(body[0].text.rstrip()) - len(header.text.rstrip())
    ends = [word.end() + shift for word in re.finditer(r"\S+", header.text)]
    index, *columns = (word.end() for word in re.finditer(r"\S+", body[0].text))
    counter = is_counter([line.cells[0] for line in body])
    first_name = len(header.text) - len(header.text.lstrip()) + shift
    cut = counter and len(body) > 1 and len(ends) == len(columns)
    whole = shift == 0 or (cut and (len(columns) > 1 or body[0].text.startswith("0  ")))
    return whole and first_name > index and bool(columns) and set(columns) <= set(ends)
