"""From the command line's arguments to a system, and the lines that describe it."""

import os
from argparse import Namespace

from kaczlab.commands.terminal import ProgressLine, print_text
from kaczlab.errors import InputError
from kaczlab.problems.collection import is_name
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.problems.loading import load, with_rhs_file
from kaczlab.problems.problem import Problem
from kaczlab.problems.readers.choosing import SeveralMatricesError
from kaczlab.problems.rhs import right_hand_side
from kaczlab.studies.comparison_text import facts
from kaczlab.studies.system import Summary, System


def system_of(
    source: str, arguments: Namespace, line: ProgressLine, *, several: bool = False
) -> System:
    """The collection's own b mostly has no solution, so among `several` it is not the default."""
    problem, rhs = _problem(source, arguments, line), arguments.rhs
    if rhs is None:
        as_in_paper = source.removesuffix("T") in PAPER_MATRICES
        as_in_paper |= several and is_name(source) and not os.path.exists(source)  # noqa: PTH110
        rhs = "generated" if as_in_paper or problem.b is None else "stored"
    if rhs == "generated":
        origin = f"b = A·randn, seed {arguments.seed}" if problem.image is None else "b = A·picture"
    elif rhs == "stored":
        origin = "b from the matrix’s file"
    else:
        problem, origin = with_rhs_file(problem, rhs), f"b from {rhs}"
    stored = rhs != "generated"
    b = right_hand_side(problem, seed=arguments.seed, noise=arguments.noise, stored=stored)
    return System(problem, b, origin, arguments.noise)


def _problem(source: str, arguments: Namespace, line: ProgressLine) -> Problem:
    parameters, progress = dict(arguments.set), line.download(source)
    if entry := GALLERY.get(source.removesuffix("T")):
        entry.settings(parameters)  # refuses a key such as rhs before `load` takes it for its own
    elif parameters:
        raise InputError(f"--set applies to the gallery's matrices, and {source} is none of them.")
    try:
        problem = load(
            source, arguments.name, layout=arguments.layout, progress=progress, **parameters
        )
    except SeveralMatricesError as error:
        raise InputError(f"{error} Choose with --name.") from None
    return problem.transposed() if arguments.transpose else problem


def describe(summary: Summary) -> None:
    print_text(" · ".join([summary.name, *facts(summary)]))
    for note in summary.notes:
        print_text(f"  {note}")
    print_text()
