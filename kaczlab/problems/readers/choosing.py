"""Which of a file's arrays is A, and which is b."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import UNKNOWN_SHAPE, Item, Reading

_B_NAMES = ("b", "rhs", "y", "f", "arr_1")  # the likeliest first; the last is from savez(A, b)
_MOST_LISTED = 20


class Choice(NamedTuple):
    name: str
    shape: tuple[int, int]
    sparse: bool

    def __str__(self) -> str:
        if self.shape == UNKNOWN_SHAPE:
            return f"{self.name} (unreadable)"
        return f"{self.name} ({self.shape[0]:,} × {self.shape[1]:,}{', sparse' * self.sparse})"


class SeveralMatricesError(InputError):
    """A file holds several matrices, and none of them was named."""

    def __init__(self, message: str, choices: Sequence[Choice] = ()) -> None:
        super().__init__(message)
        self.choices = tuple(choices)


def matrix_among(items: list[Item], name: str | None, reading: Reading) -> Item:
    usable = [item for item in items if 0 not in item.shape and item.role != "b"]
    if not usable:
        raise InputError(_why_none(items))
    if name is not None:
        return _named(usable, name)
    arrays = [item for item in usable if item.shape != (1, 1) or _leaf(item) == "A"] or usable
    marked = [item for item in arrays if item.role == "A" or item.name == "Problem.A"]
    if len(marked) == 1:  # the rest is the collection's: stored zeros, coordinates and the like
        return marked[0]
    if (chosen := _obvious(arrays)) is None:
        raise _several("The file holds several matrices, so name one", arrays)
    if others := [item for item in arrays if item is not chosen and _leaf(item) not in _B_NAMES]:
        reading.note(f"A is {chosen.name}; the file also holds {_listed(others)}.")
    return chosen


def side_among(items: list[Item], matrix: Item, reading: Reading) -> Item | None:
    """The right-hand side that belongs to the matrix, if the file has one that fits."""
    rows = matrix.shape[0]
    for item in _sides(items, matrix):
        if item.shape[0] == rows or item.shape in ((1, rows), UNKNOWN_SHAPE):
            if _leaf(item).lower() not in _B_NAMES[:2]:
                reading.note(f"{item.name} was taken as the right-hand side.")
            return item
        if _leaf(item).lower() in _B_NAMES[:2]:
            reading.note(f"{_listed([item])} was left out: it does not fit the {rows:,} rows of A.")
    return None


def vector_among(items: list[Item]) -> Item:
    """The right-hand side in a file that was given as one."""
    usable = [item for item in items if 0 not in item.shape]
    if not usable:
        raise InputError(_why_none(items))
    vectors = [item for item in usable if min(item.shape) <= 1 and item.shape != (1, 1)]
    sides = [item for item in usable if _leaf(item).lower() in _B_NAMES[:2]]
    for found in (sides, vectors, [item for item in usable if item.shape == (1, 1)]):
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"The file holds several vectors, {_listed(found)}; keep one, as b.")
    rows, cols = usable[0].shape
    raise InputError(f"The file holds a {rows:,} × {cols:,} matrix, where b is one row or column.")


def _obvious(arrays: list[Item]) -> Item | None:
    """The only item that can be meant."""
    others = [item for item in arrays if _leaf(item) not in _B_NAMES[:2]]
    matrices = [item for item in others if 1 not in item.shape]
    called_a = [item for item in others if _leaf(item) == "A"]
    for found in (arrays, others):
        if len(found) == 1:
            return found[0]
    if len(called_a) == 1 and matrices in ([], called_a):
        return called_a[0]
    with_side = len(arrays) == 2 or any(_leaf(item) in _B_NAMES for item in arrays)
    return matrices[0] if len(matrices) == 1 and with_side else None


def _sides(items: list[Item], matrix: Item) -> list[Item]:
    """Beside Problem.A stands Problem.b, and beside NAME.mtx either NAME_b.mtx or b.mtx."""
    struct = matrix.name[: matrix.name.rfind(".") + 1]
    others = {item.name: item for item in items if item is not matrix and 0 not in item.shape}
    vectors = {name.lower(): item for name, item in others.items() if 1 in item.shape}
    exact = [others.get(name) for name in (f"{matrix.name}_b", f"{struct}b")]
    likely = [vectors.get(struct.lower() + name) for name in _B_NAMES]
    return [item for item in (*exact, *likely) if item]


def _named(items: list[Item], name: str) -> Item:
    exact = [item for item in items if item.name == name]
    found = exact or [item for item in items if _leaf(item) == name]
    if len(found) == 1 or exact:
        return found[0]
    if not any(item.name for item in items):
        raise InputError("The file holds one matrix, which has no name.")
    raise _several(f"The name {name!r} picks none of the file's matrices", items)


def _leaf(item: Item) -> str:
    """A name without the struct or the archive's matrix that it belongs to."""
    return re.sub(r"^.*(\.|_(?=b$))", "", item.name)


def _why_none(items: list[Item]) -> str:
    if any(item.role == "b" for item in items):
        return "The file holds right-hand sides only, and no matrix: give it as b."
    return "The matrix has no rows or no columns." if items else "The file holds no matrix."


def _several(opening: str, items: list[Item]) -> SeveralMatricesError:
    return SeveralMatricesError(f"{opening}: {_listed(items)}.", _choices(items))


def _choices(items: list[Item]) -> list[Choice]:
    return sorted(Choice(item.name, item.shape, item.sparse) for item in items)


def _listed(items: list[Item]) -> str:
    more = len(items) - _MOST_LISTED
    return ", ".join(map(str, _choices(items)[:_MOST_LISTED])) + f" and {more:,} more" * (more > 0)
