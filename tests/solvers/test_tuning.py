"""Algorithm 4.1, and what happens at its edges."""

import numpy as np
import pytest

import kaczlab
from kaczlab import TuningPoint
from tests.solvers import plain
from tests.solvers.systems import FIVE, consistent, matrix

A = matrix(30, 45, kappa=30)
B = consistent(A)
V = B / np.linalg.norm(B)


def test_the_tuner_follows_the_paper():
    result = kaczlab.solve(A, B, "gk")
    cap = len(plain.kaczmarz(A, V, plain.greedy, 1.0, 10**6, 0.1)[1])
    omegas = np.arange(1, 20) / 10
    left = [
        np.linalg.norm(V - A @ plain.kaczmarz(A, V, plain.greedy, omega, cap, 0)[0])
        for omega in omegas
    ]
    assert result.max_inner == cap
    assert result.tuning.omegas == pytest.approx(omegas)
    assert result.tuning.residuals[0] == pytest.approx(left, rel=1e-3)
    assert result.omega == omegas[np.argmin(left)]


@pytest.mark.parametrize("method", ["rk", "grk"])
def test_a_random_rule_takes_the_medians_of_ten(method):
    events = []
    result = kaczlab.solve(A, B, method, callback=events.append)
    caps = {event.repeat: event.max_inner for event in events if isinstance(event, TuningPoint)}
    best = result.tuning.omegas[result.tuning.residuals.argmin(axis=1)]
    assert result.tuning.residuals.shape == (10, 19)
    assert result.omega == pytest.approx(np.median(best))
    assert result.max_inner == int(np.median(list(caps.values())))


@pytest.mark.parametrize("method", FIVE)
def test_what_is_given_is_not_tuned(method):
    tuned, with_omega = kaczlab.solve(A, B, method), kaczlab.solve(A, B, method, omega=1.25)
    assert (with_omega.omega, with_omega.tuning.residuals.size) == (1.25, 0)
    assert with_omega.max_inner == pytest.approx(tuned.max_inner, rel=0.3)
    with_both = kaczlab.solve(A, B, method, omega=1.25, max_inner=90)
    assert (with_both.max_inner, with_both.tuning_seconds) == (90, 0)
    assert np.diff(with_both.history.inner).max() == 90


@pytest.mark.parametrize("method", FIVE)
def test_a_search_that_cannot_reach_eta_is_bounded_and_says_so(method):
    result = kaczlab.solve(A.T, np.random.default_rng(0).standard_normal(45), method)
    assert result.tuning.bounded
    assert "Tuning hit its bound of 9,000 steps" in result.message


@pytest.mark.slow
def test_k_says_when_it_never_saw_most_rows_and_carrying_cures_it():
    A = kaczlab.load("RANDL3").A
    stuck, cured = (kaczlab.solve(A, consistent(A), name, maxiter=60) for name in ("k", "k-carry"))
    assert not stuck.converged
    assert "k-carry sees them all" in stuck.message
    assert cured.converged
