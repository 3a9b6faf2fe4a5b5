"""What a running solve reports. Events come a few hundredths of a second apart, or faster."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TypeAlias, TypeVar

from kaczlab.common.arrays import Array
from kaczlab.solvers.result import Result


class Phase(StrEnum):
    GRAM = "forming AAᵀ"
    FACTORISING = "factorising"
    TUNING = "tuning"
    ITERATING = "iterating"
    CHECKING = "checking whether a solution exists"
    VERIFYING = "checking x by a second solve"
    SHORTENING = "finding the shortest x"


@dataclass(frozen=True, slots=True)
class Progress:
    """A sign of life from a long phase, and a chance to stop. `fraction` is None if unknown."""

    phase: Phase
    fraction: float | None = None


@dataclass(frozen=True, slots=True)
class TuningPoint:
    """The relative residual left by `max_inner` steps with this ω, in one repeat of the sweep."""

    repeat: int
    omega: float
    residual: float
    max_inner: int


@dataclass(frozen=True, slots=True)
class OuterStep:
    """One entry of the history. `solution()` forms this step's x, until the solve moves on.

    `change` is empty, unless this step is the first after a restart or of a new stage. It then
    says so in a few words.
    """

    outer: int
    inner: int
    residual: float
    seconds: float
    operations: float
    solution: Callable[[], Array] = field(repr=False, compare=False)
    change: str = ""


Event: TypeAlias = Progress | TuningPoint | OuterStep | Result

T = TypeVar("T")
# A computation that reports as it goes and then returns a T: call it with `yield from`.
Steps: TypeAlias = Generator[Event, None, T]


def finish(steps: Steps[T]) -> T:
    """Run a computation to its end with nobody listening."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
