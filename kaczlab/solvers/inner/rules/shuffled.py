"""Each sweep in a new random order: step k of a sweep takes row π(k), for a permutation π.

This is sampling without replacement in "Survey of a Class of Iterative Row-Action Methods: The
Kaczmarz Method" (Ferreira and others).
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.inner.rules.base import ListedRule


class Shuffled(ListedRule):
    random = True
    _left: Array = np.empty(0, np.uint32)  # of the present sweep

    def order(self, first: int, count: int) -> Array:
        m, rows = self.run.A.m, self._left if first else self._left[:0]
        if len(rows) < count:
            sweeps = np.tile(np.arange(m, dtype=np.uint32), (-((len(rows) - count) // m), 1))
            rows = np.append(rows, self.run.rng.permuted(sweeps, axis=1, out=sweeps))
        self._left = rows[count:]
        return rows[:count]
