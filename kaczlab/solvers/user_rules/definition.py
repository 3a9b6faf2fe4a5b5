"""`row_rule` and `iteration`, which turn a function into a method and enter it into the table."""

import inspect
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral
from textwrap import shorten
from types import FunctionType
from typing import Any, ClassVar, overload

import numpy as np

from kaczlab.errors import InputError
from kaczlab.solvers.methods import METHODS, Group, Method, of_iteration, of_rule
from kaczlab.solvers.options import check_whole
from kaczlab.solvers.user_rules import names
from kaczlab.solvers.user_rules.bytecode import reads_argument, reads_entries
from kaczlab.solvers.user_rules.compiling import constants
from kaczlab.solvers.user_rules.iterations import UserGenerator, UserIteration
from kaczlab.solvers.user_rules.steps import UserFunction, UserRule

Function = Callable[..., Any]

_LONGEST_FULL_NAME = 70


@dataclass(frozen=True, eq=False, repr=False)
class UserMethod(Method):
    """Called with keywords, it gives a variant. Called as its function is, it calls that."""

    definition: "_Definition" = field(kw_only=True)
    values: Mapping[str, Any] = field(kw_only=True)  # of the parameters that a variant changes

    @property
    def py_func(self) -> Any:
        return self.definition.function

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if arguments or self.definition.first_argument in keywords:
            return self.py_func(*arguments, **{**self.values, **keywords})
        variant = self.definition.method({**self.values, **keywords})
        return variant.alone if self.group is Group.ALONE else variant

    def __repr__(self) -> str:
        return f"<{self.definition.decorator.replace('_', ' ')} {self.name}>"


DEFINED: list[UserMethod] = []  # every method so far, also those that were replaced


class _Definition:
    """A user's function with its keywords, from which its method and all variants are made."""

    decorator: ClassVar[str]
    kind: ClassVar[str]
    arguments: ClassVar[tuple[str, ...]]

    def __init__(
        self, given: Any, name: str | None, label: str | None, random: bool | None, passes: int
    ) -> None:
        self.function = function = self._checked(given)
        written = function.__name__ if name is None else name
        self.name = names.checked_name(written, self.kind, self.decorator)
        self.label = names.checked_label(written if label is None else label, written, self.kind)
        self.uses_rng = reads_argument(function, len(self.arguments) - 1)
        guess = self.uses_rng or "random" in function.__code__.co_names
        self.random = guess if random is None else bool(random)
        self.passes = check_whole(f"passes of the {self.kind} “{self.name}”", passes, 0)
        parameters = list(inspect.signature(function, follow_wrapped=False).parameters.values())
        self.first_argument = parameters[0].name
        positional = [one for one in parameters if one.kind <= one.POSITIONAL_OR_KEYWORD]
        taken = positional[: len(self.arguments)]
        self.defaults = {
            one.name: one.default
            for one in parameters
            if one.default is not one.empty and one not in taken
        }
        self._methods: dict[str, UserMethod] = {}

    @classmethod
    def decorate(cls, function: Function | None, *keywords: Any) -> Any:
        if function is None:
            return lambda function: cls.decorate(function, *keywords)
        return cls(function, *keywords).method({})

    def method(self, given: Mapping[str, Any]) -> UserMethod:
        """The variant with these values, entered into the table. It is made only once."""
        if unknown := [key for key in given if key not in self.defaults]:
            has = ", ".join(self.defaults) or "none: give it one with a default value"
            raise InputError(
                f"The {self.kind} “{self.name}” has no parameter “{unknown[0]}”. It has {has}."
            )
        values = {
            key: _like(self.defaults[key], given[key]) for key in self.defaults if key in given
        }
        name = names.variant_name(self.name, values)
        if name not in self._methods:
            text = inspect.getdoc(self.function) or f"Your {self.kind}."
            summary = " ".join(text.split("\n\n")[0].split())
            self._methods[name] = UserMethod(
                name,
                names.variant_label(self.label, values) if values else self.label,
                shorten(summary, _LONGEST_FULL_NAME, placeholder="…").removesuffix("."),
                summary,
                Group.USER,
                definition=self,
                values=values,
                **self._fields(name, values),
            )
        enter([self._methods[name]])
        DEFINED.append(self._methods[name])
        return self._methods[name]

    def _fields(self, name: str, values: Mapping[str, Any]) -> dict[str, Any]:
        raise NotImplementedError

    def _checked(self, given: Any) -> FunctionType:
        function = getattr(given, "py_func", given)  # Numba's functions and our methods have one
        signature = f"({', '.join(self.arguments)})"
        if not isinstance(function, FunctionType):
            raise InputError(
                f"{self.decorator} takes a function of {signature}, not {given!r:.60}. "
                f"Its options are keywords, as in @{self.decorator}(label=…)."
            )
        try:
            inspect.signature(function, follow_wrapped=False).bind(*self.arguments)
        except TypeError:
            raise InputError(
                f"The {self.kind} “{function.__name__}” must take {signature}. "
                "Any further parameter needs a default value."
            ) from None
        return function


class _RowRule(_Definition):
    decorator, kind, arguments = "row_rule", "rule", ("s", "norms", "step", "rng")

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._compiled = UserFunction(self.function, self.uses_rng)

    def _fields(self, name: str, values: Mapping[str, Any]) -> dict[str, Any]:
        attributes = {
            "name": name,
            "function": self._compiled,
            "values": {**self.defaults, **values},
            "random": self.random,
            "passes": self.passes,
            "reads_residual": reads_entries(self.function, 0),
        }
        return of_rule(type(name, (UserRule,), attributes))


class _Iteration(_Definition):
    decorator, kind, arguments = "iteration", "iteration", ("system", "v", "z", "omega", "rng")

    def _fields(self, name: str, values: Mapping[str, Any]) -> dict[str, Any]:
        generator = UserGenerator(self.function, name, values, self.random, self.passes)
        return of_iteration(lambda run: UserIteration(run, generator), random=self.random)

    def _checked(self, given: Any) -> FunctionType:
        function = super()._checked(given)
        if not inspect.isgeneratorfunction(inspect.unwrap(function)):
            raise InputError(
                f"The iteration “{function.__name__}” must be a generator: after each step, "
                "`yield` the number of rows that it used."
            )
        return function


@overload
def row_rule(function: Function, /, **keywords: Any) -> UserMethod: ...
@overload
def row_rule(**keywords: Any) -> Callable[[Function], UserMethod]: ...
def row_rule(  # type: ignore[misc]
    function: Function | None = None,
    /,
    *,
    name: str | None = None,
    label: str | None = None,
    random: bool | None = None,
    passes: int = 1,
) -> UserMethod | Callable[[Function], UserMethod]:
    """Make a method of `function(s, norms, step, rng)`, which returns the next row's index.

    `s` is the residual v − Az of the inner iteration, which starts with ‖v‖ = 1, and `norms` has
    the rows' lengths. Both leave out zero rows, are read-only, and may be in single precision.
    `step` counts the steps of this inner iteration from 0, and `rng` is a seeded NumPy Generator.

    The rule is compiled where Numba can compile it, and otherwise runs as Python. Defining a
    rule again under the same name replaces it. The method runs inside flexible AB-GMRES, and its
    `.alone` without. Further parameters need defaults; `method(p=4)` is then a variant.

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
    return _RowRule.decorate(function, name, label, random, passes)


@overload
def iteration(function: Function, /, **keywords: Any) -> UserMethod: ...
@overload
def iteration(**keywords: Any) -> Callable[[Function], UserMethod]: ...
def iteration(  # type: ignore[misc]
    function: Function | None = None,
    /,
    *,
    name: str | None = None,
    label: str | None = None,
    random: bool | None = None,
    passes: int = 2,
) -> UserMethod | Callable[[Function], UserMethod]:
    """Make a method of the generator `function(system, v, z, omega, rng)`.

    It improves z for Az = v in place, from z = 0, and yields the number of rows that each step
    used. It never ends: the solver stops it. `system` has `A`, `m`, `n` and `norms`, and

    - `project(z, v, rows, omega)`, which takes compiled Kaczmarz steps on these rows in turn;
    - `once(function, *arguments)`, which calls `function(system, *arguments)` once in a solve.

    The method runs inside flexible AB-GMRES, and its `.alone` without. Further parameters need
    defaults; `method(beta=0.3)` is then a variant. The keywords are those of `row_rule`, except:

    passes
        How often a step reads each row that it counts, for the count of operations. A projection
        has 2: the product with the row, and the update by it.
    """
    return _Iteration.decorate(function, name, label, random, passes)


def enter(methods: Iterable[UserMethod]) -> None:
    """Give these methods and their twins their names in the table, in place of earlier ones."""
    named: dict[str, UserMethod] = {}
    for method in methods:
        if named.setdefault(method.name.lower(), method) is not method:
            raise InputError(
                f"Two methods are called “{method.name}”. Rename one, or give it a name=."
            )
    for one in (one for method in named.values() for one in method.with_twin()):
        same = [other for other in METHODS.values() if other.name.lower() == one.name.lower()]
        for other in same:
            if other.group is Group.USER and one.group is Group.ALONE:
                break  # a method that the user has named so comes before a twin
            if other.name != one.name:
                if other.group is Group.USER:
                    raise InputError(f"“{one.name}” differs from “{other.name}” only by case.")
                del METHODS[other.name]
        else:
            METHODS[one.name] = one


def revision() -> Hashable:
    """Changes whenever a user's method does, so that results under the old one are not reused."""
    methods = [one for one in list(METHODS.values()) if one.group is Group.USER]
    return tuple((one, constants(one.py_func)) for one in methods if isinstance(one, UserMethod))


def _like(default: Any, value: Any) -> Any:
    """A whole number becomes a float where the default is one, so one compilation serves both."""
    value = value.item() if isinstance(value, np.generic) else value
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    return float(value) if whole and isinstance(default, float) else value
