"""One expression that writes a matrix out: brackets, a constructor, a factor, a transpose."""

import re
from collections.abc import Callable

import numpy as np
from scipy.sparse import issparse

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.numbers import finite
from kaczlab.problems.readers.core.text import quoted
from kaczlab.problems.readers.pasted.brackets import CONTINUED, literal
from kaczlab.problems.readers.pasted.constructors import (
    IGNORED,
    UnknownFormError,
    Value,
    as_array,
    constructed,
    is_constructor,
)

_REAL = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
_NUMBER = rf"([+-]?{_REAL}(?:/{_REAL})?(?:[+-]{_REAL}(?=[ij]))?[ij]?|(?:TRUE|FALSE)\b)L?"
_NAME = r"[^\W\d][\w.]*"
_RING = r"(?:ZZ|QQ|RR|CC|RDF|CDF|SR)\s*,"  # Sage names it first
_DEEPEST = 20


class NotEvaluatedError(InputError):
    """The expression computes its matrix."""


def value_of(
    text: str, line: int, variable: Callable[[str], Value], reading: Reading, *, flat: bool
) -> Value:
    """`variable` gives the value of a name from an earlier line, or None."""
    parser = _Parser(text, line, variable, reading)
    value = parser.value(flat=flat or reading.vector)
    parser.take(r"//\s*(?:MatrixForm|TableForm|N)\b")
    if rest := text[parser.at :].strip():
        raise parser.refusal(f"goes on with {quoted(rest)}")
    if issparse(value):
        return value
    try:
        return as_array(value)
    except ValueError:
        raise InputError(f"Line {line} has rows of different lengths.") from None


def _is_scalar(value: Value) -> bool:
    return np.isscalar(value)


class _Parser:
    def __init__(
        self, text: str, line: int, variable: Callable[[str], Value], reading: Reading
    ) -> None:
        self.at = self._depth = 0
        self._text, self._first_line = text, line
        self._variable, self._reading = variable, reading

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := re.compile(rf"\s*+(?:{pattern})").match(self._text, self.at):
            self.at = found.end()
        return found

    def refusal(self, what: str) -> InputError:
        return NotEvaluatedError(
            f"Line {self._line()} {what}, but nothing is evaluated; give the entries themselves."
        )

    def value(self, *, flat: bool) -> Value:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self.refusal("nests too many expressions")
        value = -1.0 if (minus := self.take(r"-(?![.\d])")) else self._operand(flat)
        if minus or (_is_scalar(value) and self.take(r"\.?\*(?!\*)|(?=[\[{])")):
            factor, value = value, self.value(flat=flat)
            if isinstance(value, tuple):
                raise self.refusal("multiplies a tuple")
            if not _is_scalar(value):
                self._reading.note(f"Every entry was multiplied by the common factor {factor:g}.")
            value = factor * value
        self._depth -= 1
        return value

    def _operand(self, flat: bool) -> Value:
        value = self._atom(flat)
        while not isinstance(value, tuple) and not _is_scalar(value):
            if found := self.take(r"\.?'|\.T\b|\.transpose\(\)"):
                value = value.reshape(-1, 1) if value.ndim == 1 else value.T
                value = value.conj() if found[0].strip() == "'" else value
            elif found := self.take(r"\.reshape\(\(?(-1|\d{1,9}), *(-1|\d{1,9})(?:\)\)|\))"):
                value = self._reshaped(value, int(found[1]), int(found[2]))
            elif not self.take(r"\.(?:to(?:csr|csc|coo|array|dense)\(\)|astype\(float\))"):
                break
        return value

    def _reshaped(self, value: Value, m: int, n: int) -> Value:
        try:
            return value.reshape(m, n)
        except ValueError:
            raise InputError(
                f"Line {self._line()} has too few or too many entries for its shape."
            ) from None

    def _atom(self, flat: bool) -> Value:
        if self.take(r"(?=[\[{])"):
            line, start = self._line(), self.at
            self._skip_brackets()
            return literal(self._text[start : self.at], line, self._reading, flat=flat)
        if self.take(r"\("):
            parts, keywords = self._arguments(r"\)")
            if keywords or not parts:
                raise self.refusal("has parentheses that hold no matrix")
            return parts[0] if len(parts) == 1 else tuple(parts)
        if found := self.take(r"(\d{1,4}):(\d{1,4})(?=\s*[,)])"):  # R writes 2:3 for c(2, 3)
            step = 1 if int(found[1]) <= int(found[2]) else -1
            return np.arange(int(found[1]), int(found[2]) + step, step, dtype=float)
        if found := self.take(_NUMBER):
            return finite(found[1], self._first_line)
        if found := self.take(r"(['\"])([-+.\d\s,;eij]+)\1"):  # np.matrix("1 2; 3 4")
            return literal(f"[{found[2]}]", self._line(), self._reading, flat=False)
        if found := self.take(rf"({_NAME})(\(|\[)"):
            return self._call(found[1], found[2])
        if found := self.take(r"[^\W\d]\w*"):
            name = found[0].strip()
            if (value := self._variable(name)) is not None:
                return value[()] if not issparse(value) and value.ndim == 0 else value
            if name not in ("T", "F"):
                raise self.refusal(f"uses {quoted(name)}")
            return float(name == "T")
        raise self.refusal(f"has {quoted(self._text[self.at :])}")

    def _call(self, path: str, opening: str) -> Value:
        name = path.rpartition(".")[2]
        if opening == "[" and re.fullmatch(r"(Float|Int|ComplexF)\d+", name):  # Julia's types
            self.at -= 1
            return self._atom(flat=False)
        if not is_constructor(name) or (name == "reshape" and path != name):
            raise self.refusal(f"applies {quoted(path)}")
        self.take(_RING)
        start = self.at
        flat = bool(re.search("(?i)array|tensor|vector|series", name))
        given, keywords = self._arguments(r"\)" if opening == "(" else r"\]", flat)
        try:
            value = constructed(name, given, keywords, self._reading)
        except UnknownFormError:
            raise self.refusal(f"calls {quoted(path)} with arguments that do not fit") from None
        if cast := re.search(r"type\s*=[^,()]*?(int|bool|long)", self._text[start : self.at]):
            numbers = value.data if issparse(value) else value
            if (numbers != (numbers != 0 if cast[1] == "bool" else numbers.real // 1)).any():
                raise self.refusal(f"converts its numbers to {cast[1]}")
        return value

    def _arguments(self, closing: str, flat: bool = False) -> tuple[list[Value], dict[str, Value]]:
        given, keywords = [], {}
        while not self.take(closing):
            if self.take(r"(?:np\.)?(?:float|complex)\d*(?=\s*\))"):  # a type without its keyword
                continue
            if not (key := self.take(r"\.?(\w+)\s*=(?!=)")):
                given.append(self.value(flat=flat))
            elif key[1] in IGNORED or self.take(r"(?=\[\])"):
                while not self.take(r"(?=[,)]|$)"):
                    if not self.take(r"[^,()\[\]{}]+"):
                        self._skip_brackets()
            else:
                keywords[key[1].lower()] = self.value(flat=True)
            if not self.take(f",|(?={closing})"):
                raise self.refusal(f"goes on with {quoted(self._text[self.at :])}")
        return given, keywords

    def _skip_brackets(self) -> None:
        depth = 0
        for mark in re.compile(r"[\[\]{}()]").finditer(self._text, self.at):
            depth += 1 if mark[0] in "[{(" else -1
            if depth <= 0:
                self.at = mark.end()
                return
        raise InputError(f"Line {self._line()} opens a bracket that is never closed.")

    def _line(self) -> int:
        ends = sum(self._text.count(end, 0, self.at) for end in ("\n", CONTINUED))
        return self._first_line + ends
