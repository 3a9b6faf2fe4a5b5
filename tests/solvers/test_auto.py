"""What `auto` chooses, and that each choice ends in the shortest solution."""

import numpy as np
import pytest
import scipy.sparse as sp
from scipy.linalg import LinAlgWarning
from scipy.sparse.linalg import aslinearoperator

import kaczlab
from tests.solvers.systems import consistent, error, gaussian, gradient, matrix, residual


def test_an_easy_problem_gets_plain_krylov_steps():
    A = matrix(200, 300, kappa=1.2)
    result = kaczlab.solve(A, consistent(A))
    assert (result.converged, result.plan) == (True, "LSQR")
    assert "It chose LSQR." in result.message


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", [(150, 260, 110), (260, 150, 110), (200, 200, 200)])
@pytest.mark.parametrize("kappa", [1e2, 1e5])
def test_a_hard_problem_gets_the_block_and_the_shortest_solution(shape, kind, kappa):
    A = matrix(*shape, kappa=kappa, kind=kind)
    b = consistent(A)
    result = kaczlab.solve(A, b, rtol=1e-12)
    assert result.converged
    assert "one block" in result.plan
    assert error(A, b, result.x) < 1e-11 * kappa


def test_with_no_room_for_the_block_it_sweeps():
    A = matrix(150, 260, 110, kappa=1e3)
    b = consistent(A)
    result = kaczlab.solve(A, b, rtol=1e-10, memory=50_000)
    assert result.converged
    assert result.plan == "LSQR, then CG with symmetric Kaczmarz sweeps"
    assert error(A, b, result.x) < 1e-7


@pytest.mark.parametrize("shape", [(100, 200), (200, 100)])
def test_the_tolerance_refers_to_the_rows_as_the_caller_scaled_them(shape):
    A = np.geomspace(1e-6, 1e6, shape[0])[:, None] * matrix(*shape)
    b = consistent(A)
    result = kaczlab.solve(A, b, rtol=1e-9)
    assert result.converged
    assert residual(A, b, result.x) <= 1e-9


def test_a_long_row_does_not_hide_the_others():
    result = kaczlab.solve([[1e7, 1e7, 0], [0, 1, 1], [1, 0, 1]], [3e7, 5, 4])
    assert result.converged
    assert result.x == pytest.approx([1, 2, 3], rel=1e-5)


def test_a_start_that_satisfies_only_the_long_row_is_not_enough():
    result = kaczlab.solve([[1e9, 1e9], [0, 1]], [3e9, 2], x0=[3, 0])
    assert result.x == pytest.approx([1, 2], rel=1e-5)


@pytest.mark.parametrize("shape", [(100, 200), (200, 100)])
def test_both_residuals_reach_the_tolerance(shape):
    S = matrix(*shape, kappa=1e3)
    S /= np.linalg.norm(S, axis=1, keepdims=True)
    lengths = np.random.default_rng(0).permutation(np.geomspace(1e-6, 1e6, shape[0]))
    b = consistent(S) * (lengths < 1 if shape[0] < shape[1] else 1)  # the long rows may have b = 0
    result = kaczlab.solve(lengths[:, None] * S, lengths * b)
    assert result.converged
    assert max(result.residual, residual(S, b, result.x)) <= 1e-6


def test_noise_in_a_short_row_is_within_the_tolerance_and_is_mentioned():
    A = matrix(50, 20)
    A[0] *= 1e-12
    b = consistent(A) + 1e-9 * np.eye(50)[0]
    with pytest.warns(LinAlgWarning, match="scaled to length 1"):
        result = kaczlab.solve(A, b)
    assert result.converged
    assert error(A, b, result.x) < 1e-4


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("transposed", [False, True])
def test_a_grid_gets_the_sparse_factor_and_the_shortest_solution(kind, transposed):
    A = gradient(100, kind).T if transposed else gradient(100, kind)
    x = consistent(A.conj().T)
    result = kaczlab.solve(A, A @ x, rtol=1e-12)
    assert result.converged
    assert result.plan.endswith("a sparse factor")
    assert np.linalg.norm(result.x - x) < 1e-8 * np.linalg.norm(x)


@pytest.mark.parametrize("limit", [{"memory": 2_000_000}, {"time_limit": 1e-3}])
def test_a_sparse_factor_is_not_begun_beyond_the_limits(limit):
    A = gradient(60)
    assert "factor" not in kaczlab.solve(A, consistent(A), rtol=1e-12, **limit).plan


@pytest.mark.slow
def test_a_factor_in_single_precision_is_replaced_if_it_is_too_poor():
    A = matrix(900, 900, kappa=1e6)
    result = kaczlab.solve(A, consistent(A), rtol=1e-11)
    assert result.converged
    assert "single precision" in result.plan and result.plan.endswith("a dense factor")


def test_few_distinct_singular_values_are_left_to_lsqr():
    A = sp.diags_array(np.resize(np.geomspace(1e-2, 1, 18), 9000))
    result = kaczlab.solve(A, consistent(A))
    assert (result.converged, result.plan) == (True, "LSQR")


def test_a_dense_column_sends_it_back_to_lsqr():
    rng = np.random.default_rng(0)
    sparse = sp.random_array(
        (5000, 10_000), density=6e-4, rng=rng, data_sampler=rng.standard_normal
    )
    A = sp.hstack([sparse, np.full((5000, 1), 10.0)])
    result = kaczlab.solve(A, consistent(A), memory=10**7)
    assert result.converged
    assert result.plan.endswith("sweeps, then LSQR")


def test_a_given_omega_is_used():
    A = matrix(20, 30)
    result = kaczlab.solve(A, consistent(A), omega=1.3)
    assert (result.converged, result.omega) == (True, 1.3)


@pytest.mark.slow
def test_every_real_matrix_both_ways_round(matrices):
    paths = sorted(matrices.glob("*.m[at][tx]"))
    assert len(paths) >= 21
    for path in paths:
        stored = kaczlab.load(path).A
        if stored.nnz > 500_000:  # these take seconds, and are in the benchmarks
            continue
        for A in (stored, sp.csr_array(stored.T)):
            b = consistent(A)
            assert residual(A, b, kaczlab.solve(A, b).x) <= 1e-6, path.name


def test_many_right_hand_sides_pay_for_a_factor_that_one_does_not():
    A = matrix(400, 600, kappa=3)
    B = A @ np.random.default_rng(0).standard_normal((600, 20))
    result = kaczlab.solve(A, B)
    assert kaczlab.solve(A, B[:, 0]).plan == "LSQR"
    assert result.converged
    assert all(column.plan.startswith("flexible") for column in result.columns[1:])
    assert sum(column.gram_seconds > 0 for column in result.columns) == 1
    assert error(A, B, result.x) < 1e-5


@pytest.mark.filterwarnings("ignore::scipy.linalg.LinAlgWarning")
@pytest.mark.parametrize(
    ("method", "form", "memory"),
    [("auto", np.asarray, 10**9), ("auto", np.asarray, 2000), ("lsqr", aslinearoperator, 10**9)],
    ids=["block", "sweeps", "LSQR"],
)
def test_rounding_leaves_no_null_part_in_an_x_that_has_converged(method, form, memory):
    converged = 0
    for seed in range(16):
        rng, (m, n) = np.random.default_rng(seed), (30, 20) if seed % 2 else (20, 30)
        U, V = (np.linalg.qr(gaussian(rng, (size, 12)))[0] for size in (m, n))
        weights = np.append(10.0 ** (seed // 2), np.ones(m - 1))
        A = weights[:, None] * (U * np.geomspace(1, 1e-7, 12)) @ V.T
        b = weights * (U @ gaussian(rng, 12))
        result = kaczlab.solve(form(A), b, method, memory=memory, maxiter=150)
        x, converged = result.x, converged + result.converged
        assert not result.converged or np.linalg.norm(x - V @ (V.T @ x)) < 1e-6 * np.linalg.norm(x)
    assert converged >= 3
