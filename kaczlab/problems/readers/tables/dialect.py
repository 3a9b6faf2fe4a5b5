"""How a table's lines fall into cells, and which mark is the decimal one."""

import csv
import re
from collections.abc import Iterable, Sequence

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.numbers import number
from kaczlab.problems.readers.core.rows import words
from kaczlab.problems.readers.core.text import quoted

BLANKS = " "  # as a delimiter, any run of white space
_DELIMITERS = ("\t", ";", "|", ",", BLANKS)  # of two that fit equally well, the earlier is taken
_CELLS_TRIED = 40  # of a line
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*(?:,\d*)?"),
}
_COMMENT = re.compile(r"(?<=\d)\s+[#%]+\s*[^\W\d_]+(?:\s.*)?$")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def split(line: str, delimiter: str) -> list[str]:
    """The line's cells, without their quotes and without the empty ones at its end."""
    line = uncommented(line)
    if '"' in line:
        text = " ".join(line.split()) if delimiter == BLANKS else line
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    else:
        cells = words(line) if delimiter == BLANKS else line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def uncommented(line: str) -> str:
    return _COMMENT.sub("", line) if ("#" in line or "%" in line) and '"' not in line else line


def with_point(cell: str, mark: str) -> str:
    """The cell without marks between its thousands, and with a decimal point."""
    if grouped := _GROUPED[mark].fullmatch(cell):
        cell = cell.replace(grouped[1], "")
    return cell.replace(",", ".") if mark == "," else cell


def is_number(cell: str) -> bool:
    return any(number(with_point(cell, mark)) is not None for mark in ".,")


def delimiter_of(lines: Sequence[str]) -> str:
    """The delimiter that leaves the most text in cells that are numbers."""
    heads = [line[: 30 * _CELLS_TRIED] for line in lines]

    def merit(delimiter: str) -> float:
        rows = [split(line, delimiter)[:_CELLS_TRIED] for line in heads]
        if delimiter != BLANKS and not any(delimiter in line.strip(" ") for line in heads):
            return -1
        return sum(_share_of_numbers(row) for row in rows)

    return max(_DELIMITERS, key=merit)


def _share_of_numbers(cells: list[str]) -> float:
    filled = list(filter(None, cells))
    return sum(map(is_number, filled)) / max(len(filled), 1)


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str | None:
    """The mark that these cells, each with its line, are written with; None if they have none."""
    ambiguous: dict[str, tuple[int, str]] = {}
    for line, cell in cells:
        if _EITHER.fullmatch(cell):
            ambiguous.setdefault(cell[-4], (line, cell))
        elif "," in cell or "." in cell:
            fitting = [mark for mark in ".," if _fits(cell, mark)]
            if len(fitting) == 1:
                return fitting[0]
    if "," not in ambiguous:
        return "." if ambiguous else None
    if delimiter == ";" and "." not in ambiguous:
        return ","
    line, cell = ambiguous[","]
    raise InputError(
        f"Line {line} has {quoted(cell)}, whose comma may mark decimals or thousands; "
        "save the table with decimal points and no thousands marks."
    )


def _fits(cell: str, mark: str) -> bool:
    other = "," if mark == "." else "."
    alone = other not in cell or _GROUPED[mark].fullmatch(cell)
    return bool(alone) and number(with_point(cell, mark)) is not None
