"""MATLAB's files of version 7.3, which are HDF5 with every array transposed."""

from collections.abc import Iterator
from functools import partial
from math import prod

import h5py
import numpy as np

from kaczlab.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Limits
from kaczlab.problems.readers.core.item import DAMAGED, Item, Reading, from_columns, joined
from kaczlab.problems.readers.core.streams import Stream, seekable

_NUMERIC = {"double", "single", "logical"}
_NUMERIC |= {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}


def read(stream: Stream, reading: Reading) -> list[Item]:
    file = h5py.File(seekable(stream), "r")  # closes with the last item that refers to it
    paths: list[str] = []
    file.visit(paths.append)  # follows no link, so it never leaves the file
    return [item for path in paths for item in _item(file, path, reading.limits)]


def _item(file: h5py.File, path: str, limits: Limits) -> Iterator[Item]:
    if path.startswith("#"):  # the contents of cell arrays and objects
        return
    node, name = file[path], path.replace("/", ".")
    kind = node.attrs.get("MATLAB_class", "")
    if (kind.decode() if isinstance(kind, bytes) else kind) not in _NUMERIC:
        return
    if isinstance(node, h5py.Group):
        shape = int(node.attrs["MATLAB_sparse"]), _part(node, "jc").size - 1
        yield Item(name, shape, True, partial(_sparse, node, shape, limits))
    elif node.ndim == 2 and not node.attrs.get("MATLAB_empty"):
        yield Item(name, node.shape[::-1], False, partial(_dense, node, limits))


def _part(group: h5py.Group, name: str) -> h5py.Dataset:
    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise InputError(f"{DAMAGED}: a sparse matrix lacks its part {name}.")
    return group[name]


def _values(dataset: h5py.Dataset, limits: Limits, spare: int = 0) -> Array:
    if dataset.external or dataset.is_virtual:
        raise InputError("The numbers are kept in another file; save the matrix as a whole.")
    names = dataset.dtype.names
    if dataset.dtype.itemsize > 16 or not (dataset.dtype.kind in "biufc" or names):
        raise InputError(f"{DAMAGED}: an array does not hold numbers.")
    limits.check_matrix(0, 0, max(dataset.size, prod(dataset.chunks or ())) - spare)
    values = dataset[()]
    return joined(values[names[0]], values[names[1]]) if names else values


def _dense(dataset: h5py.Dataset, limits: Limits) -> Array:
    limits.check_matrix(dataset.shape[1], dataset.shape[0], 0)
    return _values(dataset, limits).T


def _sparse(group: h5py.Group, shape: tuple[int, int], limits: Limits) -> MatrixLike:
    limits.check_matrix(*shape, 0)
    starts = _values(_part(group, "jc"), limits, spare=shape[1] + 1).ravel()
    if not starts.any():  # MATLAB stores neither rows nor values for a matrix of zeros
        return from_columns(starts, np.empty(0, int), np.empty(0), shape)
    rows, values = (_values(_part(group, name), limits).ravel() for name in ("ir", "data"))
    return from_columns(starts, rows, values, shape)
