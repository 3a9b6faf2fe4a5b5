"""Where the Cholesky factor of PPᴴ has entries, found before any number is computed.

Consecutive columns with nearly the same rows form a panel: a relaxed supernode (Ashcraft and
Grimes, ACM TOMS 15, 1989). The rows come from the elimination tree (Liu, SIAM J. Matrix Anal.
Appl. 11, 1990). A dense factor is the case in which each panel has all the rows below it.

With P = [P₁ P₂] and the long columns in P₂, the matrix is [P₁P₁ᴴ, P₂; P₂ᴴ, −I]. Eliminating its
second block, the border, gives PPᴴ.
"""

from typing import NamedTuple

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.auto.ordering import elimination_order
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.matrix import Matrix

WIDTH = 96  # the most columns in a panel. BLAS gains little from more
_FREE_ZEROS, _ZERO_SHARE = 8, 0.15  # a panel may store so many zeros, and this share besides


class Panels(NamedTuple):
    """Panel j has the columns from `firsts[j]`, and the rows from `rows[starts[j]]`.

    Its own columns are its first rows. Its numbers begin at `offsets[j]`, column after column.
    """

    firsts: Array
    starts: Array
    offsets: Array
    rows: Array
    owners: Array  # the panel of each column

    @property
    def shapes(self) -> tuple[Array, Array]:
        """The heights and the widths."""
        return np.diff(self.starts), np.diff(self.firsts)


class Pattern(NamedTuple):
    P: Matrix  # with its rows in the order of elimination
    adjoint: Matrix
    order: Array | None  # None for a dense factor
    border: Array  # for each column of P, its row in the border, or 0 if it is short
    panels: Panels


def dense_entries(size: int) -> int:
    """How many numbers a dense factor with so many rows takes."""
    panels, rest = divmod(size, WIDTH)
    return panels * WIDTH * (size + rest + WIDTH) // 2 + rest**2


def dense_pattern(P: Matrix, adjoint: Matrix) -> Pattern:
    firsts = np.append(np.arange(0, P.m, WIDTH), P.m)
    panels = _panels(firsts, P.m - firsts[:-1])
    np.concatenate([np.arange(j, P.m, dtype=np.uint32) for j in firsts[:-1]], out=panels.rows)
    return Pattern(P, adjoint, None, np.zeros(P.n, np.uint32), panels)


def sparse_pattern(P: Matrix, long: Array, most_entries: float) -> Pattern | None:
    """None if the factor has too many entries."""
    order = elimination_order(P.csr, long)
    P = Matrix(P.csr[order])
    border = np.where(long, P.m - 1 + long.cumsum(), 0).astype(np.uint32)
    size, leaves = P.m + np.count_nonzero(long), _leaves(P, long)
    parents, marks, counts = np.full(size, -1), np.full(size, -1), np.zeros(size, np.int64)
    if not _count(leaves, parents, marks, counts, float(most_entries)):
        return None
    begins = np.zeros(size + 1, bool)
    begins[[0, P.m, size]] = True
    _group(parents, counts, begins)
    firsts = np.flatnonzero(begins)
    panels = _panels(firsts, np.diff(firsts) + counts[firsts[1:] - 1])
    if panels.offsets[-1] > most_entries:
        return None
    above = panels.owners[parents[firsts[1:] - 1]]
    _list_rows(leaves, panels, above, np.full(len(above), -1), panels.starts.copy())
    return Pattern(P, P.adjoint, order, border, panels)


def _panels(firsts: Array, heights: Array) -> Panels:
    """With room for the rows."""
    widths = np.diff(firsts)
    starts, offsets = (np.append(0, sizes.cumsum()) for sizes in (heights, heights * widths))
    owners = np.repeat(np.arange(len(widths), dtype=np.uint32), widths)
    return Panels(firsts, starts, offsets, np.empty(starts[-1], np.uint32), owners)


def _leaves(P: Matrix, long: Array) -> tuple[Array, Array]:
    """For each row k, the columns whose paths up the tree to k make up row k of the factor.

    A short column of P gives its first row, since its other rows lie on that path. A row of the
    border gives all the rows of its long column.
    """
    starts, columns, _ = P.rows
    tops, members, _ = P.adjoint.rows
    first_rows = np.where(long, P.m, members.take(tops[:-1], mode="clip"))
    lengths = np.diff(tops)
    leaves = np.append(first_rows[columns], members[np.repeat(long, lengths)])
    return np.append(starts, P.nonzeros + lengths[long].cumsum()).astype(np.int64), leaves


@kernel
def _count(
    leaves: tuple[Array, Array], parents: Array, marks: Array, counts: Array, most: float
) -> bool:
    """Build the tree, and count each column's entries below the diagonal, up to `most` in all."""
    starts, columns = leaves
    total = 0
    for k in range(len(counts)):
        marks[k] = k
        for leaf in columns[starts[k] : starts[k + 1]]:
            j = np.uint64(min(leaf, k))
            while marks[j] != k:
                if parents[j] < 0:
                    parents[j] = k
                marks[j] = k
                counts[j] += 1
                total += 1
                j = np.uint64(parents[j])
        if total > most:
            return False
    return True


@kernel
def _group(parents: Array, counts: Array, begins: Array) -> None:
    """Mark the first column of each panel. A column joins its child's if that adds few zeros."""
    width, zeros = 1, 0
    for j in range(1, len(counts)):
        zeros += width * (counts[j] + 1 - counts[j - 1])
        width += 1
        allowed = _FREE_ZEROS + _ZERO_SHARE * width * (counts[j] + width / 2)
        if begins[j] or parents[j - 1] != j or width > WIDTH or zeros > allowed:
            begins[j], width, zeros = True, 1, 0


@kernel
def _list_rows(
    leaves: tuple[Array, Array], panels: Panels, parents: Array, marks: Array, ends: Array
) -> None:
    """Follow the same paths as `_count` does, in the tree of panels."""
    starts, columns = leaves
    for k in range(len(panels.owners)):
        j = panels.owners[k]
        marks[j], panels.rows[ends[j]] = k, k
        ends[j] += 1
        for leaf in columns[starts[k] : starts[k + 1]]:
            j = panels.owners[min(leaf, k)]
            while marks[j] != k:
                marks[j], panels.rows[ends[j]] = k, k
                ends[j] += 1
                j = parents[j]
