"""What `lstsq` counts as zero: `rcond`, single precision, and the warnings about rounding."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from scipy.linalg import LinAlgWarning
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import kaczlab
from tests.solvers.exact import shortest_fit
from tests.solvers.systems import gaussian, matrix

pytestmark = pytest.mark.filterwarnings("error")
kinds = pytest.mark.parametrize("kind", [float, complex])
ROUTES = {
    "dense": lambda A: (A, {}),
    "factor": lambda A: (sp.csr_array(A), {"memory": 60 * A.size}),
    "products": lambda A: (aslinearoperator(A), {"memory": 1}),
}
routes = pytest.mark.parametrize("route", ROUTES)


def fit(route, A, b, **options):
    given, limits = ROUTES[route](A)
    result = kaczlab.lstsq(given, b, **options, **limits)
    assert result.converged, result.message
    return result


def distance(x, exact):
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


def with_values(values, m, n, kind=float, seed=0):
    rng = np.random.default_rng(seed)
    U, V = (np.linalg.qr(gaussian(rng, (size, len(values)), kind))[0] for size in (m, n))
    return (U * values) @ V.conj().T, gaussian(rng, m, kind)


def with_centred_constant(m=50):
    rng = np.random.default_rng(0)
    A = np.column_stack([rng.standard_normal((m, 2)), 0.1 + 1e-17 * rng.integers(0, 3, m)])
    return A - A.mean(axis=0), rng.standard_normal(m)


@routes
def test_a_column_of_rounding_is_named_and_rcond_drops_it(route):
    A, b = with_centred_constant()
    with pytest.warns(LinAlgWarning, match=r"column 2 of A.*rcond"):
        kept = fit("dense", A, b)
    assert distance(kept.x, shortest_fit(A, b)) < 1e-13
    assert np.array_equal(fit("dense", A, b, rcond=0).x, kept.x)
    assert distance(fit(route, A, b, rcond=1e-12).x, np.linalg.lstsq(A, b)[0]) < 1e-8


def test_the_iterations_name_a_column_of_rounding_too():
    rng = np.random.default_rng(0)
    A = (sp.random_array((3000, 400), density=0.01, rng=rng) + sp.eye_array(3000, 400)).toarray()
    A[:, 17] *= 1e-17
    b = rng.standard_normal(3000)
    with pytest.warns(LinAlgWarning, match="column 17 of A"):
        kaczlab.lstsq(sp.csr_array(A), b)
    assert distance(fit("factor", A, b, rcond=1e-12).x, np.linalg.lstsq(A, b)[0]) < 1e-8


@pytest.mark.parametrize(
    "A",
    [
        scipy.linalg.hilbert(30),
        with_values(np.geomspace(1, 1e-20, 60), 90, 60)[0],
        with_values([1, 1, 1e-13], 1000, 3)[0],
        np.array([[1, 1], [1e-17, -1e-17]]),
    ],
    ids=["Hilbert", "no gap", "what NumPy drops", "a row of rounding"],
)
def test_a_direction_near_rounding_is_warned_of(A):
    b = np.ones(len(A))
    with pytest.warns(LinAlgWarning, match=r"rests on a direction.*rcond"):
        result = fit("dense", A, b)
    rounding = 1e-14 * np.linalg.norm(A) * np.linalg.norm(result.x) / np.linalg.norm(b)
    assert result.residual <= distance(A @ np.linalg.lstsq(A, b, rcond=1e-11)[0], b) + rounding
    assert not fit("dense", A, b, damp=1e-3).warnings


@pytest.mark.parametrize(
    "A",
    [
        np.vander(np.arange(1950.0, 2021), 4),
        np.vander(1.7e9 + np.arange(500.0), 2),
        np.vander(np.linspace(-8.8, -3.1, 82), 11),  # the range and the degree of NIST's Filip
        np.vstack([np.full(3, 1e12), np.eye(3)]),
        np.column_stack([np.ones(9), np.tile(np.eye(3), (3, 1)), np.zeros(9)]),
    ],
    ids=["years", "Unix times", "Filip", "a heavy row", "categories"],
)
def test_everyday_fits_are_exact_with_no_warning(A):
    b = np.cos(np.arange(len(A)))
    assert distance(fit("dense", A, b).x, shortest_fit(A, b)) < 1e-13


@routes
@kinds
@pytest.mark.parametrize("shape", [(70, 40), (40, 70)])
@pytest.mark.parametrize("rcond", [1e-2, 1e-6, 1e-12])
def test_rcond_is_numpys(route, kind, shape, rcond):
    A, b = with_values([*np.geomspace(1, 0.1, 25), 1e-3, 1e-9, 1e-10], *shape, kind)
    if route != "dense" and rcond < 1e-10:  # the iterations do not resolve κ = 1e10
        A, b = with_values(np.geomspace(1, 1e-3, 28), *shape, kind)
    exact = np.linalg.lstsq(A, b, rcond=rcond)[0]
    assert distance(fit(route, A, b, rcond=rcond).x, exact) < (1e-4 if rcond < 1e-10 else 1e-8)


@routes
def test_rcond_and_damping_combine(route):
    A, b = with_values([1, 0.5, 0.2, 1e-2], 30, 20)
    U, values, V = np.linalg.svd(A, full_matrices=False)
    exact = V[:3].T @ (values / (values**2 + 0.05**2) * (U.T @ b))[:3]
    assert distance(fit(route, A, b, rcond=0.1, damp=0.05).x, exact) < 1e-8


def test_with_no_gap_at_rcond_the_iteration_says_so():
    A, b = with_values(np.geomspace(1, 1e-12, 150), 200, 150)
    result = kaczlab.lstsq(aslinearoperator(A), b, rcond=1e-9, damp=1e-10, memory=1, maxiter=30)
    assert result.status == "stagnated"
    assert "no clear gap" in result.message


@routes
@kinds
@pytest.mark.parametrize("shape", [(5, 3, 2), (60, 40, 12), (40, 60, 30), (50, 30, 30)])
def test_the_rank_of_single_precision_is_judged_in_it(route, kind, shape):
    for seed in range(3):
        A = matrix(*shape, kind=kind, seed=seed).astype(np.float32 if kind is float else "F")
        b = gaussian(np.random.default_rng(seed), len(A), kind)
        exact = np.linalg.pinv(A.astype(kind), rcond=1e-5) @ b
        assert distance(fit(route, A, b).x, exact) < 1e-4


def test_rcond_0_takes_single_precision_as_exact():
    A, b = matrix(5, 3, 2).astype(np.float32), np.ones(5)
    assert "rank 2" in fit("dense", A, b).message
    assert distance(fit("dense", A, b, rcond=0).x, shortest_fit(A, b)) < 1e-13


def test_an_operator_that_computes_in_single_precision():
    A, b = matrix(300, 100, 20).astype(np.float32), np.cos(np.arange(300))
    products = (lambda x: A @ x.astype(np.float32), lambda y: y.astype(np.float32) @ A)
    for memory in (1, 10**9):
        result = kaczlab.lstsq(LinearOperator(A.shape, *products, dtype=A.dtype), b, memory=memory)
        assert result.converged
        assert distance(result.x, np.linalg.pinv(A.astype(float), rcond=1e-5) @ b) < 1e-3
