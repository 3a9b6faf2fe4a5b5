"""A sparse matrix that was saved as separate vectors, such as data, indices and indptr."""

import re
from functools import partial

import numpy as np
from scipy.sparse import issparse

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import Item, Reading, holding
from kaczlab.problems.readers.core.sparse import are_indices, from_compressed, from_triplets

_NAMES = {
    "rows": r"ii?|rows?|row_?(?:ind|idx|index|indices)",
    "cols": r"jj?|cols?|columns?|col_?(?:ind|idx|index|indices)",
    "values": r"data|v|vv|s|x|vals?|values?",
    "indices": r"indices",
    "pointers": r"indptr|row_?ptr|col_?ptr",
    "shape": r"shape|size|dims?",
    "m": r"m|n_?rows?",
    "n": r"n|n_?cols?",
}
_PART = re.compile(  # with the matrix's name before it, as in A_data
    "(?i)(?P<owner>(?:.*[._])??)(?:" + "|".join(f"(?P<{k}>{v})" for k, v in _NAMES.items()) + ")"
)


def assembled(items: list[Item], reading: Reading) -> list[Item]:
    """The items, with each whole set of parts replaced by its matrix."""
    owners: dict[str, dict[str, Item]] = {}
    for item in items:
        if 1 in item.shape and (found := _PART.fullmatch(item.name)):
            owners.setdefault(found["owner"], {}).setdefault(str(found.lastgroup), item)
    names = {item.name for item in items}
    for owner, parts in owners.items():
        name = owner[:-1] or "A"
        places = {"rows", "cols", "indices", "pointers"} & parts.keys()
        if "values" in parts and len(places) == 2 and name not in names:
            if "shape" in parts or not {"m", "n"} <= parts.keys():
                parts = {key: item for key, item in parts.items() if key not in ("m", "n")}
            rest = [item for item in items if item not in parts.values()]
            items = reading.apart(name, partial(_matrix, parts)) + rest
    return items


def _matrix(parts: dict[str, Item], reading: Reading) -> list[Item]:
    listed = ", ".join(item.name for item in parts.values())
    reading.note(f"The sparse matrix was put together from {listed}.")
    vectors = {key: _vector(item) for key, item in parts.items()}
    values = vectors.pop("values")
    for key, vector in vectors.items():
        if not (are_indices(vector) & (vector.real < 2**53)).all():
            raise InputError(f"{parts[key].name} should hold whole numbers from 0 up.")
        vectors[key] = vector.real.astype(int)
    sizes = [int(size) for key in ("shape", "m", "n") for size in vectors.pop(key, ())]
    pointers = vectors.pop("pointers", None)
    if len(sizes) not in (0, 2) or any(len(vector) != len(values) for vector in vectors.values()):
        raise InputError(f"The parts of the sparse matrix do not fit together: {listed}.")
    shape = (sizes[0], sizes[1]) if sizes else None
    if pointers is None:
        if "indices" in vectors:
            raise InputError(f"The sparse matrix has no pointers (indptr) among {listed}.")
        positions = np.column_stack([vectors["rows"], vectors["cols"]])
        scipys = parts["rows"].name.endswith("row") and parts["values"].name.endswith("data")
        from_0 = scipys and shape is not None and (positions < shape).all()
        return [holding(from_triplets(positions, values, reading, shape, 0 if from_0 else None))]
    (indices,) = vectors.values()
    return [_compressed(pointers, parts["pointers"].name, indices, values, shape, reading)]


def _compressed(
    pointers: Array,
    name: str,
    indices: Array,
    values: Array,
    shape: tuple[int, int] | None,
    reading: Reading,
) -> Item:
    """The number of pointers tells rows from columns, or else their name does."""
    first, count = int(pointers[0] == 1), len(pointers) - 1
    if pointers[-1] - first != len(values):
        raise InputError(f"{name} should end with the number of entries, {len(values):,}.")
    by_rows = not re.search("(?i)col_?ptr$", name)
    if shape is None:
        other = int(indices.max(initial=0)) + 1 - first
        shape = (count, other) if by_rows else (other, count)
        reading.note(f"No size is stated, so the largest index gave it: {shape[0]} × {shape[1]}.")
    elif shape[0] != shape[1]:
        by_rows = count == shape[0]
    reading.budget.check_matrix(*shape, len(values))
    reading.note(f"It was read as compressed {'rows (CSR)' if by_rows else 'columns (CSC)'}.")
    return holding(
        from_compressed(pointers - first, indices - first, values, shape, by_rows=by_rows)
    )


def _vector(item: Item) -> Array:
    values = item.read()
    return (values.toarray() if issparse(values) else values).ravel()
