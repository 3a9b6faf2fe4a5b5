"""Björck and Elfving (BIT 19, 1979): a sweep down the rows, and one back up.

The rows are 1, …, m, m, …, 1. The two sweeps map the error e to Qe with Q Hermitian.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.inner.rules.cyclic import Cyclic


class Symmetric(Cyclic):
    sweeps = 2

    def cycle(self) -> Array:
        down = super().cycle()
        return np.concatenate([down, down[::-1]])
