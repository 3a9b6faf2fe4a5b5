"""The tables, figures and report of `kaczlab compare`. Only a figure loads Matplotlib."""

from argparse import Namespace
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from scipy.sparse import csr_array

from kaczlab.commands import outputs
from kaczlab.errors import InputError
from kaczlab.figures.files import FIGURE_KINDS, figure_file
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.exports.files import FileOptions, comparison_file
from kaczlab.studies.profile.exports import profile_file
from kaczlab.studies.profile.figures import density_figure
from kaczlab.studies.profile.ratios import BASELINE, GREEDY
from kaczlab.studies.profile.study import Profile

_FIGURES = tuple(f".{kind}" for kind in FIGURE_KINDS)
_SUFFIXES = {
    "table": (".csv", ".tex"),
    "figure": _FIGURES,
    "density_figure": _FIGURES,
    "report": (".html", ".htm"),
}


def check(arguments: Namespace, methods: Sequence[str], *, several: bool) -> None:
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


def write_comparison(race: Comparison, A: csr_array, arguments: Namespace) -> None:
    options = FileOptions(
        arguments.cost, log_x=arguments.log_x, size=arguments.size, code=arguments.command_line
    )
    for path in (*arguments.table, *arguments.figure, *arguments.report):
        _write(path, comparison_file(race, _kind(path), options, A))


def write_profile(profile: Profile, arguments: Namespace) -> None:
    for path in (*arguments.table, *arguments.figure, *arguments.report):
        _write(
            path,
            profile_file(
                profile, arguments.cost, _kind(path), arguments.size, arguments.command_line
            ),
        )
    for path in arguments.density_figure:
        _write(
            path, figure_file(density_figure(profile, arguments.cost), _kind(path), arguments.size)
        )


def _kind(path: Path) -> str:
    return path.suffix[1:].lower()


def _write(path: Path, content: str | bytes) -> None:
    outputs.write(path, content.encode(errors="replace") if isinstance(content, str) else content)
