"""A system and methods as a script or a notebook hands them over."""

from collections.abc import Iterable

from kaczlab.arrays import MatrixLike
from kaczlab.errors import InputError
from kaczlab.problems.problem import Problem, canonical
from kaczlab.solvers.core.inputs import as_matrix, as_vector, is_single
from kaczlab.solvers.methods import Method, method_named
from kaczlab.solvers.user_rules.definition import RowRule, enter
from kaczlab.studies.methods import checked_name
from kaczlab.studies.system import System

GIVEN = "matrix from Python"  # in place of the name of a file


def given_problem(A: MatrixLike) -> Problem:
    """It holds a copy, so the caller's A may change afterwards."""
    return Problem(canonical(as_matrix(A).copy(), single=is_single(A)), None, GIVEN)


def given_system(A: MatrixLike, b: MatrixLike) -> System:
    problem = given_problem(A)
    return System(problem, as_vector(b, "b", problem.A.shape[0], "row", A), "b as given")


def given_methods(methods: Iterable[str | Method]) -> tuple[str, ...]:
    """Their names. A rule among them takes its name back from a rule that was defined later."""
    if isinstance(methods, str) or not isinstance(methods, Iterable):
        methods = [methods]
    if not (listed := list(methods)):
        raise InputError("methods is empty. Give at least one name or rule.")
    enter(method for method in listed if isinstance(method, RowRule))
    return tuple(
        checked_name(one) if isinstance(one, str) else method_named(one).name for one in listed
    )
