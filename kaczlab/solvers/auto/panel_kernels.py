"""The compiled parts of `Cholesky`. `numbers` holds the panels, as `Panels` describes."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.auto.pattern import Panels
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.matrix import Rows

_STRIDE = 8  # rows that the search for a row passes over at a time


@inlined
def _panel(panels: Panels, numbers: Array, j: int) -> tuple[Array, Array, int]:
    """Its rows, its numbers and its width."""
    rows = panels.rows[panels.starts[j] : panels.starts[j + 1]]
    return rows, numbers[panels.offsets[j] :], panels.firsts[j + 1] - panels.firsts[j]


@kernel
def add_gram(
    panels: Panels,
    numbers: Array,
    span: tuple[int, int],
    P: Rows,
    adjoint: Rows,
    border: Array,
    cursors: Array,
    sums: Array,
) -> None:
    """Add the columns in `span` of PPᴴ, in rising order from call to call. `sums` stays zero.

    `cursors` has, for each column of P, the place in `adjoint` of its first row still to come.
    """
    starts, columns, values = P
    tops, members, conjugates = adjoint
    for c in range(span[0], span[1]):
        for k in range(np.uint64(starts[c]), np.uint64(starts[c + 1])):
            t, value = columns[k], values[k]
            if border[t]:
                sums[border[t]] = value.conjugate()
                continue
            for place in range(np.uint64(cursors[t]), np.uint64(tops[t + np.uint64(1)])):
                sums[members[place]] += (value * conjugates[place]).conjugate()
            cursors[t] += 1
        rows, panel, _ = _panel(panels, numbers, np.int64(panels.owners[c]))
        column = panel[(c - rows[0]) * len(rows) :]
        for i in range(len(rows)):
            column[i] += sums[rows[i]]
            sums[rows[i]] = 0


@inlined
def _products(panel: Array, height: int, count: int, top: int, out: Array) -> None:
    """outᵢ = Σₖ L[top + i, k] conj L[top, k], over the panel's first `count` columns."""
    out = out[: height - top]
    out[:] = 0
    for k in range(0, count - 1, 2):
        one, other = panel[k * height + top :], panel[(k + 1) * height + top :]
        s, t = one[0].conjugate(), other[0].conjugate()
        for i in range(len(out)):
            out[i] += s * one[i] + t * other[i]
    if count % 2:
        one = panel[(count - 1) * height + top :]
        s = one[0].conjugate()
        for i in range(len(out)):
            out[i] += s * one[i]


@inlined
def _subtract(
    panels: Panels, numbers: Array, rows: Array, values: Array, places: Array, located: bool
) -> None:
    """Subtract `values`, which belong to `rows`, from the column rows[0].

    `places` gets where the rows are in that column's panel, unless they are `located` already.
    """
    own, panel, _ = _panel(panels, numbers, np.int64(panels.owners[rows[0]]))
    c = np.int64(rows[0]) - np.int64(own[0])
    if not located:
        place = c
        for i in range(len(rows)):
            while place + _STRIDE < len(own) and own[np.uint64(place + _STRIDE)] <= rows[i]:
                place += _STRIDE
            while own[np.uint64(place)] < rows[i]:
                place += 1
            places[i] = place
            place += 1
    column = panel[c * len(own) :]
    for i in range(len(rows)):
        column[places[i]] -= values[i]


@kernel
def subtract_block(
    panels: Panels, numbers: Array, rows: Array, block: Array, places: Array
) -> None:
    """Subtract from each column rows[c] the line c of `block`, from the diagonal down."""
    for c in range(len(block)):
        located = c > 0 and panels.owners[rows[c]] == panels.owners[rows[c - 1]]
        _subtract(panels, numbers, rows[c:], block[c, c:], places[c:], located)


@kernel
def eliminate(
    panels: Panels, numbers: Array, span: tuple[int, int], sums: Array, places: Array
) -> bool:
    """Factorise these panels, and update the later ones. False at a pivot that is not positive."""
    for j in range(span[0], span[1]):
        rows, panel, width = _panel(panels, numbers, j)
        height = len(rows)
        for c in range(height):
            _products(panel, height, min(c, width), c, sums)
            if c >= width:
                located = c > width and panels.owners[rows[c]] == panels.owners[rows[c - 1]]
                _subtract(panels, numbers, rows[c:], sums, places[c:], located)
                continue
            column = panel[c * height + c : (c + 1) * height]
            pivot = (column[0] - sums[0]).real
            if not pivot > 0:
                return False
            scale = 1 / np.sqrt(pivot)
            for i in range(len(column)):
                column[i] = (column[i] - sums[i]) * scale
    return True


@kernel
def forward(panels: Panels, numbers: Array, y: Array, part: Array) -> None:
    """y ← L⁻¹y."""
    for j in range(len(panels.firsts) - 1):
        rows, panel, width = _panel(panels, numbers, j)
        height = len(rows)
        for i in range(height):
            part[i] = y[rows[i]]
        for c in range(width):
            part[c] = entry = part[c] * (np.float32(1) / panel[c * height + c].real)
            column, below = panel[c * height + c + 1 :], part[c + 1 : height]
            for i in range(len(below)):
                below[i] -= entry * column[i]
        for i in range(height):
            y[rows[i]] = part[i]


@kernel
def backward(panels: Panels, numbers: Array, y: Array, part: Array) -> None:
    """y ← L⁻ᴴy."""
    for j in range(len(panels.firsts) - 2, -1, -1):
        rows, panel, width = _panel(panels, numbers, j)
        height = len(rows)
        for i in range(height):
            part[i] = y[rows[i]]
        for c in range(width - 1, -1, -1):
            total, column, below = part[c], panel[c * height + c + 1 :], part[c + 1 : height]
            for i in range(len(below)):
                total -= column[i].conjugate() * below[i]
            y[rows[c]] = part[c] = total * (np.float32(1) / panel[c * height + c].real)
