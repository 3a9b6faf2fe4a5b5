"""What a row rule provides."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.gram.cache import Gram
from kaczlab.solvers.inner.relax import Reached, State, relax


class Rule(ABC):
    random: ClassVar[bool] = False
    passes: ClassVar[int] = 1  # over the residual in each step, for the cost model
    sweeps: ClassVar[int] = 1  # after which a fixed order repeats
    few_steps: ClassVar[int | None] = None  # in place of the inner iteration's
    reads_residual: ClassVar[bool] = True
    slow = False  # whether it runs as Python, so that any number of steps may take long
    draws = 1  # numbers that `choice` holds for each step
    relax: Any  # a kernel that calls `relax` with this rule's `pick`

    def __init__(self, run: Run, dtype: np.dtype) -> None:
        """`dtype` is that of the residual which the rule will see."""
        self.run, self.dtype = run, dtype

    @abstractmethod
    def choice(self, first: int, count: int) -> Any:
        """What `pick` needs for `count` steps from step `first` on, random numbers included."""

    def order(self, first: int, count: int) -> Array:
        """The rows of these steps as uint32, from a rule that does not read the residual."""
        raise NotImplementedError

    def forget(self) -> None:
        """All of s is new."""
        return

    def adapt(self, gram: Gram) -> int:
        """Prepare for steps with this AAᵀ. Returns a step's cost, as a scan of so many entries."""
        return self.run.A.m + 64 * self.draws

    def least_cap(self) -> int:
        """The smallest ℓmax that the tuner may settle on."""
        return 1

    def odds(self, s: Array) -> Array | None:
        """For display: each row's probability at residual s, if the rule draws from them."""
        return None

    def thresholds(self, s: Array) -> Array | None:
        """For display: the |sᵢ| that each row must reach to be a candidate, if there is a bar."""
        return None


@inlined
def _listed(order: Array, s: Array, norm2: float, step: int) -> int:
    return order[step]


@kernel
def _relax_listed(order: Array, state: State, step: int, stop: int, norm2: float) -> Reached:
    return relax(_listed, order, state, step, stop, norm2)


class ListedRule(Rule):
    """A rule whose rows can be listed beforehand, as it does not read the residual."""

    reads_residual = False
    relax = staticmethod(_relax_listed)

    def choice(self, first: int, count: int) -> Array:
        return self.order(first, count)
