"""From the command line's arguments to a system, and the lines that describe it."""

import os
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor

from kaczlab.commands.terminal import ProgressLine, print_text
from kaczlab.common.wording import COMMAND_LINE
from kaczlab.errors import InputError
from kaczlab.problems.collection import is_name
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.problems.limits import Limits
from kaczlab.problems.loading import load_within, with_rhs_file
from kaczlab.problems.problem import Problem
from kaczlab.problems.readers.choosing import SeveralMatricesError
from kaczlab.studies.comparison_text import facts
from kaczlab.studies.system import StudiedSystem, Summary
from kaczlab.studies.waiting import as_they_end


def system_of(
    source: str, arguments: Namespace, line: ProgressLine, *, several: bool = False
) -> StudiedSystem:
    """The collection's own b mostly has no solution, so among `several` it is not the default.

    Only `solve` gets more than one right-hand side.
    """
    limits = Limits(wording=COMMAND_LINE).changed(dict(arguments.limit))
    problem, rhs = _problem(source, arguments, limits, line), arguments.rhs
    every_rhs = arguments.command == "solve"
    if rhs is None:
        as_in_paper = source.removesuffix("T") in PAPER_MATRICES
        as_in_paper |= several and is_name(source) and not os.path.exists(source)  # noqa: PTH110
        rhs = "generated" if as_in_paper or problem.b is None else "stored"
    if rhs == "generated":
        origin = f"b = A·randn, seed {arguments.seed}" if problem.image is None else "b = A·picture"
    elif rhs == "stored":
        origin = "b from the matrix’s file"
    else:
        problem, origin = with_rhs_file(problem, rhs, limits, several=every_rhs), f"b from {rhs}"
    stored = rhs != "generated"
    problem = problem.with_every_rhs() if every_rhs else problem
    noise, seed = arguments.noise, arguments.seed
    return StudiedSystem.of(problem, origin, seed=seed, noise=noise, stored=stored)


def _problem(source: str, arguments: Namespace, limits: Limits, line: ProgressLine) -> Problem:
    parameters, progress = dict(arguments.set), line.download(source)
    if entry := GALLERY.get(source.removesuffix("T")):
        entry.settings(parameters)  # refuses a key such as limits before it is taken for a keyword
    elif parameters:
        raise InputError(f"--set applies to the gallery's matrices, and {source} is none of them.")
    try:
        problem = load_within(
            limits, source, arguments.name, arguments.layout, progress, parameters
        )
    except SeveralMatricesError as error:
        raise InputError(f"{error} Choose with --name.") from None
    return problem.transposed() if arguments.transpose else problem


def with_reference(system: StudiedSystem, line: ProgressLine) -> StudiedSystem:
    """On another thread, since Python cannot act on Ctrl-C during a call of LAPACK."""
    line.show("Computing A⁺b, to measure the error")
    with ThreadPoolExecutor(1) as thread:
        return next(as_they_end([thread.submit(system.with_reference)])).result()


def describe(summary: Summary) -> None:
    print_text(" · ".join([summary.name, *facts(summary)]))
    for note in summary.notes:
        print_text(f"  {note}")
    print_text()
