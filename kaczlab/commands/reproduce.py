"""Run the paper's experiments again, and set the figures beside the published ones."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

TABLES = (
    "eta, wide-full-rank, wide-rank-deficient, tall-full-rank, tall-rank-deficient, noise, "
    "matrices, density, wide-random, tall-random"
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--matrix",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="only these of the paper's matrices; a final T transposes, as in illc1850T",
    )
    parser.add_argument(
        "--table",
        nargs="+",
        action="extend",
        metavar="NAME",
        help=f"only these tables: {TABLES}. Without it, --json and --csv take the tables of "
        "results and the η study",
    )
    parser.add_argument(
        "--full", action="store_true", help="take medians of ten runs, as the paper does, not one"
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a list of records, not tables")
    form.add_argument("--csv", action="store_true", help="print the same records as CSV")
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="also write the records to a .csv or .json file"
    )


def run(arguments: Namespace) -> int:
    from kaczlab.studies.paper.terminal import reproduce  # loads Numba, which --help must not

    form = "json" if arguments.json else "csv" if arguments.csv else None
    mode = "full" if arguments.full else "quick"
    reproduce(arguments.table, arguments.matrix, mode, form, arguments.out)
    return 0
