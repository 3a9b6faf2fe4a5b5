"""A user's function as a `Rule`: compiled into the row steps, or else called between them."""

import re
import threading
import time
from collections.abc import Hashable
from numbers import Integral
from types import FunctionType
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numba import njit, typeof

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.solvers.core.compiling import JIT, inlined, uncached_kernel
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.inner.relax import Reached, State, relax
from kaczlab.solvers.inner.rules.base import ListedRule, Rule
from kaczlab.solvers.user_rules.compiling import compiled, constants, with_defaults
from kaczlab.solvers.user_rules.failures import raised
from kaczlab.solvers.user_rules.substitutes import CHECKED

_TURN = 0.02  # seconds after which a rule in Python lets the solve report its progress
_PYTHON_NOTE = re.compile(r"The rule “[^”]*” ran as Python.*?do not compare with the others’\.")


def python_note(message: str) -> str | None:
    """The part of a result's message which says that its rule was not compiled."""
    return found[0] if (found := _PYTHON_NOTE.search(message)) else None


class _NoRowError(Exception):
    """Compiled code cannot format a message, so it raises this with the value it was given."""


class _Kernels(NamedTuple):
    relax: Any  # row steps with the function compiled in
    fill: Any  # lists the rows of a function that does not read the residual


class UserFunction:
    """The function of one rule, with its kernels for each type of residual and of parameters.

    Parameters that are numbers are arguments of the kernels, so that variants share them.
    """

    def __init__(self, python: FunctionType, uses_rng: bool) -> None:
        self.python, self.uses_rng = python, uses_rng
        self._lock = threading.Lock()
        self._constants: object = None
        self._kernels: dict[Hashable, _Kernels | str] = {}

    def kernels(self, arguments: tuple[Any, ...], values: dict[str, Any]) -> _Kernels | str:
        """For arguments of these types, or a few words on why there are none."""
        if not JIT:
            return "Numba is switched off"
        signature = tuple(map(typeof, arguments))
        key = signature, () if arguments[-1] else tuple(map(id, values.values()))
        with self._lock:
            if (now := constants(self.python)) != self._constants:
                self._constants, self._kernels = now, {}
            if key not in self._kernels:
                function = compiled(with_defaults(self.python, values), signature)
                failed = isinstance(function, str)
                self._kernels[key] = function if failed else _kernels_around(function)
            return self._kernels[key]


class UserRule(Rule):
    """When a row of AAᵀ is missing, `relax` asks for the same step's row again. `_last` holds
    the last step and its row, so that the function is called only once for each step."""

    name: ClassVar[str]
    function: ClassVar[UserFunction]
    values: ClassVar[dict[str, Any]]  # of all its parameters

    def __init__(self, run: Run, dtype: np.dtype) -> None:
        super().__init__(run, dtype)
        self._last = np.full(2, -1, np.int64)
        self._rng = run.rng if self.function.uses_rng else None  # passing one to a kernel is slow
        self._norms = _read_only(np.sqrt(run.A.norms2), np.finfo(dtype).dtype)
        self._unread = _read_only(np.zeros(run.A.m), dtype)  # an s of which only the length counts
        numbers = all(isinstance(value, int | float | complex) for value in self.values.values())
        self._numbers = tuple(self.values.values()) if numbers else ()
        arguments = self._unread, self._norms, 0, self._rng, self._numbers
        with run.clock.uncounted():
            kernels = self.function.kernels(arguments, self.values)
        if isinstance(kernels, str):
            run.notes.append(
                f"The rule “{self.name}” ran as Python, as {kernels}. "
                "Its seconds do not compare with the others’."
            )
            self._norms, self.slow = _read_only(np.sqrt(run.A.norms2), np.float64), True
            kernels = _Kernels(self._relax_in_python, self._fill_in_python)
        self._kernels = kernels

    def choice(self, first: int, count: int) -> tuple[Any, ...]:
        self._last[0] = -1
        return self._norms, first, self._rng, self._numbers, self._last

    def relax(self, choice: Any, state: State, step: int, stop: int, norm2: float) -> Reached:
        return self._call(self._kernels.relax, choice, state, step, stop, norm2)

    def order(self, first: int, count: int) -> Array:
        rows = np.empty(count, np.uint32)
        return rows[: self._call(self._kernels.fill, self.choice(first, count), self._unread, rows)]

    def _call(self, kernel: Any, *arguments: Any) -> Any:
        try:
            return kernel(*arguments)
        except _NoRowError as error:
            raise InputError(
                f"The rule “{self.name}” returned {error.args[0]!r:.60}. "
                f"It must return a row: a whole number from 0 to {self.run.A.m - 1}."
            ) from None
        except (Exception, SystemExit) as error:
            raise raised(f"The rule “{self.name}”", error, self.function.python) from error

    def _row_in_python(self, s: Array, step: int) -> int:
        row = self.function.python(s, self._norms, step, self.run.rng, **self.values)
        if isinstance(row, bool) or not isinstance(row, Integral) or not 0 <= int(row) < len(s):
            raise _NoRowError(row.item() if isinstance(row, np.generic) else row)
        return int(row)

    def _fill_in_python(self, choice: Any, s: Array, rows: Array) -> int:
        first, deadline = choice[1], time.monotonic() + _TURN
        for step in range(len(rows)):
            rows[step] = self._row_in_python(s, first + step)
            if time.monotonic() > deadline:
                return step + 1
        return len(rows)

    def _relax_in_python(
        self, choice: Any, state: State, step: int, stop: int, norm2: float
    ) -> Reached:
        first, last, s = choice[1], self._last, state.s[: self.run.A.m]
        order, deadline = np.empty(stop, np.uint32), time.monotonic() + _TURN
        while step < stop and norm2 > state.goal:
            if last[0] != step:
                last[:] = step, self._row_in_python(_read_only(s, self.run.A.dtype), first + step)
            order[step] = last[1]
            step, norm2, missing = ListedRule.relax(order, state, step, step + 1, norm2)
            if missing >= 0 or time.monotonic() > deadline:
                return step, norm2, missing
        return step, norm2, -1


def _kernels_around(function: Any) -> _Kernels:
    @njit(**CHECKED)
    def checked(s: Array, norms: Array, step: int, rng: Any, values: Any) -> np.int64:
        row = function(s, norms, step, rng, values)
        if row is None:
            raise _NoRowError(None)
        whole = np.int64(+row)  # the sign tells Numba that it is not None
        if not 0 <= whole < len(s):
            raise _NoRowError(whole)
        return whole

    def pick(choice: Any, s: Array, norm2: float, step: int) -> int:
        norms, first, rng, values, last = choice
        if last[0] != step:
            last[0], last[1] = step, checked(s[: len(norms)], norms, first + step, rng, values)
        return last[1]

    inlined_pick = inlined(pick)

    @uncached_kernel
    def steps(choice: Any, state: State, step: int, stop: int, norm2: float) -> Reached:
        return relax(inlined_pick, choice, state, step, stop, norm2)

    @uncached_kernel
    def fill(choice: Any, s: Array, rows: Array) -> int:
        norms, first, rng, values, _ = choice
        for step in range(len(rows)):
            rows[step] = checked(s, norms, first + step, rng, values)
        return len(rows)

    return _Kernels(steps, fill)


def _read_only(values: Array, dtype: Any) -> Array:
    copy = values.astype(dtype)
    copy.flags.writeable = False
    return copy
