"""MATLAB's files of version 7.3, which are HDF5 with every array transposed."""

from functools import partial
from math import prod
from typing import TypeAlias

import h5py
import numpy as np

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Budget
from kaczlab.problems.readers.binary.matlab import AS_NUMBERS
from kaczlab.problems.readers.core.item import (
    DAMAGED,
    Item,
    Reading,
    holding,
    no_matrix,
    too_many_dimensions,
)
from kaczlab.problems.readers.core.numbers import joined
from kaczlab.problems.readers.core.sparse import from_compressed
from kaczlab.problems.readers.core.streams import Stream, seekable

Node: TypeAlias = h5py.Group | h5py.Dataset
_NUMERIC = {"double", "single", "logical"}
_NUMERIC |= {f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)}
_DEEPEST, _MOST_VARIABLES = 8, 100_000


def read(stream: Stream, reading: Reading) -> list[Item]:
    file = h5py.File(seekable(stream), "r")  # closes with the last item that refers to it
    items = []
    waiting = [(name, node, 0) for name, node in _fields(file) if not name.startswith("#")]
    for name, node, depth in waiting:  # the list grows, and may have cycles
        if len(waiting) > _MOST_VARIABLES:
            raise InputError(f"The file has more than {_MOST_VARIABLES:,} variables.")
        if depth < _DEEPEST and (children := _children(name, node)) is not None:
            waiting += [(*child, depth + 1) for child in children]
        else:
            items.append(_item(name, node, reading.budget))
    return items


def _class(node: Node) -> str:
    kind = node.attrs.get("MATLAB_class", "")
    return kind.decode(errors="replace") if isinstance(kind, bytes) else str(kind)


def _fields(group: h5py.Group) -> list[tuple[str, Node]]:
    """No link is followed, so that reading never leaves the file."""
    own = (name for name in group if isinstance(group.get(name, getlink=True), h5py.HardLink))
    return [(name, group[name]) for name in own]


def _children(name: str, node: Node) -> list[tuple[str, Node]] | None:
    """What a struct or a cell array holds. A field of a struct array refers to its values."""
    if isinstance(node, h5py.Group):
        if _class(node) not in ("struct", ""):
            return None
        return [(f"{name}.{field}", child) for field, child in _fields(node)]
    if not h5py.check_ref_dtype(node.dtype) or node.size > _MOST_VARIABLES or _is_elsewhere(node):
        return None
    struct, _, field = name.rpartition(".")
    return [
        (f"{name}{{{k}}}" if _class(node) == "cell" else f"{struct}({k}).{field}", node.file[link])
        for k, link in enumerate(np.ravel(node[()]), 1)
    ]


def _item(name: str, node: Node, budget: Budget) -> Item:
    if _class(node) in ("char", "string"):
        return no_matrix(name, "text")
    if node.attrs.get("MATLAB_empty"):
        return holding(np.empty((0, 0)), name)
    if _class(node) not in _NUMERIC:
        return no_matrix(name, "an object", AS_NUMBERS)
    if isinstance(node, h5py.Group):
        shape = int(node.attrs["MATLAB_sparse"]), _part(node, "jc").size - 1
        return Item(name, shape, True, partial(_sparse, node, shape, budget))
    if node.ndim != 2:
        return too_many_dimensions(name, node.shape[::-1])
    return Item(name, node.shape[::-1], False, partial(_dense, node, budget))


def _is_elsewhere(dataset: h5py.Dataset) -> bool:
    return bool(dataset.external or dataset.is_virtual)


def _part(group: h5py.Group, name: str) -> h5py.Dataset:
    if not isinstance(group.get(name, getlink=True), h5py.HardLink):
        raise InputError(f"{DAMAGED}: a sparse matrix lacks its part {name}.")
    return group[name]


def _values(dataset: h5py.Dataset, budget: Budget, spare: int = 0) -> Array:
    if _is_elsewhere(dataset):
        raise InputError("The numbers are kept in another file; save the matrix as a whole.")
    names = dataset.dtype.names
    if dataset.dtype.itemsize > 16 or not (dataset.dtype.kind in "biufc" or names):
        raise InputError(f"{DAMAGED}: an array does not hold numbers.")
    budget.check_matrix(0, 0, max(dataset.size, prod(dataset.chunks or ())) - spare)
    values = dataset[()]
    return joined(values[names[0]], values[names[1]]) if names else values


def _dense(dataset: h5py.Dataset, budget: Budget) -> Array:
    budget.check_matrix(dataset.shape[1], dataset.shape[0], 0)
    return _values(dataset, budget).T


def _sparse(group: h5py.Group, shape: tuple[int, int], budget: Budget) -> MatrixLike:
    budget.check_matrix(*shape, 0)
    starts = _values(_part(group, "jc"), budget, spare=shape[1] + 1).ravel()
    if not starts.any():  # MATLAB stores neither rows nor values for a matrix of zeros
        return from_compressed(starts, np.empty(0, int), np.empty(0), shape)
    rows, values = (_values(_part(group, name), budget).ravel() for name in ("ir", "data"))
    return from_compressed(starts, rows, values, shape)
