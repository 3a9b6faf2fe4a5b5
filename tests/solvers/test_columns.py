"""Several right-hand sides."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.sparse.linalg import aslinearoperator

import kaczlab
from kaczlab import InputError, Result, Status
from tests.solvers.systems import gaussian, matrix

A = matrix(20, 30, 12)
B = A @ gaussian(np.random.default_rng(0), (30, 4)) * [1, 1e-100, 0, 1e100]
X = np.linalg.pinv(A, rcond=1e-10) @ B


def close(x, exact):
    return (abs(x - exact) <= 1e-4 * abs(exact).max(axis=0)).all()


@pytest.mark.parametrize("method", ["auto", "lsqr", "ne-sor", "gk", "rk", "averaged-alone"])
def test_each_column_is_solved_as_if_alone(method):
    result = kaczlab.solve(A, B, method)
    assert result.converged and result.x.shape == (30, 4) and close(result.x, X)
    assert result.inner == sum(column.inner for column in result.columns)
    assert result.history.inner[-1] == result.inner
    assert len(result.history.residual) == result.outer + 1
    for column, b, x in zip(result.columns, B.T, result.x.T, strict=True):
        assert np.array_equal(column.x, x)
        assert method == "auto" or column.inner == kaczlab.solve(A, b, method).inner


@pytest.mark.parametrize("form", [np.asarray, sp.csr_array, np.ndarray.tolist])
@pytest.mark.parametrize("given", [np.asarray, aslinearoperator])
def test_least_squares_follows_numpy(given, form):
    noisy = gaussian(np.random.default_rng(1), (20, 3), complex)
    result = kaczlab.lstsq(given(A), form(noisy))
    assert result.converged and close(result.x, np.linalg.lstsq(A, noisy, rcond=1e-10)[0])


def test_the_gram_matrix_is_formed_once():
    first, second = kaczlab.solve(A, B[:, [0, 0]], "gk").columns
    assert first.gram_seconds > 0 == second.gram_seconds


def test_one_failed_column_is_named_and_the_others_are_kept():
    mixed = np.column_stack([B[:, 0], np.ones(20), B[:, 0]])
    result = kaczlab.solve(A, mixed)
    assert [column.converged for column in result.columns] == [True, False, True]
    assert result.status is Status.INCONSISTENT and "1 of 3" in result.message
    assert "column 1" in result.message and close(result.x[:, 2], X[:, 0])


def test_a_stop_and_a_time_limit_hold_for_all_columns():
    events = []
    stopped = kaczlab.solve(A, B[:, :2], callback=lambda event: events.append(event) or True)
    assert [column.status for column in stopped.columns] == [Status.STOPPED] * 2
    assert [event for event in events if isinstance(event, Result)] == [stopped]
    assert kaczlab.solve(A, B[:, :2], time_limit=1e-9).outer == 0


def test_the_start_and_the_true_x_may_have_columns():
    assert kaczlab.solve(A, B, x0=X).outer == 0
    assert kaczlab.solve(A, B, "gk", x_true=X).converged
    assert kaczlab.solve(A, B[:, [0, 0]], x0=X[:, 0]).outer == 0
    with pytest.raises(InputError, match="x0 has 2 columns, but b has 4"):
        kaczlab.solve(A, B, x0=X[:, :2])


def test_one_equation_with_several_sides():
    assert kaczlab.solve([[3, 4]], [[25, 50]]).x == pytest.approx(np.array([[3, 6], [4, 8]]))
