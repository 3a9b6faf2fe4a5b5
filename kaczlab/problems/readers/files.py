"""From a file's bytes to a problem or a right-hand side, or else to one clear error."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy.sparse import issparse

from kaczlab.common.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Budget, Limits
from kaczlab.problems.problem import Layout, Problem, RightHandSide, canonical, working_type
from kaczlab.problems.readers.choosing import system_among, vector_among
from kaczlab.problems.readers.core.item import DAMAGED, Item, Reading
from kaczlab.problems.readers.core.streams import Stream, buffered
from kaczlab.problems.readers.formats import items_in
from kaczlab.problems.readers.parts import assembled
from kaczlab.problems.readers.tables.triplets import (
    Table,
    is_like_triplets,
    laid_out,
    not_triplets,
    offer_triplets,
)


def read_problem(
    stream: Stream, title: str, name: str | None, limits: Limits, layout: Layout | None = None
) -> Problem:
    """The file's matrix, or the one of that `name`, as the problem called `title`."""
    reading = Reading(Budget(limits), layout=layout)
    with _as_input_error():
        items = _items(stream, reading)
        if name not in {item.name for item in items}:
            items = assembled(items, reading)
        matrix, side = system_among(items, name, reading)
        reading.budget.held = 0  # A and b are among what was counted
        A = canonical(_in_layout(matrix.read(), reading))
        b = None if side is None else _right_hand_side(side, reading, A.shape[0])
    if not (finite := np.isfinite(A.data)).all():
        at = finite.argmin()
        row, col = np.searchsorted(A.indptr, at, side="right"), A.indices[at] + 1
        raise InputError(f"The entry in row {row}, column {col} is {_not_finite(A.data[at])}.")
    labels = matrix.labels if A.shape == matrix.shape else ((), ())
    problem = Problem(A, None, title, tuple(reading.notes), layout=reading.chosen, labels=labels)
    return problem if b is None else problem.with_rhs(b)


def read_rhs(stream: Stream, limits: Limits, *, several: bool) -> RightHandSide:
    """The file's b. With `several`, any table counts as a right-hand side in each column."""
    reading = Reading(Budget(limits), vector=True)
    with _as_input_error():
        side = vector_among(_items(stream, reading), reading, several=several)
        reading.budget.held = 0
        return _right_hand_side(side, reading)._replace(notes=tuple(reading.notes))


def _items(stream: Stream, reading: Reading) -> list[Item]:
    if stream.seekable():
        reading.budget.limits.check_bytes(stream.seek(0, io.SEEK_END))
        stream.seek(0)
        return items_in(stream, reading)
    reading.depth = -1  # a pipe tells no size, so it is counted like a layer of compression
    return items_in(buffered(stream.read, reading.count_unpacked), reading)


def _in_layout(matrix: MatrixLike, reading: Reading) -> MatrixLike:
    """Any array may hold triplets, if the caller says so."""
    if reading.layout == "triplets" and not issparse(matrix):
        table = Table(matrix if matrix.dtype.kind in "fc" else matrix * 1.0)
        if not issparse(triplets := laid_out(table, reading)):
            raise not_triplets(matrix.shape[1])
        return triplets
    if not (issparse(matrix) or reading.chosen) and matrix.shape[1] == 3 < len(matrix):
        if is_like_triplets(matrix * 1.0):
            offer_triplets(reading)
    elif reading.layout == "dense" and issparse(matrix):
        reading.note("The file states that it is sparse, so the dense layout changed nothing.")
    return matrix


def _right_hand_side(item: Item, reading: Reading, rows: int | None = None) -> RightHandSide:
    values, labels = item.read(), item.labels[0]
    if values.shape[0] == 1 and rows != 1:
        values, labels = values.T, item.labels[1]
    reading.budget.check_matrix(0, 0, values.shape[0] * values.shape[1])
    B = (values.toarray() if issparse(values) else values).astype(working_type(values))
    if not (finite := np.isfinite(B)).all():
        row, col = np.argwhere(~finite)[0]
        place = f"Entry {row + 1}" + f" of column {col + 1}" * (B.shape[1] > 1)
        raise InputError(f"{place} of b is {_not_finite(B[row, col])}.")
    return RightHandSide(B.ravel() if B.shape[1] == 1 else B, (), labels)


def _not_finite(value: complex) -> str:
    return f"{'NaN' if np.isnan(value) else 'infinite'}, but every entry must be finite"


@contextmanager
def _as_input_error() -> Iterator[None]:
    """zlib, tarfile, zipfile, h5py and NumPy meet damage with a dozen kinds of exception."""
    try:
        with np.errstate(all="ignore"):  # what overflows is refused as not finite
            yield
    except InputError:
        raise
    except MemoryError:
        raise InputError("There is not enough memory to read the file.") from None
    except EOFError as error:
        raise InputError("The file is cut short: it ends before its packed data do.") from error
    except Exception as error:
        raise InputError(f"{DAMAGED}, and cannot be read.") from error
