"""`row_rule`, which turns a function into a method and enters it into the table."""

import dis
import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from textwrap import shorten
from types import FunctionType
from typing import Any, overload

from kaczlab.errors import InputError
from kaczlab.solvers.methods import METHODS, Group, Method, flexible
from kaczlab.solvers.options import check_whole
from kaczlab.solvers.user_rules.steps import UserFunction, UserRule

Function = Callable[..., Any]

_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]{0,39}")  # it stands in links and file names
_LONGEST_LABEL, _LONGEST_FULL_NAME = 40, 70
_SIGNATURE = "(s, norms, step, rng)"


@dataclass(frozen=True, repr=False)
class RowRule(Method):
    """A method made by `row_rule`. Calling it calls the user's function."""

    py_func: FunctionType = field(kw_only=True)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.py_func(*arguments, **keywords)

    def __repr__(self) -> str:
        return f"<row rule {self.name}>"


DEFINED: list[RowRule] = []  # every rule so far, also those that were replaced


@overload
def row_rule(function: Function, /, **keywords: Any) -> RowRule: ...
@overload
def row_rule(**keywords: Any) -> Callable[[Function], RowRule]: ...
def row_rule(  # type: ignore[misc]
    function: Function | None = None,
    /,
    *,
    name: str | None = None,
    label: str | None = None,
    random: bool | None = None,
    passes: int = 1,
) -> RowRule | Callable[[Function], RowRule]:
    """Make a method of `function(s, norms, step, rng)`, which returns the next row's index.

    `s` is the residual v − Az of the inner iteration, which starts with ‖v‖ = 1, and `norms` has
    the rows' lengths. Both leave out zero rows, are read-only, and may be in single precision.
    `step` counts the steps of this inner iteration from 0, and `rng` is a seeded NumPy Generator.

    The rule is compiled where Numba can compile it, and otherwise runs as Python. Defining a
    rule again under the same name replaces it.

    Parameters
    ----------
    name, label
        For programs and links, and for legends and tables. Both default to the function's name.
    random
        Whether two runs can differ. Tuning then takes medians of ten trials, and a comparison
        can run several seeds. By default, whether the function uses `rng`.
    passes
        How often a step reads all of s, for the count of operations. GK has 1, and GRK has 3.
    """

    def define(function: Function) -> RowRule:
        plain = _checked_function(function)
        key = _checked_name(plain.__name__ if name is None else name)
        shown = _checked_label(key if label is None else label, key)
        uses_rng = _reads_fourth_argument(plain)
        attributes = {
            "function": UserFunction(plain, key, uses_rng),
            "random": uses_rng or "random" in plain.__code__.co_names if random is None else random,
            "passes": check_whole(f"passes of the rule “{key}”", passes, 0),
        }
        summary = " ".join((inspect.getdoc(plain) or "A rule of yours.").split("\n\n")[0].split())
        spelled_out = shorten(summary, _LONGEST_FULL_NAME, placeholder="…").removesuffix(".")
        method = flexible(
            key, shown, spelled_out, summary, Group.USER, type(key, (UserRule,), attributes)
        )
        rule = RowRule(**vars(method), py_func=plain)
        enter([rule])
        DEFINED.append(rule)
        return rule

    return define if function is None else define(function)


def enter(rules: Iterable[RowRule]) -> None:
    """Give these rules their names in the table, in place of earlier rules with those names."""
    named: dict[str, RowRule] = {}
    for rule in rules:
        if named.setdefault(rule.name.lower(), rule) is not rule:
            raise InputError(
                f"Two rules are called “{rule.name}”. Rename one, or give row_rule a name=."
            )
    for lowered, rule in named.items():
        if others := [key for key in METHODS.keys() - {rule.name} if key.lower() == lowered]:
            raise InputError(f"The rule “{rule.name}” differs from “{others[0]}” only by case.")
        METHODS[rule.name] = rule


def _checked_function(function: Any) -> FunctionType:
    plain = getattr(function, "py_func", function)  # Numba's functions and rules have one
    if not isinstance(plain, FunctionType):
        raise InputError(
            f"row_rule takes a function of {_SIGNATURE}, not {function!r:.60}. "
            "Its options are keywords, as in @row_rule(label=…)."
        )
    try:
        inspect.signature(plain, follow_wrapped=False).bind(*range(4))
    except TypeError:
        raise InputError(f"The rule “{plain.__name__}” must take {_SIGNATURE}.") from None
    return plain


def _checked_name(name: str) -> str:
    if not (isinstance(name, str) and _NAME.fullmatch(name)):
        raise InputError(
            f"“{name}” cannot be the name of a rule. Give row_rule a name= of at most 40 "
            "letters from a to z, digits, - and _."
        )
    if name.lower() in _built_in():
        raise InputError(f"The rule “{name}” has the name of a built-in method. Rename it.")
    return name


def _checked_label(label: str, name: str) -> str:
    if not (isinstance(label, str) and label.isprintable() and label.strip()):
        raise InputError(f"The label of the rule “{name}” must be one line of text.")
    if len(label) > _LONGEST_LABEL:
        raise InputError(f"The label of the rule “{name}” has over {_LONGEST_LABEL} characters.")
    if label.strip().lower() in _built_in():
        raise InputError(f"The rule “{name}” has the label of a built-in method, “{label}”.")
    return label.strip()


def _built_in() -> set[str]:
    methods = [method for method in METHODS.values() if method.group is not Group.USER]
    texts = (text.lower() for method in methods for text in (method.name, method.label))
    return {*texts, "lstsq", "least squares"}


def _reads_fourth_argument(function: FunctionType) -> bool:
    code = function.__code__
    if code.co_argcount < 4:  # it is among *arguments
        return True
    operands = (one.argval for one in dis.get_instructions(code) if one.opname.startswith("LOAD"))
    names = {name for value in operands for name in (value if type(value) is tuple else [value])}
    return code.co_varnames[3] in {*names, *code.co_cellvars}
