"""The numbers and labels in lists, and in the arrays of pandas, xarray, PyTorch and `sparse`.

Each is known by its attributes, so that none of these packages is imported.
"""

from typing import Any

import numpy as np
import scipy.sparse as sp

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.common.labels import order_by_label
from kaczlab.errors import InputError


def numbers(values: MatrixLike, name: str) -> MatrixLike:
    """A NumPy array of numbers, or a SciPy sparse one."""
    plain = _unwrapped(values, name)
    if sp.issparse(plain):
        return plain
    if _has_masked(plain):
        raise InputError(f"{name} has masked entries. Fill them or leave them out.")
    if isinstance(plain, list | tuple) and plain and (first := labels_of(plain[0], 0)) is not None:
        for at, row in enumerate(plain):
            if (labels := labels_of(row, 0)) is not None and not labels.equals(first):
                raise InputError(
                    f"{name}[{at}] has other labels than {name}[0], or has them in another order. "
                    "Join the rows with pandas.DataFrame, which pairs them by label."
                )
    try:
        array = np.asarray(plain)
    except (ValueError, TypeError, RuntimeError) as error:
        if "inhomogeneous" in str(error):
            raise InputError(f"The rows of {name} differ in length.") from None
        raise InputError(f"{name} cannot be made a NumPy array: {error}") from None
    if array.dtype.kind == "O" and array.ndim:  # fractions, or integers past 64 bits
        array = _from_objects(array, values, name)
        return array if array.imag.any() else array.real
    if array.dtype.kind not in "biufc":
        held = "text" if array.dtype.kind in "US" else type(values).__name__
        raise InputError(f"{name} must be an array of numbers, not {held}.")
    return array


def _unwrapped(values: MatrixLike, name: str) -> MatrixLike:
    """What an array of xarray, PyTorch or `sparse` holds. Anything else stays as it is."""
    if hasattr(type(values), "dims") and hasattr(type(values), "data"):
        values = values.data
    if hasattr(type(values), "requires_grad") and hasattr(type(values), "layout"):
        return _from_torch(values, name)
    if not (hasattr(values, "fill_value") and hasattr(type(values), "asformat")):
        return values
    if values.ndim > 2:
        raise InputError(f"{name} has more than two dimensions: its shape is {values.shape}.")
    if values.ndim < 2 or values.fill_value != 0:
        return values.todense()
    entries = values.asformat("coo")
    return sp.coo_array((numbers(entries.data, name), tuple(entries.coords)), values.shape)


def _from_torch(tensor: Any, name: str) -> MatrixLike:
    if hasattr(type(tensor), "get_mask"):
        present, data = (_from_torch(part, name) for part in (tensor.get_mask(), tensor.get_data()))
        return np.ma.array(data, mask=present == 0)
    try:
        tensor = tensor.dequantize() if tensor.is_quantized else tensor.detach()
        tensor = tensor if tensor.is_complex() else tensor.double()  # NumPy has no bfloat16
        if "sparse" not in str(tensor.layout) or tensor.dense_dim() or tensor.ndim != 2:
            return tensor.to_dense().numpy(force=True)
        entries = tensor.to_sparse_coo().coalesce()
        positions = tuple(entries.indices().numpy(force=True))
        return sp.coo_array((entries.values().numpy(force=True), positions), tuple(tensor.shape))
    except (TypeError, RuntimeError) as error:
        raise InputError(f"The tensor {name} cannot be made a NumPy array: {error}") from None


def _has_masked(values: MatrixLike, depth: int = 2) -> bool:
    """NumPy drops the masks of the arrays within a list."""
    if np.ma.is_masked(values):
        return True
    objects = isinstance(values, np.ndarray) and values.dtype.kind == "O" and values.ndim
    if not depth or not (objects or isinstance(values, list | tuple)):
        return False
    nested = set(map(type, values)) - {float, int, complex, np.float64}
    return bool(nested) and any(_has_masked(part, depth - 1) for part in values)


def _from_objects(array: Array, given: MatrixLike, name: str) -> Array:
    try:
        return array.astype(complex)
    except (TypeError, ValueError, OverflowError):
        at, value = next(pair for pair in np.ndenumerate(array) if not _is_number(pair[1]))
    raise InputError(f"{entry_name(given, name, at)} is {value!r:.40}, which is not a number.")


def _is_number(value: Any) -> bool:
    try:
        complex(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return not isinstance(value, np.ndarray)


def labels_of(values: MatrixLike, axis: int) -> Any:
    """The pandas index along an axis of a frame, a series or an xarray, or else None."""
    if hasattr(type(values), "indexes") and hasattr(type(values), "dims"):
        return values.indexes.get(values.dims[axis]) if axis < len(values.dims) else None
    return values.axes[axis] if hasattr(type(values), "iloc") and axis < values.ndim else None


def label_order(wanted: Any, given: Any, name: str) -> list[int] | None:
    """An index that only counts from 0 may be a default, and then says nothing about the order."""
    if wanted is None or given is None or wanted.equals(given):
        return None
    remedy = f"Give {name} the labels of A, or pass {name}.to_numpy() to pair by position."
    both = [index.astype(object).to_flat_index().fillna("").tolist() for index in (wanted, given)]
    order = order_by_label(both[0], both[1], name, remedy)
    if order and list(range(len(order))) in both:
        raise InputError(
            f"The labels of {name} are in another order than those of A, and one of the two only "
            f"counts from 0. Pass {name}.sort_index() and A.sort_index() to pair by label, "
            f"or {name}.to_numpy() to pair by position."
        )
    return order


def entry_name(given: MatrixLike, name: str, at: tuple[Any, ...]) -> str:
    """Such as A[1, 0], or with labels A[1, 0] (row “q”, column “u”)."""
    labels = ", ".join(
        f"{line} “{index[k]!s:.40}”"
        for axis, (line, k) in enumerate(zip(("row", "column"), at, strict=False))
        if (index := labels_of(given, axis)) is not None
    )
    return f"{name}[{', '.join(map(str, at))}]" + f" ({labels})" * bool(labels)
