"""How large a matrix or a file may be."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Real

from kaczlab.common.wording import LIBRARY, PAGE, Wording
from kaczlab.errors import InputError

UPLOAD_BYTES = 200_000_000
_KEYS = ("entries", "dimension", "bytes")


class TooLargeError(InputError):
    """A matrix or a file is past a limit."""


@dataclass(frozen=True)
class Limits:
    """Bounds that are checked before memory is taken."""

    entries: float = 50_000_000  # stored numbers: all of a dense matrix, the nonzeros of a sparse
    dimension: float = 10_000_000  # rows, or columns
    bytes: float = 2_000_000_000  # of a file, and of all that is unpacked from it
    wording: Wording = LIBRARY  # of the place where the input is given

    def changed(self, changes: Mapping[str, float] | None) -> "Limits":
        """These limits, with those that the caller names replaced."""
        if not isinstance(changes, Mapping | None):
            raise InputError("The limits must be a mapping, such as {'entries': 1e8}.")
        for key, value in (changes or {}).items():
            if key not in _KEYS:
                raise InputError(f"There is no limit {key!r}, only {', '.join(_KEYS)}.")
            if not isinstance(value, Real) or not value > 0:
                raise InputError(f"The limit {key!r} must be a positive number, not {value!r}.")
        return replace(self, **(changes or {}))  # type: ignore[arg-type]

    def check_matrix(self, rows: int, cols: int, entries: float) -> None:
        if min(rows, cols, entries) < 0:
            raise InputError("The size of the matrix is negative.")
        self.check("dimension", max(rows, cols), "rows or columns")
        self.check("entries", entries, "entries")

    def check_bytes(self, size: int) -> None:
        self.check("bytes", size, "bytes or more")

    def check(self, key: str, amount: float, unit: str) -> None:
        if amount > (limit := getattr(self, key)):
            cause = f"At {int(amount):,} {unit} this is past the limit of {limit:,.0f}."
            remedy = self.wording.advice(f"raise the limit {key!r} with {{limits}}")
            raise TooLargeError(f"{cause} {remedy}".strip())


DEFAULT_LIMITS = Limits()
PAGE_LIMITS = Limits(wording=PAGE)


class Budget:
    """The limits of one input, which all its matrices and all that is unpacked from it share."""

    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.held: float = 0  # entries of the matrices that are finished
        self._present: float = 0  # of the one that is being read
        self._unpacked: Counter[int] = Counter()  # bytes at each depth of archives

    def check_matrix(self, rows: int, cols: int, entries: float) -> None:
        self.limits.check_matrix(rows, cols, entries)
        if self.held + entries > self.limits.entries:
            self.limits.check("entries", self.held + entries, "entries in all its matrices")
        self._present = max(self._present, rows, cols, entries)  # an empty row has a pointer too

    def hold(self, copied: int = 0) -> None:
        """Count the matrix that was checked last, and so many entries more, as kept in memory."""
        self.held, self._present = self.held + self._present + copied, 0
        if copied:
            self.check_matrix(0, 0, 0)

    def count_unpacked(self, depth: int, size: int) -> None:
        self._unpacked[depth] += size
        self.limits.check_bytes(self._unpacked[depth])
