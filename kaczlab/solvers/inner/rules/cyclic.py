"""Kaczmarz (1937): the rows in turn. The paper's Algorithm 2.4."""

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.inner.rules.base import BlindRule


class Cyclic(BlindRule):
    """As published: from the first row again in every outer step."""

    def choice(self, first: int, count: int) -> Array:
        m = self.run.A.m
        return np.resize(np.arange(m, dtype=np.uint32), first % m + count)[first % m :]

    def least_cap(self) -> int:
        # Fewer rows than this cannot span the row space of a matrix of full rank.
        return min(self.run.A.m, self.run.A.n)


class Carried(Cyclic):
    """Each outer step takes up the cycle where the last one left it."""

    def choice(self, first: int, count: int) -> Array:
        return super().choice(self.run.inner + first, count)

    def least_cap(self) -> int:
        return 1
