"""The density of AAᵀ and the cost model."""

from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import kaczlab
from kaczlab.solvers.gram import costs, density

A = sp.random_array((400, 300), density=0.02, rng=0, format="csr")


@pytest.mark.parametrize("scale", [1, 1e200, 1e-200, 1j])
def test_the_count_is_that_of_the_product(scale):
    found = kaczlab.gram_density(A * scale)
    assert found.actual == (A @ A.T).nnz / 400**2
    assert not found.sampled


def test_the_estimates_hold_on_a_random_pattern():
    found = kaczlab.gram_density(A)
    assert found.estimated == pytest.approx(found.actual, rel=0.03)
    assert found.approximate == pytest.approx(found.estimated, rel=1e-3)


def test_the_estimate_keeps_its_digits_on_a_very_sparse_matrix():
    m, d = 2000, Fraction(1, 2000)
    exact = 1 - (1 - d) ** m / m - (1 - Fraction(1, m)) * (1 - d * d) ** m
    assert kaczlab.gram_density(sp.eye_array(m)).estimated == pytest.approx(float(exact), rel=1e-13)


@pytest.mark.parametrize(("entry", "expected"), [(0, 0), (1, 1)])
def test_an_empty_and_a_full_matrix(entry, expected):
    found = kaczlab.gram_density(np.full((3, 4), entry))
    assert (found.actual, found.estimated) == (expected, pytest.approx(expected))


def test_a_large_product_is_sampled_and_says_so(monkeypatch):
    exact = kaczlab.gram_density(A).actual
    monkeypatch.setattr(density, "SAMPLED_FROM", 1000)
    found = kaczlab.gram_density(A)
    assert found.sampled
    assert found.actual == pytest.approx(exact, rel=0.05)


def test_at_the_break_even_both_ways_cost_the_same():
    m, q, p = 1000, 7.0, 0.2
    steps = costs.break_even(m, q, p)
    stored = m * costs.gram_row(m, q) + steps * costs.tracked_step(m, q, p, 1)
    assert stored == pytest.approx(steps * (m * (1 + q) + q))
