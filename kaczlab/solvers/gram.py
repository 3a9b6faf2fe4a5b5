"""AAᵀ without the memory: its rows are formed when first needed, and kept under a budget.

Row i is stored as Aᾱᵢ / ‖αᵢ‖², which is what a unit step on equation i takes from the residual.
"""

from functools import cached_property
from typing import TypeAlias

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers import costs
from kaczlab.solvers.compiling import inlined, kernel
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.matrix import Matrix, Rows, single_precision
from kaczlab.solvers.run import SLICE, Run
from kaczlab.solvers.scalars import abs2

# Row i is values[first[i]:last[i]], and first[i] < 0 if it is missing. Dense rows have no columns.
Stored: TypeAlias = tuple[Array, Array, Array, Array]

DENSE_FROM = 0.06  # the density from which a vectorised dense row beats an indexed sparse one
_LANES = 64  # dense rows are padded to a multiple of this, so that no loop has a remainder
_BATCH = 50_000  # cheap rows are formed together, until they have cost this many operations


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
def _form_dense(rows: Rows, scale: Array, by_column: Rows, wanted: Array, out: Array) -> None:
    starts, columns, values = rows
    tops, members, entries = by_column
    for place in range(len(wanted)):
        i, row = wanted[place], out[place]
        for k in range(starts[i], starts[i + 1]):
            j, t = columns[k], row.dtype.type(values[k].conjugate() * scale[i])
            top, bottom = np.uint64(tops[j]), np.uint64(tops[j + 1])
            if len(members) == 0:  # the columns are dense too
                for position in range(bottom - top):
                    row[position] += t * entries[top + position]
            else:
                for position in range(top, bottom):
                    row[members[position]] += t * entries[position]


@kernel
def _form_sparse(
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


def aligned(count: int, dtype: np.dtype) -> Array:
    """Zeros that start on a cache line. The system lends the memory only as it is written."""
    spare = np.zeros(count + 64 // dtype.itemsize, dtype)
    skip = -spare.ctypes.data % 64 // dtype.itemsize
    return spare[skip : skip + count]


def padded(vector: Array, dtype: np.dtype) -> Array:
    """A copy that has the length and alignment of a dense row."""
    out = aligned(-(-len(vector) // _LANES) * _LANES, dtype)
    out[: len(vector)] = vector
    return out


def working_dtype(A: Matrix, eta: float) -> np.dtype:
    """Single precision where η and the spread of the row norms leave it digits to spare.

    Only the inner iteration sees it. The flexible outer loop forms w = Az in double.
    """
    if eta < 1e-3 or A.norms2.max() > 1e8 * A.norms2.min():
        return A.dtype
    return single_precision(A.dtype)


class Gram:
    """When the budget is used up, all rows are dropped and the store fills again."""

    def __init__(self, run: Run, dtype: np.dtype, budget: int) -> None:
        self._run, self._A, self.dtype, self._budget = run, run.A, dtype, budget
        A = run.A
        self.width = -(-A.m // _LANES) * _LANES  # the length of a residual vector
        self._largest = float(np.sqrt(A.norms2.max()))
        self._scale = A.inverse_norms2 * self._largest
        self._sums = np.zeros(A.m, dtype)
        self._first = np.full(A.m, -1, np.int64)
        self._end = self._formed = 0
        self._overflowed = False

        self._by_column = self._sparse_columns()
        lengths = np.diff(self._by_column[0]).astype(float)
        # Row i costs the lengths of the columns that it meets.
        self._work = np.add.reduceat(lengths[A.rows[1]], A.csr.indptr[:-1]).astype(np.int64)
        self.density = self._sample_density()
        self.dense = self.density >= DENSE_FROM
        self.stored = self._dense_store() if self.dense else self._sparse_store()

    def supply(self, i: int) -> Steps[None]:
        """Form the missing row i, and the next missing ones if rows are cheap."""
        with self._run.clock.during(Phase.GRAM):
            wanted = self._batch(i)
            if self._end + self._room(wanted) > len(self.stored[3]):
                wanted = wanted[:1]
            if self._end + self._room(wanted) > len(self.stored[3]):
                self._first[:], self._end, self._overflowed = -1, 0, True
            self._form(wanted)
        self._run.operations += len(wanted) * costs.gram_row(self._A.m, self._A.row_length)
        before, self._formed = self._formed, self._formed + len(wanted)
        if before // self._rows_per_slice != self._formed // self._rows_per_slice:
            if self._overflowed:
                yield self._run.progress()
            else:
                yield Progress(Phase.GRAM, self._formed / self._A.m)

    @cached_property
    def _row_work(self) -> int:
        return int(self._work.mean()) + (self.width if self.dense else 0)

    @cached_property
    def _rows_per_slice(self) -> int:
        return 1 + SLICE // (self._row_work + 20_000)

    def _batch(self, i: int) -> Array:
        count = 1 if self._overflowed else 1 + _BATCH // self._row_work
        return i + np.flatnonzero(self._first[i : i + count] < 0)

    def _room(self, wanted: Array) -> int:
        if self.dense:
            return len(wanted) * self.width
        return int(np.minimum(self._work[wanted], self._A.m).sum())

    def _form(self, wanted: Array) -> None:
        inputs = (self._A.rows, self._scale, self._by_column, wanted)
        if self.dense:
            start, self._end = self._end, self._end + self._room(wanted)
            out = self.stored[3][start : self._end].reshape(-1, self.width)
            if self._overflowed:
                out[:] = 0
            _form_dense(*inputs, out)
            self._first[wanted] = np.arange(start, self._end, self.width)
        else:
            self._end = _form_sparse(*inputs, self.stored, self._end, self._sums)

    def _sparse_columns(self) -> Rows:
        tops, members, conjugates = self._A.adjoint.rows
        return tops, members, (conjugates.conj() / self._largest).astype(self.dtype)

    def _sample_density(self) -> float:
        """The density of AAᵀ, from evenly spaced rows."""
        m = self._A.m
        count = int(np.clip(SLICE / 8 // self._work.mean(), 4, 128))
        wanted = np.unique(np.linspace(0, m - 1, count).astype(np.int64))
        room = int(np.minimum(self._work[wanted], m).sum())
        bounds = np.empty(m, np.int64)
        scratch = (bounds, bounds, np.empty(room, np.uint32), np.empty(room, self.dtype))
        inputs = (self._A.rows, self._scale, self._by_column, wanted)
        return _form_sparse(*inputs, scratch, 0, self._sums) / (len(wanted) * m)

    def _dense_store(self) -> Stored:
        A, budget = self._A, self._budget // self.dtype.itemsize
        if A.nonzeros >= 0.1 * A.m * A.n and A.n * self.width <= min(budget // 4, 2**31):
            columns = aligned(A.n * self.width, self.dtype).reshape(A.n, self.width)
            tops, members, entries = self._by_column
            columns[np.repeat(np.arange(A.n), np.diff(tops)), members] = entries
            tops = np.arange(A.n + 1, dtype=np.uint32) * np.uint32(self.width)
            self._by_column = (tops, members[:0], columns.ravel())
            budget -= columns.size
        values = aligned(self.width * int(np.clip(budget // self.width, 1, A.m)), self.dtype)
        return self._first, self._first, np.empty(0, np.uint32), values

    def _sparse_store(self) -> Stored:
        m = self._A.m
        most = int(np.minimum(self._work, m).sum())
        room = min(most, max(self._budget // (self.dtype.itemsize + 4), m))
        last = np.zeros(m, np.int64)
        return self._first, last, np.empty(room, np.uint32), np.empty(room, self.dtype)
