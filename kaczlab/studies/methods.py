"""Everything that can take part in a comparison: the table of methods, and least squares."""

from collections.abc import Collection, Iterable, Iterator, Mapping

from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.errors import InputError
from kaczlab.figures import Label
from kaczlab.solvers.api import Stopped, iterate, iterate_lstsq
from kaczlab.solvers.events import Event
from kaczlab.solvers.methods import METHODS, Group, Outer, choices, twin
from kaczlab.solvers.options import Options

LEAST_SQUARES = "lstsq"
LOOPS = {"gmres": slice(1), "alone": slice(1, 2), "both": slice(2)}  # which of two twins run


class _Texts(Mapping[str, str]):
    """One text for each method, read from the table, so that a user's rules are among them."""

    def __init__(self, attribute: str, of_least_squares: str) -> None:
        self._attribute, self._of_least_squares = attribute, of_least_squares

    def __getitem__(self, name: str) -> str:
        if name == LEAST_SQUARES:
            return self._of_least_squares
        return Label(getattr(METHODS[name], self._attribute))

    def __iter__(self) -> Iterator[str]:
        return iter((*METHODS, LEAST_SQUARES))

    def __len__(self) -> int:
        return len(METHODS) + 1


LABELS = _Texts("label", "Least squares")
FULL_NAMES = _Texts("full_name", "Least squares of minimum norm")
DESCRIPTIONS = _Texts("description", "Finds A⁺b, also where Ax = b has no solution.")


def in_group(group: Group) -> tuple[str, ...]:
    return tuple(name for name, method in METHODS.items() if method.group is group)


def usual_methods() -> tuple[str, ...]:
    """Those that run when none is named: the paper's five, and the user's rules."""
    return in_group(Group.PAPER) + in_group(Group.USER)


def is_random(name: str) -> bool:
    """Whether the seed changes the method's run."""
    return name in METHODS and METHODS[name].random


def has_omega(name: str) -> bool:
    return name in METHODS and METHODS[name].has_omega


def twins(name: str) -> tuple[str, str] | None:
    """The method's iteration inside GMRES and alone, if it runs in both ways."""
    if name not in METHODS:
        return None
    inside, alone = twin(name, Outer.GMRES), twin(name, Outer.ALONE)
    return (inside, alone) if inside and alone else None


def runs_alone(name: str) -> bool:
    return name in METHODS and METHODS[name].outer is Outer.ALONE


def families(names: Iterable[str]) -> dict[str, list[str]]:
    """The methods with their twins together, under the name of the one inside GMRES."""
    found: dict[str, list[str]] = {}
    for name in names:
        found.setdefault(METHODS[name].family if name in METHODS else name, []).append(name)
    return found


def equal_alone(name: str, other: str) -> bool:
    """Whether two methods run the same iteration alone, as NE-SOR and K do."""
    if not all(one in METHODS and METHODS[one].group is Group.ALONE for one in (name, other)):
        return False
    return METHODS[METHODS[name].family].inner_alone is METHODS[METHODS[other].family].inner_alone


def in_loop(names: Iterable[str], loop: str) -> tuple[str, ...]:
    """Each method's twins for one of LOOPS. A method with no twin stays as it is."""
    pairs = ((name, twins(name)) for name in names)
    chosen = (one for name, pair in pairs for one in (pair[LOOPS[loop]] if pair else (name,)))
    return tuple(dict.fromkeys(chosen))


def loops_of(names: Collection[str]) -> list[str]:
    """The LOOPS that leave this list as it is: all if it has no twins, none for a mixture."""
    return [loop for loop in LOOPS if set(in_loop(names, loop)) == set(names)]


def known_name(written: str) -> str | None:
    """The method's name as the table spells it, in whichever case it was written."""
    return next((name for name in LABELS if name.lower() == written.strip().lower()), None)


def checked_name(written: str) -> str:
    if (name := known_name(written)) is None:
        raise InputError(
            f"There is no method {written!r}. {choices()} {LEAST_SQUARES} is least squares."
        )
    return name


def start(
    name: str,
    A: MatrixLike,
    b: Array,
    options: Options,
    stopped: Stopped,
    x0: Array | None = None,
    x_true: Array | None = None,
) -> Iterator[Event]:
    """Least squares has no use for `x0` or `x_true`, as it finds A⁺b by a test of its own."""
    if name == LEAST_SQUARES:
        return iterate_lstsq(A, b, options, stopped=stopped)
    return iterate(A, b, name, options, x0=x0, x_true=x_true, stopped=stopped)
