"""NumPy's .npy and .npz, and the sparse matrices that SciPy keeps in the latter. No pickles."""

import zipfile
from functools import partial
from math import prod

import numpy as np
from numpy.lib import format as npy
from scipy.sparse import load_npz

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Limits
from kaczlab.problems.readers.core.item import DAMAGED, Item, Reading, holding
from kaczlab.problems.readers.core.streams import Stream, exactly

_PICKLED = (
    "The file holds pickled Python objects, which are never loaded; "
    "save a sparse matrix with scipy.sparse.save_npz."
)


def read_npy(stream: Stream, reading: Reading) -> list[Item]:
    return [holding(_array(stream, reading.limits))]


def read_npz(archive: zipfile.ZipFile, reading: Reading) -> list[Item]:
    headers = {name: _header(archive.open(name)) for name in archive.namelist()}
    if {"format.npy", "shape.npy", "data.npy"} <= headers.keys():
        sizes = {name: prod(shape) for name, (shape, _, _) in headers.items()}
        return [holding(_sparse(archive, sizes, reading.limits))]
    items = []
    for name, (shape, _, dtype) in headers.items():
        if dtype.hasobject or (len(shape) in (1, 2) and dtype.kind in "biufc"):
            read = partial(_member, archive, name, reading.limits)
            rows, cols = (*shape, 1, 1)[:2]
            items.append(Item(name.removesuffix(".npy"), (rows, cols), False, read))
    return items


def _header(stream: Stream) -> tuple[tuple[int, ...], bool, np.dtype]:
    first = npy.read_magic(stream) == (1, 0)
    return (npy.read_array_header_1_0 if first else npy.read_array_header_2_0)(stream)


def _member(archive: zipfile.ZipFile, name: str, limits: Limits) -> Array:
    return _array(archive.open(name), limits)


def _array(stream: Stream, limits: Limits) -> Array:
    shape, by_columns, dtype = _header(stream)
    if dtype.hasobject:
        raise InputError(_PICKLED)
    if dtype.kind not in "biufc":
        raise InputError("The array holds text, dates or records, not plain numbers.")
    if len(shape) > 2:
        raise InputError(f"The array has {len(shape)} dimensions, where a matrix has 2.")
    rows, cols = (*shape, 1, 1)[:2]
    limits.check_matrix(rows, cols, rows * cols)
    values = np.frombuffer(exactly(stream, rows * cols * dtype.itemsize), dtype)
    return values.reshape((rows, cols), order="F" if by_columns else "C")


def _sparse(archive: zipfile.ZipFile, sizes: dict[str, int], limits: Limits) -> MatrixLike:
    rows, cols = (*map(int, _member(archive, "shape.npy", limits).ravel()), 1)[:2]
    limits.check_matrix(rows, cols, sizes["data.npy"])
    if max(sizes.values()) > max(2 * sizes["data.npy"], rows + 1, cols + 1):
        raise InputError(f"{DAMAGED}: the parts of the sparse matrix do not fit together.")
    assert archive.fp
    archive.fp.seek(0)
    A = load_npz(archive.fp)
    if hasattr(A, "indptr"):  # SciPy's compiled code trusts the indices
        A.check_format(full_check=True)
        if (np.diff(A.indptr) < 0).any():
            raise InputError(f"{DAMAGED}: the pointers do not rise to the number of entries.")
    return A
