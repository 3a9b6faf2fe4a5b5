"""Each problem of the gallery shows what its sentence tells the reader to notice."""

import numpy as np
import pytest
from scipy.stats import kstest

import kaczlab
from kaczlab import InputError, load
from kaczlab.problems.gallery import GALLERY
from kaczlab.problems.loading import load_named
from kaczlab.problems.rhs import right_hand_side


def solved(problem, method="ne-sor", **options):
    return kaczlab.solve(problem.A, right_hand_side(problem, seed=0), method, **options)


def condition(A):
    values = np.linalg.svd(A.toarray(), compute_uv=False)
    kept = values[values > 1e-11 * values[0]]
    return kept[0] / kept[-1], kept.size


@pytest.mark.parametrize("name", [name for name in GALLERY if GALLERY[name].parameters])
def test_defaults_repeat_and_the_smallest_settings_work(name):
    assert (load(name).A.T != load(name + "T").A).nnz == 0
    smallest = load(name, **{p.key: p.low for p in GALLERY[name].parameters}).A
    assert smallest.nnz and np.isfinite(smallest.data).all()


def test_a_slider_cannot_ask_for_too_much():
    with pytest.raises(InputError, match="past the limit"):
        load_named("random", rows=50_000, cols=50_000, density=1)


def test_random_has_the_stated_condition_rank_and_density():
    A = load("random", rows=80, cols=150, density=0.3, kappa=1e4, rank=50).A
    assert condition(A) == pytest.approx((1e4, 50))
    assert A.nnz == pytest.approx(0.3 * 80 * 150, rel=0.05)


@pytest.mark.parametrize(("rows", "cols", "density"), [(300, 1200, 0.02), (900, 200, 0.1)])
def test_gaussian_entries_are_normal_and_independent(rows, cols, density):
    A = load("gaussian", rows=rows, cols=cols, density=density).A
    assert A.nnz == pytest.approx(density * rows * cols, rel=0.04)
    assert kstest(A.data, "norm").pvalue > 0.001
    for axis, length in enumerate(A.shape):  # the counts of nonzeros are binomial
        variance = length * density * (1 - density)
        assert (A != 0).sum(axis=axis).var() == pytest.approx(variance, rel=0.25)
    gram = kaczlab.gram_density(A)
    assert gram.actual == pytest.approx(gram.estimated, rel=0.03)


def test_gaussian_is_full_at_density_one_and_cheap_when_sparse():
    assert load("gaussian", rows=2000, cols=200, density=1).A.nnz == 2000 * 200
    A = load("gaussian", rows=200_000, cols=2000, density=1e-4).A
    assert A.nnz == pytest.approx(40_000, rel=0.03)


@pytest.mark.slow
def test_randl_has_the_papers_size_and_density_and_uniform_singular_values():
    A = load("RANDL3").A
    assert A.shape == (5000, 500)
    assert A.nnz == pytest.approx(0.2 * 5000 * 500, rel=0.02)
    values = np.sqrt(np.linalg.eigvalsh((A.T @ A).toarray()))
    assert values[[0, -1]] == pytest.approx([1e-3, 1])
    assert kstest(values, "uniform").pvalue > 0.001


def test_condition_costs_outer_steps_and_low_rank_does_not():
    easy, hard, deficient = (
        solved(load("random", **changes), max_inner=300, omega=1).outer
        for changes in ({"kappa": 10}, {"kappa": 1e4}, {"kappa": 1e4, "rank": 100})
    )
    assert hard > 2 * easy
    assert deficient <= hard


def test_tomography_measures_lengths_and_needs_enough_rays():
    assert (
        load("tomography", angles=25).A.shape[0] < 32**2 < load("tomography", angles=26).A.shape[0]
    )
    one_view = load("tomography", size=16, angles=1).A
    assert one_view.sum(axis=1) == pytest.approx(16)
    assert load("tomography", size=16, angles=7).A.sum() == pytest.approx(7 * 16**2, rel=0.01)
    few, many = (load("tomography", size=16, angles=angles) for angles in (6, 40))
    results = solved(few), solved(many)
    errors = [np.linalg.norm(r.x - few.image.ravel()) / np.linalg.norm(few.image) for r in results]
    assert all(result.converged for result in results)
    assert errors[0] > 0.1 > 1e-3 > errors[1]


def test_the_graphs_shortest_solution_has_mean_zero():
    problem = load("graph", size=8)
    assert condition(problem.A)[1] == 8**2 - 1
    assert not (problem.A @ np.ones(8**2)).any()
    assert abs(solved(problem).x.mean()) < 1e-12


def test_wind_spoils_symmetry_and_helps_the_condition():
    calm, windy = (load("convection-diffusion", size=12, wind=wind).A for wind in (0, 200))
    assert (calm != calm.T).nnz == 0 < (windy != windy.T).nnz
    assert condition(windy)[0] < condition(calm)[0] / 2
    assert (windy @ windy.T).nnz < 3 * windy.nnz


def test_nearly_parallel_rows_leave_the_work_to_the_outer_iteration():
    problem = load("nearly-parallel")
    assert (problem.A @ problem.A.T).toarray().min() > np.cos(0.1)
    options = {"omega": 1, "max_inner": 100, "maxiter": 100}
    assert solved(problem, "ne-sor", **options).converged
    assert solved(problem, "k-alone", **options).residual > 1e-3


def test_rk_all_but_ignores_short_rows():
    problem = load("badly-scaled")
    lengths = np.sqrt(problem.A.power(2).sum(axis=1))
    visits = solved(problem, "rk", maxiter=20).visits
    assert lengths.max() / lengths.min() == pytest.approx(1e3)
    assert visits[lengths < np.median(lengths)].sum() < 0.01 * visits.sum()


def test_blocks_fool_the_density_estimate():
    density = kaczlab.gram_density(load("blocks").A)
    assert density.estimated > 0.9
    assert density.actual == pytest.approx(1 / 20)
