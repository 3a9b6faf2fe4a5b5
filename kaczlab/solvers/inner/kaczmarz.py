"""A row rule that works on the residual, with the η stop of the paper's Algorithm 3.1."""

from functools import cached_property

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.events import Phase, Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.gram.cache import Gram, padded, working_dtype
from kaczlab.solvers.inner.base import Approximation, Inner, Walk
from kaczlab.solvers.inner.projections import Projections
from kaczlab.solvers.inner.relax import State
from kaczlab.solvers.inner.rules.base import ListedRule, Rule

_LARGEST_CHUNK = 8192
# Alone, s is formed anew once ‖s‖² has fallen by this factor, and after so many sweeps' worth of
# steps. Its recurrence, which may be in single precision, has then lost few digits.
_FALL, _SWEEPS = 1e-4, 4


class Kaczmarz(Inner):
    adaptive = False

    def __init__(self, run: Run, rule: type[Rule], dtype: np.dtype | None = None) -> None:
        super().__init__(run)
        exact = run.observer and run.observer.single_steps
        self._dtype = dtype or (run.A.dtype if exact else working_dtype(run.A, run.options.eta))
        self.rule = rule(run, self._dtype)
        self.random, self.few_steps = rule.random, rule.few_steps or self.few_steps
        self._s = padded(np.zeros(run.A.m), self._dtype)
        self._picked = np.empty(_LARGEST_CHUNK, np.uint32)
        self._exhausted = float(np.finfo(self._dtype).eps) ** 2  # ‖s‖² is all rounding by then
        # With no η to watch for, as in tuning, a listed rule has no use for the residual.
        self._direct = Projections(run, self.rule) if isinstance(self.rule, ListedRule) else None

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
        return super().residual_of(v, z) if self._direct else norm(self._s)

    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        """The residual is at hand, so η is tested in every step."""
        if self._direct and eta == 0 and visits is None:
            return self._direct.apply(v, omega, cap, eta)
        return self._apply(v, omega, cap, eta, visits)

    def walk(self, v: Array, z: Array, omega: float, visits: Array | None) -> Walk:
        A, done, r = self._A, 0, v
        count = yield 0
        while (size := norm(r)) > self.goal:
            state = self._state(r / size, omega, max(_FALL, (self.goal / size) ** 2), visits)
            norm2, end = 1.0, done + _SWEEPS * A.m
            while norm2 > state.goal and done < end:
                taken, norm2 = yield from self._relax(state, done, count, norm2, visits)
                z += A.adjoint_times(state.moves * (size * A.inverse_norms2))
                state.moves[:] = 0
                done += taken
                count = yield taken
                if self.rule.slow:
                    count = yield self._run.progress()
            r = v - A.times(z)

    def _apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None
    ) -> Steps[Approximation]:
        state = self._state(v, omega, max(eta * eta, self._exhausted), visits)
        done, norm2 = 0, 1.0
        while done < cap and norm2 > state.goal:
            if done:
                yield self._run.progress()
            taken, norm2 = yield from self._relax(state, done, cap - done, norm2, visits)
            done += taken
        return Approximation(self._A.adjoint_times(state.moves * self._A.inverse_norms2), done)

    def _state(self, s: Array, omega: float, goal: float, visits: Array | None) -> State:
        A = self._A
        self._s[: A.m] = s
        self.rule.forget()
        visits = np.zeros(A.m, np.int64) if visits is None else visits
        moves = np.zeros(A.m, A.dtype)
        return State(self.gram.stored, self._s, moves, visits, self._picked, omega, goal)

    def _relax(
        self, state: State, done: int, count: int, norm2: float, visits: Array | None
    ) -> Steps[tuple[int, float]]:
        """Up to `count` steps, fewer if that many take long. Returns their number and ‖s‖²."""
        rule, count = self.rule, min(count, self._chunk)
        choice = rule.choice(done, count)
        step, norm2, missing = rule.relax(choice, state, 0, count, norm2)
        while missing >= 0:
            yield from self.gram.supply(self._run, missing)
            step, norm2, missing = rule.relax(choice, state, step, count, norm2)
        if visits is not None and self._run.observer:
            self._run.observer.rows(self._picked[:step])
        return step, norm2
