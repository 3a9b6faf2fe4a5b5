"""An inner iteration: steps that improve z for Az = v, and what the outer loops make of them."""

from abc import ABC, abstractmethod
from collections.abc import Generator
from typing import NamedTuple, TypeAlias

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.events import Event, Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.stop_tests import GrowthTest, ResidualTest

# A generator whose local variables are the iteration's state. It is sent a number of row steps,
# takes about so many, and yields how many it took. Its first 0 only says that it is ready. It may
# also yield an event, and it returns if it can move no further.
Walk: TypeAlias = Generator[int | Event, int, None]

_SOLVED = 1e-14  # past this ‖v − Az‖, an adaptive step would divide rounding by rounding


class Approximation(NamedTuple):
    z: Array
    steps: int
    terms: float = 0.0  # the size of the terms that were summed to give z, where it is known


class Inner(ABC):
    random = False  # whether two runs on the same v differ
    adaptive = True  # whether a step's length is computed, so that it may diverge or reach 0 / 0
    few_steps = 1000  # a tuned ℓmax below this is raised if GMRES breaks down
    sweeps = 1  # from one test of η to the next

    def __init__(self, run: Run) -> None:
        self._run, self._A = run, run.A
        self.goal = 0.0  # a walk that has the residual at hand ends at this ‖v − Az‖
        self._unreported = 0.0  # operations since the last event

    @property
    def step_cost(self) -> float:
        """Operations per row step, by the paper's model."""
        return costs.projection(self._A.row_length)

    @abstractmethod
    def walk(self, v: Array, z: Array, omega: float, visits: Array | None) -> Walk:
        """Improve z in place, from z = 0 and for a v of length 1.

        If given, `visits` is raised by one for each use of a row. Tuning gives none.
        """

    def begin(self, v: Array, omega: float, visits: Array | None) -> tuple[Array, Walk]:
        z = np.zeros(self._A.n, self._A.dtype)
        walk = self.walk(v, z, omega, visits)
        next(walk)
        return z, walk

    def advance(self, walk: Walk, z: Array, count: int) -> Steps[int]:
        """Take at least `count` row steps, or all that are left. Returns how many."""
        observer, cost, done = self._run.observer, self.step_cost + 16, 0
        watcher = observer if observer and observer.single_steps else None
        most = 1 if watcher else 1 + int(SLICE / cost)
        while done < count:
            try:
                taken = walk.send(min(count - done, most))
            except StopIteration:
                break
            if not isinstance(taken, int):
                yield taken
                continue
            done += taken
            if watcher and taken:
                watcher.moved(z)
            self._unreported += taken * cost
            if self._unreported >= SLICE:
                self._unreported = 0.0
                yield self._run.progress()
        return done

    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        """Iterate on Az = v from z = 0, for `cap` steps or until ‖v − Az‖ ≤ η‖v‖. ‖v‖ is 1.

        η is tested once for every m row steps, which costs at most half as much as they do.
        """
        z, walk = self.begin(v, omega, visits)
        if not (eta or self.adaptive):
            return Approximation(z, (yield from self.advance(walk, z, cap)))
        A, done = self._A, 0
        reached = ResidualTest(A, v, max(eta, _SOLVED))
        growth = GrowthTest(A, v) if self.adaptive else None
        while done < cap:
            wanted = min(self.sweeps * A.m, cap - done)
            taken = yield from self.advance(walk, z, wanted)
            done += taken
            if growth:
                growth.check(z, done)
            if taken < wanted or done >= cap or reached.holds(z):
                break
        self._run.operations += reached.rows_read * A.row_length
        return Approximation(z, done)

    def residual_of(self, v: Array, z: Array) -> float:
        """‖v − Az‖ for the z that `apply` returned last."""
        return norm(v - self._A.times(z))

    def usable_cap(self, cap: int, tuned: bool) -> int:
        """The ℓmax to run with, when this one was asked for or found."""
        return cap
