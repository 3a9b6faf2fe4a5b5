"""Kaczmarz (1937): the rows in turn. The paper's Algorithm 2.4."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.inner.rules.base import ListedRule


class Cyclic(ListedRule):
    """As published: from the first row again in every outer step."""

    few_steps = 100  # a longer ℓmax stays, so that K fails where it does in the paper

    def __init__(self, run: Run, dtype: np.dtype) -> None:
        super().__init__(run, dtype)
        self._cycle = self._repeated = self.cycle()

    def cycle(self) -> Array:
        return np.arange(self.run.A.m, dtype=np.uint32)

    def order(self, first: int, count: int) -> Array:
        first %= len(self._cycle)
        if first + count > len(self._repeated):
            self._repeated = np.tile(self._cycle, 2 + count // len(self._cycle))
        return self._repeated[first : first + count]

    def least_cap(self) -> int:
        # Fewer rows than this cannot span the row space of a matrix of full rank.
        return min(self.run.A.m, self.run.A.n)


class Carried(Cyclic):
    """Each outer step takes up the cycle where the last one left it."""

    def order(self, first: int, count: int) -> Array:
        return super().order(self.run.inner + first, count)

    def least_cap(self) -> int:
        return 1
