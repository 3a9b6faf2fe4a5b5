"""Numbers in the fixed columns of a Fortran format such as (16I5) or (1P,5D16.9)."""

import re
from dataclasses import dataclass

import numpy as np

from kaczlab.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.numbers import finite
from kaczlab.problems.readers.core.text import Lines, quoted

_FORMAT = re.compile(
    r"\((?:(?P<scale>[+-]?\d{1,2})P,?)?(?P<repeat>[1-9]\d{0,3})?"
    r"(?:\((?:(?P<gap>\d{0,2})X,)?(?:(?P<inner>[+-]?\d{1,2})P,?)?(?P<times>[1-9]\d{0,2})?)?"
    r"(?P<letter>I|E[SN]?|[DFG])(?P<width>[1-9]\d?)(?:\.\d+)?(?:E\d)?(?:,(?P<after>\d{0,2})X)?\)+"
)
_FIELD = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:[EDQ]([+-]?\d+)|([+-]\d+))?")
_LINES_AT_ONCE = 4096


@dataclass(frozen=True)
class Format:
    """`scale` is the k of kP, which divides by 10ᵏ those numbers that have no exponent."""

    per_line: int
    width: int
    whole: bool
    scale: int

    @classmethod
    def parse(cls, text: str, line: int) -> "Format":
        if not (found := _FORMAT.fullmatch(text.upper().replace(" ", ""))):
            raise InputError(f"Line {line} has the unknown Fortran format {quoted(text)}.")
        gaps = sum(int(gap or 1) for gap in found.group("gap", "after") if gap is not None)
        per_line = int(found["repeat"] or 1) * int(found["times"] or 1)
        scale = int(found["inner"] or found["scale"] or 0)
        return cls(per_line, int(found["width"]) + gaps, found["letter"] == "I", scale)

    def read(self, lines: Lines, count: int, what: str) -> Array:
        """The next `count` numbers, which start on a new line."""
        parts = [np.empty(0)]
        for done in range(0, count, _LINES_AT_ONCE * self.per_line):
            wanted = min(count - done, _LINES_AT_ONCE * self.per_line)
            first, full = lines.number + 1, (wanted - 1) // self.per_line
            block = lines.take(full + 1)
            needed = (wanted - full * self.per_line) * self.width
            if len(block) <= full or (_ended(lines) and len(block[-1]) < needed):
                raise InputError(f"The file is cut short at line {lines.number}, in the {what}.")
            values = self._quickly(block, wanted)
            parts.append(self._carefully(block, first, wanted) if values is None else values)
        return np.concatenate(parts)

    def _quickly(self, block: list[str], count: int) -> Array | None:
        span = self.per_line * self.width
        if max(map(len, map(str.rstrip, block))) > span:
            return None
        text = "".join(line[:span].ljust(span) for line in block).upper().replace("D", "E")
        if "_" in text or (self.scale and not self.whole and text.count("E") != count):
            return None
        try:
            fields = np.frombuffer(text.encode("ascii"), f"S{self.width}")
            values = fields[:count].astype(np.int64 if self.whole else float).astype(float)
        except (ValueError, OverflowError):
            return None
        return (
            values if np.isfinite(values).all() and not text[count * self.width :].strip() else None
        )

    def _carefully(self, block: list[str], first: int, count: int) -> Array:
        values: list[float] = []
        for number, line in enumerate(block, first):
            fields = self._fields(line, min(self.per_line, count - len(values)), number)
            values += [self._value(field, number) for field in fields]
        return np.array(values)

    def _fields(self, line: str, count: int, number: int) -> list[str]:
        """Words, where they are as many as needed: SciPy writes narrower fields than it states."""
        words = line.upper().split()
        if len(words) == count and all(map(_FIELD.fullmatch, words)):
            return words
        starts = range(0, count * self.width, self.width)
        fields = [line[start : start + self.width].upper().replace(" ", "") for start in starts]
        if not all(fields):
            raise InputError(f"Line {number} has fewer than the {count} numbers that it should.")
        return fields

    def _value(self, field: str, number: int) -> float:
        if found := _FIELD.fullmatch(field):
            field = f"{found[1]}E{found[2] or found[3] or (0 if self.whole else -self.scale)}"
        value = finite(field, number)
        if isinstance(value, complex) or (self.whole and value % 1):
            raise InputError(f"Line {number} has {quoted(field)}, which does not fit its format.")
        return value


def _ended(lines: Lines) -> bool:
    """Whether the line taken last was the file's last, and had no line end."""
    return not lines.peek(1) and lines.cut
