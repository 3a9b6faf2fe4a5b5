"""What the gallery knows about each of its problems."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError


@dataclass(frozen=True)
class Parameter:
    """A number that the user may set. Its key is also its keyword and its key in a URL."""

    key: str
    label: str
    help: str
    default: float
    low: float
    high: float
    integer: bool = False
    log: bool = False  # best shown on a logarithmic slider

    def checked(self, value: float) -> float:
        fits = isinstance(value, Real) and self.low <= value <= self.high
        if not fits or (self.integer and value != int(value)):
            kind = "a whole number" if self.integer else "a number"
            raise InputError(
                f"{self.key} must be {kind} from {self.low:g} to {self.high:g}, not {value!r}."
            )
        return int(value) if self.integer else float(value)


@dataclass(frozen=True)
class Entry:
    """A family of matrices. ``build``, ``entries`` and ``image`` take the parameters by key."""

    name: str
    label: str
    group: str
    notice: str  # one sentence on what to notice
    parameters: tuple[Parameter, ...]
    build: Callable[..., MatrixLike]
    entries: Callable[..., float] | None = None  # foreseen, where the ranges allow very many
    image: Callable[..., Array] | None = None

    def settings(self, given: Mapping[str, float]) -> dict[str, float]:
        """Every parameter's value: the given one, checked, or else its default."""
        keys = [parameter.key for parameter in self.parameters]
        if unknown := [key for key in given if key not in keys]:
            known = ", ".join(keys) or "none"
            raise InputError(f"{self.name} has no parameter {unknown[0]!r} (it has {known}).")
        return {p.key: p.checked(given.get(p.key, p.default)) for p in self.parameters}
