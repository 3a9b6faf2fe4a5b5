"""The settings of one solve, checked once."""

from dataclasses import dataclass
from math import inf
from numbers import Integral, Real

from kaczlab.errors import InputError

DEFAULT_MEMORY = 1_000_000_000


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `solve`, which documents them."""

    eta: float = 0.1
    omega: float | None = None
    max_inner: int | None = None
    rtol: float = 1e-6
    maxiter: int = 2000
    seed: int = 0
    time_limit: float | None = None
    memory: int = DEFAULT_MEMORY
    sample: int = 16

    def __post_init__(self) -> None:
        self._between("eta", 1)
        self._between("rtol", inf)
        self._whole("maxiter", 0)
        self._whole("seed", 0)
        self._whole("memory", 1)
        self._whole("sample", 1)
        if self.omega is not None:
            self._between("omega", 2)
        if self.max_inner is not None:
            self._whole("max_inner", 1)
        if self.time_limit not in (None, inf):
            self._between("time_limit", inf)

    def _between(self, name: str, high: float) -> None:
        value = getattr(self, name)
        if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < high:
            wanted = "a positive number" if high == inf else f"strictly between 0 and {high}"
            raise InputError(f"{name} must be {wanted}, not {value!r}.")
        object.__setattr__(self, name, float(value))

    def _whole(self, name: str, low: int) -> None:
        value = getattr(self, name)
        whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
        if isinstance(value, bool) or not whole or int(value) < low:
            raise InputError(f"{name} must be a whole number of at least {low}, not {value!r}.")
        object.__setattr__(self, name, int(value))
