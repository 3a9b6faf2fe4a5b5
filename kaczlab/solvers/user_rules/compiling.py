"""Compiling a user's function with Numba, so that it is fast and cannot leave its arrays."""

import builtins
import re
import warnings
from collections.abc import Hashable, Iterator
from contextlib import suppress
from inspect import CO_VARARGS
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np
from numba import njit, types

from kaczlab.solvers.user_rules.substitutes import CHECKED, NUMPY, RENAMED


def compiled(function: FunctionType, argument_types: tuple[Any, ...]) -> Any:
    """The function compiled for these types, or a few words on why it cannot be.

    The last argument of the result is a tuple, with the values of any further parameters.
    """
    with warnings.catch_warnings(action="ignore"):
        try:
            caller = _compiled(function, argument_types, RENAMED)
        except Exception:
            try:  # one of the renamed words may mean something else, as in np.finfo(float).max
                caller = _compiled(function, argument_types, {})
            except Exception as error:
                return f"Numba cannot compile it{_place(error)}"
    caller.disable_compile()  # a writeable s is now converted, and not compiled for
    returned = caller.nopython_signatures[0].return_type
    if not isinstance(getattr(returned, "type", returned), types.Integer):  # it may be optional
        return f"its result has the type {returned}"
    return caller


def _compiled(function: FunctionType, signature: tuple[Any, ...], renamed: dict[str, str]) -> Any:
    callee = _dispatcher(function, renamed)
    caller = njit(lambda s, norms, step, rng, values: callee(s, norms, step, rng, *values))
    caller.compile(signature)
    return caller


def with_defaults(function: FunctionType, values: dict[str, Any]) -> FunctionType:
    """A copy whose parameters after the fourth have these defaults, and can be given by place."""
    code = function.__code__
    if not values or code.co_flags & CO_VARARGS:
        return function
    count = code.co_argcount + code.co_kwonlyargcount
    code = code.replace(co_argcount=count, co_kwonlyargcount=0)
    defaults = tuple(values.values())
    return FunctionType(code, function.__globals__, None, defaults, function.__closure__)


def constants(function: FunctionType, seen: tuple[FunctionType, ...] = ()) -> Hashable:
    """The global and enclosed values that Numba builds into the function and its helpers.

    When they have changed, as they do in a notebook, it must be compiled again.
    """
    found: list[Hashable] = [function]
    for value in _outer_values(function).values():
        if (helper := _helper(value)) is None:
            found.append(_comparable(value))
        elif helper not in (*seen, function):
            found.append(constants(helper, (*seen, function)))
    return tuple(found)


def _comparable(value: object) -> Hashable:
    if isinstance(value, tuple):
        return tuple(map(_comparable, value))
    if isinstance(value, np.ndarray):
        return value.shape, value.tobytes()
    return repr(value) if np.isscalar(value) else id(value)


def _dispatcher(
    function: FunctionType, renamed: dict[str, str], callers: tuple[FunctionType, ...] = ()
) -> Any:
    """A copy of the function for Numba, whose helper functions are such copies too."""
    if function in callers:
        raise RecursionError  # without an end, compiled recursion would overflow the stack
    outer, code = _outer_values(function), function.__code__
    for name, value in outer.items():
        if helper := _helper(value):
            outer[name] = _dispatcher(helper, renamed, (*callers, function))
        elif value is np:
            outer[name] = NUMPY
    cells = tuple(CellType(outer[name]) for name in code.co_freevars)
    names = {"abs": np.abs} | function.__globals__ | outer  # Numba's `abs` takes no array
    # Attributes and globals share one list of names, so a global keeps its value under the new one.
    names |= {new: names.get(old, getattr(builtins, old, None)) for old, new in renamed.items()}
    copy = FunctionType(_with_names(code, renamed), names, None, function.__defaults__, cells)
    return njit(**CHECKED)(copy)


def _with_names(code: CodeType, renamed: dict[str, str]) -> CodeType:
    inner = (_with_names(c, renamed) if isinstance(c, CodeType) else c for c in code.co_consts)
    names = tuple(renamed.get(name, name) for name in code.co_names)
    return code.replace(co_names=names, co_consts=tuple(inner))


def _helper(value: object) -> FunctionType | None:
    """The Python function behind a value, unless it is NumPy's, which Numba knows by itself."""
    plain = getattr(value, "py_func", value)  # Numba's functions and rules have one
    is_numpy = str(getattr(plain, "__module__", "")).partition(".")[0] == "numpy"
    return plain if isinstance(plain, FunctionType) and not is_numpy else None


def _outer_values(function: FunctionType) -> dict[str, Any]:
    names, values = _names(function.__code__), function.__globals__
    found = {name: values[name] for name in names if name in values}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # the variable has no value yet
            found[name] = cell.cell_contents
    return found


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _place(error: Exception) -> str:
    """The line at which Numba gave up, from its long message."""
    lines = re.findall(r'File "([^"]*)", line (\d+)', str(error))
    numbers = [number for path, number in lines if "numba" not in path and "user_rules" not in path]
    return f" (see its line {numbers[0]})" if numbers else ""
