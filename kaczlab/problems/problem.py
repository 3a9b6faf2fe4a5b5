"""A matrix with what came with it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, get_args

import numpy as np
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.common.labels import order_by_label
from kaczlab.errors import InputError

Layout = Literal["dense", "triplets"]  # a line of a table is a row, or (row, column, value)
LAYOUTS: tuple[Layout, ...] = get_args(Layout)
Labels = Sequence[Sequence[str]]  # of the rows: a table's index, and each of its columns of text


class RightHandSide(NamedTuple):
    """A vector, or a column for each of several right-hand sides, in the order of its file."""

    values: Array
    notes: tuple[str, ...] = ()
    labels: Labels = ()


@dataclass(frozen=True, eq=False)
class Problem:
    """A matrix A, and the right-hand side b if one came with it."""

    A: csr_array  # float64 or complex128; sorted, with no duplicate and no stored zero
    b: Array | None
    name: str
    notes: tuple[str, ...] = ()  # what was skipped or assumed, a sentence each
    image: Array | None = None  # the picture to recover; x reshapes to it in C order
    layout: Layout | None = None  # the one that was used, if the input can be read in both
    B: Array | None = None  # m × k, if k > 1 right-hand sides came with A; b is the first
    labels: tuple[Labels, Labels] = ((), ())  # of the rows, and of the columns

    def with_rhs(self, given: RightHandSide, title: str = "") -> "Problem":
        """The problem with this b, from the file called `title`, in the order of A's labels."""
        m, subject = self.A.shape[0], f"The b in {title}" if title else "b"
        B = given.values.reshape(len(given.values), -1)
        if len(B) != m:
            size = f"length {len(B):,}" if B.shape[1] == 1 else f"{len(B):,} rows"
            raise InputError(f"{subject} has {size}, but {self.name} has {m:,} rows.")
        notes = list(given.notes)
        both = self.labels[0], given.labels
        if keys := _shared_keys(*both) or _shared_keys(*map(_in_lower_case, both)):
            remedy = "Give both the same labels, or remove those of b to pair by position."
            if order := order_by_label(*keys, subject, remedy):
                B = B[order]
                notes.append("The entries of b were put in the order of A's rows, by their labels.")
        elif self.labels[0] and given.labels:
            notes.append("A and b have no label in common, so their rows were paired by position.")
        elif (
            title
            and B.shape[1] > 1
            and _are_reordered_keys(self.A[:, [0]].toarray().ravel(), B[:, 0])
        ):
            raise InputError(
                f"{subject} begins with the numbers of A's first column, in another order. If "
                "they label the rows, head that column “id” in both files."
            )
        notes = [*self._notes_but_first(), *(f"{title}: " * bool(title) + note for note in notes)]
        notes += [_first_taken(B)] * (B.shape[1] > 1)
        return replace(self, b=B[:, 0].copy(), B=B if B.shape[1] > 1 else None, notes=tuple(notes))

    def with_every_rhs(self) -> "Problem":
        """The problem with B as its b, for a caller that can take several."""
        return self if self.B is None else replace(self, b=self.B, notes=self._notes_but_first())

    def _notes_but_first(self) -> tuple[str, ...]:
        return tuple(note for note in self.notes if self.B is None or note != _first_taken(self.B))

    def transposed(self) -> "Problem":
        """The problem of Aᵀ (not conjugated), to which neither b nor the picture belongs."""
        name = f"{self.name} (transposed)" if "." in self.name else f"{self.name}T"
        dropped = () if self.b is None else ("The stored b does not belong to the transpose.",)
        A = canonical(self.A.T, single=getattr(self.A, "was_single", False))
        notes, (rows, cols) = self._notes_but_first() + dropped, self.labels
        return Problem(A, None, name, notes, layout=self.layout, labels=(cols, rows))

    def without_empty_lines(self) -> "Problem":
        """The problem with its empty rows and columns left out, as the paper counts sizes."""
        m, n = self.A.shape
        rows = np.flatnonzero(np.diff(self.A.indptr))
        cols = np.unique(self.A.indices)
        if (rows.size, cols.size) == (m, n):
            return self
        note = f"{m - rows.size} empty rows and {n - cols.size} empty columns were left out."
        b, B = (None if side is None else side[rows] for side in (self.b, self.B))
        A = canonical(self.A[rows][:, cols])
        return replace(self, A=A, b=b, B=B, notes=(*self.notes, note))


def _first_taken(B: Array) -> str:
    return f"Of the {B.shape[1]:,} right-hand sides, the first was taken."


def _are_reordered_keys(ours: Array, theirs: Array) -> bool:
    """Such as years, which no header marks as labels. A few small entries may agree by chance."""
    keys = np.unique(ours)
    distinct = len(keys) == len(ours) and (len(keys) > 4 or abs(keys).min() > 9)
    return bool(distinct and (ours != theirs).any() and (keys == np.sort(theirs)).all())


def _in_lower_case(labels: Labels) -> Labels:
    return [list(map(str.casefold, column)) for column in labels]


def _shared_keys(ours: Labels, theirs: Labels) -> tuple[list[str], list[str]] | None:
    """Each row's label on both sides, from all the columns that the two have in common."""
    pairs = []
    for other in theirs:
        counts = [len(set(own).intersection(other) - {""}) for own in ours]
        if any(counts):
            pairs.append((ours[counts.index(max(counts))], other))
    sides = zip(*pairs, strict=True)
    keys = [list(map(", ".join, zip(*side, strict=True))) for side in sides]
    return (keys[0], keys[1]) if keys else None


def working_type(values: MatrixLike) -> type:
    """Double precision, complex where the values are."""
    return np.complex128 if np.iscomplexobj(values) else np.float64


def float_type(values: MatrixLike) -> type:
    """As `working_type`, but single precision stays, so that `canonical` can mark it."""
    single = {"float16": np.float32, "float32": np.float32, "complex64": np.complex64}
    return single.get(values.dtype.name) or working_type(values)


def canonical(matrix: MatrixLike, *, single: bool = False) -> csr_array:
    """The matrix as ``Problem.A`` holds it. A CSR argument may be changed in place.

    It is in double precision. If the argument is in single precision, or was (`single`), the result
    has the attribute ``was_single``, so that the solvers judge its rank as that of the original.
    """
    A = csr_array(matrix.astype(working_type(matrix), copy=False))
    if single or float_type(matrix) is not working_type(matrix):
        A.was_single = True
    A.sum_duplicates()
    A.eliminate_zeros()
    if max(A.nnz, *A.shape) < 2**31:
        A.indices = A.indices.astype(np.int32, copy=False)
        A.indptr = A.indptr.astype(np.int32, copy=False)
    return A
