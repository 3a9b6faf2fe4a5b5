"""Which of a file's items is A, and which is b. All others are named in a note."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, NoReturn

from kaczlab.errors import InputError
from kaczlab.problems.readers.core.item import UNKNOWN_SHAPE, Item, Reading

_B_NAMES = ("b", "rhs", "y", "f", "arr_1")  # the likeliest first; the last is from savez(A, b)
_A_IN_NAME = re.compile(r"A|[XKM](?![a-z])|(?<![A-Za-z])(?i:matrix|mat|lhs|a)(?![a-z])")
_B_IN_NAME = re.compile(r"(?:.*[._ -])?(?:b|(?i:rhs))(?:[_ -][^.]*|\d*)")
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


def system_among(items: list[Item], name: str | None, reading: Reading) -> tuple[Item, Item | None]:
    """The matrix, and the right-hand side that belongs to it if the file has one that fits."""
    items = _with_distinct_names(items)
    if name != "B" and sorted(item.name for item in items) == ["A", "B"]:
        A, B = sorted(items, key=lambda item: item.name)
        if A.shape[0] == B.shape[0] != B.shape[1] and not B.sparse:  # a square B may be a matrix
            items = [A, replace(B, role="b")]
    matrix = _matrix(items) if name is None else _named(items, name)
    if 0 in matrix.shape:
        _refuse(matrix)
    others = [item for item in items if item is not matrix]
    side, misfits = _side(others, matrix, reading)
    passed = [item for item in others if item not in (side, *misfits) and item.role != "text"]
    if _is_marked(matrix):  # what the collection keeps beside it: stored zeros, coordinates, …
        family = ("Problem.", f"{matrix.name}_", f"{matrix.name}.")
        passed = [item for item in passed if not item.name.startswith(family)]
    if passed:
        reading.note(_also_held("A", matrix, passed))
    return matrix, side


def vector_among(items: list[Item], reading: Reading, *, several: bool) -> Item:
    """The right-hand side in a file that was given as one, or a table of `several`."""
    items = _with_distinct_names(items)
    usable = [item for item in items if 0 not in item.shape]
    sides = [item for item in items if _is_side(item)]
    vectors = [item for item in usable if min(item.shape) <= 1 and item.shape != (1, 1)]
    found = sides or vectors or [item for item in usable if item.shape == (1, 1)]
    if several and not found:
        found = usable if len(usable) == 1 else [item for item in usable if item.name == "B"]
    if len(found) > 1:
        raise InputError(f"The file holds several vectors, {_listed(found)}; keep one, as b.")
    if not found and usable:
        rows, cols = usable[0].shape
        raise InputError(
            f"The file holds a {rows:,} × {cols:,} matrix, where b is one row or column."
        )
    if not found or 0 in found[0].shape:
        _refuse(_likeliest(found or items))
    if passed := [item for item in items if item is not found[0] and item.role != "text"]:
        reading.note(_also_held("b", found[0], passed))
    return found[0]


def _matrix(items: list[Item]) -> Item:
    """An item that calls itself A is never passed over for another, even if it is no matrix."""
    if len(marked := list(filter(_is_marked, items))) == 1:
        return marked[0]
    called_a = [item for item in items if _leaf(item) == "A"]
    if len(called_a) == 1 and min(called_a[0].shape) <= 0:
        return called_a[0]
    usable = [item for item in items if 0 not in item.shape and item.role != "b"]
    arrays = [item for item in usable if item.shape != (1, 1) or item in called_a] or usable
    others = [item for item in arrays if not _is_side(item)]
    matrices = [item for item in others if 1 not in item.shape]
    refused = [item for item in items if 0 in item.shape and not _is_side(item)]
    rivals = [item for item in refused if item.role != "text" or not others]
    if rivals and not matrices and not called_a:  # what is left is more likely b than A
        return _likeliest(rivals)
    if not arrays:
        only_b = "right-hand sides only, and no matrix: give it as b" if items else "no matrix"
        raise InputError(f"The file holds {only_b}.")
    for found in (arrays, others):
        if len(found) == 1:
            return found[0]
    if len(called_a) == 1 and matrices in ([], called_a):
        return called_a[0]
    if len(matrices) == 1 and (len(arrays) == 2 or any(_sides(items, matrices[0]))):
        return matrices[0]
    raise _several("The file holds several matrices, so name one", arrays)


def _side(others: list[Item], matrix: Item, reading: Reading) -> tuple[Item | None, list[Item]]:
    """The right-hand side, and those items that would be if they fitted."""
    rows = matrix.shape[0]
    misfits: list[Item] = []
    for item in _sides(others, matrix):
        fits = item.shape[0] == rows or item.shape == (1, rows)
        if fits or (item.shape == UNKNOWN_SHAPE and _is_side(item)):
            if _leaf(item).lower() not in _B_NAMES[:2]:
                reading.note(f"{item.name} was taken as the right-hand side.")
            return item, misfits
        if _is_side(item) and item not in misfits and matrix.shape != UNKNOWN_SHAPE:
            misfits.append(item)
            why = "" if 0 in item.shape else f": it does not fit the {rows:,} rows of A"
            reading.note(f"{_listed([item])} was left out{why}.")
    return None, misfits


def _sides(items: list[Item], matrix: Item) -> Iterator[Item]:
    """Beside Problem.A stands Problem.b, beside A_run b_run, and beside NAME either NAME_b or b."""
    struct = matrix.name[: matrix.name.rfind(".") + 1]
    around = [
        (matrix.name[: found.start()], matrix.name[found.end() :])
        for found in _A_IN_NAME.finditer(matrix.name, len(struct))
    ]
    own = [(f"{matrix.name}_", ""), (f"{matrix.name}.", "")]
    exact = {item.name: item for item in items if item is not matrix}
    vectors = {name.lower(): item for name, item in exact.items() if 1 in item.shape}
    for b in _B_NAMES:
        for before, after in [*own, *around, (struct, ""), ("", "")]:
            name = before + b + after
            if item := (b in _B_NAMES[:2] and exact.get(name)) or vectors.get(name.lower()):
                yield item
    yield from (item for item in items if item.role == "b" and not item.name.endswith("_b"))


def _named(items: list[Item], name: str) -> Item:
    items = [item for item in items if item.role != "b"] or items
    found = [item for item in items if item.name == name]
    found = found or [item for item in items if _leaf(item) == name]
    if len(found) == 1:
        return found[0]
    if not (usable := [item for item in items if 0 not in item.shape]):
        _refuse(_likeliest(items))
    if not any(item.name for item in items):
        raise InputError("The file holds one matrix, which has no name.")
    raise _several(f"The name {name!r} picks none of the file's matrices", usable)


def _with_distinct_names(items: list[Item]) -> list[Item]:
    seen: Counter[str] = Counter()
    distinct = []
    for item in items:
        name = item.name or ("matrix" if len(items) > 1 else "")
        seen[name] += 1
        distinct.append(replace(item, name=name + f" ({seen[name]})" * (seen[name] > 1)))
    return distinct


def _leaf(item: Item) -> str:
    """A name without the struct or the archive's matrix that it belongs to."""
    return re.sub(r"^.*(\.|_(?=b$))", "", item.name)


def _is_marked(item: Item) -> bool:
    return item.role == "A" or item.name == "Problem.A"


def _is_side(item: Item) -> bool:
    return item.role == "b" or bool(_B_IN_NAME.fullmatch(item.name))


def _likeliest(refused: list[Item]) -> Item:
    """Of items that are no matrix, the one that was most likely meant as one."""
    if not refused:
        raise InputError("The file holds no matrix.")
    return min(refused, key=lambda item: (item.role == "text", not _A_IN_NAME.search(item.name)))


def _refuse(item: Item) -> NoReturn:
    try:
        item.read()  # raises the cause, unless the item is just empty
    except InputError as error:
        if item.role == "text" and _leaf(item) not in ("A", "b", ""):
            raise InputError(f"The file holds no matrix. {error}") from None
        raise
    raise InputError(f"{item.name or 'The matrix'} has no rows or no columns.")


def _also_held(role: str, taken: Item, passed: list[Item]) -> str:
    opening = "The" if taken.name == role else f"{role} is {taken.name}; the"
    return f"{opening} file also holds {_listed(passed)}."


def _several(opening: str, items: list[Item]) -> SeveralMatricesError:
    choices = sorted(Choice(item.name, item.shape, item.sparse) for item in items)
    return SeveralMatricesError(f"{opening}: {_listed(items)}.", choices)


def _listed(items: list[Item]) -> str:
    shown = sorted(
        f"{item.name} ({item.kind})"
        if item.kind
        else str(Choice(item.name, item.shape, item.sparse))
        for item in items
    )
    more = len(items) - _MOST_LISTED
    return ", ".join(shown[:_MOST_LISTED]) + f" and {more:,} more" * (more > 0)
