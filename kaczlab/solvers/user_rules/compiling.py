"""Compiling a user's function with Numba, so that it is fast and cannot leave its arrays."""

import re
import warnings
from collections.abc import Hashable, Iterator
from contextlib import suppress
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np
from numba import njit, types
from numba.core import ir
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions, get_definition, guard
from numba.core.untyped_passes import IRProcessing

from kaczlab.solvers.user_rules.substitutes import CHECKED, GENERATOR_METHODS, REDUCTIONS


def compiled(function: FunctionType, argument_types: tuple[Any, ...]) -> Any:
    """The function compiled for these types, or a few words on why it cannot be."""
    # The lock also keeps this time off the solver's clock.
    with global_compiler_lock, warnings.catch_warnings(action="ignore"):
        try:
            callee = _dispatcher(function)
            caller = njit(lambda s, norms, step, rng: callee(s, norms, step, rng))
            caller.compile(argument_types)
        except Exception as error:
            return f"Numba cannot compile it{_place(error)}"
    caller.disable_compile()  # a writeable s is now converted, and not compiled for
    returned = caller.nopython_signatures[0].return_type
    if not isinstance(getattr(returned, "type", returned), types.Integer):  # it may be optional
        return f"its result has the type {returned}"
    return caller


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


def _dispatcher(function: FunctionType, callers: tuple[FunctionType, ...] = ()) -> Any:
    """A copy of the function for Numba, whose helper functions are such copies too."""
    if function in callers:
        raise RecursionError  # without an end, compiled recursion would overflow the stack
    outer, code = _outer_values(function), function.__code__
    for name, value in outer.items():
        if helper := _helper(value):
            outer[name] = _dispatcher(helper, (*callers, function))
    cells = tuple(CellType(outer[name]) for name in code.co_freevars)
    names = {"abs": np.abs} | function.__globals__ | outer  # Numba's `abs` takes no array
    copy = FunctionType(code, names, None, function.__defaults__, cells)
    return njit(**CHECKED, pipeline_class=_Compiler)(copy)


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


@register_pass(mutates_CFG=False, analysis_only=False)
class _Substitute(FunctionPass):
    """Turns `np.f(x)` and `x.f()` into calls of the substitute for f, where there is one."""

    _name = "kaczlab_substitute"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        code = state.func_ir
        for block in code.blocks.values():
            for call in block.find_exprs("call"):
                if found := _substitute(code, call):
                    lookup, substitute, call.args = found
                    statement = next(_assignments_of(code, lookup))
                    statement.value = ir.Global(lookup.attr, substitute, lookup.loc)
        code._definitions = build_definitions(code.blocks)
        return True


def _substitute(code: Any, call: Any) -> tuple[Any, Any, list[Any]] | None:
    """The attribute that is called, its substitute, and the substitute's arguments."""
    lookup = code._definitions[call.func.name][0]
    if getattr(lookup, "op", "") != "getattr" or not call.func.is_temp or call.vararg:
        return None
    owner = guard(get_definition, code, lookup.value)
    of_numpy = isinstance(owner, ir.Global | ir.FreeVar) and owner.value is np
    arguments = list(call.args) if of_numpy else [lookup.value, *call.args]
    if lookup.attr in REDUCTIONS and len(arguments) == 1 and not call.kws:
        return lookup, REDUCTIONS[lookup.attr], arguments
    if lookup.attr in GENERATOR_METHODS and not of_numpy:
        return lookup, GENERATOR_METHODS[lookup.attr], arguments
    return None


def _assignments_of(code: Any, value: Any) -> Iterator[Any]:
    for block in code.blocks.values():
        yield from (one for one in block.find_insts(ir.Assign) if one.value is value)


class _Compiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_Substitute, IRProcessing)
        passes.finalize()
        return [passes]
