"""What a solve does inside its outer steps, for those who want to show it."""

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.system import System


class Observer:
    """An ordinary solve has none. All is in the units and rows of the `System`, and is only lent:
    the observer copies what it keeps. A step's calls come before its `OuterStep` event."""

    single_steps = False  # whether it wants `moved`, and double precision throughout

    def start(self, system: System) -> None:
        """The solve begins."""

    def cycle(self, x0: Array, flexible: bool) -> None:
        """GMRES starts, or restarts, from x0 with an empty basis."""

    def rows(self, rows: Array) -> None:
        """The inner iteration has projected onto these rows, in this order. Tuning is not told."""

    def moved(self, z: Array) -> None:
        """An iteration that does not work on the residual has taken one step, to this z."""

    def direction(self, v: Array, z: Array, omega: float | None, cap: int | None) -> None:
        """The inner iteration has made z from v, with this ω and ℓmax."""

    def column(self, h: Array, y: Array) -> None:
        """H̄ has gained the column h, and y is now best."""
