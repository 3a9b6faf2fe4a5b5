"""A shifted Gram matrix PPᴴ + δI as LLᴴ, dense, in panels so that the work can pause.

Panel j holds `_WIDTH` columns of the lower triangle, from its diagonal block down.
"""

import numpy as np
from scipy.linalg import get_blas_funcs, get_lapack_funcs

from kaczlab.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Matrix, Rows
from kaczlab.solvers.core.run import SLICE
from kaczlab.solvers.events import Phase, Progress, Steps

CROWDED = 0.18  # the density of P from which dense products form PPᴴ faster than sparse ones
_WIDTH, _DEPTH = 96, 256


@kernel
def _form(rows: Rows, by_column: Rows, span: tuple[int, int], sums: Array, out: Array) -> None:
    """Add the rows in `span` of PPᴴ, up to the diagonal, to the panels. `sums` stays zero."""
    starts, columns, values = rows
    tops, members, conjugates = by_column
    size = len(sums)
    for i in range(np.uint64(span[0]), np.uint64(span[1])):
        for k in range(starts[i], starts[i + np.uint64(1)]):
            position, value = np.uint64(tops[columns[k]]), values[k]
            while members[position] < i:  # row i itself is a member, and ends the loop
                sums[members[position]] += value * conjugates[position]
                position += np.uint64(1)
            sums[i] += value * conjugates[position]
        offset = 0
        for first in range(0, np.int64(i) + 1, _WIDTH):
            width = min(_WIDTH, size - first)
            line, part = out[offset + (np.int64(i) - first) * width :], sums[first:]
            for c in range(width):
                line[c] += part[c]
                part[c] = 0
            offset += (size - first) * width


@kernel
def _forward(panel: Array, y: Array) -> None:
    """One panel's share of y ← L⁻¹y, where y starts at the panel's first row."""
    width = panel.shape[1]
    for i in range(len(y)):
        total = y[i]
        for c in range(min(i, width)):
            total -= panel[i, c] * y[c]
        y[i] = total * (1 / panel[i, i].real) if i < width else total


@kernel
def _backward(panel: Array, y: Array, sums: Array) -> None:
    """One panel's share of y ← L⁻ᴴy."""
    width = panel.shape[1]
    sums[:] = 0
    for i in range(len(y) - 1, -1, -1):
        if i < width:
            y[i] = (y[i] - sums[i]) * (1 / panel[i, i].real)
        entry = y[i]
        for c in range(min(i, width)):
            sums[c] += panel[i, c].conjugate() * entry


def entries(size: int) -> int:
    """How many numbers the factor of a matrix with so many rows takes."""
    panels, rest = divmod(size, _WIDTH)
    return panels * _WIDTH * (size + rest + _WIDTH) // 2 + rest**2


class Cholesky:
    def __init__(self, size: int, dtype: np.dtype) -> None:
        self._size, self._dtype = size, dtype
        self._numbers = np.empty(entries(size), dtype)
        self._panels: list[tuple[int, Array]] = []
        rest = self._numbers
        for first in range(0, size, _WIDTH):
            height, width = size - first, min(_WIDTH, size - first)
            self._panels.append((first, rest[: height * width].reshape(height, width)))
            rest = rest[height * width :]

    def factorise(self, P: Matrix, adjoint: Matrix, shift: float) -> Steps[None]:
        """Take δ = shift, or a larger one if rounding makes the matrix indefinite."""
        while True:
            yield from self._fill(P, adjoint, shift)
            if (yield from self._eliminate()):
                return
            shift *= 30

    def solve(self, v: Array) -> Steps[Array]:
        """(PPᴴ + δI)⁻¹v, in the precision of the factor."""
        y, sums = v.astype(self._dtype), np.empty(_WIDTH, self._dtype)
        for first, panel in self._panels:
            _forward(panel, y[first:])
        if len(self._numbers) > SLICE:
            yield Progress(Phase.ITERATING)
        for first, panel in reversed(self._panels):
            _backward(panel, y[first:], sums)
        return y

    def _fill(self, P: Matrix, adjoint: Matrix, shift: float) -> Steps[None]:
        for first, panel in self._panels:
            # Fill-in that starts from zero decays into subnormal numbers, which are slow.
            panel.fill(1e-6 * shift)
            np.fill_diagonal(panel, shift)
            if first and panel.size > SLICE // 16:
                yield Progress(Phase.GRAM, 0.0)
        crowded = P.nonzeros >= CROWDED * P.m * P.n
        yield from self._add_dense(adjoint) if crowded else self._add_sparse(P, adjoint)

    def _add_dense(self, adjoint: Matrix) -> Steps[None]:
        """PPᴴ as a sum of dense products, over a few columns of P at a time."""
        for start in range(0, adjoint.m, _DEPTH):
            right = adjoint.csr[start : start + _DEPTH].toarray().astype(self._dtype)
            left = right.conj().T
            for first, panel in self._panels:
                panel += left[first:] @ right[:, first : first + panel.shape[1]]
                if not first or panel.size * _DEPTH > 4 * SLICE:
                    yield Progress(Phase.GRAM, 0.0)

    def _add_sparse(self, P: Matrix, adjoint: Matrix) -> Steps[None]:
        sums, count = np.zeros(self._size, P.dtype), max(int(SLICE // self._row_work(adjoint)), 1)
        for first in range(0, self._size, count):
            span = (first, min(first + count, self._size))
            _form(P.rows, adjoint.rows, span, sums, self._numbers)
            yield Progress(Phase.GRAM, 0.0)

    def _row_work(self, adjoint: Matrix) -> float:
        lengths = np.diff(adjoint.rows[0]).astype(float)
        return float((lengths * lengths).sum()) / self._size + self._size

    def _eliminate(self) -> Steps[bool]:
        """Seen transposed, a panel is a block row of an upper factor in LAPACK's layout."""
        (potrf,) = get_lapack_funcs(["potrf"], dtype=self._dtype)
        trsm, gemm = get_blas_funcs(["trsm", "gemm"], dtype=self._dtype)
        work = 0
        for j, (first, panel) in enumerate(self._panels):
            R, width = panel.T, panel.shape[1]
            if potrf(R[:, :width], overwrite_a=True, clean=False)[1]:
                return False
            if len(panel) > width:
                trsm(1.0, R[:, :width], R[:, width:], trans_a=2, overwrite_b=True)
            for later, target in self._panels[j + 1 :]:
                right = R[:, later - first :]
                left = right[:, : target.shape[1]]
                gemm(-1.0, left, right, 1.0, target.T, trans_a=2, overwrite_c=True)
                work += target.size * width
                if work > 32 * SLICE:  # dense products run that much faster than sparse ones
                    work = 0
                    yield Progress(Phase.GRAM, 1 - (1 - first / self._size) ** 3)
        return True
