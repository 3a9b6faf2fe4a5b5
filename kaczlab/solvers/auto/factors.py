"""The factorisations of the smaller Gram matrix of A: their prices, and the choice between them.

P is A if that is wide or square, and Aᴴ if it is tall. Prices are in the ticks of `forecast`.
"""

from enum import StrEnum
from functools import cached_property
from math import inf

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.auto.cholesky import CROWDED, Cholesky, entries
from kaczlab.solvers.auto.fill import Fill, forecast_fill, long_columns
from kaczlab.solvers.auto.forecast import OUTER_STEP, sweep_price, worth
from kaczlab.solvers.auto.sparse_factor import SparseFactor
from kaczlab.solvers.core.matrix import Matrix, single_precision
from kaczlab.solvers.core.operator import Operator
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Steps

Factor = Cholesky | SparseFactor


class Kind(StrEnum):
    SINGLE = "a dense factor in single precision"
    DOUBLE = "a dense factor"
    SPARSE = "a sparse factor"


# δ over the largest diagonal entry.
_SHIFT = {Kind.SINGLE: 1e-6, Kind.DOUBLE: 1e-12, Kind.SPARSE: 1e-12}
_SPEED = {Kind.SINGLE: 28, Kind.DOUBLE: 14, Kind.SPARSE: 1.6}  # multiply-adds a tick
_STEPS = {Kind.SINGLE: 6, Kind.DOUBLE: 2, Kind.SPARSE: 2}  # outer steps to expect
_LONGEST_CALL = 1e10  # ticks in a sparse factorisation, which cannot be stopped
_MARGIN = 1.3  # QDLDL orders by AMD, whose fill is near that of COLAMD but not the same


class Factors:
    """`kinds` are those still on offer. A factor takes at most half of the solve's memory."""

    def __init__(self, run: Run, A: Matrix, kinds: tuple[Kind, ...] = tuple(Kind)) -> None:
        self._run, self._A = run, A
        self.kinds = [] if isinstance(A, Operator) else list(kinds)
        self.tall, self._size = A.m > A.n, min(A.m, A.n)
        self._words = A.dtype.itemsize // 8  # 2 for a complex matrix
        self._memory = run.options.memory // 2
        self._analysed = False
        self._fill: Fill | None = None
        self._prices: dict[tuple[Kind, bool, int], float] = {}

    def pays(self, spent: float, remaining: float) -> bool:
        """Whether to factorise, given what an iteration has cost so far and may still cost."""
        if not worth(self.least_price(), spent, remaining):
            return False
        if self.cheapest() is Kind.SPARSE and not self._analysed:
            self._analyse()
        return worth(self.least_price(), spent, remaining)

    def least_price(self) -> float:
        return min(map(self._price, self.kinds), default=inf)

    def cheapest(self) -> Kind:
        return min(self.kinds, key=self._price)

    def step_price(self, kind: Kind) -> float:
        """An outer step with this factor."""
        solve = self.step_operations(kind) * self._words * (1 if kind is Kind.SPARSE else 0.25)
        return (1 + self.tall) * solve + 2 * sweep_price(self._A) + 3 * OUTER_STEP

    def step_operations(self, kind: Kind) -> float:
        """The multiply-adds in one solve."""
        return 2 * self._fill.entries if kind is Kind.SPARSE and self._fill else self._size**2

    def factorise(self, kind: Kind, S: Matrix) -> Steps[Factor]:
        """The factor for S, which is A with its rows or columns scaled."""
        run = self._run
        with run.clock.during(Phase.GRAM):
            yield run.progress()
            P, adjoint = (S.adjoint, S) if self.tall else (S, S.adjoint)
            factor: Factor
            if kind is Kind.SPARSE:
                assert self._fill
                factor, work = SparseFactor(self._long), self._fill.multiply_adds
            else:
                dtype = single_precision(S.dtype) if kind is Kind.SINGLE else S.dtype
                factor, work = Cholesky(self._size, dtype), self._size**3 / 6
            yield from factor.factorise(P, adjoint, _SHIFT[kind] * P.norms2.max())
        run.operations += work + (self._short_products if kind is Kind.SPARSE else self._products)
        return factor

    def _price(self, kind: Kind) -> float:
        """Forming and factorising, and a few steps with the factor."""
        key = kind, self._analysed, len(self.kinds)
        if key not in self._prices:
            sparse = kind is Kind.SPARSE
            self._prices[key] = self._sparse_price() if sparse else self._dense_price(kind)
        return self._prices[key]

    def _dense_price(self, kind: Kind) -> float:
        A, size = self._A, self._size
        if entries(size) * A.dtype.itemsize / (1 + (kind is Kind.SINGLE)) > self._memory:
            return inf
        forming = min(self._products, CROWDED**2 * size * A.m * A.n / 2)
        forming += 12 * A.nonzeros + size**2 + 20 * OUTER_STEP
        elimination = self._words**2 * size**3 / 6 / _SPEED[kind]
        return self._words * forming + elimination + _STEPS[kind] * self.step_price(kind)

    def _sparse_price(self) -> float:
        """Before the analysis this is a low guess, which includes the analysis."""
        A, words = self._A, self._words
        if self._spare_memory < 0:
            return inf
        longest = min(_LONGEST_CALL, 0.3e9 * (self._run.options.time_limit or inf))
        ordering = 100 * A.nonzeros + 200 * (A.m + A.n) + 20 * OUTER_STEP
        price = words**2 * (0.6 * ordering + 15 * min(self._short_products, self._size**2))
        if not self._analysed:
            price += ordering
            dense = min((self._dense_price(k) for k in self.kinds if k != Kind.SPARSE), default=inf)
            # The analysis is lost if the factor turns out full, as that of a crowded PPᴴ will.
            gain = 1 + 10 * min(self._short_products / self._size**2, 0.2)
            return price if price <= min(longest, dense / gain) else inf
        if self._fill is None:
            return inf
        price += words**3 * self._fill.multiply_adds / _SPEED[Kind.SPARSE]
        return (
            price + _STEPS[Kind.SPARSE] * self.step_price(Kind.SPARSE) if price <= longest else inf
        )

    def _analyse(self) -> None:
        with self._run.clock.during(Phase.GRAM):
            P = self._A.adjoint if self.tall else self._A
            # QDLDL takes 16 bytes for an entry of the factor.
            most = self._spare_memory / (16 * _MARGIN * self._words**2)
            self._analysed, self._fill = True, forecast_fill(P.csr, self._long, most)

    @cached_property
    def _spare_memory(self) -> float:
        """What the ordering, and the copies of PPᴴ on its way into QDLDL, leave for the factor."""
        A = self._A
        gram = min(self._short_products, self._size**2 / 2)
        return self._memory - self._words**2 * 60 * max(gram + self._size, A.nonzeros + A.m + A.n)

    @cached_property
    def _lengths(self) -> Array:
        """Of the columns of P."""
        csr = self._A.csr
        return np.diff(csr.indptr) if self.tall else np.bincount(csr.indices, minlength=self._A.n)

    @cached_property
    def _long(self) -> Array:
        return long_columns(self._lengths, self._size)

    @cached_property
    def _products(self) -> float:
        return _triangles(self._lengths)

    @cached_property
    def _short_products(self) -> float:
        return _triangles(self._lengths[~self._long])


def _triangles(lengths: Array) -> float:
    """The multiply-adds in one triangle of PPᴴ, for columns of these lengths."""
    return float((lengths * (lengths + 1.0)).sum() / 2)
