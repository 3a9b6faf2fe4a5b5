"""The picture, the numbers and the sentence on AAᵀ, against dense products."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.sparse import csr_array

import kaczlab
from kaczlab.figures import Line, Points
from kaczlab.studies.sparsity import density_figure, explanation, measure_sparsity, payoff
from kaczlab.studies.sparsity.figures import full_shade, shades


def measured(A):
    *_, sparsity = measure_sparsity(csr_array(A))
    return sparsity


def scattered(m, n, density, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((m, n)) * (rng.random((m, n)) < density)


@pytest.mark.parametrize("seed", range(8))
def test_the_picture_and_the_numbers_count_what_a_dense_product_has(seed):
    A = np.sign(scattered(30, 20, 0.2, seed)) * (1j if seed % 2 else 2.0**600)  # products cancel
    signs, sparsity = np.sign(A.real + A.imag), measured(A)
    common = abs(signs) @ abs(signs).T
    assert np.array_equal(sparsity.pattern, A != 0)
    assert np.array_equal(sparsity.gram_pattern, signs @ signs.T != 0)
    assert sparsity.gram_pattern.mean() == pytest.approx(kaczlab.gram_density(A).actual)
    assert sparsity.meeting == pytest.approx(np.mean(common > 0))
    np.fill_diagonal(common, 0)
    assert sparsity.overlap == pytest.approx(common[common > 0].mean())


def test_orthogonal_rows_leave_only_rounding():
    sparsity = measured(np.linalg.qr(scattered(40, 40, 1))[0])
    assert sparsity.significant == pytest.approx(1 / 40)
    assert "only 2.5 % are above rounding" in explanation(sparsity)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("A", "cause"),
    [
        *((scattered(200, 400, d), "The estimate holds") for d in (0.005, 0.02, 0.05, 0.3)),
        (block_diag(*[np.ones((10, 20))] * 7), "7 blocks"),
        (np.c_[np.ones(200), scattered(200, 400, 0.01)], "uneven, and all rows in a column meet"),
        (np.eye(99, 100) - np.eye(99, 100, 1), "more even"),
        (sum(np.eye(100, 120, k) for k in range(20)), "so fewer pairs meet"),
    ],
)
def test_the_sentence_names_the_cause_that_was_built_in(A, cause):
    assert cause in explanation(measured(A))


def test_this_matrix_lies_on_the_curve_of_the_formula():
    A = scattered(200, 400, 0.03)
    marks = density_figure(measured(A)).marks
    curve = next(mark for mark in marks if isinstance(mark, Line))
    estimate, actual = (mark for mark in marks if isinstance(mark, Points))
    assert curve.y == pytest.approx(1 - (1 - curve.x**2) ** 400, abs=1 / 200)
    assert estimate.x == actual.x == np.mean(A != 0)
    assert estimate.y == pytest.approx(np.interp(estimate.x, curve.x, curve.y), rel=0.01)
    assert actual.y == np.mean(A @ A.T != 0)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["blocks", "graph", "random", "tomography"])
def test_the_lower_point_has_room_for_its_text(name):
    figure = density_figure(measured(kaczlab.load(name).A))
    estimate, actual, *_ = (mark for mark in figure.marks if isinstance(mark, Points))
    assert figure.axes[1].share([estimate.y, actual.y]).min() > 0.2


def test_the_shade_is_the_density():
    pattern = np.array([0, 1e-4, 0.4])
    empty, single, part = shades(pattern, full_shade(pattern))
    assert (empty, part) == (0, 0.4) and 0 < single < 0.2


def test_the_payoff_compares_inner_steps_with_the_break_even():
    steps = {"k": 101, "gk": 99, "ne-sor": 500, "rk-alone": 500}
    results = {name: SimpleNamespace(inner=inner) for name, inner in steps.items()}
    sentence = payoff(SimpleNamespace(break_even=100), results)
    assert sentence.endswith("after 100 inner steps: it paid off for K, but not for GK.")
    assert "never pays" in payoff(SimpleNamespace(break_even=np.inf), results)
