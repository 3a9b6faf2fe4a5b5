"""Find the shortest x with Ax = b, or with --method lstsq the shortest that fits best."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kaczlab.commands.arguments import add_options, add_system


def add_arguments(parser: ArgumentParser) -> None:
    add_system(parser)
    parser.add_argument(
        "--method",
        default="auto",
        metavar="M",
        help="auto (the default); the paper's ne-sor, k, rk, grk or gk; or lstsq, least squares, "
        "for a system with no solution. A wrong name lists them all",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="write x as .mtx, .npy or .csv")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    add_options(parser)


def run(arguments: Namespace) -> int:
    from kaczlab.commands.solving import solve_and_print  # loads Numba, which --help must not

    return solve_and_print(arguments)
