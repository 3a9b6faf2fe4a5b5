"""A shifted Gram matrix PPᴴ + δI as LLᴴ, sparse or dense, in panels so that the work can pause.

This is the right-looking supernodal method (Ng and Peyton, SIAM J. Sci. Comput. 14, 1993). Large
panels go to BLAS, and small ones to a kernel. What elimination leaves of the border is negative
definite, so its sign is changed: the bordered matrix is L diag(I, −I) Lᴴ.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from kaczlab.common.arrays import Array
from kaczlab.solvers.auto import panel_kernels as kernels
from kaczlab.solvers.auto.pattern import WIDTH, Panels, Pattern
from kaczlab.solvers.core.run import SLICE
from kaczlab.solvers.events import Phase, Progress, Steps

NEARLY_FULL = 0.18  # the density of P from which dense products form PPᴴ faster than sparse ones
_DEPTH = 256  # columns of P in one dense product
_BLAS_WIDTH, _BLAS_WORK = 4, 6e4  # from which a panel gains more from BLAS than the calls cost
_BLAS_SLICE = 32 * SLICE  # dense products run that much faster than sparse ones


def panel_work(panels: Panels) -> Array:
    """The multiply-adds that the elimination of each panel takes."""
    heights, widths = panels.shapes
    return widths * ((heights - widths / 2) ** 2 + widths**2 / 12) / 2


class Cholesky:
    def __init__(self, pattern: Pattern, dtype: np.dtype) -> None:
        self._size, self._order, self._panels = pattern.P.m, pattern.order, pattern.panels
        self._numbers = np.empty(self._panels.offsets[-1], dtype)
        self._heights, self._widths = self._panels.shapes
        self._scratch = np.empty(self._heights.max(), dtype)
        self._places = np.empty(self._heights.max(), np.uint32)

    @property
    def entries(self) -> int:
        return len(self._numbers)

    def factorise(self, pattern: Pattern, shift: float) -> Steps[None]:
        """Take δ = shift, or a larger one if rounding makes the matrix indefinite."""
        while True:
            yield from self._form(pattern, shift)
            if (yield from self._eliminate()):
                return
            shift *= 30

    def solve(self, v: Array) -> Steps[Array]:
        """(PPᴴ + δI)⁻¹v, computed in the precision of the factor."""
        order = slice(None) if self._order is None else self._order
        y, x = np.zeros(len(self._panels.owners), self._numbers.dtype), np.empty_like(v)
        y[: self._size] = v[order]
        kernels.forward(self._panels, self._numbers, y, self._scratch)
        y[self._size :] *= -1
        if self.entries > SLICE:
            yield Progress(Phase.ITERATING)
        kernels.backward(self._panels, self._numbers, y, self._scratch)
        x[order] = y[: self._size]
        return x

    def _panel(self, j: int) -> Array:
        """A view, with the rows and columns that the panel has in L."""
        first, last = self._panels.offsets[j : j + 2]
        return self._numbers[first:last].reshape(self._widths[j], -1).T

    def _form(self, pattern: Pattern, shift: float) -> Steps[None]:
        P, panels, numbers = pattern.P, self._panels, self._numbers
        for first in range(0, len(numbers), SLICE):
            # Fill-in that starts from zero decays into subnormal numbers, which are slow.
            numbers[first : first + SLICE] = np.finfo(numbers.dtype).eps * shift
            yield Progress(Phase.GRAM, 0.0)
        columns, owners = np.arange(len(panels.owners)), panels.owners
        within = (columns - panels.firsts[owners]) * (self._heights[owners] + 1)
        numbers[panels.offsets[owners] + within] = np.where(columns < P.m, shift, -1)
        if self._order is None and P.nonzeros >= NEARLY_FULL * P.m * P.n:
            yield from self._add_dense_products(pattern)
        else:
            yield from self._add_sparse_products(pattern)

    def _add_dense_products(self, pattern: Pattern) -> Steps[None]:
        for start in range(0, pattern.P.n, _DEPTH):
            adjoint = pattern.adjoint.csr[start : start + _DEPTH].toarray()
            adjoint = adjoint.astype(self._numbers.dtype, copy=False)
            transpose = adjoint.conj()
            for j, (first, last) in enumerate(pairwise(self._panels.firsts)):
                panel = self._panel(j).T
                panel += adjoint[:, first:last].T @ transpose[:, first:]
                if not j or panel.size * _DEPTH > 4 * SLICE:
                    yield Progress(Phase.GRAM, 0.0)

    def _add_sparse_products(self, pattern: Pattern) -> Steps[None]:
        P, adjoint, border = pattern.P, pattern.adjoint.rows, pattern.border
        cursors, sums = adjoint[0].copy(), np.zeros(len(self._panels.owners), P.dtype)
        work = np.square(np.diff(cursors)[border == 0], dtype=float).sum() + self.entries
        count = max(int(P.m * SLICE / work), 1)
        for first in range(0, P.m, count):
            span = (first, min(first + count, P.m))
            kernels.add_gram(
                self._panels, self._numbers, span, P.rows, adjoint, border, cursors, sums
            )
            yield Progress(Phase.GRAM, 0.0)

    def _eliminate(self) -> Steps[bool]:
        panels, work = self._panels, panel_work(self._panels)
        large, done = (self._widths >= _BLAS_WIDTH) & (work >= _BLAS_WORK), work.cumsum()
        border = np.searchsorted(panels.firsts, self._size)
        # A call takes one large panel, or a slice of small ones.
        begins = np.append(True, large[1:] | large[:-1] | (np.diff(done // SLICE) > 0))
        for first, last in pairwise(np.union1d(np.flatnonzero(begins), [border, len(work)])):
            if first == border:
                self._numbers[panels.offsets[border] :] *= -1
            progress = Progress(Phase.GRAM, done[first] / done[-1])
            if large[first]:
                positive = yield from self._eliminate_by_blas(first, progress)
            else:
                span = (first, last)
                positive = kernels.eliminate(
                    panels, self._numbers, span, self._scratch, self._places
                )
            if not positive:
                return False
            if done[last - 1] // SLICE > (done[first] - work[first]) // SLICE:
                yield progress
        return True

    def _eliminate_by_blas(self, j: int, progress: Progress) -> Steps[bool]:
        """In Lᵀ, which LAPACK sees as an upper factor, each range of rows of L is contiguous."""
        (potrf,) = get_lapack_funcs(["potrf"], dtype=self._numbers.dtype)
        trsm, gemm = get_blas_funcs(["trsm", "gemm"], dtype=self._numbers.dtype)
        panels, panel = self._panels, self._panel(j)
        R, (height, width) = np.asfortranarray(panel.T), panel.shape
        if potrf(R[:, :width], overwrite_a=True, clean=False)[1]:
            return False
        if height > width:
            trsm(1.0, R[:, :width], R[:, width:], trans_a=2, overwrite_b=True)
        panel[:] = R.T
        rows, R, work = panels.rows[panels.starts[j] :][width:height], R[:, width:], 0
        while len(rows):
            target = panels.owners[rows[0]]
            if len(rows) == self._heights[target]:  # the same rows, so it is updated in place
                count, out = self._widths[target], self._panel(target)
                gemm(-1.0, R, R[:, :count].conj(), 1.0, out, trans_a=1, overwrite_c=True)
            else:
                count, block = WIDTH, gemm(1.0, R, R[:, :WIDTH].conj(), trans_a=1)
                kernels.subtract_block(panels, self._numbers, rows, block.T, self._places)
            rows, R, work = rows[count:], R[:, count:], work + R.size * count
            if work > _BLAS_SLICE:
                work = 0
                yield progress
        return True
