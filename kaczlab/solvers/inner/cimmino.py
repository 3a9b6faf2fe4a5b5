"""Cimmino (1938): one step along the mean of all m projections.

With s = v − Az, gᵢ = sᵢ / ‖αᵢ‖² and d = Aᴴg,

    z += ω (gᴴs / ‖d‖²) d.

This length is the line search of AIR Tools II (Hansen and Jørgensen, 2018), and needs no ‖A‖. It
is the averaged step, with all rows as one block.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.inner.averaged import Averaged


class Cimmino(Averaged):
    random = False

    def __init__(self, run: Run) -> None:
        super().__init__(run)
        self.size, self._rows = run.A.m, np.arange(run.A.m, dtype=np.uint32)

    def sweep(self) -> Array:
        return self._rows

    def usable_cap(self, cap: int, tuned: bool) -> int:
        return -(-cap // self.size) * self.size
