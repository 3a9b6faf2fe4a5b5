"""The records of one solve: its counts, its history and the best x so far."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.observer import Observer
from kaczlab.solvers.core.stops import ErrorStop
from kaczlab.solvers.core.system import System
from kaczlab.solvers.events import OuterStep, Progress, Steps, finish
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Tuning

# Kernels return to Python after about this many multiply-adds, so that a solve can be stopped.
SLICE = 4_000_000

_NULL_PART = 1e-7  # of ‖x − x₀‖: an estimate below this keeps the promise of 1e-6

Iterate = Callable[[], Steps[Array]]  # forms the x of one outer step


def known(x: Array) -> Iterate:
    """An iterate that is already formed."""
    return partial(_at_once, x)


def _at_once(x: Array) -> Steps[Array]:
    yield from ()
    return x


class Run:
    def __init__(self, system: System, options: Options, clock: Clock) -> None:
        self.system, self.options, self.clock = system, options, clock
        self.A = system.A
        self.observer: Observer | None = None
        self.target = system.target(options.rtol)
        self.error_stop: ErrorStop | None = None
        self.shared: dict[Any, Any] = {}  # what depends on A alone, for later solves with it
        self.columns = 1  # of b, that are still to be solved, this one included

        self.x = system.x0  # the best x so far, with its true residual r and ‖r‖
        self.r = system.b - self.A.times(self.x) if self.x.any() else system.b
        self.best = norm(self.r)
        self.null_part = 0.0  # an estimate for x − x₀; infinite if nothing is known
        self.latest: Iterate | None = None  # forms the x of the last step reported

        self.outer = self.inner = 0
        self.operations = 0.0
        self.visits = np.zeros(self.A.m, np.int64)
        self.history: list[tuple[float, int, float, float]] = []
        self.checks: list[tuple[int, float]] = [(0, self.best)]  # outer step, best ‖r‖ by then
        self.probed = False  # whether the system's consistency has been looked into

        self.plan = ""
        self.change = ""  # a restart or a new stage, which the next outer step reports
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.omega: float | None = None
        self.max_inner: int | None = None
        self.tuning = Tuning(np.empty(0), np.empty((0, 0)), bounded=False)
        self.fraction: float | None = None  # how far the present phase has come

    @cached_property
    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.options.seed)

    @property
    def solved(self) -> bool:
        return self.best <= self.target

    @property
    def shortest(self) -> bool:
        """Whether x − x₀ is known to lie in the row space."""
        if not self.null_part:
            return True
        length = norm(self.x - self.system.x0)
        return not length or self.null_part <= _NULL_PART * length

    @property
    def out_of_steps(self) -> bool:
        return self.outer >= self.options.maxiter

    @property
    def check_due(self) -> bool:
        """Whether to form x and its true residual. That costs a step, so it is done ever rarer."""
        last = self.checks[-1][0]
        return self.outer >= last + max(8, last // 8) or self.out_of_steps

    def offer(self, x: Array) -> float:
        """Return the true ‖b − Ax‖, and keep x if it is the best so far."""
        size = norm(self.offer_residual(x))
        return size if np.isfinite(size) else self.best

    def offer_residual(self, x: Array) -> Array:
        """The same, returning b − Ax."""
        r = self.system.b - self.A.times(x)
        if norm(r) < self.best:
            self.keep(x, r)
        self.checks.append((self.outer, self.best))
        return r

    def keep(self, x: Array, r: Array) -> None:
        """Make x, whose true residual is r, the one that the solve would return."""
        self.x, self.r, self.best = x.copy(), r, norm(r)

    def report(self, residual_norm: float, iterate: Iterate) -> OuterStep:
        """Enter the present outer step into the history."""
        self.latest = iterate
        entry = (self.system.relative(residual_norm), self.inner, self.clock.read())
        self.history.append((*entry, self.operations))
        step = len(self.history)
        change, self.change = self.change, ""

        def solution() -> Array:
            if len(self.history) != step or self.latest is None:
                raise RuntimeError("The solve has moved on: call solution() in the callback.")
            return self.system.restore(finish(self.latest()))

        residual, inner, seconds = entry
        return OuterStep(self.outer, inner, residual, seconds, self.operations, solution, change)

    def warn(self, text: str) -> None:
        """Say why the answer may mislead although it is true, and what to do."""
        self.warnings.append(text.strip())

    def begin_stage(self, name: str) -> None:
        if self.plan:
            self.change = f"New stage: {name}"
        self.plan += f", then {name}" if self.plan else name

    def conclude_step(self, estimate: float, iterate: Iterate, check: bool = False) -> Steps[None]:
        """Count an outer step, form its x if that is due, and report it.

        The true residual is reported only where the recurrence ends (`check`, or the tolerance is
        met). Elsewhere it would be a spike in a curve of estimates.
        """
        self.outer += 1
        check = check or estimate <= self.target
        if check or self.check_due:
            x = yield from iterate()
            true, iterate = self.offer(x), known(x)
            estimate = true if check or self.solved else estimate
        yield self.report(estimate, iterate)

    def progress(self) -> Progress:
        return Progress(self.clock.phase, self.fraction)
