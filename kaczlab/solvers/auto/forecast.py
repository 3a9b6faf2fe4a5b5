"""What `auto` expects each way forward to cost, in ticks: about a nanosecond on one core.

Ticks are counted, not timed, so that one input always gives one result.
"""

from bisect import bisect_left
from functools import cached_property
from math import inf, log

from kaczlab.solvers.auto.cholesky import CROWDED
from kaczlab.solvers.auto.whole_block import factor_bytes, gram_products
from kaczlab.solvers.core.run import Run

_PYTHON = 15_000  # the bookkeeping of one outer step
_DENSE_SPEED = {True: 28, False: 14}  # multiply-adds a tick, in single and in double precision


class Prices:
    def __init__(self, run: Run) -> None:
        self._A, self._memory = run.A, run.options.memory
        self._size = min(run.A.m, run.A.n)
        self._words = run.A.dtype.itemsize // 8  # 2 for a complex matrix
        entry = 0.5 if run.A.nonzeros == run.A.m * run.A.n else 1.2  # full rows vectorise
        # One sweep, and also one step of LSQR.
        self.sweep = entry * self._words * run.A.nonzeros + 4 * run.A.m + run.A.n

    def block(self, single: bool) -> float:
        """Forming and factorising the whole block, and a few steps with it."""
        if factor_bytes(self._A, single) > self._memory // 2:
            return inf
        elimination = self._words**2 * self._size**3 / 6 / _DENSE_SPEED[single]
        return self._words * self._forming + elimination + 3 * self.block_step

    @cached_property
    def block_step(self) -> float:
        return 0.25 * self._words * self._size**2 + 2 * self.sweep + 3 * _PYTHON

    @cached_property
    def _forming(self) -> float:
        A = self._A
        products = min(gram_products(A), CROWDED**2 * self._size * A.m * A.n / 2)
        return products + 12 * A.nonzeros + self._size**2 + 20 * _PYTHON


class Forecast:
    """Follows one stage of a solve, in which m inner steps cost `price`."""

    def __init__(self, run: Run, price: float) -> None:
        self._run, self._price = run, price
        self._outer, self._inner = run.outer, run.inner
        self._spent, self._levels = [0.0], [log(run.history[-1][0])]

    @property
    def steps(self) -> int:
        return len(self._spent) - 1

    @property
    def spent(self) -> float:
        return self._spent[-1]

    def update(self) -> None:
        """Take in the outer step that was reported last."""
        run = self._run
        sweeps = (run.inner - self._inner) / run.A.m
        self._spent.append(sweeps * self._price + (run.outer - self._outer) * _PYTHON)
        self._levels.append(min(self._levels[-1], log(run.history[-1][0] or 1e-300)))

    def remaining(self) -> float:
        """The ticks to the tolerance, if each doubling of the work gains as the last two did.

        Linear convergence gains twice as much in each doubling, a power law the same.
        """
        quarter, half, now = (self._level(self.spent * share) for share in (0.25, 0.5, 1))
        gain, needed = half - now, now - log(self._run.options.rtol)
        if gain <= 0:
            return inf
        growth = min(max(gain / max(quarter - half, 1e-9), 1.3), 2.0)
        doublings = log(1 + max(needed, 0) * (growth - 1) / (gain * growth)) / log(growth)
        return self.spent * (2 ** min(doublings, 60) - 1)

    def _level(self, spent: float) -> float:
        k = max(bisect_left(self._spent, spent), 1)
        share = (self._spent[k] - spent) / (self._spent[k] - self._spent[k - 1])
        return self._levels[k] + share * (self._levels[k - 1] - self._levels[k])
