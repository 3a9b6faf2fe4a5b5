"""How large a matrix or a file may be."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from numbers import Real

from kaczlab.errors import InputError

UPLOAD_BYTES = 200_000_000


class TooLargeError(InputError):
    """A matrix or a file is past a limit."""


@dataclass(frozen=True)
class Limits:
    """Bounds that are checked before memory is taken."""

    entries: float = 50_000_000  # stored numbers: all of a dense matrix, the nonzeros of a sparse
    dimension: float = 10_000_000  # rows, or columns
    bytes: float = 2_000_000_000  # of a file, and of all that is unpacked from it

    def changed(self, changes: Mapping[str, float] | None) -> "Limits":
        """These limits, with those that the caller names replaced."""
        if not isinstance(changes, Mapping | None):
            raise InputError("The limits must be a mapping, such as {'entries': 1e8}.")
        for key, value in (changes or {}).items():
            if key not in asdict(self):
                raise InputError(f"There is no limit {key!r}, only {', '.join(asdict(self))}.")
            if not isinstance(value, Real) or not value > 0:
                raise InputError(f"The limit {key!r} must be a positive number, not {value!r}.")
        return replace(self, **(changes or {}))

    def check_matrix(self, rows: int, cols: int, entries: float) -> None:
        if min(rows, cols, entries) < 0:
            raise InputError("The size of the matrix is negative.")
        _check(max(rows, cols), self.dimension, "rows or columns", "dimension")
        _check(entries, self.entries, "entries", "entries")

    def check_bytes(self, size: int) -> None:
        _check(size, self.bytes, "bytes or more", "bytes")


DEFAULT_LIMITS = Limits()


def _check(amount: float, limit: float, unit: str, key: str) -> None:
    if amount > limit:
        raise TooLargeError(
            f"At {int(amount):,} {unit} this is past the limit of {limit:,.0f}, "
            f"which kaczlab.load(..., limits={{{key!r}: ...}}) can raise."
        )
