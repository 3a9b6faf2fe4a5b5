"""What a reader is given, and what it finds.

A reader lists all that a file holds, also what cannot be a matrix. It leaves nothing out, so that
whatever is passed over can be named.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal, NoReturn

import numpy as np

from kaczlab.common.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.limits import Budget, TooLargeError
from kaczlab.problems.problem import Labels, Layout

Role = Literal["A", "b", "text", ""]
DAMAGED = "The file is damaged or cut short"
UNKNOWN_SHAPE = (-1, -1)  # of what may be a matrix, but could not be read
NO_SHAPE = (0, 0)  # of what is known to be no matrix
_LONGEST_NAME = 200
_MOST_NOTES = 30


@dataclass(frozen=True)
class Item:
    """A variable, a sheet or an archive's member. `read` fails only for the one that is asked for.

    `role` is set where the format itself tells what the item is for.
    """

    name: str
    shape: tuple[int, int]
    sparse: bool
    read: Callable[[], MatrixLike]
    role: Role = ""
    kind: str = ""  # what it is, if it is no matrix
    labels: tuple[Labels, Labels] = ((), ())  # of the rows, and of the columns

    def __post_init__(self) -> None:
        object.__setattr__(self, "name", _printable(self.name))


@dataclass
class Reading:
    """One file on its way in. `vector` says that the caller expects a right-hand side."""

    budget: Budget
    vector: bool = False
    layout: Layout | None = None  # that the caller asks for
    chosen: Layout | None = None  # that was used, if the input can be read in both
    notes: list[str] = field(default_factory=list)
    depth: int = 0  # of archives within archives

    def count_unpacked(self, size: int) -> None:
        self.budget.count_unpacked(self.depth, size)

    def control_for(self, layout: Layout) -> str:
        return str(self.budget.limits.wording.layout).format(layout)

    def note(self, sentence: str) -> None:
        if len(self.notes) >= _MOST_NOTES and sentence.startswith("Line"):
            sentence = "Further lines were skipped."
        if sentence not in self.notes:
            self.notes.append(sentence)

    def apart(
        self, name: str, read: Callable[["Reading"], list[Item]], place: str = ""
    ) -> list[Item]:
        """The items of one part of a file. Its notes and its error count only if it is used."""
        own = replace(self, notes=[], chosen=None)

        def used(item: Item) -> MatrixLike:
            matrix = item.read()
            self.chosen = self.chosen or own.chosen
            for sentence in own.notes:
                self.note(f"In {place}: {sentence}" if place else sentence)
            return matrix

        try:
            items = read(own)
            self.budget.hold()
        except TooLargeError:
            raise
        except InputError as error:
            return [failing(InputError(f"In {place}: {error}") if place else error, name)]
        return [replace(item, name=item.name or name, read=partial(used, item)) for item in items]


def holding(values: MatrixLike, name: str = "", role: Role = "") -> Item:
    """An item that has been read already. A vector stands as a column."""
    matrix = values.reshape(-1, 1) if values.ndim < 2 else values
    return Item(name, matrix.shape, not isinstance(matrix, np.ndarray), lambda: matrix, role)


def failing(
    error: InputError, name: str, shape: tuple[int, int] = UNKNOWN_SHAPE, sparse: bool = False
) -> Item:
    """An item that cannot be read, in a file whose other items can."""

    def read() -> NoReturn:
        raise error

    return Item(name, shape, sparse, read)


def no_matrix(name: str, kind: str, advice: str = "") -> Item:
    """A variable of another kind, such as "text" or "an object"."""
    error = InputError(f"{_printable(name) or 'The array'} is {kind}, not a matrix{advice}.")
    return replace(failing(error, name, NO_SHAPE), role="text" if kind == "text" else "", kind=kind)


def too_many_dimensions(name: str, shape: tuple[int, ...]) -> Item:
    sizes = " × ".join(map(str, shape[:8]))
    return no_matrix(name, f"an array of {len(shape)} dimensions ({sizes})", "; save one slice")


def _printable(name: str) -> str:
    """A name from a file goes into messages."""
    return "".join(c if c.isprintable() else "?" for c in name[:_LONGEST_NAME])
