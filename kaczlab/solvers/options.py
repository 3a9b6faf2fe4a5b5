"""The settings of one solve, checked once."""

from dataclasses import dataclass
from math import inf
from numbers import Integral, Real
from typing import Any

from kaczlab.common.wording import LIBRARY, Wording
from kaczlab.errors import InputError

DEFAULT_MEMORY = 1_000_000_000


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `solve` and `lstsq`, which document them.

    A `noise_level`, ‖noise‖ / ‖b‖, makes a solve stop by the discrepancy principle.
    """

    eta: float = 0.1
    omega: float | None = None
    max_inner: int | None = None
    rtol: float = 1e-6
    maxiter: int = 2000
    seed: int = 0
    time_limit: float | None = None
    memory: int = DEFAULT_MEMORY
    sample: int = 16
    damp: float = 0.0  # only `lstsq` has this and the next
    rcond: float | None = None
    noise_level: float = 0.0
    wording: Wording = LIBRARY

    def __post_init__(self) -> None:
        checked: dict[str, float] = {
            "eta": check_between("eta", self.eta, 1),
            "rtol": check_between("rtol", self.rtol, inf),
            "maxiter": check_whole("maxiter", self.maxiter, 0),
            "seed": check_whole("seed", self.seed, 0),
            "memory": check_whole("memory", self.memory, 1),
            "sample": check_whole("sample", self.sample, 1),
            "damp": _check_not_negative("damp", self.damp),
            "noise_level": _check_not_negative("noise_level", self.noise_level),
        }
        if self.omega is not None:
            checked["omega"] = check_between("omega", self.omega, 2)
        if self.max_inner is not None:
            checked["max_inner"] = check_whole("max_inner", self.max_inner, 1)
        if self.rcond is not None:
            checked["rcond"] = _check_not_negative("rcond", self.rcond)
        if self.time_limit not in (None, 0, inf):
            checked["time_limit"] = check_between("time_limit", self.time_limit, inf)
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def check_between(name: str, value: Any, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < high:
        wanted = "a positive number" if high == inf else f"strictly between 0 and {high}"
        raise InputError(f"{name} must be {wanted}, not {value!r}.")
    return float(value)


def _check_not_negative(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) < inf:
        raise InputError(f"{name} must be zero or a positive number, not {value!r}.")
    return float(value)


def check_whole(name: str, value: Any, low: int) -> int:
    whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or int(value) < low:
        raise InputError(f"{name} must be a whole number of at least {low}, not {value!r}.")
    return int(value)
