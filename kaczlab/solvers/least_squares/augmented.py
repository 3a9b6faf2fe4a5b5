"""The system r + Ay = f, Aᴴr = g, for a dense A with independent columns.

With g = 0, y is the best fit. With f = 0, r is the shortest solution of Aᴴr = g. Householder QR
with sorted rows and pivoted columns is stable row by row (Cox and Higham, 1998), and the solution
is refined with residuals in twice the precision (Björck, BIT 7, 1967).
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import get_lapack_funcs, norm, qr, solve_triangular

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import EPS, is_even
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.compensated import exact_residual
from kaczlab.solvers.least_squares.rank import powers_of_two

_MOST_REFINEMENTS = 30
_PATIENCE = 3  # refinements in a row that do not halve the error
_UNEVEN = 100  # the ratio of row sizes from which QR pivots, which makes it several times slower
_SAMPLES = 2  # of random rounding errors, since one can miss a direction by chance


class Solution(NamedTuple):
    x: Array
    error: float  # an estimate, relative to x


class Augmented:
    """Without `refine`, no digit of a solution is vouched for."""

    def __init__(self, A: Array, refine: bool) -> None:
        self._refine = refine
        self._columns, self._adjoint_columns = A.T.copy(), np.ascontiguousarray(A.conj())
        entries = abs(A)
        # The lengths of the columns must not decide the order of the rows.
        rows = powers_of_two(entries.max(axis=1))
        scale = powers_of_two((entries * rows[:, None]).max(axis=0))
        sizes = (entries * scale).max(axis=1)
        order, uneven = np.argsort(-sizes, kind="stable"), not is_even(sizes**2, _UNEVEN)
        ordered = np.multiply(A[order], scale, order="F")
        options = {"pivoting": uneven, "overwrite_a": True, "check_finite": False}
        self._reflections, self._R, *rest = qr(ordered, mode="raw", **options)
        (self._reflect,) = get_lapack_funcs(["ormqr"], [ordered])
        pivots = rest[0] if uneven else np.arange(len(scale))
        self._order, self._pivots = order, pivots
        self._scale = scale[pivots]

    def best_fit(self, b: Array) -> Steps[Solution]:
        zero = np.zeros(len(self._R), b.dtype)
        return self._solution(b, zero, zero.real, slice(len(b), None))

    def shortest(self, b: Array, uncertainty: Array, count: int) -> Steps[Solution]:
        """The first `count` entries of (Aᴴ)⁺b. Each bᵢ may be off by its `uncertainty`."""
        return self._solution(np.zeros(len(self._order), b.dtype), b, uncertainty, slice(count))

    def _solve(self, f: Array, g: Array) -> Array:
        """r and y in one vector."""
        R, r, y = self._R, np.empty_like(f), np.empty_like(g)
        f, g = f[self._order], g[self._pivots] * self._scale
        f = self._times_q(f, "C" if f.dtype.kind == "c" else "T")
        h = solve_triangular(R, g, trans="C", check_finite=False)
        y[self._pivots] = solve_triangular(R, f[: len(h)] - h, check_finite=False) * self._scale
        r[self._order] = self._times_q(np.append(h, f[len(h) :]), "N")
        return np.append(r, y)

    def _times_q(self, v: Array, transposition: str) -> Array:
        return self._reflect("L", transposition, *self._reflections, v[:, None], 1)[0][:, 0]

    def _solution(self, f: Array, g: Array, uncertainty: Array, wanted: slice) -> Steps[Solution]:
        if not self._R.diagonal().all():
            return Solution(np.zeros_like(np.append(f, g))[wanted], np.inf)
        whole = self._solve(f, g)
        if not self._refine:
            return Solution(whole[wanted], 1.0)
        whole, error = yield from self._refined(f, g, whole, wanted)
        unseen = self._unseen_error(whole, uncertainty)
        return Solution(whole[wanted], error + _share(unseen[wanted], whole[wanted]))

    def _refined(self, f: Array, g: Array, whole: Array, wanted: slice) -> Steps[Solution]:
        """The error is the larger of the last two corrections, since one can be small by chance."""
        best, previous, fruitless = Solution(whole, np.inf), np.inf, 0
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
            fruitless = 0 if error < 0.5 * best.error else fruitless + 1
            best = Solution(whole, error) if error < best.error else best
            if error <= 4 * EPS or fruitless == _PATIENCE:
                break
        return best

    def _unseen_error(self, whole: Array, uncertainty: Array) -> Array:
        """The effect of rounding that no correction shows, because refinement has come to rest.

        The first residual is exact only to ε² of its terms. That much stays in r, and the solve
        rounds its product with Aᴴ.
        """
        (r, y), sizes = np.split(abs(whole), [len(self._order)]), abs(self._columns)
        f = EPS**2 * (y @ sizes + r)
        g = EPS * (sizes @ (f + EPS * r)) + uncertainty
        rng, error = np.random.default_rng(0), np.append(f, 0 * g)
        for _ in range(_SAMPLES):
            noise = (v * rng.standard_normal(len(v)).astype(whole.dtype) for v in (f, g))
            error += abs(self._solve(*noise))
        return error


def _share(part: Array, whole: Array) -> float:
    share = norm(part, check_finite=False) / (norm(whole, check_finite=False) or 1e-300)
    return float(share) if share < np.inf else np.inf
