"""The system r + Ay = f, Aᴴr = g, for a dense A with independent columns.

With g = 0, y is the best fit. With f = 0, r is the shortest solution of Aᴴr = g. Householder QR
with sorted rows and pivoted columns is stable row by row (Cox and Higham, 1998), and the solution
is refined with residuals in twice the precision (Björck, BIT 7, 1967).
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import norm, qr, solve_triangular

from kaczlab.arrays import Array
from kaczlab.solvers.core.matrix import EPS, is_even
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.compensated import exact_residual
from kaczlab.solvers.least_squares.rank import powers_of_two

_MOST_REFINEMENTS = 30
_PATIENCE = 3  # refinements in a row that do not halve the error
_UNEVEN = 100  # the ratio of row sizes from which QR pivots, which makes it several times slower


class Solution(NamedTuple):
    x: Array
    error: float  # an estimate, relative to x


class Augmented:
    def __init__(self, A: Array) -> None:
        self._columns, self._adjoint_columns = A.T.copy(), np.ascontiguousarray(A.conj())
        self._sizes = abs(A)
        # The lengths of the columns must not decide the order of the rows.
        rows = powers_of_two(self._sizes.max(axis=1))
        scale = powers_of_two((self._sizes * rows[:, None]).max(axis=0))
        sizes = (self._sizes * scale).max(axis=1)
        order, uneven = np.argsort(-sizes, kind="stable"), not is_even(sizes**2, _UNEVEN)
        Q, R, *rest = qr(A[order] * scale, mode="economic", pivoting=uneven, check_finite=False)
        pivots = rest[0] if uneven else np.arange(len(scale))
        self._Q, self._R, self._order, self._pivots = Q, R, order, pivots
        self._scale = scale[pivots]

    def best_fit(self, b: Array) -> Steps[Solution]:
        zero = np.zeros(len(self._R), b.dtype)
        return self._refined(b, zero, zero.real, slice(len(b), None))

    def shortest(self, b: Array, uncertainty: Array, count: int) -> Steps[Solution]:
        """The first `count` entries of (Aᴴ)⁺b. Each bᵢ may be off by its `uncertainty`."""
        return self._refined(np.zeros(len(self._Q), b.dtype), b, uncertainty, slice(count))

    def _solve(self, f: Array, g: Array) -> Array:
        """r and y in one vector."""
        Q, R, r, y = self._Q, self._R, np.empty_like(f), np.empty_like(g)
        f, g = f[self._order], g[self._pivots] * self._scale
        part = (f.conj() @ Q).conj() - solve_triangular(R, g, trans="C", check_finite=False)
        y[self._pivots] = solve_triangular(R, part, check_finite=False) * self._scale
        r[self._order] = f - Q @ part
        return np.append(r, y)

    def _refined(self, f: Array, g: Array, uncertainty: Array, wanted: slice) -> Steps[Solution]:
        """The error is the larger of the last two corrections, since one can be small by chance."""
        if not self._R.diagonal().all():
            return Solution(np.zeros_like(np.append(f, g))[wanted], np.inf)
        best = whole = self._solve(f, g)
        least, previous, fruitless = np.inf, np.inf, 0
        for _ in range(_MOST_REFINEMENTS):
            yield Progress(Phase.FACTORISING)
            r, y = whole[: len(f)], whole[len(f) :]
            change = self._solve(
                exact_residual(f, r, self._columns, y),
                exact_residual(g, 0 * g, self._adjoint_columns, r),
            )
            whole = whole + change
            latest = _share(change[wanted], whole[wanted])
            error, previous = max(latest, previous), latest
            fruitless = 0 if error < 0.5 * least else fruitless + 1
            best, least = (whole, error) if error < least else (best, least)
            if error <= 4 * EPS or fruitless == _PATIENCE:
                break
        unseen = self._unseen_error(best, uncertainty)
        return Solution(best[wanted], least + _share(unseen[wanted], best[wanted]))

    def _unseen_error(self, whole: Array, uncertainty: Array) -> Array:
        """The effect of errors that the residuals do not show, since they are below ε²."""
        r, y = np.split(abs(whole), [len(self._Q)])
        f, g = EPS**2 * (self._sizes @ y + r), EPS**2 * (r @ self._sizes) + uncertainty
        rng = np.random.default_rng(0)
        effects = (
            abs(self._solve(*(v * rng.standard_normal(len(v)).astype(whole.dtype) for v in (f, g))))
            for _ in range(2)
        )
        return sum(effects, np.append(f, 0 * g))


def _share(part: Array, whole: Array) -> float:
    share = norm(part, check_finite=False) / (norm(whole, check_finite=False) or 1e-300)
    return float(share) if share < np.inf else np.inf
