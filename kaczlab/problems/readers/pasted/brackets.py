"""A matrix in brackets: [1 2; 3 4], nested lists, what NumPy prints, or LaTeX's bmatrix."""

import re
from collections.abc import Iterator
from itertools import filterfalse, islice, pairwise

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.rows import Rows, check_length, values, words
from kaczlab.problems.readers.core.text import Lines, quoted

_OPENING = re.compile(
    r"\s*+(?:>>>?\s*|(?:Out)?\[\d+\]:\s*)?(?:[^\W\d][\w.]*\s*=\s*)?(?:[A-Za-z][\w.]*\(\s*)*"
    r"(?!\[\d+,?\]\s+[-\w])"  # R labels its rows so
    r"(?=[\[{]\s*(?:[-+.\d\[\]{(%#]|$|(?i:[ij]|nan|inf|true|false)\b)|\$*\\begin\{\w*matrix\})\$*"
)
_TITLE = re.compile(r"\s*+(?:$|[%#>`]|[^\W\d])")
_MARKS = re.compile(r"([\[\]{};]|\\\\|\\(?:begin|end)\{\w*matrix\})")
_CLOSING = re.compile(r"(?:,\s*\w+\s*=\s*(?:\([\d, ]*\)|[\w.:'\"<>]+)|[\s,);$`])*")
_TRANSPOSE = re.compile(r"[\s)]*(\.?'|\.T\b)")
_UNITS = {"i": "1i", "j": "1j"}  # in a table, these would head a column
_COMMENT = re.compile(r"[%#].*")


def recognises(head: list[str]) -> bool:
    return any(map(_OPENING.match, islice(filterfalse(_is_title, head), 1)))


def read(lines: Lines, reading: Reading) -> list[Item]:
    parser = _Parser(reading)
    for line in lines:
        check_length(line, reading.limits)
        if parser.deepest:
            parser.feed(line, lines.number)
        elif opening := _OPENING.match(line):
            parser.feed(line[opening.end() :], lines.number)
        elif line.strip():
            reading.note(f"Line {lines.number} was skipped: {quoted(line)}.")
    if parser.depth:
        raise InputError(f"The text ends at line {lines.number}, but a bracket is still open.")
    A = parser.rows.matrix()
    if parser.transpose:
        A = A.T.conj() if parser.transpose == "'" else A.T
    return [holding(A)]


def _is_title(line: str) -> bool:
    return bool(_TITLE.match(line)) and not _OPENING.match(line)


class _Parser:
    """A row ends at a semicolon or a closing bracket, and in MATLAB's style with its line too."""

    def __init__(self, reading: Reading) -> None:
        self.rows = Rows(reading.limits)
        self.depth = self.deepest = 0
        self.transpose = ""
        self._reading = reading
        self._row: list[complex] = []
        self._lines: list[tuple[int, int]] = []  # where lines end within the row, and their numbers
        self._latex = False

    def feed(self, text: str, line: int) -> None:
        text, continued = re.subn(r"(?<=[\s,;\d])\.\.\.\s*$", "", _COMMENT.sub("", text))
        for at, piece in enumerate(_pieces(text)):
            next_row = (at, piece, self.deepest, self.transpose) == (1, "[", 1, "")  # as printed
            if self.deepest and not (self.depth or next_row):
                self._after(piece, line)
            elif piece in ("[", "{") or piece.startswith("\\begin"):
                self._open(piece, line)
            elif piece in ("]", "}") or piece.startswith("\\end"):
                self._end_row(line, last=self.depth == 1)
                self.depth -= 1
            elif piece in (";", "\\\\"):
                self._end_row(line)
            else:
                self._numbers(piece, line)
        if self.deepest == 1 and self._row and not (continued or self._latex):
            self._lines.append((len(self._row), line))

    def _open(self, mark: str, line: int) -> None:
        self.depth += 1
        if self.depth > 2:
            raise InputError(f"Line {line} opens a third level of brackets, where a matrix has 2.")
        if self._row:
            raise InputError(f"Line {line} opens a bracket in the middle of a row.")
        self.deepest = max(self.deepest, self.depth)
        self._latex = mark.startswith("\\")

    def _numbers(self, text: str, line: int) -> None:
        if re.search(r",\s*,", text):
            raise InputError(f"Line {line} has two commas with no number between them.")
        if re.search(r"(?<![\w.,])[+-]?\d+,\d+\s+[+-]?\d+(?:,\d|\s|$)", text):
            raise InputError(f"Line {line} seems to have decimal commas; in brackets, use points.")
        padded = self.deepest == 2 or self._reading.vector
        cells = re.split("[,&]", text) if "i" in text or "j" in text else [_blanked(text)]
        tokens = [word for cell in cells for word in words(cell, padded=padded)]
        self._row += values([_UNITS.get(token, token) for token in tokens], line)
        self._reading.limits.check_matrix(0, 0, len(self._row))

    def _end_row(self, line: int, *, last: bool = False) -> None:
        """NumPy wraps a long vector over lines, which for MATLAB would each be a row."""
        ends = dict([*self._lines, (len(self._row), line)][::-1])
        starts = [0, *sorted(ends)]
        if last and self._reading.vector and not self.rows.height:
            starts = [0, len(self._row)]
        for start, end in pairwise(starts):
            if end > start:
                self.rows.add(self._row[start:end], ends[end])
        self._row, self._lines = [], []

    def _after(self, text: str, line: int) -> None:
        if found := _TRANSPOSE.match(text):
            self.transpose, text = found[1], text[found.end() :]
        if not _CLOSING.fullmatch(text):
            raise InputError(f"Line {line} goes on with {quoted(text)} after the closing bracket.")


def _blanked(text: str) -> str:
    return text.replace(",", " ").replace("&", " ")


def _pieces(text: str) -> Iterator[str]:
    """The marks, and what stands between them."""
    at = 0
    for mark in _MARKS.finditer(text):
        yield text[at : mark.start()]
        yield mark[0]
        at = mark.end()
    yield text[at:]
