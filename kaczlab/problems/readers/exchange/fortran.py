"""Numbers in the fixed columns of a Fortran format such as (16I5), (1P,5D16.9) or (1X,2E16.8)."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, cycle
from typing import NamedTuple

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.numbers import finite
from kaczlab.problems.readers.core.text import Lines, quoted

_DESCRIPTOR = re.compile(
    r"(?P<scale>[+-]?\d{1,2})P|(?P<move>T[LR]?)(?P<by>\d{1,3})|(?P<gap>\d{0,3})X|(?P<blank>B[NZ])"
    r"|(?P<times>[1-9]\d{0,3})?(?:(?P<mark>[(/])|(?P<letter>I|E[SN]?|[DFG])(?P<width>[1-9]\d{0,2})"
    r"(?:\.(?P<decimals>\d{1,3})(?:E\d)?)?)|[),:]|S[PS]?"
)
_NUMBER = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[EDQ]([+-]?\d{1,9})|([+-]\d{1,9}))?")
IMPLIED_POINT = "Numbers without a decimal point got the one that their Fortran format implies."
_MOST_DESCRIPTORS = 10_000
_LINES_AT_ONCE = 4096


class Field(NamedTuple):
    start: int
    end: int
    whole: bool
    decimals: int  # the digits that stand after the point, in a number that is written without one
    scale: int  # the k of kP, which divides by 10ᵏ those numbers that have no exponent
    blank: str  # what a blank within the number stands for: nothing, or "0" after BZ


Record = list[Field]  # what one line holds


@dataclass(frozen=True)
class Format:
    """When a format is used up, Fortran goes on with a new line from its last group."""

    opening: list[Record]
    repeated: list[Record]

    @classmethod
    def parse(cls, text: str, line: int) -> "Format":
        whole, last_group = _descriptors(text.upper().replace(" ", "")[1:-1])
        opening, repeated = _records(whole, whole[last_group:])
        if not any(repeated):
            raise InputError(f"Line {line} has the unknown Fortran format {quoted(text)}.")
        return cls([] if opening == repeated else opening, repeated)

    @property
    def decimals(self) -> int:
        return max(field.decimals for record in self.repeated for field in record)

    def line_of(self, position: int) -> int:
        """How many lines come before that of the number at this position."""
        return sum(1 for _ in self._layout(position + 1)) - 1

    def read(self, lines: Lines, count: int, what: str, reading: Reading) -> Array:
        """The next `count` numbers, which start on a new line."""
        parts = [np.empty(0)]
        for records in self._blocks(count):
            first, block = lines.number + 1, lines.take(len(records))
            ended = not lines.peek(1) and lines.cut
            if len(block) < len(records) or (ended and len(block[-1]) < records[-1][-1].end):
                raise InputError(f"The file is cut short at line {lines.number}, in the {what}.")
            values = _quickly(block, records)
            if values is None:
                numbered = enumerate(zip(block, records, strict=True), first)
                values = np.concatenate([_carefully(*pair, at, reading) for at, pair in numbered])
            parts.append(values)
        if len(self.repeated) + len(self.opening) > 1 and [*map(str.strip, lines.peek(1))] == [""]:
            lines.take(1)  # a slash after the last number writes an empty line
        return np.concatenate(parts)

    def _layout(self, count: int) -> Iterator[Record]:
        for record in chain(self.opening, cycle(self.repeated)):
            if count <= 0:
                return
            yield record if count >= len(record) else record[:count]
            count -= len(record)

    def _blocks(self, count: int) -> Iterator[list[Record]]:
        """The lines' records, up to some thousands of one form at a time."""
        block: list[Record] = []
        for record in self._layout(count):
            if block and block[-1] and (len(block) >= _LINES_AT_ONCE or record != block[0]):
                yield block
                block = []
            block.append(record)
        if block:
            yield block


def _descriptors(text: str) -> tuple[list[re.Match[str]], int]:
    """The descriptors with every repeat written out, and where the last outer group begins."""
    found: list[re.Match[str]] = []
    groups: list[tuple[int, int]] = []  # those that are open: where each begins, and its repeat
    at = last_group = 0
    while at < len(text):
        if not (token := _DESCRIPTOR.match(text, at)) or (token[0] == ")" and not groups):
            return [], 0
        at, start, times = token.end(), len(found), int(token["times"] or 1)
        if token["mark"] == "(":
            groups.append((start, times))
            continue
        if token[0] == ")":
            start, times = groups.pop()
            last_group = last_group if groups else start
        else:
            found.append(token)
        if start + (len(found) - start) * times > _MOST_DESCRIPTORS:
            return [], 0
        found[start:] *= times
    return found, last_group


def _records(*passes: list[re.Match[str]]) -> Iterator[list[Record]]:
    """The lines of each pass through the descriptors. A scale factor lasts beyond its pass."""
    scale, blank = 0, ""
    for descriptors in passes:
        records: list[Record] = [[]]
        column = 0
        for token in descriptors:
            if token["letter"]:
                start, column = column, column + int(token["width"])
                whole = token["letter"] == "I"
                decimals, power = (0, 0) if whole else (int(token["decimals"] or 0), scale)
                records[-1].append(Field(start, column, whole, decimals, power, blank))
            elif token["mark"]:
                records.append([])
                column = 0
            elif token["gap"] is not None:
                column += int(token["gap"] or 1)
            elif token["move"]:
                by = int(token["by"])
                column = max(0, {"T": by - 1, "TL": column - by, "TR": column + by}[token["move"]])
            elif token["scale"]:
                scale = int(token["scale"])
            elif token["blank"]:
                blank = "0" if token["blank"] == "BZ" else ""
        yield records


def _quickly(block: list[str], records: list[Record]) -> Array | None:
    """NumPy reads lines of one form whose numbers need no point implied and no scale."""
    record = records[0]
    kinds = {(field.end - field.start, *field[2:]) for field in record}
    if len(kinds) != 1 or record[0].blank or records.count(record) < len(records):
        return None
    span, count = max(field.end for field in record), len(block) * len(record)
    if max(map(len, map(str.rstrip, block))) > span:
        return None
    text = "".join(line[:span].ljust(span) for line in block).upper().replace("D", "E")
    needed = "." * bool(record[0].decimals) + "E" * bool(record[0].scale)
    if "_" in text or not text.isascii() or any(text.count(mark) != count for mark in needed):
        return None
    cards = np.frombuffer(text.encode(), np.uint8).reshape(-1, span)
    columns = np.r_[tuple(slice(field.start, field.end) for field in record)]
    if (np.delete(cards, columns, axis=1) != ord(" ")).any():
        return None
    fields = cards.take(columns, axis=1).view(f"S{record[0].end - record[0].start}").ravel()
    try:
        values = fields.astype(np.int64 if record[0].whole else float).astype(float)
    except (ValueError, OverflowError):
        return None
    return values if np.isfinite(values).all() else None


def _carefully(line: str, record: Record, number: int, reading: Reading) -> list[float]:
    texts = [line[field.start : field.end].upper() for field in record]
    words = line.upper().split()
    free = len(words) == len(record) and all(map(_NUMBER.fullmatch, words))
    if free and words != [text.strip() for text in texts]:  # SciPy's fields are too narrow
        record, texts, line = [field._replace(decimals=0) for field in record], words, ""
    if texts and not texts[-1].strip():
        raise InputError(f"Line {number} has fewer than the {len(record)} numbers that it should.")
    for field in record:
        line = line[: field.start] + " " * (field.end - field.start) + line[field.end :]
    if line.strip():
        reading.note(f"Line {number} has {quoted(line)} outside its format, which was skipped.")
    return [_value(*pair, number, reading) for pair in zip(texts, record, strict=True)]


def _value(text: str, field: Field, number: int, reading: Reading) -> float:
    if not (text := text.lstrip().replace(" ", field.blank)):
        reading.note("A blank field was read as 0, as Fortran reads it.")
        return 0.0
    if found := _NUMBER.fullmatch(text):
        power = int(found[2] or found[3] or -field.scale)
        if "." not in found[1] and field.decimals and float(found[1]):
            power -= field.decimals
            reading.note(IMPLIED_POINT)
        text = f"{found[1]}E{power}"
    value = finite(text, number)
    if isinstance(value, complex) or (field.whole and value % 1):
        raise InputError(f"Line {number} has {quoted(text)}, which does not fit its format.")
    return value
