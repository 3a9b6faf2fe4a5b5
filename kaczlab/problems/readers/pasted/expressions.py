"""One expression that writes a matrix out: brackets, a constructor, a factor, a transpose."""

import re
from collections.abc import Callable

import numpy as np
from scipy.sparse import issparse

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Reading
from kaczlab.problems.readers.core.numbers import NOT_EVALUATED, finite
from kaczlab.problems.readers.core.text import quoted
from kaczlab.problems.readers.pasted.brackets import literal
from kaczlab.problems.readers.pasted.constructors import Value, as_array, constructor
from kaczlab.problems.readers.pasted.source import END, Source

_REAL = r"(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?"
_NUMBER = rf"([+-]?{_REAL}(?:/{_REAL})?(?:[+-]{_REAL}(?=[ij]))?[ij]?|(?:TRUE|FALSE)\b)L?"
_NAME = r"[^\W\d][\w.]*"
_RING = r"(?:ZZ|QQ|RR|CC|RDF|CDF|SR)\s*,"  # Sage names it first
_COLUMN = r"\(\s*:\s*,\s*([1-9])\s*\)|\[\s*:\s*,\s*(\d)\s*\]"  # counted from 1, or from 0
_UNREAD = r"(?:[^,()\[\]{}]|[(\[{](?:[^()\[\]{}]|[(\[{][^()\[\]{}]*+[)\]}])*+[)\]}])*+"
_CAST = re.compile(r"type\s*=[^,()]*?(int|bool|long)")
_IGNORED = {"dtype", "datatype", "device", "requires_grad", "grad_fn", "copy", "storage", "format"}
_IGNORED |= {"columns", "index", "dimnames", "sparse", "order"}  # keywords that change no entry
_DEEPEST = 20


class NotEvaluatedError(InputError):
    """The expression computes its matrix."""


class Expression:
    """It is read from `source`. `variable` gives the value of a name from an earlier line."""

    def __init__(self, source: Source, variable: Callable[[str], Value], reading: Reading) -> None:
        self._source, self._take = source, source.take
        self._variable, self._reading = variable, reading
        self._depth = 0
        self.index: list[str] = []  # the labels that a frame or a series is given

    def to_end(self, *, flat: bool) -> Value:
        try:
            value = self._value(flat or self._reading.vector)
            value = value if issparse(value) else as_array(value)
        except InputError:
            raise
        except (IndexError, ValueError):
            what = "has too few or too many entries for its shape"
            raise InputError(f"Line {self._source.line} {what}.") from None
        self._take(r"//\s*(?:MatrixForm|TableForm|N)\b")
        if not self._take(rf"[$:.]*[ \t]*(?:{END}|\}}(?=\s*(?:\Z|\{{)))"):  # the } closes JSON
            raise self._refusal(f"goes on with {quoted(self._source.rest())}")
        return value

    def _refusal(self, what: str) -> InputError:
        return NotEvaluatedError(f"Line {self._source.line} {what}, {NOT_EVALUATED}.")

    def _value(self, flat: bool) -> Value:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise self._refusal("nests too many expressions")
        value = -1.0 if (minus := self._take(r"-(?![.\d])")) else self._operand(flat)
        if minus or (np.isscalar(value) and self._take(r"\.?\*(?!\*)|(?=[\[{])")):
            factor, value = value, self._value(flat)
            if isinstance(value, tuple):
                raise self._refusal("multiplies a tuple")
            value = factor * value
            if not np.isscalar(value):
                self._reading.note(f"Every entry was multiplied by the common factor {factor:g}.")
        self._depth -= 1
        return value

    def _operand(self, flat: bool) -> Value:
        value = self._atom(flat)
        while not isinstance(value, tuple) and not np.isscalar(value):
            if found := self._take(r"\.?'|\.T\b|\.transpose\(\)"):
                value = value.reshape(-1, 1) if value.ndim == 1 else value.T
                value = value.conj() if found[0].strip() == "'" else value
            elif found := self._take(r"\.reshape\(\(?(-1|\d{1,9}), *(-1|\d{1,9})(?:\)\)|\))"):
                value = value.reshape(int(found[1]), int(found[2]))
            elif isinstance(value, np.ndarray) and (found := self._take(_COLUMN)):
                value = np.atleast_2d(value)[:, int(found[1]) - 1 if found[1] else int(found[2])]
            elif not self._take(r"\.(?:to(?:csr|csc|coo|array|dense)\(\)|astype\(float\))"):
                break
        return value

    def _atom(self, flat: bool) -> Value:
        if self._take(r"(?=[\[{])"):
            return literal(self._source, self._reading, flat=flat)
        if self._take(r"\("):
            parts, keywords = self._arguments(r"\)")
            if keywords or not parts:
                raise self._refusal("has parentheses that hold no matrix")
            return parts[0] if len(parts) == 1 else tuple(parts)
        if found := self._take(r"(\d{1,4}):(\d{1,4})(?=\s*[,)])"):  # R writes 2:3 for c(2, 3)
            step = 1 if int(found[1]) <= int(found[2]) else -1
            return np.arange(int(found[1]), int(found[2]) + step, step, dtype=float)
        if found := self._take(_NUMBER):
            return finite(found[1], self._source.line)
        if found := self._take(r"(['\"])([-+.\d\s,;eij]+)\1"):  # np.matrix("1 2; 3 4")
            return literal(Source(f"[{found[2]}]", self._source.line), self._reading, flat=False)
        if found := self._take(rf"({_NAME})(?!{_COLUMN})([(\[])"):
            return self._call(found[1], found[4])
        if found := self._take(r"[^\W\d]\w*"):
            name = found[0].strip()
            if (value := self._variable(name)) is not None:
                return value[()] if not issparse(value) and value.ndim == 0 else value
            if name not in ("T", "F"):
                raise self._refusal(f"uses {quoted(name)}")
            return float(name == "T")
        raise self._refusal(f"has {quoted(self._source.rest())}")

    def _call(self, path: str, opening: str) -> Value:
        name = path.rpartition(".")[2]
        if opening == "[" and re.fullmatch(r"(Float|Int|ComplexF)\d+", name):  # Julia's types
            self._source.at -= 1
            return self._atom(flat=False)
        if not (construct := constructor(path)):
            raise self._refusal(f"applies {quoted(path)}")
        self._take(_RING)
        start = self._source.at
        flat = bool(re.search("(?i)array|tensor|vector|series", name))
        given, keywords = self._arguments(r"\)" if opening == "(" else r"\]", flat)
        try:
            value = construct(self._reading, *given, **keywords)
        except InputError:
            raise
        except (TypeError, IndexError, ValueError):
            raise self._refusal(f"calls {quoted(path)} with arguments that do not fit") from None
        self._reading.budget.hold()
        if cast := _CAST.search(self._source.text, start, self._source.at):
            numbers = value.data if issparse(value) else value
            if (numbers != (numbers != 0 if cast[1] == "bool" else numbers.real // 1)).any():
                raise self._refusal(f"converts its numbers to {cast[1]}")
        return value

    def _arguments(self, closing: str, flat: bool = False) -> tuple[list[Value], dict[str, Value]]:
        given, keywords = [], {}
        self._source.depth += 1
        while not self._take(closing):
            if self._take(r"(?:np\.)?(?:float|complex)\d*(?=\s*\))"):  # a type without its keyword
                continue
            if not (key := self._take(r"\.?(\w+)\s*=(?!=)")):
                given.append(self._value(flat))
            elif key[1] in _IGNORED or self._take(r"(?=\[\])"):
                unread = self._take(_UNREAD)
                if key[1] == "index" and unread and unread[0].strip().startswith("["):
                    self.index = [name.strip("[]'\" \n") for name in unread[0].split(",")]
            else:
                keywords[key[1].lower()] = self._value(flat=True)
            if not self._take(f",|(?={closing})"):
                raise self._refusal(f"goes on with {quoted(self._source.rest())}")
        self._source.depth -= 1
        return given, keywords
