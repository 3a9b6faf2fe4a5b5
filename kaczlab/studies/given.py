"""A system and methods as a script or a notebook hands them over."""

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from kaczlab.common.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.loading import load
from kaczlab.problems.problem import Problem, canonical
from kaczlab.solvers.core.inputs import as_matrix, as_vector, is_single
from kaczlab.solvers.methods import Group, Method, method_named
from kaczlab.solvers.user_rules.definition import UserMethod, enter
from kaczlab.studies.methods import LOOPS, checked_name, in_group, in_loop
from kaczlab.studies.system import StudiedSystem

GIVEN = "matrix from Python"  # in place of the name of a file


def given_problem(A: MatrixLike) -> Problem:
    """It holds a copy, so the caller's A may change afterwards."""
    return Problem(canonical(as_matrix(A).copy(), single=is_single(A)), None, GIVEN)


def given_system(A: MatrixLike, b: MatrixLike) -> StudiedSystem:
    problem = given_problem(A)
    return StudiedSystem(problem, as_vector(b, "b", problem.A.shape[0], "row", A), "b as given")


def system_for_profile(name: str, given: Any, seed: int, noise: float) -> StudiedSystem:
    """`given` is A, the pair (A, b), a Problem, a matrix's name, or a path.

    The collection's own b mostly has no solution, so a matrix's name gets a generated one.
    """
    if isinstance(given, str | os.PathLike):
        problem = load(given)
        problem = problem if os.path.exists(given) else replace(problem, b=None)  # noqa: PTH110, as it never raises
    elif isinstance(given, Problem):
        problem = given
    elif isinstance(given, tuple) and len(given) == 2 and np.ndim(given[0]) == 2:
        system = given_system(*given)
        problem = replace(system.problem, b=system.b)
    else:
        problem = given_problem(given)
    generated = f"b = A·randn, seed {seed}" if problem.image is None else "b = A·picture"
    stored = problem.b is not None
    origin = "b as given" if stored else generated
    return StudiedSystem.of(
        replace(problem, name=name), origin, seed=seed, noise=noise, stored=stored
    )


def given_methods(
    methods: Iterable[str | Method] | None, outer: str | None = None
) -> tuple[str, ...]:
    """Their names. A rule among them takes its name back from a rule that was defined later."""
    if methods is None:
        methods = in_group(Group.PAPER)
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    if not (listed := list(methods)):
        raise InputError("methods is empty. Give at least one name or rule.")
    enter(method for method in listed if isinstance(method, UserMethod))
    names = tuple(
        checked_name(one) if isinstance(one, str) else method_named(one).name for one in listed
    )
    if outer not in (None, *LOOPS):
        raise InputError(f"outer must be one of {', '.join(LOOPS)}, not {outer!r}.")
    return in_loop(names, outer) if outer else names
