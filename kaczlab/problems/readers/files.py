"""From a file's bytes to a problem or a right-hand side, or else to one clear error."""

import io
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from scipy.sparse import issparse

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Limits
from kaczlab.problems.problem import Layout, Problem, canonical, working_type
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
    reading = Reading(limits, layout=layout)
    with _as_input_error():
        items = _items(stream, reading)
        if name not in {item.name for item in items}:
            items = assembled(items, reading)
        matrix, side = system_among(items, name, reading)
        A = canonical(_in_layout(matrix.read(), reading))
        b = None if side is None else _vector(side, reading, A.shape[0])
    if not (finite := np.isfinite(A.data)).all():
        at = finite.argmin()
        row, col = np.searchsorted(A.indptr, at, side="right"), A.indices[at] + 1
        raise InputError(f"The entry in row {row}, column {col} is {_not_finite(A.data[at])}.")
    return Problem(A, b, title, tuple(reading.notes), layout=reading.chosen)


def read_vector(stream: Stream, limits: Limits) -> tuple[Array, tuple[str, ...]]:
    """The file's right-hand side, and what was skipped or assumed."""
    reading = Reading(limits, vector=True)
    with _as_input_error():
        b = _vector(vector_among(_items(stream, reading), reading), reading)
    return b, tuple(reading.notes)


def _items(stream: Stream, reading: Reading) -> list[Item]:
    if stream.seekable():
        reading.limits.check_bytes(stream.seek(0, io.SEEK_END))
        stream.seek(0)
        return items_in(stream, reading)
    reading.depth = -1  # a pipe tells no size, so it is counted like a layer of compression
    return items_in(buffered(stream.read, reading.count_unpacked), reading)


def _in_layout(matrix: MatrixLike, reading: Reading) -> MatrixLike:
    """Any array may hold triplets, if the caller says so."""
    if reading.layout == "triplets" and not issparse(matrix):
        table = Table(matrix.astype(working_type(matrix)))
        if not issparse(triplets := laid_out(table, reading)):
            raise not_triplets(matrix.shape[1])
        return triplets
    if not (issparse(matrix) or reading.chosen) and matrix.shape[1] == 3 < len(matrix):
        if is_like_triplets(matrix * 1.0):
            offer_triplets(reading)
    elif reading.layout == "dense" and issparse(matrix):
        reading.note('The file states that it is sparse, so layout="dense" changed nothing.')
    return matrix


def _vector(item: Item, reading: Reading, rows: int | None = None) -> Array:
    values = item.read()
    if values.shape[0] == 1 and rows != 1:
        values = values.T
    if values.shape[1] > 1:
        reading.note(f"Of the {values.shape[1]:,} right-hand sides, the first was taken.")
    column = values.tocsr()[:, [0]].toarray() if issparse(values) else values[:, 0]
    b = column.astype(working_type(column)).ravel()
    if not (finite := np.isfinite(b)).all():
        raise InputError(f"Entry {finite.argmin() + 1} of b is {_not_finite(b[finite.argmin()])}.")
    return b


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
