"""Lines of a program that write matrices out, such as A = [1 2; 3 4]; b = [5; 6]."""

import re
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np
from scipy.sparse import issparse

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import NO_SHAPE, Item, Reading, failing, holding
from kaczlab.problems.readers.core.numbers import NOT_EVALUATED
from kaczlab.problems.readers.core.text import Lines, quoted
from kaczlab.problems.readers.pasted.constructors import Value
from kaczlab.problems.readers.pasted.expressions import Expression, NotEvaluatedError
from kaczlab.problems.readers.pasted.source import Source, plain_code

_TARGET = re.compile(  # also after a type or other words, and as a key of JSON
    r"[ \t]*+(?:(?P<words>(?:[\w:<>,*]++[ \t]++){1,12}?)??(?P<name>[^\W\d][\w.]*+)"
    r"(?(words)(?:\[\w*\])*)[ \t]*+(?::=|=(?!=)|<-)"
    r"|\"?(?P<key>\w++)\"?[ \t]*+:(?=\s*(?:[-\d\[{]|\w+\()))\s*+"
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
_FROM_PARTS = re.compile(r"\b(sparse\w*(?=\(.*,)|spconvert|(?:coo|cs[rc])_\w+(?=\(\s*\())\(")
_MOST_VARIABLES, _MOST_STATEMENTS, _ECHOES = 1000, 20_000, 5


def recognises(head: list[str]) -> bool:
    """Brackets with numbers open before any plain row, or a text without rows assigns a value."""
    assigns = False
    for text in map(str.strip, plain_code("\n".join(head))[0].split("\n")):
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
    text, has_comments = plain_code(lines.rest())
    if has_comments:
        reading.note("Comments were skipped.")
    source = Source(text)
    program, statements = _Program(source, reading), count(1)
    while source.take(r'[\s;]*+(?:\{(?=\s*")\s*+)?+(?!\}?\s*\Z)'):  # JSON's keys are statements
        program.read_statement()
        if len(program.items) > _MOST_VARIABLES or next(statements) > _MOST_STATEMENTS:
            most = f"{_MOST_VARIABLES:,} matrices or {_MOST_STATEMENTS:,} statements"
            raise InputError(f"The text has more than {most}.")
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
    def __init__(self, source: Source, reading: Reading) -> None:
        self.items: dict[str, Item] = {}
        self.used: set[str] = set()  # in the making of another, as i is in sparse(i, j, v)
        self._values: dict[str, Value] = {}
        self._source, self._reading = source, reading

    def read_statement(self) -> None:
        source, note = self._source, self._reading.note
        start, line = source.at, source.line
        if target := _TARGET.match(source.text, start):
            name, source.at = target["name"] or target["key"], target.end()
        else:
            name = f"line {line}" + "'" * (f"line {line}" in self.items)
        inputs: set[str] = set()
        (item,) = self._reading.apart(name, partial(self._parsed, name, inputs))
        if failed := min(item.shape) <= 0:
            source.skip_statement(target.end() if target else start)
        text = source.text[start : min(source.at, start + 1000)].rstrip("\n;,$:. ")
        words = (word for change in _CHANGE.finditer(text) for word in change.groups())
        if changed := next((word for word in words if word in self.items), None):
            what = f"Line {line} changes {changed} by {quoted(text)}"
            name, item = changed, failing(InputError(f"{what}, {NOT_EVALUATED}."), changed)
        elif target:
            if target["words"]:
                note(f"Line {line} begins with {quoted(target['words'])}, which was skipped.")
            if name in self.items and min(self.items[name].shape) > 0:
                note(f"Line {line} sets {name} anew, so its earlier value was left out.")
        elif _PLAIN_ROW.match(text):
            raise InputError(f"Line {line} has numbers outside the brackets: {quoted(text)}.")
        else:
            has_matrix = _opens_literal(text) or _ROWS_IN_BRACKETS.search(text)
            has_matrix = has_matrix or _FROM_PARTS.match(text)
            if text not in self.items and (item.kind or not has_matrix):
                note(f"Line {line} was skipped: {quoted(text)}.")
            if not has_matrix or any(_equal(item, o) for o in list(self.items.values())[-_ECHOES:]):
                return
        if not failed:
            self.used |= inputs - {"A", "b"}
        elif item.kind and (call := _FROM_PARTS.search(text)):  # its table is not the matrix
            self.used |= set(re.findall(r"\w+", text[call.end() :])) - {"b"}
            what = f"Line {line} calls {quoted(call[1])} on an expression"
            item = failing(InputError(f"{what}, {NOT_EVALUATED}."), name)
        self.items[name] = item
        self.used.discard(name)

    def _parsed(self, name: str, inputs: set[str], reading: Reading) -> list[Item]:
        def variable(other: str) -> Value:
            if other not in self.items:
                return None
            reading.budget.hold(self.items[other].read().size)  # gives its notes, or its error
            inputs.add(other)
            return self._values[other]

        expression = Expression(self._source, variable, reading)
        try:
            value = self._values[name] = expression.to_end(flat=name == "b")
        except NotEvaluatedError as error:
            return [replace(failing(error, name, NO_SHAPE), kind="not evaluated")]
        item = holding(value if issparse(value) else np.atleast_2d(value), name)
        index = [expression.index] * (len(expression.index) == len(np.atleast_1d(value)))
        return [replace(item, labels=((), index) if value.ndim == 1 else (index, ()))]


def _equal(item: Item, other: Item) -> bool:
    """A prompt echoes a value that was just typed."""
    dense = min(item.shape) > 0 and not (item.sparse or other.sparse)
    return dense and item.shape == other.shape and np.array_equal(item.read(), other.read())
