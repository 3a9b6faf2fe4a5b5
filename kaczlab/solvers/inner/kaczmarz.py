"""A Kaczmarz-type inner iteration: any row rule, with the η stop of the paper's Algorithm 3.1."""

from functools import cached_property

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.events import Phase, Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.gram.cache import Gram, padded, working_dtype
from kaczlab.solvers.inner.base import Approximation, Inner
from kaczlab.solvers.inner.projections import project
from kaczlab.solvers.inner.rules.base import BlindRule, Rule

_LARGEST_CHUNK = 8192


class Kaczmarz(Inner):
    def __init__(self, run: Run, rule: type[Rule], dtype: np.dtype | None = None) -> None:
        super().__init__(run)
        self._dtype = dtype or working_dtype(run.A, run.options.eta)
        self.rule = rule(run, self._dtype)
        self.random = rule.random
        self._s = padded(np.zeros(run.A.m), self._dtype)
        self._picked = np.empty(_LARGEST_CHUNK, np.uint32)
        self._exhausted = float(np.finfo(self._dtype).eps) ** 2  # ‖s‖² is all rounding by then

    @cached_property
    def gram(self) -> Gram:
        run, key = self._run, (Gram, self._dtype)
        if key not in run.shared:
            with run.clock.during(Phase.GRAM):
                run.shared[key] = Gram(run.A, self._dtype, run.options.memory // 2)
        return run.shared[key]

    @cached_property
    def _chunk(self) -> int:
        """Steps between two progress events. A scan of s is vectorised, hence the 8."""
        return int(np.clip(8 * SLICE // self.rule.adapt(self.gram), 1, _LARGEST_CHUNK))

    @cached_property
    def step_cost(self) -> float:
        A = self._A
        return costs.tracked_step(A.m, A.row_length, self.gram.density, self.rule.passes)

    def usable_cap(self, cap: int, tuned: bool) -> int:
        return max(cap, self.rule.least_cap()) if tuned else cap

    def residual_of(self, v: Array, z: Array) -> float:
        if isinstance(self.rule, BlindRule):  # which may have done without s
            return super().residual_of(v, z)
        return norm(self._s)

    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        if eta == 0 and visits is None and isinstance(self.rule, BlindRule):
            return self._project(v, omega, cap)
        return self._relax(v, omega, cap, eta, visits)

    def _relax(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None
    ) -> Steps[Approximation]:
        A, rule = self._A, self.rule
        self._s[: A.m] = v
        moves = np.zeros(A.m, A.dtype)
        observer = None if visits is None else self._run.observer
        visits = np.zeros(A.m, np.int64) if visits is None else visits
        goal = max(eta * eta, self._exhausted)
        state = (self.gram.stored, self._s, moves, visits, self._picked, omega, goal)
        done, norm2 = 0, 1.0
        while done < cap and norm2 > goal:
            if done:
                yield self._run.progress()
            count = min(cap - done, self._chunk)
            choice = rule.choice(done, count)
            step, norm2, missing = rule.relax(choice, state, 0, count, norm2)
            while missing >= 0:
                yield from self.gram.supply(self._run, missing)
                step, norm2, missing = rule.relax(choice, state, step, count, norm2)
            if observer:
                observer.rows(self._picked[:step])
            done += step
        return Approximation(A.adjoint_times(moves * A.inverse_norms2), done)

    def _project(self, v: Array, omega: float, cap: int) -> Steps[Approximation]:
        """With no η to watch for, a blind rule has no use for the residual."""
        A = self._A
        z, u = np.zeros(A.n, A.dtype), np.zeros(A.m, A.dtype)
        chunk = 1 + int(SLICE / (A.row_length + 16))
        for done in range(0, cap, chunk):
            if done:
                yield self._run.progress()
            order = self.rule.choice(done, min(cap - done, chunk))
            project(A.rows, A.inverse_norms2, order, v, omega, z, u)
        return Approximation(z, cap)
