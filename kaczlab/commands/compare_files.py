"""The tables, figures and report of `kaczlab compare`. Only a figure loads Matplotlib."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from kaczlab.commands import outputs
from kaczlab.errors import InputError
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.exports.latex import results_latex
from kaczlab.studies.exports.records import results
from kaczlab.studies.exports.spreadsheet import csv_text
from kaczlab.studies.profile.exports import table_csv, table_latex
from kaczlab.studies.profile.ratios import BASELINE, GREEDY
from kaczlab.studies.profile.study import Profile

_SUFFIXES = {
    "table": (".csv", ".tex"),
    "figure": (".pdf", ".svg"),
    "density_figure": (".pdf", ".svg"),
    "report": (".html", ".htm"),
}


def check(arguments: Namespace, methods: list[str], *, several: bool) -> None:
    """Before the work, which may take long."""
    for option, suffixes in _SUFFIXES.items():
        for path in getattr(arguments, option):
            outputs.check_suffix(path, *suffixes)
            outputs.check_target(path, *arguments.matrices, arguments.rhs)
    targets = Counter(path.resolve() for option in _SUFFIXES for path in getattr(arguments, option))
    if twice := [path for path, uses in targets.items() if uses > 1]:
        raise InputError(f"Two outputs would both be written to {twice[0].name}.")
    if arguments.density_figure and not (several and {GREEDY, BASELINE} <= set(methods)):
        raise InputError("--density-figure needs several matrices, and the methods gk and ne-sor.")


def write_comparison(race: Comparison, arguments: Namespace) -> None:
    for path, kind in _kinds(arguments.table):
        _write_text(path, csv_text(results(race)) if kind == "csv" else results_latex(race))
    if not (arguments.figure or arguments.report):
        return
    from kaczlab.studies.exports.figure import convergence_figure
    from kaczlab.studies.exports.report import report

    work = "inner" if arguments.cost == "seconds" else arguments.cost  # time has its own plot
    for path, kind in _kinds(arguments.figure):
        outputs.write(path, convergence_figure(race, kind, work, log_x=arguments.log_x))
    for path in arguments.report:
        _write_text(path, report(race, arguments.command_line, log_x=arguments.log_x))


def write_profile(profile: Profile, arguments: Namespace) -> None:
    for path, kind in _kinds(arguments.table):
        _write_text(path, (table_csv if kind == "csv" else table_latex)(profile, arguments.cost))
    if not (arguments.figure or arguments.density_figure or arguments.report):
        return
    from kaczlab.studies.profile.figures import density_figure, profile_figure, report

    for path, kind in _kinds(arguments.figure):
        outputs.write(path, profile_figure(profile, arguments.cost, kind))
    for path, kind in _kinds(arguments.density_figure):
        outputs.write(path, density_figure(profile, arguments.cost, kind))
    for path in arguments.report:
        _write_text(path, report(profile, arguments.cost, arguments.command_line))


def _kinds(paths: list[Path]) -> Iterator[tuple[Path, str]]:
    return ((path, path.suffix[1:].lower()) for path in paths)


def _write_text(path: Path, text: str) -> None:
    outputs.write(path, text.encode(errors="replace"))
