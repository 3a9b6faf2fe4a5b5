"""NE-SOR: whole cyclic sweeps of Kaczmarz steps (the paper's Algorithm 2.2)."""

from kaczlab.solvers.core.run import Run
from kaczlab.solvers.inner.projections import Sweeps
from kaczlab.solvers.inner.rules.cyclic import Cyclic


class NeSor(Sweeps):
    def __init__(self, run: Run) -> None:
        super().__init__(run, Cyclic)
