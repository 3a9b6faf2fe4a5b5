"""The numbers between a pair of brackets: [1 2; 3 4], nested lists, or what NumPy prints."""

import re
from itertools import pairwise

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.rows import Rows, has_unit, values, words
from kaczlab.problems.readers.pasted.source import CONTINUED, ROWS, Source

_MARKS = re.compile(r"[\[\]{};\n]|\((?<![\w)]\()([^(),\[\];]*,[^()\[\];]*)\)")  # or a tuple
_QUOTED = re.compile(r"""(['"])([-+.\d][-+.\de/]*)\1""")
_DRAWN_BAR = re.compile(r"─|(?<!\S)-{2,}(?!\S)|\[ *- ")
_DECIMAL_COMMAS = re.compile(r"(?<![\w.,])[+-]?\d+,\d+\s+[+-]?\d+(?:,\d|\s|$)")
_UNITS = {"i": "1i", "j": "1j", "I": "1i", "im": "1i"}  # in a table, these would head a column


def literal(source: Source, reading: Reading, *, flat: bool) -> Array:
    """The matrix that opens here, or the vector if one pair of brackets holds one row.

    In MATLAB a line end closes a row. With `flat`, where a vector is likely, it need not.
    """
    parser, text = _Parser(reading, source.line, flat), source.text
    rows = None if source.depth else ROWS.match(text, source.at)
    if rows:
        if _DRAWN_BAR.search(rows[0]):
            raise InputError(
                f"Line {source.line} begins a matrix whose fractions are drawn over several "
                "lines; print it as plain text, or as LaTeX."
            )
        parser.feed("[")
    for mark in _MARKS.finditer(text, source.at, rows.end() - 1 if rows else len(text)):
        parser.numbers(text[source.at : mark.start()])
        if mark[1]:
            parser.feed("[")
            parser.numbers(mark[1].replace("\n", CONTINUED))
        parser.feed("]" if mark[1] else mark[0])
        source.at = mark.end()
        if not parser.depth:
            break
    if parser.depth > bool(rows):
        raise InputError(f"Line {source.line} ends the text, but a bracket is still open.")
    A = parser.rows.matrix()
    reading.budget.hold()
    return A[0] if parser.deepest == len(A) == 1 else A


class _Parser:
    def __init__(self, reading: Reading, line: int, flat: bool) -> None:
        self.rows = Rows(reading.budget)
        self.depth = self.deepest = 0
        self._line, self._flat, self._vector = line, flat, reading.vector
        self._commas = False
        self._row: list[complex] = []
        self._ends: dict[int, int] = {}  # where lines end within the row, and their numbers
        self._semicolon = False

    def feed(self, mark: str) -> None:
        if mark in ("[", "{"):
            if self.depth == 2:
                raise self._error("opens a third level of brackets, where a matrix has 2")
            if self._row:
                raise self._error("opens a bracket in the middle of a row")
            self.depth += 1
            self.deepest = max(self.deepest, self.depth)
        elif mark in ("]", "}"):
            self._end_row(whole=self._is_wrapped())
            self.depth, self._semicolon = self.depth - 1, False
        elif mark == ";":
            self._end_row()
            self._semicolon = self.depth == 2
        else:
            if self.deepest == 1 and self._row:
                self._ends.setdefault(len(self._row), self._line)
            self._line += 1

    def numbers(self, text: str) -> None:
        text = _QUOTED.sub(r"\2", text) if "'" in text or '"' in text else text
        if re.search(r",\s*,", text):
            raise self._error("has two commas with no number between them")
        if re.search(r",\d", text) and _DECIMAL_COMMAS.search(text):
            raise self._error("seems to have decimal commas; in brackets, use points")
        self._commas |= "," in text
        cells = text.split(",") if has_unit(text) else [text.replace(",", " ")]
        padded = self.deepest == 2 or self._flat
        tokens = [word for cell in cells for word in words(cell, padded=padded)]
        if tokens and self._semicolon:
            raise self._error("joins blocks, but nothing is evaluated; write out the rows")
        self._row += values([_UNITS.get(token, token) for token in tokens], self._line)
        self._line += text.count(CONTINUED)

    def _is_wrapped(self) -> bool:
        """Whether the lines so far are one vector, as Python and NumPy break it."""
        lengths = {end - start for start, end in pairwise(sorted({0, *self._ends, len(self._row)}))}
        likely = self._vector or (self._flat and (self._commas or len(lengths) > 1))
        return likely and not self.rows.height

    def _end_row(self, *, whole: bool = False) -> None:
        ends = {len(self._row): self._line} | ({} if whole else self._ends)
        for start, end in pairwise([0, *sorted(ends)]):
            if end > start:
                self.rows.add(self._row[start:end], ends[end])
        self._row, self._ends = [], {}

    def _error(self, what: str) -> InputError:
        return InputError(f"Line {self._line} {what}.")
