"""A true answer that will mislead comes with a warning, and an ordinary one does not."""

import pickle

import numpy as np
import pytest
from scipy.linalg import LinAlgWarning

import kaczlab
from kaczlab.common.wording import COMMAND_LINE, LIBRARY, PAGE
from tests.solvers.systems import FIVE, consistent, matrix

pytestmark = pytest.mark.filterwarnings("error::scipy.linalg.LinAlgWarning")


def penalised(size, weight):
    """−u″ = 1 on a line, whose ends are fixed by long rows."""
    A = 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
    A[[0, -1]] = weight * np.eye(size)[[0, -1]]
    return A, np.concatenate([[weight], np.ones(size - 2), [2 * weight]])


@pytest.mark.parametrize(("size", "weight"), [(12, 1e9), (60, 1e7), (30, 1e30)])
@pytest.mark.parametrize("method", [*FIVE, "lsqr", "cgmn", "rk-alone"])
def test_short_rows_are_solved_or_warned_of(method, size, weight, recwarn):
    A, b = penalised(size, weight)
    result = kaczlab.solve(A, b, method)
    exact = np.linalg.solve(A / abs(A).max(axis=1)[:, None], b / abs(A).max(axis=1))
    assert result.converged
    if np.linalg.norm(result.x - exact) > 0.1 * np.linalg.norm(exact):
        [warning] = recwarn
        assert (warning.category, warning.filename) == (LinAlgWarning, __file__)
        assert result.warnings == (str(warning.message),)
        assert "short rows are not solved" in result.warnings[0] in result.message


def test_auto_solves_the_short_rows():
    A, b = penalised(12, 1e9)
    assert kaczlab.solve(A, b).x == pytest.approx(np.linalg.solve(A, b), rel=1e-4)


def test_a_direction_that_is_rounding_in_single_precision_is_warned_of():
    A = matrix(4, 4, 3).astype(np.float32)
    with pytest.warns(LinAlgWarning, match="rounding in single precision.*rcond"):
        result = kaczlab.solve(A, np.ones(4), "ne-sor", rtol=1e-4)
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings


def test_a_warning_names_its_column():
    A, b = penalised(12, 1e9)
    with pytest.warns(LinAlgWarning, match="Column 1: The short rows"):
        kaczlab.solve(A, np.column_stack([0 * b, b]), "gk")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tomography", "random", "graph", "badly-scaled", "blocks"])
@pytest.mark.parametrize("rtol", [1e-3, 1e-6, 1e-9])
def test_the_gallery_gives_no_warning(name, rtol):
    A = kaczlab.load(name).A
    for method in ("auto", "ne-sor"):
        assert not kaczlab.solve(A, consistent(A), method, rtol=rtol).warnings


def test_advice_names_only_the_controls_that_exist():
    remedies = "raise {maxiter}", "raise {memory}"
    assert LIBRARY.advice(*remedies) == "Raise maxiter, or raise memory."
    assert COMMAND_LINE.advice(*remedies) == "Raise --maxiter."
    assert PAGE.advice("raise {memory}") == ""
