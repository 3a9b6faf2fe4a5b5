"""What kind of cells a line or a column has, as far as the first lines of a table tell."""

import re
from typing import NamedTuple

from kaczlab.problems.readers.tables.dialect import is_number

CELLS_TRIED = 50  # of a line
_TEXT = re.compile(r"\W*[^\W\d]|.*\d(?:[-/.]\d+[-/.]|:)\d|\d{4}-(?:\d\d|Q\d)$|\d+[^\W\d]{2,}")
_FORMULA = re.compile(r"(?i)[-+]?(?:(?:\w+\.)?(?:sqrt|exp|log|ln|sin|cos|tan)\W|pi\b|π|√)")
_MISSING = re.compile(r"(?i)n/a|null|none|#[A-Z/0]+[!?]?")
_MACHINE_FLOAT = re.compile(r"[.,](0$|\d{9})")


class Line(NamedTuple):
    number: int
    text: str
    cells: list[str]


def has_number(line: Line) -> bool:
    return any(map(is_number, line.cells[:CELLS_TRIED]))


def is_failed_number(cell: str) -> bool:
    return bool(_FORMULA.match(cell) or _MISSING.fullmatch(cell))


def is_text(cell: str) -> bool:
    """A word or a date, and not a number that went wrong."""
    return bool(_TEXT.match(cell)) and not is_failed_number(cell) and not is_number(cell)


def counts_from(cells: list[str], start: int) -> bool:
    return bool(cells) and all(cell == str(k) for k, cell in enumerate(cells, start))


def is_counter(cells: list[str]) -> bool:
    return counts_from(cells, 0) or counts_from(cells, 1)


def all_floats(body: list[Line], first: int) -> bool:
    return all(re.search("[.,ej]", cell) for cell in _entries(body, first))


def are_machine_floats(body: list[Line], first: int) -> bool:
    return all_floats(body, first) and any(map(_MACHINE_FLOAT.search, _entries(body, first)))


def _entries(body: list[Line], first: int) -> list[str]:
    return [cell for line in body for cell in line.cells[first:CELLS_TRIED]]
