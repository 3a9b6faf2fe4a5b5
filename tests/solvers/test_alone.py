"""Iterations with no GMRES around them, and the stops on the error and by the discrepancy."""

import numpy as np
import pytest
from numpy.linalg import norm

import kaczlab
from kaczlab import OuterStep, Status
from kaczlab.solvers.api import iterate
from kaczlab.solvers.methods import METHODS, Outer, twin
from kaczlab.solvers.options import Options
from tests.solvers import plain
from tests.solvers.systems import ALONE, SERIOUS, consistent, gaussian, matrix

A = matrix(40, 15, kappa=8) * np.linspace(1, 2, 40)[:, None]
X = np.random.default_rng(0).standard_normal(15)
B = A @ X
NOISE = 1e-2 * norm(B) / 40**0.5 * np.random.default_rng(1).standard_normal(40)
RULES = {
    "k": plain.cyclic,
    "symmetric": plain.symmetric,
    "rk": plain.randomized,
    "gk": plain.greedy,
}


def test_each_iteration_has_a_twin():
    inside = [name for name, method in METHODS.items() if method.outer is Outer.GMRES]
    for name in set(inside) - {"gk-rigid"}:
        assert twin(name, Outer.ALONE) == f"{name}-alone"
        assert twin(f"{name}-alone", Outer.GMRES) == name
    assert [twin(name, Outer.GMRES) for name in ("rek", "cgmn", "gk")] == [None, None, "gk"]


@pytest.mark.slow
@pytest.mark.parametrize("on_error", [False, True], ids=["residual", "error"])
@pytest.mark.parametrize("name", RULES)
def test_the_count_is_within_a_hundredth_of_the_first_step_that_meets_the_stop(name, on_error):
    def left(z):
        return norm(z - X) / norm(X) if on_error else norm(B - A @ z) / norm(B)

    x_true = X if on_error else None
    given = {"omega": 1.2, "rtol": 1e-5, "eta": 1e-9}  # this η keeps GK in double precision
    result = kaczlab.solve(A, B, f"{name}-alone", x_true=x_true, **given)
    z, rng, lefts = np.zeros(15), np.random.default_rng(0), []
    for step in range(result.inner):
        i = RULES[name](A, B - A @ z, step, rng)
        z += 1.2 * (B[i] - A[i] @ z) / (A[i] @ A[i]) * A[i]
        lefts.append(left(z))
    assert result.converged and left(result.x) <= 1e-5
    assert ("an error of" in result.message) == on_error
    assert result.x == pytest.approx(z)
    first = 1 + next(step for step, value in enumerate(lefts) if value <= 1e-5)
    assert first <= result.inner <= 1.01 * first


@pytest.mark.parametrize("m", [150, 777, 3001])
def test_a_sudden_end_is_not_overshot(m):
    result = kaczlab.solve(np.eye(m), np.ones(m), "k-alone", omega=1)
    assert result.converged and m <= result.inner <= 1.01 * m


@pytest.mark.parametrize("name", ["k", "shuffled", "symmetric", "momentum", "averaged"])
def test_the_state_goes_on_from_one_outer_step_to_the_next(name):
    """So the iterate after 1,600 steps does not depend on where the curve has its points."""
    last = []
    for maxiter in (1, 5, 20):
        given = {"omega": 1, "max_inner": 1600 // maxiter, "maxiter": maxiter, "sample": 8}
        result = kaczlab.solve(A, B, f"{name}-alone", rtol=1e-15, **given)
        assert result.inner == 1600
        last.append(result.history.residual[-1])
    assert last == pytest.approx([last[0]] * 3, rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("method", ALONE)
def test_the_curve_serves_a_logarithmic_axis_and_omega_needs_no_tuning(method):
    hard = matrix(40, 15, kappa=1e4)
    result = kaczlab.solve(hard, consistent(hard), method, omega=1, maxiter=300, rtol=1e-12)
    counts = result.history.inner[1:]
    assert result.status is Status.MAXITER and 1500 * 40 <= result.inner <= 1501 * 40
    assert (counts[1:] <= 1.1 * counts[:-1] + 40).all()
    assert (result.tuning_seconds, result.tuning.omegas.size) == (0, 0)
    assert (result.gram_seconds > 0) == METHODS[method].uses_gram


@pytest.mark.parametrize("name", ["k", "rk", "shuffled", "symmetric"])
def test_tuning_a_rule_that_ignores_the_residual_forms_no_gram_matrix(name):
    result = kaczlab.solve(A, B, f"{name}-alone")
    assert result.tuning.omegas.size and result.gram_seconds == 0


@pytest.mark.slow
@pytest.mark.parametrize("method", SERIOUS)
def test_any_method_stops_on_the_error(method):
    errors = []

    def listen(event):
        if isinstance(event, OuterStep):
            errors.append(norm(event.solution() - X) / norm(X))

    result = kaczlab.solve(A, B, method, x_true=X, rtol=1e-4, callback=listen)
    assert result.converged and f"an error of {errors[-1]:.1e}" in result.message
    assert norm(result.x - X) / norm(X) == pytest.approx(errors[-1])
    assert errors[-1] <= 1e-4 < min(errors[:-1])


@pytest.mark.parametrize("method", ["auto", "gk", "rk-alone"])
def test_a_small_residual_does_not_meet_a_stop_on_the_error(method):
    result = kaczlab.solve(A.T, A.T @ np.ones(40), method, x_true=np.ones(40))
    assert not result.converged and result.residual < 1e-9
    assert "the error" in result.message


@pytest.mark.parametrize("method", ["rek", "lsqr", "ne-sor", "cimmino"])
def test_the_discrepancy_principle_stops_at_the_noise(method):
    level = 1.2 * norm(NOISE) / norm(B + NOISE)
    *_, result = iterate(A, B + NOISE, method, Options(noise_level=level))
    assert result.converged and "discrepancy principle" in result.message
    assert result.residual <= 1.02 * level < result.history.residual[-2]


@pytest.mark.slow
@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", [(40, 15, 15), (40, 20, 9), (20, 40, 9)])
def test_rek_reaches_the_least_squares_solution(shape, kind):
    A = matrix(*shape, kappa=5, kind=kind)
    b = gaussian(np.random.default_rng(0), len(A), kind)
    exact = np.linalg.pinv(A, rcond=1e-10) @ b
    result = kaczlab.solve(A, b, "rek")
    assert result.status is Status.INCONSISTENT and "x is the least-squares" in result.message
    assert result.x == pytest.approx(exact, abs=1e-7)
    assert kaczlab.solve(A, b, "rek", x_true=exact).converged
    assert not kaczlab.solve(A, b, "rk-alone", x_true=exact, omega=1, maxiter=100).converged


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "published"),
    [
        (200, {"rk": 5325, "k": 4892, "shuffled": 4791}),
        (500, {"rk": 20428, "k": 14831, "shuffled": 15394}),
    ],
)
def test_the_counts_of_an_outside_survey(n, published):
    """Mean steps to ‖x − x*‖² < 1e-8, from github.com/inesalfe/Review-Seq-Kaczmarz."""
    counts = {name: [] for name in published}
    for seed in range(3):
        A = kaczlab.load("gaussian", rows=2000, cols=n, density=1).A
        x = np.random.default_rng(seed).standard_normal(n)
        for name in published:
            given = {"omega": 1, "x_true": x, "rtol": 1e-4 / norm(x), "seed": seed}
            counts[name].append(kaczlab.solve(A, A @ x, f"{name}-alone", **given).inner)
    assert {name: np.mean(found) for name, found in counts.items()} == pytest.approx(
        published, rel=0.1
    )
