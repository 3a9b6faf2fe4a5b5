"""A dense table: CSV, TSV or plain text, as spreadsheets, pandas, R and people write it."""

import re
from collections.abc import Iterator

from scipy.sparse import coo_array

from kaczlab.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.numbers import plain_rows
from kaczlab.problems.readers.core.rows import Rows, check_length, values, words
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.tables.dialect import (
    BLANKS,
    decimal_mark,
    delimiter_of,
    is_number,
    split,
    with_point,
)
from kaczlab.problems.readers.tables.margins import Line, Margins, margins_of

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 60, 200_000
_SPREADSHEET_ERROR = r"#{2,}[,;\t][-+.\d]|[A-Z][A-Z/0]{1,8}[!?]?(?:[,;\t]|$)"  # after its #
_COMMENT = re.compile(rf"\s*+(?:%|//|#(?!{_SPREADSHEET_ERROR}))")
_FILLER = re.compile(rf'(?:[\s,;|"]+|:?-{{2,}}:?|[=_]{{3,}})*+$|{_COMMENT.pattern}|```|"?sep=.\W*$')
_ROW_OF_NUMBERS = r"[-+\d.][^\s,;]*(?:(?:\s*,\s+|\s+)[-+\d.][^\s,;]*)+"
_DECIMAL_COMMA = re.compile(r"\s*+[+-]?\d+(,\d+)?([eE][+-]?\d+)?\s*")


def read(lines: Lines, reading: Reading) -> list[Item]:
    sample = _sample(lines, reading)
    texts = [text for _, text in sample]
    if _has_rows_in_line(sample, reading):
        return [holding(_rows_in_lines(lines, reading))]
    delimiter = ";" if reading.vector and _is_column_with_commas(texts) else delimiter_of(texts)
    parsed = [Line(number, text, split(text, delimiter)) for number, text in sample]
    margins = margins_of([line for line in parsed if line.cells], delimiter, reading)
    if delimiter != BLANKS and texts[-1].rstrip(" ").endswith(delimiter):
        reading.note("Empty cells at the ends of lines were skipped.")
    lines.take(margins.first_line - 1 - lines.number)
    body = _Body(delimiter, margins, reading)
    for first, block in lines.blocks():
        body.add(block, first)
    A = body.rows.matrix()
    positions = A[:, :2].real
    possible = A.shape[1] == 3 and (positions >= 0).all() and not (positions % 1).any()
    if reading.layout == "triplets":
        if not possible:
            raise InputError("Triplets need a row, a column and a value on each line.")
        reading.chosen = "triplets"
        rows, cols = (positions - bool(positions.min())).astype(int).T
        reading.limits.check_matrix(rows.max() + 1, cols.max() + 1, len(A))
        return [holding(coo_array((A[:, 2], (rows, cols))))]
    if possible and len(A) > 3:
        reading.chosen = "dense"
        reading.note(
            "This was read as a dense table. If its lines give row, column and value, "
            'use layout="triplets".'
        )
    return [holding(A)]


def _sample(lines: Lines, reading: Reading) -> list[tuple[int, str]]:
    """The first lines that have content, with their numbers."""
    while (upcoming := lines.peek(1)) and _FILLER.match(upcoming[0]):
        if _COMMENT.match(lines.take(1)[0]):
            reading.note("Comment lines were skipped.")
    sample, size = [], 0
    for ahead in range(20 * _SAMPLE_LINES):
        for text in lines.peek(ahead + 1)[ahead:]:
            check_length(text, reading.limits)
            if not _FILLER.match(text):
                sample.append((lines.number + ahead + 1, text))
                size += len(text)
        if len(sample) == _SAMPLE_LINES or (size > _SAMPLE_CHARACTERS and len(sample) > 3):
            break
    if not sample:
        raise InputError("The text holds no numbers.")
    return sample


def _has_rows_in_line(sample: list[tuple[int, str]], reading: Reading) -> bool:
    """Whether a semicolon ends a row, as in 1 2; 3 4, and does not part two cells."""
    number, text = sample[0]
    if ";" not in text or len(text) > _SAMPLE_CHARACTERS:
        return False
    parts = [part.strip() for part in text.split(";") if part.strip()]
    if len(parts) == 1 and "," in text and not reading.vector:
        return (
            text.rstrip().endswith(";")
            and not text.rstrip().endswith(";;")
            and is_number(text.split(",")[0].strip())
        )
    if len(sample) == 1 and len(parts) > 1 and not reading.vector:
        commas = {part.count(",") for part in parts}
        if commas == {1} and all(map(_DECIMAL_COMMA.fullmatch, parts)):
            raise InputError(
                f"Line {number}, {quoted(text)}, may be several rows or one with decimal commas; "
                "put rows in brackets, as in [1, 2; 3, 4], or use decimal points."
            )
        if min(commas) > 1:
            return True
    thousands = all(re.fullmatch(r"[+-]?\d{1,3}( \d{3})+", part) for part in parts)
    return all(re.fullmatch(_ROW_OF_NUMBERS, part) for part in parts) and not (
        thousands and len(sample) > 1 and len(parts) > 1
    )


def _rows_in_lines(lines: Lines, reading: Reading) -> Array:
    rows = Rows(reading.limits)
    for line in lines:
        check_length(line, reading.limits)
        for part in filter(str.strip, [] if _FILLER.match(line) else line.split(";")):
            rows.add(values(words(part.replace(",", " ")), lines.number), lines.number)
    return rows.matrix()


def _is_column_with_commas(texts: list[str]) -> bool:
    """A b has one column, so the comma of 1,5 is a decimal one, unless it follows an index."""
    numbers = [text for text in texts if _DECIMAL_COMMA.fullmatch(text)]
    heads = [text.partition(",")[0].strip() for text in numbers]
    indexed = any(heads == [str(k + start) for k in range(len(heads))] for start in (0, 1))
    commas = sum("," in text for text in texts)
    return len(numbers) > 1 and commas == sum("," in text for text in numbers) > 0 and not indexed


class _Body:
    """The lines with the entries. NumPy reads the plain ones, and the rest go cell by cell."""

    def __init__(self, delimiter: str, margins: Margins, reading: Reading) -> None:
        self.rows = Rows(reading.limits)
        self._delimiter, self._reading = delimiter, reading
        self._indent, self._margin = margins.indent, margins.indent + margins.has_index
        self._mark: str | None = None

    def add(self, block: list[str], first: int) -> None:
        check_length(max(block, key=len), self._reading.limits)
        if self._mark is None:
            self._find_mark(block, first)
        if not self.rows.height:  # the first row sets the width
            self._carefully(block[:1], first)
            block, first = block[1:], first + 1
        quick = self._quickly(block)
        if quick is None:
            self._carefully(block, first)
        else:
            self.rows.extend(quick)

    def _cells(self, block: list[str], first: int) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(block, first):
            if not _FILLER.match(line):
                cells = split(line, self._delimiter)
                if any(cells[: self._indent]):
                    raise InputError(f"Line {number} begins left of the rows before it.")
                yield number, cells[self._margin :]
            elif _COMMENT.match(line):
                self._reading.note("Comment lines were skipped.")

    def _find_mark(self, block: list[str], first: int) -> None:
        text = "".join(block)
        if "," not in text or (self._delimiter == "," and '"' not in text):
            self._mark = "." if "." in text and self._delimiter == "," else None
            if "." not in text or self._mark:
                return
        cells = ((number, cell) for number, row in self._cells(block, first) for cell in row)
        self._mark = decimal_mark(cells, self._delimiter)
        if self._mark == ",":
            self._reading.note("Commas were read as decimal marks.")

    def _quickly(self, block: list[str]) -> Array | None:
        if self._mark == ",":
            if self._delimiter == "," or any("." in line for line in block):
                return None
            block = [line.replace(",", ".") for line in block]
        delimiter = None if self._delimiter == BLANKS else self._delimiter
        ignored = dict.fromkeys(range(self._margin), len) or None
        width = self._margin + self.rows.width
        rows = plain_rows(block, width, delimiter=delimiter, quotechar='"', converters=ignored)
        return None if rows is None or rows[:, : self._indent].any() else rows[:, self._margin :]

    def _carefully(self, block: list[str], first: int) -> None:
        for number, cells in self._cells(block, first):
            if "" in cells:
                column = self._margin + cells.index("") + 1
                raise InputError(f"Line {number} has an empty cell in column {column}; write 0.")
            self.rows.add(values([self._plain(cell, number) for cell in cells], number), number)

    def _plain(self, cell: str, number: int) -> str:
        plain = with_point(cell, self._mark or ".")
        if len(plain) < len(cell):
            self._reading.note("Marks between thousands were dropped.")
        elif self._mark == "," and "." in cell:
            raise InputError(f"Line {number} has {quoted(cell)} among numbers with decimal commas.")
        return plain
