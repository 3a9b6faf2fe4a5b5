"""The arguments that `solve` and `compare` share. Defaults are left to the library."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

_OPTIONS = {
    "rtol": (float, "stop at this relative residual (default 1e-6)"),
    "maxiter": (int, "the most outer steps (default 2000)"),
    "time_limit": (float, "the most CPU seconds for one solve"),
    "eta": (float, "η, the residual at which an inner iteration stops (default 0.1)"),
    "omega": (float, "ω, the relaxation, between 0 and 2 (default: tuned)"),
    "max_inner": (int, "ℓmax, the most row steps in one outer step (default: tuned)"),
}


def add_system(parser: ArgumentParser) -> None:
    parser.add_argument(
        "matrix",
        metavar="MATRIX",
        help="a file; a name from the gallery or the paper, such as tomography or illc1850T; "
        "or the SuiteSparse collection's GROUP/NAME",
    )
    group = parser.add_argument_group("the system")
    group.add_argument(
        "--rhs",
        metavar="FILE",
        help="a file with b, or the word 'stored' or 'generated' (default: the b stored with the "
        "matrix; A·randn if there is none, and for the paper's names)",
    )
    group.add_argument("--name", help="which matrix, where the file holds several")
    group.add_argument("--transpose", action="store_true", help="take the transpose of A")
    group.add_argument(
        "--set",
        type=_assignment,
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="a parameter of a gallery matrix, such as size=64",
    )
    group.add_argument("--noise", type=float, default=0, help="ε: each bᵢ becomes bᵢ(1 + εμᵢ)")
    group.add_argument("--seed", type=int, default=0, help="for b, noise and the random methods")


def add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the solver")
    for name, (kind, description) in _OPTIONS.items():
        flag = "--" + name.replace("_", "-")
        group.add_argument(flag, type=kind, metavar="N" if kind is int else "X", help=description)


def given_options(arguments: Namespace) -> dict[str, Any]:
    values = {name: getattr(arguments, name) for name in _OPTIONS}
    return {name: value for name, value in values.items() if value is not None}


def _assignment(text: str) -> tuple[str, float]:
    key, _, value = text.partition("=")
    try:
        return key, float(value)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not of the form KEY=NUMBER") from None
