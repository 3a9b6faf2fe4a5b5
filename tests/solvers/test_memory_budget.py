"""The basis and the rows of AAᵀ keep to the budget, and the answer does not suffer."""

import tracemalloc

import pytest
import scipy.sparse as sp

import kaczlab
from tests.solvers.systems import consistent, error, matrix


@pytest.mark.slow
@pytest.mark.parametrize("method", ["ne-sor", "gk", "rk"])
def test_restarts_still_reach_the_shortest_solution(method):
    A = matrix(60, 90, 50, kappa=20)
    b = consistent(A)
    free, tight = (kaczlab.solve(A, b, method, rtol=1e-10, memory=size) for size in (10**8, 12_000))
    assert tight.converged
    assert tight.outer > free.outer
    assert error(A, b, tight.x) < 1e-8


@pytest.mark.slow
def test_a_gram_matrix_that_does_not_fit_is_never_held():
    A = sp.random_array((3000, 600), density=0.03, rng=0, format="csr")  # AAᵀ would take 36 MB
    b = consistent(A)
    kaczlab.solve(A, b, "gk", maxiter=1)  # compiling allocates too
    tracemalloc.start()
    try:
        result = kaczlab.solve(A, b, "gk", memory=4_000_000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.converged
    assert peak < 8_000_000
