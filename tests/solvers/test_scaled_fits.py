"""`lstsq` on weighted rows and uneven columns, against exact arithmetic."""

import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import kaczlab
from kaczlab import InputError, OuterStep
from kaczlab.solvers.events import finish
from kaczlab.solvers.least_squares import dense
from kaczlab.solvers.least_squares.compensated import exact_residual
from tests.solvers.exact import rational, shortest_fit
from tests.solvers.systems import gaussian, gradient, matrix, residual

NO_DENSE_QR, NO_FACTOR = 6_000_000, 100_000  # memory, for the problems of `sparse_problem`
ANY_SCALING = pytest.mark.filterwarnings("ignore:x rests on")


def distance(x, exact):
    return np.linalg.norm(x - exact) / (np.linalg.norm(exact) or 1)


def by_dense_qr(A, b, damp=0.0):
    solver = dense.DenseSolver(A, damp)
    finish(solver.factorise(np.finfo(float).eps, None))
    return finish(solver.solve(b, 1e-8))


@st.composite
def problems(draw):
    """Whole numbers scaled by powers of two, so that a deficient rank is exact."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    m, n = rng.integers(1, 9, 2)
    inner = rng.integers(1, min(m, n) + 1)
    A = {
        "full": rng.standard_normal((m, n)),
        "deficient": rng.integers(-3, 4, (m, inner)) @ rng.integers(-3, 4, (inner, n)),
        "sparse": rng.integers(-3, 4, (m, n)) * (rng.random((m, n)) < 0.4),
    }[draw(st.sampled_from(["full", "deficient", "sparse"]))]
    spreads = st.sampled_from([0, 10, 20, 40])
    rows, columns = (2.0 ** (draw(spreads) * rng.uniform(-1, 1, k) // 1) for k in (m, n))
    A = rows[:, None] * A * columns
    sides = [rng.standard_normal(m), rows * rng.standard_normal(m), A @ rng.standard_normal(n)]
    return A, sides[rng.integers(3)], draw(st.sampled_from([0, 0, 0, 1e-8, 1e-3, 10]))


@pytest.mark.slow
@ANY_SCALING
@settings(max_examples=150)
@given(problems())
def test_a_small_fit_is_exact_whatever_the_scaling(problem):
    A, b, damp = problem
    result = kaczlab.lstsq(A, b, damp=damp)
    assert result.converged
    assert distance(result.x, shortest_fit(A, b, damp)) < 1e-13


@pytest.mark.slow
@ANY_SCALING
@settings(max_examples=100)
@given(problems())
def test_with_no_room_to_factorise_it_is_right_or_not_converged(problem):
    A, b, damp = problem
    result = kaczlab.lstsq(A, b, damp=damp, memory=1, maxiter=200)
    assert not result.converged or distance(result.x, shortest_fit(A, b, damp)) < 1e-5


@given(problems())
def test_the_error_estimate_of_qr_alone_holds(problem):
    A, b, damp = problem
    assume(A.any())
    with pytest.MonkeyPatch.context() as patch, np.errstate(all="ignore"):
        patch.setattr(dense, "_FOR_AN_ANSWER", 0)
        patch.setattr(dense, "_FOR_ANY", 0)
        x, estimate = by_dense_qr(A, b, damp)
    assert estimate > 1e-8 or distance(x, shortest_fit(A, b, damp)) < 100 * estimate + 1e-14


@ANY_SCALING
def test_refinement_that_rests_at_a_wrong_x_is_noticed():
    whole = [
        [-3, 1, 7, 4, 3, 2],
        [1, -5, -3, 0, -1, 2],
        [5, 7, -9, -6, -1, -4],
        [-5, -7, 4, -5, -13, -11],
    ]
    A = np.ldexp(np.transpose(whole), np.add.outer([26, -2, -9, -17, 39, -33], [-27, -33, 25, -19]))
    for seed in range(20):
        b = A @ np.random.default_rng(seed).standard_normal(4)
        assert distance(kaczlab.lstsq(A, b, damp=1e-8).x, shortest_fit(A, b, 1e-8)) < 1e-13


def test_a_direction_that_the_steps_cannot_see_is_not_taken_for_a_null_vector():
    whole = [[-2, 10, 6, 3], [0, -5, 1, -3], [-3, -10, 0, -4], [0, -6, -13, -8]]
    A = np.ldexp(whole, np.add.outer([-21, -8, 39, 37], [34, -26, -40, -30]))
    for seed in range(10):
        b = A @ np.random.default_rng(seed).standard_normal(4)
        result = kaczlab.lstsq(A, b, rcond=0, memory=1, maxiter=200)
        assert not result.converged or distance(result.x, shortest_fit(A, b)) < 1e-5


def test_a_residual_in_twice_the_precision():
    rng = np.random.default_rng(0)
    A, x = rng.standard_normal((5, 37)), rng.standard_normal(37)
    b, r = A @ x, 1e-17 * rng.standard_normal(5)
    exact = rational(b) - rational(r) - rational(A) @ rational(x)
    assert exact_residual(b, r, A.T.copy(), x) == pytest.approx(
        exact.astype(float), rel=1e-10, abs=0
    )


YEARS = np.arange(2000.0, 2021, 5)


@pytest.mark.parametrize(
    ("A", "b"),
    [
        (np.vstack([np.full(3, 1e5), np.eye(3)]), [6e5, 1, 2, 4]),
        (np.vander(YEARS, 3), [4, 1, 0, 1, 4.5]),
        (np.vander(1.7e9 + YEARS, 2), [4, 1, 0, 1, 4.5]),
    ],
    ids=["a weighted row", "years", "Unix times"],
)
def test_everyday_fits(A, b):
    result = kaczlab.lstsq(A, b)
    assert result.converged
    assert result.x == pytest.approx(shortest_fit(A, b), rel=1e-13)


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", [(4, 4, 2), (12, 7, 3), (7, 12, 6), (90, 60, 40)])
def test_a_rank_that_only_rounding_raises_is_not_raised(shape, kind):
    for seed in range(5):
        A, b = matrix(*shape, kind=kind, seed=seed), np.ones(shape[0])
        assert distance(kaczlab.lstsq(A, b).x, np.linalg.pinv(A, rcond=1e-10) @ b) < 1e-10


def sparse_problem(name):
    rng, m, n = np.random.default_rng(0), 900, 150
    A = sp.random_array((m, n), density=0.02, rng=rng, data_sampler=rng.standard_normal)
    A, weights = (A + sp.eye_array(m, n)).toarray(), np.ones(m)
    if "heavy" in name:
        weights[:2] = 1e6
    if "equal rows" in name:
        A[1] = A[0]
    if "times" in name:
        A[:, 0], A[:, 1] = 1, 1.7e9 + rng.integers(0, 86_400, m)
    if "categories" in name:  # which add up to the column of ones
        A[:, 2:8] = np.eye(6)[rng.integers(0, 6, m)]
    if "copies" in name:
        A[:, 100:] = 4 * A[:, :50]
    if "uneven" in name:
        A *= 2.0 ** rng.integers(-4, 5, n)
    A, b = weights[:, None] * A, weights * rng.standard_normal(m)
    return (A.T, b[:n]) if "wide" in name else (A, b)


@pytest.mark.slow
@pytest.mark.parametrize("memory", [NO_DENSE_QR, NO_FACTOR])
@pytest.mark.parametrize(
    "name",
    ["heavy", "times", "times, categories", "copies, uneven", "wide, copies", "wide, uneven"],
)
def test_the_iterations_are_right_on_uneven_problems(name, memory):
    A, b = sparse_problem(name)
    result = kaczlab.lstsq(sp.csr_array(A), b, memory=memory)
    assert result.converged
    assert "dense QR" not in result.plan
    assert distance(result.x, by_dense_qr(A, b).x) < 1e-8


@pytest.mark.parametrize("memory", [NO_DENSE_QR, NO_FACTOR])
def test_what_the_iterations_cannot_resolve_is_not_called_converged(memory):
    A, b = sparse_problem("heavy, equal rows")
    A[:2], b[:2] = 100 * A[:2], 100 * b[:2]
    result = kaczlab.lstsq(sp.csr_array(A), b, memory=memory)
    assert result.status == "stagnated"
    assert "differ too much in length" in result.message
    assert kaczlab.lstsq(sp.csr_array(A), b).plan.endswith("dense QR")


@pytest.mark.parametrize("kind", [float, complex])
def test_a_grid_gets_the_sparse_factor_and_loses_its_null_vector(kind):
    A = gradient(60, kind)
    b = gaussian(np.random.default_rng(0), A.shape[0], kind)
    result = kaczlab.lstsq(A, b)
    turns = np.add.outer(np.arange(60), np.arange(60)).ravel()
    null = np.ones(3600) if kind is float else np.exp(-0.3j * turns)
    assert result.converged and "a sparse factor" in result.plan
    assert np.linalg.norm(A.conj().T @ (b - A @ result.x)) < 1e-11
    assert abs(np.vdot(null, result.x)) < 1e-9


def test_each_step_shows_the_x_that_a_stop_would_return():
    A, b = sparse_problem("copies, uneven")
    A, steps = sp.csr_array(A), []

    def listen(event):
        if isinstance(event, OuterStep):
            steps.append(event.solution())

    result = kaczlab.lstsq(A, b, callback=listen)
    assert result.plan.endswith("the shortest x with this fit")
    assert np.array_equal(steps[-1], result.x)
    assert [residual(A, b, x) for x in steps] == pytest.approx(result.history.residual)
    for last in (1, result.outer - 1):
        stopped = kaczlab.lstsq(A, b, callback=lambda e: getattr(e, "outer", 0) == last)  # noqa: B023
        assert stopped.status == "stopped"
        assert np.array_equal(stopped.x, steps[last])


@pytest.mark.parametrize("size", [1e-200, 1, 1e200])
def test_damping_follows_the_scale_of_the_matrix(size):
    A, b = matrix(9, 6), np.arange(9.0)
    result = kaczlab.lstsq(A * size, b, damp=0.5 * size)
    assert result.x * size == pytest.approx(shortest_fit(A, b, 0.5))
    assert result.residual == pytest.approx(residual(A, b, result.x * size))


def test_a_row_too_short_to_square_is_mentioned():
    result = kaczlab.lstsq([[1e200, 1e200], [0, 1], [0, 0]], [3e200, 2, 0])
    assert result.zero_rows == 2
    assert "1 row of A was taken as zero" in result.message


def test_the_message_names_the_damping():
    assert "damped least-squares" in kaczlab.lstsq([[1]], [2], damp=1).message


@pytest.mark.parametrize("damp", [-1, np.nan, np.inf, "1", None, 1e200])
def test_a_bad_damp_is_named(damp):
    with pytest.raises(InputError, match="damp"):
        kaczlab.lstsq(np.eye(2), [1, 1], damp=damp)
