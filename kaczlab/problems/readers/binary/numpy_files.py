"""NumPy's .npy and .npz, and the sparse matrices that are kept in the latter. No pickles."""

import zipfile
from functools import partial
from math import prod

import numpy as np
from numpy.lib import format as npy
from scipy.sparse import load_npz

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Budget
from kaczlab.problems.readers.core.item import (
    DAMAGED,
    Item,
    Reading,
    holding,
    no_matrix,
    too_many_dimensions,
)
from kaczlab.problems.readers.core.sparse import from_compressed, from_triplets
from kaczlab.problems.readers.core.streams import Stream, exactly

_SPARSE_PARTS = {"format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets"}
_SPARSE_PARTS |= {"_is_array"}
Header = tuple[tuple[int, ...], bool, np.dtype]  # the shape, whether by columns, and the type


def read_npy(stream: Stream, reading: Reading) -> list[Item]:
    header = _header(stream)
    return [_refused("", header) or holding(_array(stream, header, reading.budget))]


def read_npz(archive: zipfile.ZipFile, reading: Reading) -> list[Item]:
    headers = {name[:-4]: _header(archive.open(name)) for name in archive.namelist()}
    items = []
    if {"fill_value", "shape", "data"} <= headers.keys():
        return [holding(_of_sparse_package(archive, reading))]
    if {"format", "shape", "data"} <= headers.keys():
        sizes = {name: prod(headers.pop(name)[0]) for name in _SPARSE_PARTS & headers.keys()}
        items.append(holding(_sparse(archive, sizes, reading.budget), "A" if headers else ""))
    for name, header in headers.items():
        read = partial(_member, archive, name, reading.budget)
        rows, cols = (*header[0], 1, 1)[:2]
        items.append(_refused(name, header) or Item(name, (rows, cols), False, read))
    return items


def _refused(name: str, header: Header) -> Item | None:
    shape, _, dtype = header
    if dtype.hasobject:
        advice = "; save a sparse matrix with scipy.sparse.save_npz"
        return no_matrix(name, "a pickled object, which is never loaded", advice)
    if dtype.kind not in "biufc":
        return no_matrix(name, "text" if dtype.kind in "SU" else "a list of dates or records")
    return too_many_dimensions(name, shape) if len(shape) > 2 else None


def _header(stream: Stream) -> Header:
    first = npy.read_magic(stream) == (1, 0)
    return (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream)


def _member(archive: zipfile.ZipFile, name: str, budget: Budget) -> Array:
    stream = archive.open(f"{name}.npy")
    return _array(stream, _header(stream), budget)


def _array(stream: Stream, header: Header, budget: Budget) -> Array:
    shape, by_columns, dtype = header
    rows, cols = (*shape, 1, 1)[:2]
    budget.check_matrix(rows, cols, rows * cols)
    values = np.frombuffer(exactly(stream, rows * cols * dtype.itemsize), dtype)
    return values.reshape((rows, cols), order="F" if by_columns else "C")


def _of_sparse_package(archive: zipfile.ZipFile, reading: Reading) -> MatrixLike:
    """What `sparse.save_npz` writes: COO, or GCXS compressed along one axis."""

    def part(name: str) -> Array:
        return _member(archive, name, reading.budget).ravel()

    shape, data = tuple(part("shape").tolist()), part("data")
    if part("fill_value").any() or len(shape) != 2:
        raise InputError(
            "The file holds an array of the package sparse that is no matrix, or has a fill value "
            "other than 0; save the todense() of a matrix with numpy.save."
        )
    reading.budget.check_matrix(shape[0], shape[1], data.size)
    if "coords.npy" in archive.namelist():
        return from_triplets(part("coords").reshape(2, -1).T, data, reading, shape, 0)
    by_rows = part("compressed_axes")[0] == 0
    return from_compressed(part("indptr"), part("indices"), data, shape, by_rows=by_rows)


def _sparse(archive: zipfile.ZipFile, sizes: dict[str, int], budget: Budget) -> MatrixLike:
    rows, cols = (*map(int, _member(archive, "shape", budget).ravel()), 1)[:2]
    budget.check_matrix(rows, cols, sizes["data"])
    if max(sizes.values()) > max(2 * sizes["data"], rows + 1, cols + 1):
        raise InputError(f"{DAMAGED}: the parts of the sparse matrix do not fit together.")
    assert archive.fp
    archive.fp.seek(0)
    A = load_npz(archive.fp)
    if hasattr(A, "indptr"):  # SciPy's compiled code trusts the indices
        A.check_format(full_check=True)
        if (np.diff(A.indptr) < 0).any():
            raise InputError(f"{DAMAGED}: the pointers do not rise to the number of entries.")
    return A
