"""What GMRES and the tuner need of an inner iteration."""

from abc import ABC, abstractmethod
from typing import NamedTuple

from kaczlab.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps


class Approximation(NamedTuple):
    z: Array
    steps: int


class Inner(ABC):
    random = False  # whether two runs on the same v differ

    def __init__(self, run: Run) -> None:
        self._run, self._A = run, run.A

    @property
    @abstractmethod
    def step_cost(self) -> float:
        """Operations per step, by the paper's model."""

    @abstractmethod
    def apply(
        self, v: Array, omega: float, cap: int, eta: float, visits: Array | None = None
    ) -> Steps[Approximation]:
        """Iterate on Az = v from z = 0, for `cap` steps or until ‖v − Az‖ ≤ η‖v‖. ‖v‖ is 1.

        If given, `visits` is raised by one for each projection onto a row.
        """

    def residual_of(self, v: Array, z: Array) -> float:
        """‖v − Az‖ for the z that `apply` returned last."""
        return norm(v - self._A.times(z))

    def usable_cap(self, cap: int, tuned: bool) -> int:
        """The ℓmax to run with, when this one was asked for or found."""
        return cap
