"""Everything that can take part in a comparison: the table of methods, and least squares."""

from collections.abc import Iterator

from kaczlab.arrays import Array, MatrixLike
from kaczlab.solvers.api import Stopped, iterate, iterate_lstsq
from kaczlab.solvers.events import Event
from kaczlab.solvers.methods import METHODS, Group
from kaczlab.solvers.options import Options

LEAST_SQUARES = "lstsq"
LABELS = {name: method.label for name, method in METHODS.items()} | {LEAST_SQUARES: "Least squares"}
DESCRIPTIONS = {name: method.description for name, method in METHODS.items()} | {
    LEAST_SQUARES: "Finds A⁺b in two stages, also where Ax = b has no solution."
}


def in_group(group: Group) -> tuple[str, ...]:
    return tuple(name for name, method in METHODS.items() if method.group is group)


def start(
    name: str, A: MatrixLike, b: Array, options: Options, stopped: Stopped
) -> Iterator[Event]:
    if name == LEAST_SQUARES:
        return iterate_lstsq(A, b, options, stopped=stopped)
    return iterate(A, b, name, options, stopped=stopped)
