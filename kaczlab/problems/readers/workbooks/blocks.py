"""The blocks of cells on a sheet, which stand side by side or one below another."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from kaczlab.problems.readers.tables.dialect import is_number

Sheet = dict[int, dict[int, str]]  # the filled cells, by row and column from 0
_PLAIN = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?")  # as most are, and quick to tell
_LABEL = re.compile(
    r"(?i:(?:matrix|vector|solution|right[- ]hand[- ]side) )?([AbBxX]|(?i:rhs))\s*[=:]?"
    r"|(?i:right[- ]hand[- ]side)\s*:?"
)


@dataclass(frozen=True)
class Block:
    rows: Sheet

    @property
    def corner(self) -> str:
        return address(min(self.rows), min(map(min, self.rows.values())))

    @property
    def first_cell(self) -> str:
        return next(iter(self.rows[min(self.rows)].values()))

    @property
    def label(self) -> str:
        """A, b or x, if a cell above the numbers or to their left says so and heads no column."""
        for row in self.rows.values():
            texts = [cell for cell in row.values() if not is_number(cell)]
            if len(texts) == 1 and (found := _LABEL.fullmatch(texts[0])):
                alone = _count(row) == 0 or not _begins_with_text(self.rows[max(self.rows)])
                if alone or len(self.rows) == 1:
                    return "b" if found[1] in (None, "RHS", "rhs") else found[1]
            if _count(row):
                break
        return ""

    @property
    def numbers(self) -> int:
        return sum(map(_count, self.rows.values()))

    @property
    def is_remark(self) -> bool:
        """Words with one number at most, such as a title with its year."""
        cells = [cell for row in self.rows.values() for cell in row.values()]
        errors = any(cell.startswith("#") for cell in cells)
        return not errors and self.numbers <= (len(cells) > 1 and not self.label)


def blocks_of(sheet: Sheet) -> Iterator[Block]:
    for part in _one_below_another(sheet):
        for strip in _side_by_side(part):
            yield from map(Block, _one_below_another(strip))


def address(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
    return f"{letters}{row + 1}"


def _one_below_another(sheet: Sheet) -> Iterator[Sheet]:
    """A label begins a block. So does a row after an empty one, if it is unlike the row before."""
    part: Sheet = {}
    last = None  # the last row with numbers
    for at, row in sheet.items():
        if last is not None:
            first = next(iter(row.values()))
            marked = len(row) == 1 or first.endswith("=") or not _begins_with_text(part[last])
            is_label = marked and _LABEL.fullmatch(first)
            alike = _begins_with_text(row) == _begins_with_text(part[last])
            apart = at - 1 not in sheet and not (alike and _is_like(row, part[last]))
            if is_label or apart:
                yield part
                part, last = {}, None
        part[at] = row
        if _count(row) > len(row) / 2 or (_count(row) and _count(row) >= len(row) - 1):
            last = at
    yield part


def _is_like(row: dict[int, str], other: dict[int, str]) -> bool:
    """With as many numbers, or so nearly that a cell is more likely missing."""
    return _count(row) == _count(other) or min(_count(row), _count(other)) > 1


def _side_by_side(sheet: Sheet) -> Iterator[Sheet]:
    """A column parts two blocks if it is empty beside the numbers and has no header."""
    numeric = [at for at, row in sheet.items() if _count(row)]
    header = sheet.get(numeric[0] - 1, {}) if numeric else {}
    filled = {column for at in numeric for column in sheet[at]}
    filled |= set(header) if len(header) > 1 else set()
    runs = groupby(enumerate(sorted(filled)), key=lambda pair: pair[1] - pair[0])
    starts = [next(run)[1] for _, run in runs][1:]
    for left, right in zip([0, *starts], [*starts, 2**31], strict=True):
        rows = {
            at: {k: c for k, c in row.items() if left <= k < right} for at, row in sheet.items()
        }
        yield {at: row for at, row in rows.items() if row}


def _count(row: dict[int, str]) -> int:
    """Of its numbers."""
    return sum(map(_is_number, row.values()))


def _is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell)) or is_number(cell)


def _begins_with_text(row: dict[int, str]) -> bool:
    return not is_number(next(iter(row.values())))
