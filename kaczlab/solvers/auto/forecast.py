"""What an iteration has cost and is expected to cost, in ticks: about a nanosecond on one core.

Ticks are counted, not timed, so that one input always gives one result. The prices are fitted to
the times of single steps, and the caps to whole solves, on the matrices of `benchmarks.data`.
"""

from bisect import bisect_left
from math import inf, log

from kaczlab.solvers.core.matrix import Matrix

OUTER_STEP = 15_000  # the records of one outer step, in Python


def sweep_price(A: Matrix) -> float:
    """One sweep, and also one step of LSQR."""
    entry = 0.5 if A.nonzeros == A.m * A.n else 1.2  # full rows vectorise
    return entry * (A.dtype.itemsize // 8) * A.nonzeros + 4 * A.m + A.n


def worth(price: float, spent: float, remaining: float) -> bool:
    """Whether to pay a price that ends an iteration, given its cost so far and still to come.

    Paying once as much has been spent never costs more than twice the best choice (Karlin, Manasse,
    Rudolph and Sleator, Algorithmica 3, 1988). A forecast may pay earlier, with a margin.
    """
    return price < inf and (spent > price or remaining > 1.5 * price)


def capped(remaining: float, spent: float, sweep: float) -> float:
    """How much of LSQR's forecast to act on. A slow start often ends in fast convergence.

    After a few steps it may claim 30 times their cost, and after many only about 5 times.
    """
    return min(remaining, 30 * spent, 400 * sweep + 5 * spent)


class Forecast:
    """Follows a quantity, such as ‖r‖, which one stage of a solve drives down from `start`."""

    def __init__(self, start: float) -> None:
        self._spent, self._levels = [0.0], [log(start or 1e-300)]

    @property
    def steps(self) -> int:
        return len(self._spent) - 1

    @property
    def spent(self) -> float:
        return self._spent[-1]

    def update(self, price: float, value: float) -> None:
        """Take in one more outer step, whose inner steps had this price."""
        self._spent.append(self.spent + price + OUTER_STEP)
        self._levels.append(min(self._levels[-1], log(value or 1e-300)))

    def remaining(self, goal: float) -> float:
        """The ticks to the goal, if each doubling of the work gains as the last two did.

        Linear convergence gains twice as much in each doubling, a power law the same.
        """
        quarter, half, now = (self._level(self.spent * share) for share in (0.25, 0.5, 1))
        gain, needed = half - now, now - log(goal or 1e-300)
        if gain <= 0:
            return inf
        growth = min(max(gain / max(quarter - half, 1e-9), 1.3), 2.0)
        doublings = log(1 + max(needed, 0) * (growth - 1) / (gain * growth)) / log(growth)
        return self.spent * (2 ** min(doublings, 60) - 1)

    def _level(self, spent: float) -> float:
        k = max(bisect_left(self._spent, spent), 1)
        share = (self._spent[k] - spent) / (self._spent[k] - self._spent[k - 1])
        return self._levels[k] + share * (self._levels[k - 1] - self._levels[k])
