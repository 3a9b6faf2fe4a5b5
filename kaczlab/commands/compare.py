"""Run several methods on one system, and print the paper's table."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from kaczlab.commands.arguments import add_options, add_system


def add_arguments(parser: ArgumentParser) -> None:
    add_system(parser)
    parser.add_argument(
        "--methods",
        metavar="M,M",
        help="such as gk,k,lsqr,lstsq (default: the paper's five). A wrong name lists them all",
    )
    parser.add_argument("--json", action="store_true", help="print a list of records, not a table")
    parser.add_argument(
        "--report", type=Path, metavar="FILE.html", help="also write a page with plots and table"
    )
    add_options(parser)


def run(arguments: Namespace) -> int:
    from kaczlab.commands.comparing import compare_and_print  # loads Numba, which --help must not

    return compare_and_print(arguments)
