"""What `auto` chooses, and that each choice ends in the shortest solution."""

import numpy as np
import pytest
import scipy.sparse as sp

import kaczlab
from tests.solvers.systems import consistent, error, matrix, residual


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
    assert result.plan.endswith("LSQR again")


def test_a_given_omega_is_used():
    A = matrix(20, 30)
    result = kaczlab.solve(A, consistent(A), omega=1.3)
    assert (result.converged, result.omega) == (True, 1.3)


def test_every_real_matrix_both_ways_round(shared):
    paths = sorted((shared / "matrices").glob("*.m[at][tx]"))
    assert len(paths) >= 21
    for path in paths:
        stored = kaczlab.load(path).A
        for A in (stored, sp.csr_array(stored.T)):
            b = consistent(A)
            assert residual(A, b, kaczlab.solve(A, b).x) <= 1e-6, path.name
