"""A dense matrix that arrives row by row, under the limits."""

import math
import re
from collections.abc import Sequence

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.limits import Budget
from kaczlab.problems.readers.core.numbers import finite
from kaczlab.problems.readers.core.text import counted

_IMAGINARY = r"(?=(?:(?:[\d./]+(?:[eE][+-]?\d+)?|NaN|Inf)[*⋅]?)?(?:im?|[jI])\b)"
_SPACED = re.compile(r"(?<=[\d.])\s*([+-])\s+" + _IMAGINARY)  # Octave prints 1 + 2i
_PADDED = re.compile(r"(?<=[\d.])\s+([+-])(?=\d+\.\d*(?:e[+-]\d+)?j)")  # NumPy prints 1. +2.j
_PENDING = 1 << 16


class Rows:
    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._parts: list[Array] = []
        self._pending: list[complex] = []
        self.height = self.width = 0

    def add(self, values: Sequence[complex], line: int) -> None:
        if self.height and len(values) != self.width:
            raise InputError(
                f"Line {line} has a row of {counted(len(values), 'number')}, "
                f"where the rows before it have {self.width:,}."
            )
        self._grow(1, len(values))
        self._pending += values
        if len(self._pending) > _PENDING:
            self._flush()

    def extend(self, block: Array) -> None:
        """Rows that are known to have the right width."""
        if len(block):
            self._grow(*block.shape)
            self._flush()
            self._parts.append(block.ravel())

    def matrix(self) -> Array:
        if not self.height:
            raise InputError("The text holds no numbers.")
        self._flush()
        return np.concatenate(self._parts).reshape(self.height, self.width)

    def _grow(self, height: int, width: int) -> None:
        self.height, self.width = self.height + height, width
        self._budget.check_matrix(self.height, width, self.height * width)

    def _flush(self) -> None:
        self._parts.append(np.array(self._pending))
        self._pending = []


def words(text: str, *, padded: bool = False) -> list[str]:
    """The text split at blanks, but not within a complex number. In MATLAB, 1 -2i is two."""
    if has_unit(text):
        text = _SPACED.sub(r"\1", _PADDED.sub(r"\1", text) if padded else text)
    return text.split()


def has_unit(text: str) -> bool:
    """Whether the text may have an imaginary unit."""
    return "i" in text or "j" in text or "I" in text


def values(tokens: Sequence[str], line: int) -> Sequence[complex]:
    try:
        plain = list(map(float, tokens))
        if math.isfinite(sum(plain)) and "_" not in "".join(tokens):  # Python reads 1_0 as 10
            return plain
    except ValueError:
        pass
    return [finite(token, line) for token in tokens]
