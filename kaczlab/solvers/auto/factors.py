"""The factorisations of the smaller Gram matrix of A: their prices, and the choice between them.

P is A if that is wide or square, and Aᴴ if it is tall. Prices are in the ticks of `forecast`. Their
coefficients are fitted to the times of each part on the matrices of `benchmarks.peers`.
"""

from collections.abc import Callable
from enum import StrEnum
from functools import cached_property
from math import inf
from typing import NamedTuple

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.auto.cholesky import NEARLY_FULL, Cholesky, panel_work
from kaczlab.solvers.auto.forecast import OUTER_STEP, sweep_price, worth
from kaczlab.solvers.auto.ordering import long_columns
from kaczlab.solvers.auto.pattern import Pattern, dense_entries, dense_pattern, sparse_pattern
from kaczlab.solvers.core.matrix import Matrix, single_precision
from kaczlab.solvers.core.operator import Operator
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Steps


class Kind(StrEnum):
    SINGLE = "a dense factor in single precision"
    DOUBLE = "a dense factor"
    SPARSE = "a sparse factor"


class _Precision(NamedTuple):
    shift: float  # δ over a typical diagonal entry: enough to outweigh the rounding in PPᴴ
    speed: float  # multiply-adds of BLAS in a tick
    steps: int  # of GMRES with such a factor, on most matrices


_SINGLE, _DOUBLE = _Precision(1e-6, 28, 6), _Precision(1e-12, 14, 2)
_ORDERING_BYTES = 60  # for each entry, row and column of P: its copies, and COLAMD's workspace
_TICKS_A_SECOND = 0.3e9  # on a slow processor


class Factor(NamedTuple):
    kind: Kind
    cholesky: Cholesky
    shift: float  # δ, for a Gram matrix with ones on its diagonal
    price: float  # of making it
    step_price: float  # of an outer step with it

    @property
    def operations(self) -> float:
        """The multiply-adds in a solve."""
        return 2 * self.cholesky.entries


class Factors:
    """The factor in use, and the kinds still on offer. One takes at most half of the memory.

    `scaled` gives the matrix to factorise, which is A with its rows or columns scaled. All
    right-hand sides of a solve use one `Factors`, and share the price of a factor.
    """

    def __init__(
        self, run: Run, A: Matrix, scaled: Callable[[], Matrix], kinds: tuple[Kind, ...]
    ) -> None:
        self.kinds = [] if isinstance(A, Operator) else list(kinds)
        self.factor: Factor | None = None
        self.tall, self._size = A.m > A.n, min(A.m, A.n)
        self._A, self._scaled = A, scaled
        self._words = A.dtype.itemsize // 8  # 2 for a complex matrix
        self._memory = run.options.memory // 2
        self._most_ticks = _TICKS_A_SECOND * (run.options.time_limit or inf)
        self._pattern: Pattern | None = None
        self._prices: dict[Kind, tuple[float, float]] = {}  # of making it, and of its steps

    def pays(self, run: Run, spent: float, remaining: float) -> bool:
        """Whether to factorise, given what an iteration has cost so far and may still cost."""
        if not worth(self.least_price(run), spent, remaining):
            return False
        if self._cheapest(run) is Kind.SPARSE and self._pattern is None:
            self._analyse(run)
        return worth(self.least_price(run), spent, remaining)

    def least_price(self, run: Run) -> float:
        return min((self._price(run, kind) for kind in self.kinds), default=inf)

    def factorise(self, run: Run) -> Steps[None]:
        """Make the cheapest factor. Only one in single precision leaves others on offer."""
        kind, self.factor = self._cheapest(run), None
        with run.clock.during(Phase.GRAM):
            yield run.progress()
            pattern = self._pattern if kind is Kind.SPARSE else dense_pattern(*self._sides())
            assert pattern
            dtype, precision = pattern.P.dtype, _SINGLE if kind is Kind.SINGLE else _DOUBLE
            cholesky = Cholesky(pattern, single_precision(dtype) if kind is Kind.SINGLE else dtype)
            typical = max(np.median(pattern.P.norms2), pattern.P.norms2.max() / 10)
            yield from cholesky.factorise(pattern, precision.shift * typical)
        run.operations += self._short_products if kind is Kind.SPARSE else self._products
        run.operations += panel_work(pattern.panels).sum()
        if kind is Kind.SINGLE:
            self.kinds.remove(kind)
        else:
            self.release()
        prices = self._prices[kind][0], self._step_price(kind, cholesky.entries)
        self.factor = Factor(kind, cholesky, precision.shift, *prices)

    def solve(self, v: Array) -> Steps[Array]:
        """(PPᴴ + δI)⁻¹v."""
        assert self.factor
        return self.factor.cholesky.solve(v)

    def release(self) -> None:
        """Free the factor, to leave room for another factorisation."""
        self.factor = self._pattern = None
        self.kinds = []

    def _step_price(self, kind: Kind, entries: float) -> float:
        solve = entries * self._words * (1.4 if kind is Kind.SPARSE else 0.5)
        return (1 + self.tall) * solve + 2 * sweep_price(self._A) + 3 * OUTER_STEP

    def _cheapest(self, run: Run) -> Kind:
        return min(self.kinds, key=lambda kind: self._price(run, kind))

    def _price(self, run: Run, kind: Kind) -> float:
        """For one right-hand side: its share of the factor, and its steps with it."""
        if kind not in self._prices:
            sparse = kind is Kind.SPARSE
            self._prices[kind] = (self._sparse_guess(), 0.0) if sparse else self._dense_prices(kind)
        making, steps = self._prices[kind]
        return making / run.columns + steps

    def _dense_prices(self, kind: Kind) -> tuple[float, float]:
        A, size, precision = self._A, self._size, _SINGLE if kind is Kind.SINGLE else _DOUBLE
        if dense_entries(size) * A.dtype.itemsize / (1 + (kind is Kind.SINGLE)) > self._memory:
            return inf, 0.0
        forming = min(self._products, NEARLY_FULL**2 * size * A.m * A.n / 2)
        forming += 12 * A.nonzeros + size**2 + 20 * OUTER_STEP
        making = self._words * forming + self._words**2 * size**3 / 6 / precision.speed
        return making, precision.steps * self._step_price(kind, size**2 / 2)

    def _sparse_guess(self) -> float:
        """The ordering, and a factor with little fill."""
        A = self._A
        ordering = 150 * A.nonzeros + 200 * (A.m + A.n) + 60 * OUTER_STEP
        guess = ordering + 10 * self._words * min(self._short_products, self._size**2)
        dense = (sum(self._dense_prices(kind)) for kind in self.kinds if kind is not Kind.SPARSE)
        # The ordering is lost if the factor turns out full, as that of a crowded PPᴴ will.
        gain = 1 + 10 * min(self._short_products / self._size**2, 0.2)
        affordable = guess <= min(self._most_ticks, min(dense, default=inf) / gain)
        return guess if affordable and self._spare_memory > 0 else inf

    def _analyse(self, run: Run) -> None:
        """Order the rows, and replace the guess by the price of the factor that results."""
        with run.clock.during(Phase.GRAM):
            S, most = self._scaled(), self._spare_memory / self._A.dtype.itemsize
            self._pattern = sparse_pattern(S.adjoint if self.tall else S, self._long, most)
        self._prices[Kind.SPARSE] = inf, 0.0
        if self._pattern:
            panels = self._pattern.panels
            (heights, widths), entries = panels.shapes, float(panels.offsets[-1])
            moved = self._short_products + 6 * entries + np.square(heights - widths).sum()
            making = self._words * (moved + self._words * panel_work(panels).sum() / _DOUBLE.speed)
            if making <= self._most_ticks:
                steps = _DOUBLE.steps * self._step_price(Kind.SPARSE, entries)
                self._prices[Kind.SPARSE] = making, steps

    def _sides(self) -> tuple[Matrix, Matrix]:
        """P and Pᴴ."""
        S = self._scaled()
        return (S.adjoint, S) if self.tall else (S, S.adjoint)

    @property
    def _spare_memory(self) -> float:
        A = self._A
        return self._memory - self._words * _ORDERING_BYTES * (A.nonzeros + A.m + A.n)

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
