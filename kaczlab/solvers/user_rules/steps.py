"""A user's function as a `Rule`: compiled into the row steps, or else called between them."""

import re
import threading
import time
import traceback
from numbers import Integral
from types import FunctionType
from typing import Any, ClassVar

import numpy as np
from numba import njit, typeof, types

from kaczlab.arrays import Array
from kaczlab.errors import InputError
from kaczlab.solvers.core.compiling import JIT, inlined, uncached_kernel
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.inner.relax import Reached, State, relax
from kaczlab.solvers.inner.rules.base import BlindRule, Rule
from kaczlab.solvers.user_rules.compiling import compiled, constants
from kaczlab.solvers.user_rules.substitutes import CHECKED

_TURN = 0.02  # seconds after which a rule in Python lets the solve report its progress
_PYTHON_NOTE = re.compile(r"The rule “[^”]*” ran as Python.*?do not compare with the others’\.")


def python_note(message: str) -> str | None:
    """The part of a result's message which says that its rule was not compiled."""
    return found[0] if (found := _PYTHON_NOTE.search(message)) else None


class _NoRowError(Exception):
    """Compiled code cannot format a message, so it raises this with the value it was given."""


class UserFunction:
    """The function of one rule, with its kernel for each type of residual."""

    def __init__(self, python: FunctionType, name: str, uses_rng: bool) -> None:
        self.python, self.name, self.uses_rng = python, name, uses_rng
        self._lock = threading.Lock()
        self._constants: object = None
        self._kernels: dict[np.dtype, Any] = {}

    def kernel(self, dtype: np.dtype, norms: Array, rng: np.random.Generator | None) -> Any:
        """Row steps with the function compiled in, or a few words on why there are none."""
        if not JIT:
            return "Numba is switched off"
        with self._lock:
            if (now := constants(self.python)) != self._constants:
                self._constants, self._kernels = now, {}
            if dtype not in self._kernels:
                s = typeof(_read_only(norms, dtype))
                function = compiled(self.python, (s, typeof(norms), types.int64, typeof(rng)))
                failed = isinstance(function, str)
                self._kernels[dtype] = function if failed else _kernel_around(function)
            return self._kernels[dtype]


class UserRule(Rule):
    """When a row of AAᵀ is missing, `relax` asks for the same step's row again. `_last` holds
    the last step and its row, so that the function is called only once for each step."""

    function: ClassVar[UserFunction]

    def __init__(self, run: Run, dtype: np.dtype) -> None:
        super().__init__(run, dtype)
        self._last = np.full(2, -1, np.int64)
        self._rng = run.rng if self.function.uses_rng else None  # passing one to a kernel is slow
        self._norms = _read_only(np.sqrt(run.A.norms2), np.finfo(dtype).dtype)
        self._kernel = self.function.kernel(dtype, self._norms, self._rng)
        if isinstance(self._kernel, str):
            run.notes.append(
                f"The rule “{self.function.name}” ran as Python, as {self._kernel}. "
                "Its seconds do not compare with the others’."
            )
            self._norms = _read_only(np.sqrt(run.A.norms2), np.float64)
            self._kernel = self._relax_in_python

    def choice(self, first: int, count: int) -> tuple[Any, ...]:
        self._last[0] = -1
        return self._norms, first, self._rng, self._last

    def relax(self, choice: Any, state: State, step: int, stop: int, norm2: float) -> Reached:
        try:
            return self._kernel(choice, state, step, stop, norm2)
        except _NoRowError as error:
            raise InputError(
                f"The rule “{self.function.name}” returned {error.args[0]!r:.60}. "
                f"It must return a row: a whole number from 0 to {self.run.A.m - 1}."
            ) from None
        except (Exception, SystemExit) as error:
            said = f"{type(error).__name__}{_line_of(error, self.function.python)}: {error}"
            raise InputError(
                f"The rule “{self.function.name}” raised {said[:300].rstrip(': .')}."
            ) from error

    def _relax_in_python(
        self, choice: Any, state: State, step: int, stop: int, norm2: float
    ) -> Reached:
        norms, first, _, last = choice
        s, goal = state[1][: len(norms)], state[-1]
        order, deadline = np.empty(stop, np.uint32), time.monotonic() + _TURN
        while step < stop and norm2 > goal:
            if last[0] != step:
                seen = _read_only(s, self.run.A.dtype)
                row = self.function.python(seen, norms, first + step, self.run.rng)
                if (
                    isinstance(row, bool)
                    or not isinstance(row, Integral)
                    or not 0 <= int(row) < len(s)
                ):
                    raise _NoRowError(row.item() if isinstance(row, np.generic) else row)
                last[:] = step, row
            order[step] = last[1]
            step, norm2, missing = BlindRule.relax(order, state, step, step + 1, norm2)
            if missing >= 0 or time.monotonic() > deadline:
                return step, norm2, missing
        return step, norm2, -1


def _kernel_around(function: Any) -> Any:
    @njit(**CHECKED)
    def checked(s: Array, norms: Array, step: int, rng: Any) -> np.int64:
        row = function(s, norms, step, rng)
        if row is None:
            raise _NoRowError(None)
        whole = np.int64(+row)  # the sign tells Numba that it is not None
        if not 0 <= whole < len(s):
            raise _NoRowError(whole)
        return whole

    def pick(choice: Any, s: Array, norm2: float, step: int) -> int:
        norms, first, rng, last = choice
        if last[0] != step:
            last[0], last[1] = step, checked(s[: len(norms)], norms, first + step, rng)
        return last[1]

    inlined_pick = inlined(pick)

    @uncached_kernel
    def steps(choice: Any, state: State, step: int, stop: int, norm2: float) -> Reached:
        return relax(inlined_pick, choice, state, step, stop, norm2)

    return steps


def _read_only(values: Array, dtype: Any) -> Array:
    copy = values.astype(dtype)
    copy.flags.writeable = False
    return copy


def _line_of(error: BaseException, function: FunctionType) -> str:
    frames = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in frames if frame.f_code is function.__code__]
    return f" in line {lines[0]}" if lines else ""
