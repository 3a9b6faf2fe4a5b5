"""The kernels that form rows of AAᵀ, and the one that uses them."""

from typing import NamedTuple

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined, kernel
from kaczlab.solvers.core.matrix import Rows
from kaczlab.solvers.core.scalars import abs2


class Stored(NamedTuple):
    """Row i is values[first[i]:last[i]], and first[i] < 0 if it is missing."""

    first: Array
    last: Array
    columns: Array  # empty if the rows are dense
    values: Array


@inlined
def subtract_row(stored: Stored, i: int, t: complex, s: Array, norm2: float) -> float:
    """s −= t · (row i). Returns the new ‖s‖², given the old."""
    first, last, columns, values = stored
    start = np.uint64(first[i])
    if len(columns) == 0:
        total = abs2(s.dtype.type(0))
        for j in range(np.uint64(len(s))):
            s[j] -= t * values[start + j]
            total += abs2(s[j])
        return np.float64(total)
    for k in range(start, np.uint64(last[i])):
        old = s[columns[k]]
        s[columns[k]] = new = old - t * values[k]
        norm2 += np.float64(abs2(new)) - np.float64(abs2(old))
    return norm2


@kernel
def form_dense(rows: Rows, scale: Array, by_column: Rows, wanted: Array, out: Array) -> None:
    """Add the wanted rows to those of `out`."""
    starts, columns, values = rows
    tops, members, entries = by_column
    for place in range(len(wanted)):
        i, row = wanted[place], out[place]
        for k in range(starts[i], starts[i + 1]):
            t = row.dtype.type(values[k].conjugate() * scale[i])
            for position in range(tops[columns[k]], tops[columns[k] + 1]):
                row[members[position]] += t * entries[position]


@kernel
def form_from_dense(rows: Rows, scale: Array, by_column: Array, wanted: Array, out: Array) -> None:
    """The same from dense columns, four at a time so that memory has several streams to serve."""
    starts, columns, values = rows
    for place in range(len(wanted)):
        i, row = wanted[place], out[place]
        last = np.int64(starts[i + 1]) - 1
        for k in range(np.int64(starts[i]), last + 1, 4):
            t0, c0 = _term(columns, values, by_column, scale[i], k, last)
            t1, c1 = _term(columns, values, by_column, scale[i], k + 1, last)
            t2, c2 = _term(columns, values, by_column, scale[i], k + 2, last)
            t3, c3 = _term(columns, values, by_column, scale[i], k + 3, last)
            for j in range(len(row)):
                row[j] += t0 * c0[j] + t1 * c1[j] + t2 * c2[j] + t3 * c3[j]


@inlined
def _term(
    columns: Array, values: Array, by_column: Array, scale: float, k: int, last: int
) -> tuple[complex, Array]:
    """Entry k's weight and column. Past the row's last entry the weight is zero."""
    weight = values[min(k, last)].conjugate() * (scale * (k <= last))
    return by_column.dtype.type(weight), by_column[columns[min(k, last)]]


@kernel
def spread_columns(rows: Rows, scale: float, out: Array) -> None:
    """Write `scale` times the transpose into `out`, which is zero."""
    starts, columns, values = rows
    for i in range(np.uint64(len(starts) - 1)):
        for k in range(starts[i], starts[i + np.uint64(1)]):
            out[columns[k], i] = values[k] * scale


@kernel
def form_sparse(
    rows: Rows, scale: Array, by_column: Rows, wanted: Array, stored: Stored, end: int, sums: Array
) -> int:
    """Append rows to the store from `end` on, and return the new end. `sums` is and stays zero."""
    starts, columns, values = rows
    tops, members, entries = by_column
    first, last, out_columns, out_values = stored
    for i in wanted:
        first[i] = end
        for k in range(starts[i], starts[i + 1]):
            j, t = columns[k], sums.dtype.type(values[k].conjugate() * scale[i])
            for position in range(tops[j], tops[j + 1]):
                sums[members[position]] += t * entries[position]
        for k in range(starts[i], starts[i + 1]):
            for position in range(tops[columns[k]], tops[columns[k] + 1]):
                member = members[position]
                if sums[member] != 0:
                    out_columns[end], out_values[end] = member, sums[member]
                    sums[member] = 0
                    end += 1
        last[i] = end
    return end
