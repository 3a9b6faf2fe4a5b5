"""`lstsq`, and telling an inconsistent system from a slow one."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp

import kaczlab
from kaczlab import OuterStep, Status
from tests.solvers.systems import (
    FIVE,
    SERIOUS,
    SHAPES,
    consistent,
    error,
    gaussian,
    gradient,
    matrix,
    real_system,
    residual,
)


def noisy(b, level):
    return b * (1 + level * np.random.default_rng(4).uniform(-1, 1, len(b)))


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", SHAPES)
def test_any_b_and_any_rank(shape, kind):
    A = matrix(*SHAPES[shape], kappa=100, kind=kind)
    b = gaussian(np.random.default_rng(1), len(A), kind)
    result = kaczlab.lstsq(A, b, rtol=1e-12)
    assert result.converged
    assert error(A, b, result.x) < 1e-7
    assert result.residual == pytest.approx(residual(A, b, result.x), abs=1e-14)


@pytest.mark.parametrize(
    ("A", "b", "x"),
    [
        ([[1], [1]], [1, 3], [2]),
        ([[1, 1], [0, 0]], [2, 5], [1, 1]),
        ([[1], [1]], [1, -1], [0]),
        ([[0, 0]], [1], [0, 0]),
        ([[1, 2]], [0], [0, 0]),
        ([[1e200], [1e200]], [1e200, 3e200], [2]),
    ],
)
def test_small_cases(A, b, x):
    result = kaczlab.lstsq(A, b)
    assert result.converged
    assert result.x == pytest.approx(x)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["Maragal_3", "Maragal_3T"])
def test_the_papers_noise_levels(matrices, name):
    A, clean = real_system(name)
    inverse = np.linalg.pinv(A.toarray(), rcond=1e-11)
    for level in (1e-3, 1e-2, 1e-1):
        b = noisy(clean, level)
        result = kaczlab.lstsq(A, b, rtol=1e-10)
        assert result.converged
        assert np.linalg.norm(result.x - inverse @ b) <= 1e-6 * np.linalg.norm(inverse @ b)


def test_it_can_be_stopped_and_capped():
    A, b = matrix(60, 40, kappa=1e4), np.ones(60)
    stopped = kaczlab.lstsq(A, b, callback=lambda e: isinstance(e, OuterStep) and e.outer == 3)
    capped = kaczlab.lstsq(A, b, maxiter=3)
    assert (stopped.status, capped.status) == (Status.STOPPED, Status.MAXITER)
    for result in (stopped, capped):
        assert result.outer == 3
        assert result.residual == pytest.approx(residual(A, b, result.x))
        assert result.residual < 1


@pytest.mark.slow
@pytest.mark.parametrize("method", [*FIVE, "auto", "lsqr"])
def test_noise_is_recognised_long_before_the_cap(matrices, method):
    A, b = real_system("Maragal_3T")
    result = kaczlab.solve(A, noisy(b, 1e-2), method)
    assert result.status is Status.INCONSISTENT
    assert result.outer < 600


@pytest.mark.parametrize("shape", [(20, 30, 12), (30, 20, 12), (60, 60, 40), (100, 200, 10)])
def test_a_factor_does_not_fit_an_inconsistent_b_with_rounding(shape):
    b = np.ones(shape[0])
    for seed in range(10):
        A = matrix(*shape, seed=seed)
        result = kaczlab.solve(A, b)
        assert result.status is Status.INCONSISTENT
        assert np.linalg.norm(result.x) < 100 * np.linalg.norm(np.linalg.pinv(A, 1e-10) @ b)


@pytest.mark.slow
@pytest.mark.parametrize("method", SERIOUS)
def test_a_system_that_is_merely_slow_is_not_given_up(method):
    A = matrix(80, 80, kappa=1e7)
    b = np.linalg.svd(A)[0][:, -1]  # the hardest direction, on which every method stalls at first
    result = kaczlab.solve(A, b, method, omega=1.0, max_inner=160, maxiter=300)
    assert result.status is not Status.INCONSISTENT
    assert result.converged or result.outer >= 80


def test_noise_below_the_tolerance_does_no_harm():
    A = matrix(50, 20)
    assert kaczlab.solve(A, noisy(consistent(A), 1e-8)).converged


def with_copied_columns():
    A = gradient(30)
    return sp.hstack([A, 3 * A[:, :200]], format="csr")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("A", "stage"),
    [
        (matrix(60, 40, 25, kappa=1e4), "dense QR"),
        (gradient(30)[:, 1:], "flexible GMRES with a sparse factor"),
        (gradient(30), "flexible GMRES with a sparse factor"),
        (with_copied_columns(), "flexible GMRES with a sparse factor"),
        (with_copied_columns().T, "flexible GMRES with a sparse factor"),
    ],
    ids=["small", "full rank", "one null vector", "many null vectors", "wide"],
)
def test_later_right_hand_sides_begin_with_the_first_ones_factor(A, stage):
    rng = np.random.default_rng(0)
    B = rng.standard_normal((A.shape[0], 4))
    B[:, 2] = consistent(A)
    result, dense = kaczlab.lstsq(A, B), A.toarray() if sp.issparse(A) else A
    assert result.converged
    assert all(column.plan.startswith(stage) for column in result.columns[1:])
    exact = scipy.linalg.lstsq(dense, B, cond=1e-11, lapack_driver="gelsy")[0]
    assert (np.linalg.norm(result.x - exact, axis=0) < 1e-8 * np.linalg.norm(exact, axis=0)).all()
