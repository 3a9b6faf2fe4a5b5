"""What a solve returns."""

from dataclasses import dataclass, field
from enum import StrEnum

from kaczlab.common.arrays import Array


class Status(StrEnum):
    """Why a solve ended. `Result.message` says the same in a sentence, with what to try next."""

    CONVERGED = "converged"
    MAXITER = "maxiter"
    INCONSISTENT = "inconsistent"
    STAGNATED = "stagnated"
    BREAKDOWN = "breakdown"
    DIVERGED = "diverged"
    TIME_LIMIT = "time-limit"
    STOPPED = "stopped"


@dataclass(frozen=True, eq=False)
class History:
    """One entry per outer step, from step 0. Counts and seconds are running totals.

    `residual` is the method's own estimate of ‖b − Ax‖ / ‖b‖, and the true value at convergence
    and before a restart. `operations` follows the paper's cost model.
    """

    residual: Array
    inner: Array
    seconds: Array
    operations: Array


@dataclass(frozen=True, eq=False)
class Tuning:
    """The ω sweep: `residuals[r, j]` is what repeat r left of the residual with `omegas[j]`.

    Both are empty if ω was given. `bounded` says that the search for ℓmax hit its bound
    before it reached η.
    """

    omegas: Array
    residuals: Array
    bounded: bool


@dataclass(frozen=True, eq=False)
class Result:
    """The best x that a solve saw, and how it got there.

    `residual` is the true ‖b − Ax‖ / ‖b‖. `seconds` is CPU time without compiling and callbacks;
    it contains `tuning_seconds` and `gram_seconds` (forming AAᵀ), which do not overlap. `omega`
    and `max_inner` are None where the method has none, or was stopped before it knew them.
    `plan` says in words what ran, which for ``auto`` is what it chose. `visits` counts the
    projections onto each row of A, tuning apart; `zero_rows` counts the rows set aside.
    `warnings` has those parts of `message` that say why a true answer may mislead.

    For an m × k b, x is n × k and `columns` has each column's own result. Counts and times are
    then sums, `residual` is the largest, and `converged` is true only if all columns converged.
    """

    x: Array = field(repr=False)
    status: Status
    message: str
    method: str
    plan: str
    residual: float
    outer: int
    inner: int
    omega: float | None
    max_inner: int | None
    seconds: float
    tuning_seconds: float
    gram_seconds: float
    zero_rows: int
    visits: Array = field(repr=False)
    history: History = field(repr=False)
    tuning: Tuning = field(repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    columns: tuple["Result", ...] = field(default=(), repr=False)

    @property
    def converged(self) -> bool:
        return self.status is Status.CONVERGED
