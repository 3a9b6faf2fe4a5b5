"""The commands and their arguments. This imports nothing slow, so that --help answers at once."""

import os
from argparse import ArgumentParser, ArgumentTypeError, Namespace, RawDescriptionHelpFormatter
from importlib.metadata import version
from pathlib import Path
from typing import Any

from kaczlab.common.wording import COMMAND_LINE

PAPER_TABLES = (
    "eta, wide-full-rank, wide-rank-deficient, tall-full-rank, tall-rank-deficient, noise, "
    "matrices, density, wide-random, tall-random"
)
_MATRIX = (
    "a file; a name from the gallery or the paper, such as tomography or illc1850T; "
    "or the SuiteSparse collection's GROUP/NAME"
)
_METHODS = """\
methods:
  chosen for you     auto, and lstsq for a system with no solution
  the paper's        ne-sor, k, rk, grk, gk
  other row rules    k-carry, shuffled, sampled
  many rows a step   symmetric, block, cimmino, averaged, momentum
  with no GMRES      NAME-alone for any iteration above, such as rk-alone
  rivals             lsqr, cgmn, rek
  made to fail       gk-rigid"""
_OPTIONS = {  # their defaults are left to the library
    "rtol": (float, "the relative residual or error to stop at (default 1e-6)"),
    "maxiter": (int, "the most outer steps, or 5 sweeps each if alone (default 2000)"),
    "time_limit": (float, "the most seconds for one solve"),
    "eta": (float, "η, the residual at which an inner iteration stops (default 0.1)"),
    "omega": (float, "ω, the relaxation, between 0 and 2 (default: tuned)"),
    "max_inner": (int, "ℓmax, the most row steps in one outer step (default: tuned)"),
    "sample": (int, "β, the rows a step of sampled, averaged and momentum (default 16)"),
}
_FILES = {
    "--table": "the table, as .csv or .tex",
    "--figure": "the convergence, or for several matrices the profile, as .pdf, .svg or .png",
    "--density-figure": "GK's cost over NE-SOR's, against the density of AAᵀ; as --figure",
    "--report": "one .html page with the table and all plots",
}


def main_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="kaczlab",
        description="Minimum-norm solutions of Ax = b, and a dashboard to watch them converge.",
        epilog="Exit status: 0 done, 1 not converged, 2 bad input, 130 interrupted.",
    )
    parser.add_argument("--version", action="version", version=f"kaczlab {version('kaczlab')}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", dest="command")
    for name, (add_arguments, text) in _COMMANDS.items():
        command = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        command.formatter_class = RawDescriptionHelpFormatter
        add_arguments(command)
    return parser


def given_options(arguments: Namespace) -> dict[str, Any]:
    """The keywords of `Options` that the arguments set."""
    values = {name: getattr(arguments, name) for name in _OPTIONS} | {"wording": COMMAND_LINE}
    return {name: value for name, value in values.items() if value is not None}


def _serve(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=5006, metavar="N", help="(default 5006)")
    parser.add_argument(
        "--address",
        default="127.0.0.1",
        help="where to listen; 0.0.0.0 lets a class on the local network in, with no login "
        "(default 127.0.0.1)",
    )
    parser.add_argument("--show", action="store_true", help="open the dashboard in a browser")
    _add_lessons(parser)
    _add_rules(parser)


def _publish(parser: ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="where the site goes; it opens at index.html"
    )
    _add_lessons(parser)
    _add_rules(parser)


def _solve(parser: ArgumentParser) -> None:
    parser.add_argument("matrix", metavar="MATRIX", help=_MATRIX)
    parser.usage, parser.epilog = "%(prog)s MATRIX [options]", _METHODS
    parser.add_argument("--method", metavar="M", help="one of the methods below (default auto)")
    _add_rules(parser)
    parser.add_argument("--out", type=Path, metavar="FILE", help="write x as .mtx, .npy or .csv")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    _add_system(parser)
    _add_options(parser)
    group = parser.add_argument_group("least squares (either one makes the method lstsq)")
    group.add_argument(
        "--damp", type=float, metavar="λ", help="minimise ‖b − Ax‖² + λ²‖x‖², as in SciPy"
    )
    group.add_argument(
        "--rcond",
        type=float,
        metavar="X",
        help="singular values below X times the largest count as 0, as in NumPy",
    )


def _compare(parser: ArgumentParser) -> None:
    parser.usage, parser.epilog = "%(prog)s MATRIX [MATRIX ...] [options]", _METHODS
    sets = ". Several give a performance profile. The sets are small, gallery, paper and randl"
    parser.add_argument("matrices", nargs="+", metavar="MATRIX", help=_MATRIX + sets)
    parser.add_argument(
        "--methods",
        metavar="M,M",
        help="such as gk,k,lsqr,lstsq (default: the paper's five, and your rules)",
    )
    parser.add_argument(
        "--outer",
        choices=("gmres", "alone", "both"),
        help="run each iteration inside GMRES, alone, or both ways (default: as it is named)",
    )
    _add_rules(parser)
    parser.add_argument(
        "--seeds", type=int, default=1, metavar="N", help="runs of each random method (default 1)"
    )
    parser.add_argument(
        "--cost",
        choices=("inner", "operations", "seconds"),
        default="inner",
        help="what a profile compares, and a figure's axis of work (default: inner steps)",
    )
    parser.add_argument("--json", action="store_true", help="print a list of records, not a table")
    files = parser.add_argument_group("files to write (each option may be repeated)")
    for flag, description in _FILES.items():
        files.add_argument(
            flag, type=Path, action="append", default=[], metavar="FILE", help=description
        )
    files.add_argument(
        "--size", choices=("paper", "slide"), default="paper", help="of figures (default: paper)"
    )
    files.add_argument(
        "--log-x", action="store_true", help="give convergence plots a logarithmic work axis"
    )
    _add_system(parser)
    _add_options(parser)


def _fetch(parser: ArgumentParser) -> None:
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="a matrix of the paper, or GROUP/NAME (default: the paper's real matrices, and the "
        "index that the dashboard searches)",
    )
    parser.add_argument("--index", action="store_true", help="download the index again")


def _reproduce(parser: ArgumentParser) -> None:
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
        help=f"only these tables: {PAPER_TABLES}. Without it, --json and --csv take the tables of "
        "results and the η study",
    )
    parser.add_argument(
        "--full", action="store_true", help="take medians of ten runs, as the paper does, not one"
    )
    form = parser.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true", help="print a list of records, not tables")
    form.add_argument("--csv", action="store_true", help="print the same records as CSV")
    parser.add_argument(
        "--out",
        type=Path,
        metavar="FILE",
        help="also write the records as .csv or .json, the tables as .tex, or the figure of the "
        "densities as .pdf, .svg or .png",
    )


_COMMANDS = {
    "serve": (_serve, "Serve the dashboard, to this computer only unless --address is given."),
    "publish": (_publish, "Write the course as a static site, which needs no Python."),
    "solve": (_solve, "Find the shortest x with Ax = b, or the shortest x that fits best."),
    "compare": (_compare, "Run several methods on one matrix or on many, and print a table."),
    "fetch": (_fetch, "Download matrices of the SuiteSparse collection, for use with no network."),
    "reproduce": (_reproduce, "Run the paper's experiments, and show its figures beside ours."),
}


def _add_lessons(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--lessons",
        type=Path,
        metavar="FOLDER",
        help="add the lessons in this folder's .toml files (default: KACZLAB_LESSONS)",
    )


def _add_rules(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--rules",
        type=Path,
        action="append",
        default=[],
        metavar="FILE.py",
        help="run this file, and add its row rules and iterations to the methods. May be "
        f"repeated. The files in KACZLAB_RULES, separated by '{os.pathsep}', are run too",
    )


def _add_system(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the system")
    group.add_argument(
        "--rhs",
        metavar="FILE",
        help="a file with b, or the word 'stored' or 'generated' (default: the b stored with the "
        "matrix; A·randn if there is none, for the paper's names, and for the collection's "
        "in a profile)",
    )
    group.add_argument("--name", help="which matrix, where the file holds several")
    group.add_argument(
        "--layout",
        choices=("dense", "triplets"),
        help="whether a line of the file is a row of A, or a row, a column and a value "
        "(default: what the file shows itself to be)",
    )
    group.add_argument("--transpose", action="store_true", help="take the transpose of A")
    for flag, text in (
        ("--set", "a parameter of a gallery matrix, such as size=64"),
        ("--limit", "change a limit on the input: entries=5e7, dimension=1e7 or bytes=2e9"),
    ):
        group.add_argument(
            flag, type=_assignment, action="append", default=[], metavar="KEY=N", help=text
        )
    group.add_argument(
        "--noise", type=float, default=0, metavar="ε", help="each bᵢ becomes bᵢ(1 + εμᵢ)"
    )
    group.add_argument(
        "--seed", type=int, default=0, metavar="N", help="for b, noise and the random methods"
    )


def _add_options(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the solver")
    group.add_argument(
        "--stop",
        choices=("residual", "error", "discrepancy"),
        default="residual",
        help="stop when the residual is within --rtol (the default), when the error against A⁺b "
        "is, or when the residual is down to the --noise",
    )
    for name, (kind, description) in _OPTIONS.items():
        flag = "--" + name.replace("_", "-")
        group.add_argument(flag, type=kind, metavar="N" if kind is int else "X", help=description)


def _assignment(text: str) -> tuple[str, float]:
    key, _, value = text.partition("=")
    try:
        return key, float(value)
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not of the form KEY=NUMBER") from None
