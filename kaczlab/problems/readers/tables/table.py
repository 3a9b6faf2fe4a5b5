"""A table: CSV, TSV or plain text, as spreadsheets, pandas, R and people write it."""

import re
import zlib
from collections import deque
from collections.abc import Iterator
from typing import Any

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading
from kaczlab.problems.readers.core.numbers import plain_rows
from kaczlab.problems.readers.core.rows import Rows, values, words
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.tables.cells import Line
from kaczlab.problems.readers.tables.dialect import (
    BLANKS,
    decimal_mark,
    delimiter_of,
    is_number,
    split,
    uncommented,
    with_point,
)
from kaczlab.problems.readers.tables.margins import Margins, is_footer, margins_of
from kaczlab.problems.readers.tables.triplets import Table, item_of

_SAMPLE_LINES, _SAMPLE_CHARACTERS = 70, 200_000
_HIGHLY_PACKED = 20  # times; numbers that vary pack far less well
_SPREADSHEET_ERROR = r"#{2,}[,;\t][-+.\d]|[A-Z][A-Z/0]{1,8}[!?]?(?:[,;\t]|$)"  # after its #
_COMMENT = re.compile(rf"\s*+(?:%|//|#(?!{_SPREADSHEET_ERROR}))")
_FILLER = re.compile(
    rf'(?:[\s,;|"\u2500-\u257f]+|\+?:?-{{2,}}:?|\+?[=_]{{3,}})*+\+?$|{_COMMENT.pattern}|```|"?sep=.\W*$'
)
_ROW_OF_NUMBERS = r"[-+\d.][^\s,;]*(?:(?:\s*,\s+|\s+)[-+\d.][^\s,;]*)+"
_B_NAME = re.compile(r"(?:b|rhs|right[- ]hand[- ]side)(?: *[\[(].*| b)?")
_PAIR = r"\( *([-+.\deEdD]+) *, *\+?([-+.\deEdD]+) *\)"  # a complex number of C++ or Fortran
_ROW_OF_PAIRS = re.compile(rf"(?:[\s,;]*+{_PAIR})++\s*(?:$|\([^)]*$)")
_COMMENTS = "Comments were skipped."
_DECIMAL_COMMA = re.compile(r"\s*+[+-]?\d+(,\d+)?([eE][+-]?\d+)?\s*")


def read(lines: Lines, reading: Reading) -> list[Item]:
    head = lines.head()
    rows, sample = list(filter(_ROW_OF_PAIRS.match, head)), "\n".join(head).encode()
    if len(rows) > 1 or (rows and ")," not in rows[0]):  # (1, 2), (3, 4) may be two rows
        reading.note("Each pair in parentheses was read as a real and an imaginary part.")
        text = re.sub(_PAIR, r" \1+\2i", lines.rest()).replace("+-", "-")
        # A size such as "3 2" would pass for a row, so it gets the number of entries as well.
        text = re.sub(r"(?m)^ *(\d{1,9}) +2 *$", lambda m: f"{m[0]} {2 * int(m[1])}", text)
        lines = Lines.of(text.split("\n"))
    elif reading.depth and len(zlib.compress(sample)) * _HIGHLY_PACKED < len(sample):
        lines = Lines.of(lines.rest().split("\n"))  # refuses a huge table before it is parsed
    table = parsed(lines, reading)
    if (at := column_of_b(table)) is not None:
        reading.note(
            f"The column {quoted(table.names[at])} was kept in A. If it is the right-hand side, "
            "give it as a second file, or save the table as a workbook."
        )
    return [item_of(table, reading)]


def parsed(lines: Lines, reading: Reading) -> Table:
    comments = _opening_comments(lines, reading)
    sample = _sample(lines)
    texts = [text for _, text in sample]
    if _has_rows_in_line(sample, reading):
        return Table(_rows_in_lines(lines, reading))
    delimiter = ";" if reading.vector and _is_column_with_commas(texts) else delimiter_of(texts)
    cells = [Line(number, text, split(text, delimiter)) for number, text in sample]
    margins = margins_of([line for line in cells if line.cells], delimiter, reading)
    if delimiter not in (BLANKS, "|") and texts[-1].rstrip(" ").endswith(delimiter):
        reading.note("Empty cells at the ends of lines were skipped.")
    lines.take(margins.first_line - 1 - lines.number)
    body = _Body(delimiter, margins, reading)
    for first, block in lines.blocks():
        body.add(block, first)
    A = body.rows.matrix()
    if 0 in margins.skipped and len(A) > 2 and np.allclose(A[:-1].sum(axis=0), A[-1], atol=0):
        reading.note("The last row is the sum of the others, as a total would be, but was kept.")
    size = margins.size or Line(margins.first_line, "", [])
    counts, titles = tuple(map(int, size.cells)), comments + margins.titles
    labels = list(body.labels.values())
    return Table(A, margins.names, titles, counts, size.number, len(labels), labels)


def column_of_b(table: Table) -> int | None:
    """A column that is headed b, unless the columns are just called a, b, c."""
    names = [name.lower() for name in table.names]
    found = [at for at, name in enumerate(names) if _B_NAME.fullmatch(name)]
    if len(found) != 1 or not 1 < len(names) == table.values.shape[1]:
        return None
    return None if names[:2] == ["a", "b"] or "c" in names else found[0]


def _opening_comments(lines: Lines, reading: Reading) -> list[str]:
    comments: deque[str] = deque(maxlen=_SAMPLE_LINES)
    while (upcoming := lines.peek(1)) and _FILLER.match(upcoming[0]):
        if _COMMENT.match(line := lines.take(1)[0]):
            reading.note(_COMMENTS)
            comments.append(line[:200])
    return list(comments)


def _sample(lines: Lines) -> list[tuple[int, str]]:
    """The first lines that have content, with their numbers."""
    sample, size = [], 0
    for ahead in range(20 * _SAMPLE_LINES):
        for text in lines.peek(ahead + 1)[ahead:]:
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
    rows = Rows(reading.budget)
    for line in lines:
        if _COMMENT.match(line):
            reading.note(_COMMENTS)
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
        self.rows = Rows(reading.budget)
        self._delimiter, self._reading = delimiter, reading
        self._indent, self._width = margins.indent, margins.indent + margins.width
        self._skipped = {*range(margins.indent), *(margins.indent + at for at in margins.skipped)}
        self.labels: dict[int, list[str]] = {margins.indent + at: [] for at in margins.skipped}
        self._footer: InputError | None = None  # what is wrong with it, should a row follow
        self._mark: str | None = None

    def add(self, block: list[str], first: int) -> None:
        if self._mark is None:
            self._find_mark(block, first)
        if not self.rows.height:  # the first row sets the width
            self._carefully(block[:1], first)
            block, first = block[1:], first + 1
        quick = None if self._footer else self._quickly(block)
        if quick is None:
            self._carefully(block, first)
        else:
            self.rows.extend(quick)

    def _cells(self, block: list[str], first: int) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(block, first):
            if _COMMENT.match(line) or uncommented(line) != line:
                self._reading.note(_COMMENTS)
            if not _FILLER.match(line):
                yield number, split(line, self._delimiter)

    def _kept(self, cells: list[str]) -> list[str]:
        return [cell for at, cell in enumerate(cells) if at not in self._skipped]

    def _find_mark(self, block: list[str], first: int) -> None:
        text = "".join(block)
        if "," not in text or (self._delimiter == "," and '"' not in text):
            self._mark = "." if "." in text and self._delimiter == "," else None
            if "." not in text or self._mark:
                return
        cells = (
            (number, cell) for number, row in self._cells(block, first) for cell in self._kept(row)
        )
        self._mark = decimal_mark(cells, self._delimiter)
        if self._mark == ",":
            self._reading.note("Commas were read as decimal marks.")

    def _quickly(self, block: list[str]) -> Array | None:
        commas = self._mark == ","
        if commas and (self._delimiter == "," or any("." in line for line in block)):
            return None
        numbers = [line.replace(",", ".") for line in block] if commas else block
        form: dict[str, Any] = {
            "delimiter": self._delimiter.strip(BLANKS) or None,
            "quotechar": '"',
        }
        ignored = dict.fromkeys(self._skipped, len) or None
        rows = plain_rows(numbers, len(self._skipped) + self.rows.width, converters=ignored, **form)
        if rows is None or rows[:, : self._indent].any():
            return None
        for at, labels in self.labels.items() if len(rows) else ():
            labels += map(str.strip, np.loadtxt(block, object, None, usecols=at, ndmin=1, **form))
        return np.delete(rows, list(self._skipped), axis=1) if self._skipped else rows

    def _carefully(self, block: list[str], first: int) -> None:
        for number, cells in self._cells(block, first):
            line = block[number - first]
            if is_footer(line, list(filter(None, cells)), self._width - self._indent):
                text = quoted(line.strip(self._delimiter))
                self._reading.note(f"Line {number} was skipped as text below the table: {text}.")
                self._footer = self._footer or InputError(
                    f"Line {number} has {text} between two rows; give one table at a time."
                )
                continue
            if self._footer:
                raise self._footer
            if any(cells[: self._indent]):
                raise InputError(f"Line {number} begins left of the rows before it.")
            if "" in (kept := self._kept(cells)):
                at = next(k for k, cell in enumerate(cells) if not cell and k not in self._skipped)
                raise InputError(f"Line {number} has an empty cell in column {at + 1}; write 0.")
            self.rows.add(values([self._plain(cell, number) for cell in kept], number), number)
            for at, labels in self.labels.items():
                labels.append("".join(cells[at : at + 1]))

    def _plain(self, cell: str, number: int) -> str:
        plain = with_point(cell, self._mark or ".")
        if len(plain) < len(cell):
            self._reading.note("Marks between thousands were dropped.")
        elif self._mark == "," and "." in cell:
            raise InputError(f"Line {number} has {quoted(cell)} among numbers with decimal commas.")
        return plain
