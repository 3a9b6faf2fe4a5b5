"""AAᵀ without the memory: its rows are formed when first needed, and kept under a budget.

Row i is stored as Aᾱᵢ / ‖αᵢ‖², which is what a unit step on equation i takes from the residual.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import Matrix, Rows, single_precision
from kaczlab.solvers.core.run import SLICE, Run
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.gram.rows import (
    Stored,
    form_dense,
    form_from_dense,
    form_sparse,
    spread_columns,
)

DENSE_FROM = 0.06  # the density from which a vectorised dense row beats an indexed sparse one
_CROWDED = 0.1  # the density of A from which its columns are kept dense too
_LANES = 64  # dense rows are padded to a multiple of this, so that no loop has a remainder
_BATCH = 50_000  # cheap rows are formed together, until they have cost this many operations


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

    def __init__(self, A: Matrix, dtype: np.dtype, budget: int) -> None:
        self._A, self.dtype = A, dtype
        self.width = -(-A.m // _LANES) * _LANES  # the length of a residual vector
        largest = float(np.sqrt(A.norms2.max()))
        self._scale = A.inverse_norms2 * largest
        self._first = np.full(A.m, -1, np.int64)
        self._end = self._formed = 0
        self._overflowed = False

        room = budget // dtype.itemsize
        self._crowded = A.nonzeros >= _CROWDED * A.m * A.n and A.n * self.width <= room // 4
        if self._crowded:
            room -= A.n * self.width
            self._read_dense_columns(1 / largest)
        else:
            self._read_sparse_columns(1 / largest)
        row_work = int(self._work.mean())
        self.density = self._sample_density(int(np.clip(SLICE / 8 // row_work, 4, 128)))
        self.dense = self._crowded or self.density >= DENSE_FROM
        self.stored = self._dense_store(room) if self.dense else self._sparse_store(budget)
        row_work += self.width * self.dense
        self._batch = 1 + _BATCH // row_work
        self._rows_per_slice = 1 + SLICE // (row_work + 20_000)

    def supply(self, run: Run, i: int) -> Steps[None]:
        """Form the missing row i, and the next missing ones if rows are cheap. `run` pays."""
        with run.clock.during(Phase.GRAM):
            wanted = i + (self._first[i : i + self._batch] < 0).nonzero()[0]
            if not self._fits(wanted):
                wanted = wanted[:1]
                if not self._fits(wanted):
                    self._first[:], self._end, self._overflowed, self._batch = -1, 0, True, 1
            self._form(wanted)
        run.operations += len(wanted) * costs.gram_row(self._A.m, self._A.row_length)
        before, self._formed = self._formed, self._formed + len(wanted)
        if before // self._rows_per_slice != self._formed // self._rows_per_slice:
            if self._overflowed:
                yield run.progress()
            else:
                yield Progress(Phase.GRAM, self._formed / self._A.m)

    def _fits(self, wanted: Array) -> bool:
        room = len(wanted) * self.width if self.dense else self._most_entries(wanted)
        return self._end + room <= len(self.stored.values)

    def _most_entries(self, wanted: Array | slice) -> int:
        return int(np.minimum(self._work[wanted], self._A.m).sum())

    def _form(self, wanted: Array) -> None:
        inputs = (self._A.rows, self._scale, self._by_column, wanted)
        if self.dense:
            start, self._end = self._end, self._end + len(wanted) * self.width
            out = self.stored.values[start : self._end].reshape(-1, self.width)
            if self._overflowed:
                out[:] = 0
            (form_from_dense if self._crowded else form_dense)(*inputs, out)
            self._first[wanted] = np.arange(start, self._end, self.width)
        else:
            self._end = form_sparse(*inputs, self.stored, self._end, self._sums)

    def _read_dense_columns(self, scale: float) -> None:
        A = self._A
        columns = aligned(A.n * self.width, self.dtype).reshape(A.n, self.width)
        spread_columns(A.rows, scale, columns)
        self._by_column: Array | Rows = columns
        self._work = np.diff(A.csr.indptr).astype(np.int64) * (self.width // 8)  # it vectorises

    def _read_sparse_columns(self, scale: float) -> None:
        A = self._A
        tops, members, conjugates = A.adjoint.rows
        self._by_column = (tops, members, (conjugates.conj() * scale).astype(self.dtype))
        self._sums = np.zeros(A.m, self.dtype)
        # Row i costs the lengths of the columns that it meets.
        lengths = np.diff(tops).astype(np.int64)
        self._work = np.add.reduceat(lengths[A.rows[1]], A.csr.indptr[:-1])

    def _sample_density(self, count: int) -> float:
        """The density of AAᵀ, from evenly spaced rows."""
        m = self._A.m
        wanted = np.unique(np.linspace(0, m - 1, count).astype(np.int64))
        inputs = (self._A.rows, self._scale, self._by_column, wanted)
        if self._crowded:
            out = np.zeros((len(wanted), self.width), self.dtype)
            form_from_dense(*inputs, out)
            return np.count_nonzero(out) / (len(wanted) * m)
        room, bounds = self._most_entries(wanted), np.empty(m, np.int64)
        scratch = Stored(bounds, bounds, np.empty(room, np.uint32), np.empty(room, self.dtype))
        return form_sparse(*inputs, scratch, 0, self._sums) / (len(wanted) * m)

    def _dense_store(self, room: int) -> Stored:
        values = aligned(self.width * int(np.clip(room // self.width, 1, self._A.m)), self.dtype)
        return Stored(self._first, self._first, np.empty(0, np.uint32), values)

    def _sparse_store(self, budget: int) -> Stored:
        m = self._A.m
        room = min(self._most_entries(slice(None)), max(budget // (self.dtype.itemsize + 4), m))
        last = np.zeros(m, np.int64)
        return Stored(self._first, last, np.empty(room, np.uint32), np.empty(room, self.dtype))
