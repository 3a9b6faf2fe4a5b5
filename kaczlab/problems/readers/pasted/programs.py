"""Lines of a program that write matrices out, such as A = [1 2; 3 4]; b = [5; 6]."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.sparse import issparse

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import NO_SHAPE, Item, Reading, failing, holding
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.pasted.constructors import Value
from kaczlab.problems.readers.pasted.expressions import NotEvaluatedError, value_of
from kaczlab.problems.readers.pasted.statements import code_of, statements

_TARGET = re.compile(  # also after a type or other words, and as a key of JSON
    r"\s*+(?:(?P<words>(?:[\w:<>,*]++[ \t]++){1,12}?)??(?P<name>[^\W\d][\w.]*+)"
    r"(?(words)(?:\[\w*\])*)\s*+(?::=|=(?!=)|<-)"
    r"|\"?(?P<key>\w++)\"?\s*+:(?=\s*(?:[-\d\[{]|\w+\()))"
)
_CHANGE = re.compile(  # A(1, 2) = 5, diag(A) <- 0, A *= 2, A.sort()
    r"\b(\w++)\.(?:append|extend|insert|pop|remove|reverse|sort|fill|resize|setdiag)\(|"
    r"\b(\w++)(?:\.\w++)?\s*+(?:[(\[{](\w*+)[^=]{0,200}?[)\]}]\s*[-+*/]?(?:=(?!=)|<-)|\.?[-+*/@^]=)"
)
_LITERAL = re.compile(
    r"[\[{]\s*(?:[-+.\d\[\]{(]|$|np\.|sqrt|Fraction|Rational|'[-\d]"
    r"|(?i:[ij]|nan|inf|true|false|pi)\b)"
    r"|\bc\(\s*[-.\d]|\(\(\s*[-.\d]+,|(?<=matrix\()['\"\d]"
)
_BEFORE_LITERAL = re.compile(r"(?:[-+*/.,\d\s(]|[A-Za-z][\w.]*+(?:[(\[,]| ?=))*+")
_ROWS_IN_BRACKETS = re.compile(r"(?:^\s*\[|\[\s*[-.\d])[^\]\[;]*+[\[;]|\[\[|\{\{")
_PLAIN_ROW = re.compile(r"\s*+[-+]?\.?\d[-+.,;\d\seE]*$")
_MOST_VARIABLES, _ECHOES = 1000, 5


def recognises(head: list[str]) -> bool:
    """Brackets with numbers open before any plain row, or a text without rows assigns a value."""
    assigns = False
    for text in map(code_of, head):
        if _PLAIN_ROW.match(text):
            return False
        target = _TARGET.match(text)
        rest = text[target.end() :] if target else text
        if _opens_literal(rest) or re.match(r'\{\s*"', rest):
            return True
        assigns |= bool(target and target["name"] and re.search(r"[(\[]|<\d", rest))
        assigns |= bool(_ROWS_IN_BRACKETS.search(rest))
    return assigns and not any(re.search(r"[,\t] *[-.\d]+ *[,\t][^\[\]()]*$", s) for s in head)


def read(lines: Lines, reading: Reading) -> list[Item]:
    program = _Program(reading)
    for line, text in statements(lines, reading):
        program.add(text, line)
        if len(program.items) > _MOST_VARIABLES:
            raise InputError(f"The text has more than {_MOST_VARIABLES:,} matrices.")
    items = [item for name, item in program.items.items() if name not in program.used]
    if not items:
        raise InputError(" ".join(["The text holds no matrix.", *reading.notes[:1]]))
    alone = len(items) == 1 and items[0].name.startswith("line ")
    return [replace(items[0], name="")] if alone else items


def _opens_literal(text: str) -> bool:
    """Whether only calls and factors stand before the first bracket with numbers."""
    if not (found := _LITERAL.search(text)):
        return False
    before = text[: found.start()]
    if text.startswith("[{", found.start()) or re.fullmatch(r"(Float|Int|ComplexF)\d+", before):
        before += "("  # Mathematica calls with square brackets, and Julia puts a type before them
    return bool(_BEFORE_LITERAL.fullmatch(before))


class _Program:
    def __init__(self, reading: Reading) -> None:
        self.items: dict[str, Item] = {}
        self.used: set[str] = set()  # in the making of another, as i is in sparse(i, j, v)
        self._values: dict[str, Value] = {}
        self._reading = reading

    def add(self, text: str, line: int) -> None:
        target = _TARGET.match(text)
        if changed := self._changed_by(text):
            what = f"Line {line} changes {changed} by {quoted(text)}"
            error = InputError(f"{what}, but nothing is evaluated; give the entries themselves.")
            self.items[changed] = failing(error, changed)
            self.used.discard(changed)
        elif target:
            self._assign(target, text, line)
        elif _opens_literal(text) or _ROWS_IN_BRACKETS.search(text):
            name = f"line {line}" + "'" * (f"line {line}" in self.items)
            (item,) = self._reading.apart(name, partial(self._parsed, name, text, line))
            if item.kind:
                self._reading.note(f"Line {line} was skipped: {quoted(text)}.")
            if not any(_equal(item, other) for other in list(self.items.values())[-_ECHOES:]):
                self.items[name] = item
        elif _PLAIN_ROW.match(text):
            raise InputError(f"Line {line} has numbers outside the brackets: {quoted(text)}.")
        elif text.strip() not in self.items:
            self._reading.note(f"Line {line} was skipped: {quoted(text)}.")

    def _changed_by(self, text: str) -> str | None:
        names = (name for change in _CHANGE.finditer(text[:1000]) for name in change.groups())
        return next((name for name in names if name in self.items), None)

    def _assign(self, target: re.Match[str], text: str, line: int) -> None:
        name = target["name"] or target["key"]
        if words := target["words"]:
            self._reading.note(f"Line {line} begins with {quoted(words)}, which was skipped.")
        if name in self.items and min(self.items[name].shape) > 0:
            self._reading.note(f"Line {line} sets {name} anew, so its earlier value was left out.")
        line += text.count("\n", 0, target.end())
        parsed = partial(self._parsed, name, text[target.end() :], line)
        (self.items[name],) = self._reading.apart(name, parsed)
        self.used.discard(name)

    def _parsed(self, name: str, text: str, line: int, reading: Reading) -> list[Item]:
        inputs: set[str] = set()

        def variable(other: str) -> Value:
            if other not in self.items:
                return None
            self.items[other].read()  # gives its notes, or raises its error
            inputs.add(other)
            return self._values[other]

        try:
            value = self._values[name] = value_of(text, line, variable, reading, flat=name == "b")
        except NotEvaluatedError as error:
            return [replace(failing(error, name, NO_SHAPE), kind="not evaluated")]
        self.used |= inputs - {"A", "b"}
        return [holding(value if issparse(value) else np.atleast_2d(value), name)]


def _equal(item: Item, other: Item) -> bool:
    """A prompt echoes a value that was just typed."""
    dense = min(item.shape) > 0 and not (item.sparse or other.sparse)
    return dense and item.shape == other.shape and np.array_equal(item.read(), other.read())
