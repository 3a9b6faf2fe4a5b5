"""A user's generator as an inner iteration, and the system that it is given."""

import time
from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from types import FunctionType
from typing import Any, TypeVar

import numpy as np
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Matrix, norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.inner.base import Inner, Walk
from kaczlab.solvers.inner.projections import count_visits, project
from kaczlab.solvers.user_rules.failures import raised

T = TypeVar("T")

_TURN = 0.02  # seconds after which the solve reports its progress, and can be stopped


@kernel
def _all_below(rows: Array, m: int) -> bool:
    outside = False
    for i in rows:
        outside |= (i < 0) | (i >= m)
    return not outside


class UserSystem:
    """The matrix of Az = v, without its zero rows and up to a common factor.

    `A` is a SciPy CSR array of `m` rows and `n` columns, and `norms` has the rows' lengths.
    """

    def __init__(self, A: Matrix) -> None:
        self.m, self.n, self.norms = A.m, A.n, np.sqrt(A.norms2)
        self._A, self._moves = A, np.zeros(A.m, A.dtype)
        self._once: dict[Hashable, Any] = {}
        self._visits: Array | None = None

    @cached_property
    def A(self) -> csr_array:
        return self._A.csr.copy()  # the solver's own may share memory with the caller's

    def project(self, z: Array, v: Array, rows: Any, omega: float = 1.0) -> None:
        """Take a Kaczmarz step on z, in place, for each of these rows in turn."""
        A, order = self._A, np.asarray(rows).ravel()
        if not (isinstance(z, np.ndarray) and z.shape == (A.n,) and z.dtype == A.dtype):
            raise ValueError(f"system.project needs a z of {A.n} entries of the type {A.dtype}")
        if np.shape(v) != (A.m,):
            raise ValueError(f"system.project needs a v of {A.m} entries")
        whole = order.dtype.kind in "iu" or not order.size
        if not (whole and _all_below(order.astype(np.int64), A.m)):
            raise ValueError(f"system.project needs rows from 0 to {A.m - 1}")
        order, v = order.astype(np.uint32), np.asarray(v).astype(A.dtype, "C", "safe", copy=False)
        project(A.rows, A.inverse_norms2, order, v, float(omega), z, self._moves)
        if self._visits is not None:
            count_visits(order, self._visits)

    def once(self, function: Callable[..., T], *arguments: Hashable) -> T:
        """`function(system, *arguments)`, computed on the first call of a solve and then kept."""
        key = getattr(function, "__code__", function), arguments  # a lambda is new in each call
        if key not in self._once:
            self._once[key] = function(self, *arguments)
        return self._once[key]


@dataclass(frozen=True, eq=False)
class UserGenerator:
    function: FunctionType
    name: str
    keywords: Mapping[str, Any]
    random: bool
    passes: int


class UserIteration(Inner):
    def __init__(self, run: Run, generator: UserGenerator) -> None:
        super().__init__(run)
        self._generator, self.random = generator, generator.random
        self._subject = f"The iteration “{generator.name}”"
        self._system = UserSystem(run.A)
        self._reported = time.monotonic()
        run.null_part = np.inf  # z need not be a sum of rows, so x is checked at the end
        self._unmoved = f"{self._subject} never changed z. Change it in place, as in z += step."
        run.notes.append(self._unmoved)

    @property
    def step_cost(self) -> float:
        return self._generator.passes * self._A.row_length

    def walk(self, v: Array, z: Array, omega: float, visits: Array | None) -> Walk:
        run, generator = self._run, self._generator
        self._system._visits = visits
        steps = generator.function(self._system, v.copy(), z, omega, run.rng, **generator.keywords)
        count = yield 0
        while True:
            taken = 0
            while taken < count and not (taken and self._report_due()):
                taken += self._next(steps)
            self._check(z)
            if self._report_due():
                yield run.progress()
                self._reported = time.monotonic()
            count = yield taken

    def _report_due(self) -> bool:
        return time.monotonic() > self._reported + _TURN

    def _next(self, steps: Iterator[Any]) -> int:
        try:
            rows = next(steps)
        except StopIteration:
            raise InputError(
                f"{self._subject} ended. It must go on for ever, as in `while True:`; "
                "the solver stops it."
            ) from None
        except (Exception, SystemExit) as error:
            raise raised(self._subject, error, self._generator.function) from error
        if isinstance(rows, bool) or not isinstance(rows, int | Integral) or rows < 1:
            raise InputError(
                f"{self._subject} yielded {rows!r:.60}. It must yield the number of rows that it "
                "used: a whole number of at least 1."
            )
        return int(rows)

    def _check(self, z: Array) -> None:
        length = norm(z)
        if length != length:
            raise InputError(f"{self._subject} made z NaN. Look for a division of 0 by 0.")
        if length and self._unmoved in self._run.notes:
            self._run.notes.remove(self._unmoved)
