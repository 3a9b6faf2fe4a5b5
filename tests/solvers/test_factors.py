"""The Cholesky factor of a Gram matrix, sparse and dense, against NumPy."""

import numpy as np
import pytest
import scipy.sparse as sp

from kaczlab.solvers.auto.cholesky import Cholesky
from kaczlab.solvers.auto.ordering import long_columns
from kaczlab.solvers.auto.pattern import dense_entries, dense_pattern, sparse_pattern
from kaczlab.solvers.core.matrix import Matrix, single_precision
from kaczlab.solvers.events import finish
from tests.solvers.systems import gaussian

kinds = pytest.mark.parametrize("kind", [float, complex])


def scattered(size, density, kind=float, long=0, seed=0):
    """Wide, with `long` full columns, and with rows and columns that may be zero."""
    rng, shape = np.random.default_rng(seed), (size, size + 30)
    A = gaussian(rng, shape, kind) * (rng.random(shape) < density)
    A[:, :long] = gaussian(rng, (size, long), kind)
    return A, Matrix(sp.csr_array(A)), np.arange(shape[1]) < long


def error_of_factor(A, pattern, dtype):
    factor, v = Cholesky(pattern, dtype), gaussian(np.random.default_rng(1), len(A)).astype(A.dtype)
    finish(factor.factorise(pattern, 1.0))
    exact = np.linalg.solve(A @ A.conj().T + np.eye(len(A)), v)
    return np.linalg.norm(finish(factor.solve(v)) - exact) / np.linalg.norm(exact)


@kinds
@pytest.mark.parametrize("size", [1, 7, 96, 250])
@pytest.mark.parametrize("density", [0.05, 0.6])
def test_the_dense_factor_solves_its_system(kind, size, density):
    A, P, _ = scattered(size, density, kind)
    pattern = dense_pattern(P, P.adjoint)
    assert pattern.panels.offsets[-1] == dense_entries(size)
    assert error_of_factor(A, pattern, P.dtype) < 1e-12
    assert error_of_factor(A, pattern, single_precision(P.dtype)) < 1e-4


@kinds
@pytest.mark.parametrize("long", [0, 2, 120])
@pytest.mark.parametrize(("size", "density"), [(2, 0.3), (40, 0.03), (300, 0.004), (400, 0.01)])
def test_the_sparse_factor_solves_its_system(kind, size, density, long):
    for seed in range(3):
        A, P, is_long = scattered(size, density, kind, min(long, size), seed)
        assert error_of_factor(A, sparse_pattern(P, is_long, np.inf), P.dtype) < 1e-11


def test_the_pattern_has_what_elimination_fills_and_little_more():
    A, P, long = scattered(300, 0.006, long=2)
    assert np.array_equal(long_columns(np.count_nonzero(A, axis=0), len(A)), long)
    pattern = sparse_pattern(P, long, np.inf)
    short, border = A[pattern.order][:, ~long], A[pattern.order][:, long]
    filled = np.block([[short @ short.T + np.eye(300), border], [border.T, np.eye(2)]]) != 0
    for k in range(len(filled)):
        filled[k:, k:] |= np.outer(filled[k:, k], filled[k:, k])
    panels, stored = pattern.panels, np.zeros_like(filled)
    for column, j in enumerate(panels.owners):
        stored[panels.rows[panels.starts[j] : panels.starts[j + 1]], column] = True
    needed = np.tril(filled)
    assert (stored >= needed).all()
    assert np.tril(stored).sum() < 1.3 * needed.sum() < 0.1 * filled.size
    assert sparse_pattern(P, long, stored.sum() - 1) is None


def test_a_shift_that_rounding_outweighs_is_raised():
    P = Matrix(sp.csr_array(np.outer(np.arange(1, 31) / 7, np.ones(40))))
    for pattern in (dense_pattern(P, P.adjoint), sparse_pattern(P, np.zeros(40, bool), np.inf)):
        factor, v = Cholesky(pattern, P.dtype), P.times(np.ones(40))
        finish(factor.factorise(pattern, 1e-30))
        assert P.times(P.adjoint_times(finish(factor.solve(v)))) == pytest.approx(v)
