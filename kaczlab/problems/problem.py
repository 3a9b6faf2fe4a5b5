"""A matrix with what came with it."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from scipy.sparse import csr_array

from kaczlab.arrays import Array, MatrixLike

Layout = Literal["dense", "triplets"]  # a line of a table is a row, or (row, column, value)
LAYOUTS: tuple[Layout, ...] = get_args(Layout)


@dataclass(frozen=True, eq=False)
class Problem:
    """A matrix A, and the right-hand side b if one came with it."""

    A: csr_array  # float64 or complex128; sorted, with no duplicate and no stored zero
    b: Array | None
    name: str
    notes: tuple[str, ...] = ()  # what was skipped or assumed, a sentence each
    image: Array | None = None  # the picture to recover; x reshapes to it in C order
    layout: Layout | None = None  # the one that was used, if the input can be read in both

    def transposed(self) -> "Problem":
        """The problem of Aᵀ (not conjugated), to which neither b nor the picture belongs."""
        name = f"{self.name} (transposed)" if "." in self.name else f"{self.name}T"
        dropped = () if self.b is None else ("The stored b does not belong to the transpose.",)
        return Problem(canonical(self.A.T), None, name, self.notes + dropped, None, self.layout)

    def without_empty_lines(self) -> "Problem":
        """The problem with its empty rows and columns left out, as the paper counts sizes."""
        m, n = self.A.shape
        rows = np.flatnonzero(np.diff(self.A.indptr))
        cols = np.unique(self.A.indices)
        if (rows.size, cols.size) == (m, n):
            return self
        note = f"{m - rows.size} empty rows and {n - cols.size} empty columns were left out."
        b = None if self.b is None else self.b[rows]
        return replace(self, A=canonical(self.A[rows][:, cols]), b=b, notes=(*self.notes, note))


def working_type(values: MatrixLike) -> type:
    """Double precision, complex where the values are."""
    return np.complex128 if np.iscomplexobj(values) else np.float64


def canonical(matrix: MatrixLike) -> csr_array:
    """The matrix as ``Problem.A`` holds it. A CSR argument may be changed in place."""
    A = csr_array(matrix.astype(working_type(matrix), copy=False))
    A.sum_duplicates()
    A.eliminate_zeros()
    if max(A.nnz, *A.shape) < 2**31:
        A.indices = A.indices.astype(np.int32, copy=False)
        A.indptr = A.indptr.astype(np.int32, copy=False)
    return A
