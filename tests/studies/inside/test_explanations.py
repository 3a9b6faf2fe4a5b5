"""Eigenvalues, singular vectors and bounds, against dense linear algebra."""

import numpy as np
import pytest
from numpy.linalg import norm
from scipy.sparse import csr_array

from kaczlab.problems.problem import Problem
from kaczlab.solvers.events import finish
from kaczlab.solvers.options import Options
from kaczlab.studies.inside import eigenvalues, replay
from kaczlab.studies.inside.bounds import bounds, decay
from kaczlab.studies.inside.errors import split_error
from kaczlab.studies.inside.recording import record
from kaczlab.studies.inside.row_space import outside_row_space, with_null_part
from kaczlab.studies.inside.scan import scan_of
from kaczlab.studies.inside.singular import decompose, why_no_decomposition
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import StudiedSystem, system_of
from tests.solvers.systems import consistent, matrix


def system(A):
    return StudiedSystem(Problem(csr_array(A), None, "test"), consistent(A), "")


def same_points(first, second):
    distances = abs(first[:, None] - second)
    return max(distances.min(axis=0).max(), distances.min(axis=1).max()) < 1e-6


@pytest.mark.parametrize("sweeps", [1, 3])
@pytest.mark.parametrize(("m", "n", "rank"), [(12, 20, 12), (20, 12, 8)])
def test_the_eigenvalues_are_those_of_sor_on_the_normal_equations(m, n, rank, sweeps):
    A = matrix(m, n, rank)
    gram = A @ A.T
    M = np.diag(np.diag(gram)) / 1.3 + np.tril(gram, -1)
    dense = 1 - np.linalg.eigvals(np.eye(m) - gram @ np.linalg.inv(M)) ** sweeps
    one = system(A)
    svd = decompose(one.A)
    result = finish(record(one, "ne-sor", Options(omega=1.3, max_inner=sweeps * m))).result
    found = eigenvalues.exact(eigenvalues.of_one_sweep(one, svd, 1.3), result).values
    assert len(found) == rank and same_points(found, dense[abs(dense) > 1e-8])
    expected = np.linalg.eigvalsh(gram)[::-1][:rank]
    plain = eigenvalues.without_inner_iteration(one, svd, Options())
    assert plain.values == pytest.approx(expected / expected[0])


def test_the_ritz_values_of_a_whole_run_are_the_eigenvalues():
    one = system(matrix(6, 9, kappa=100))
    run = finish(record(one, "ne-sor", Options(omega=1.5, max_inner=6, rtol=1e-12)))
    exact = eigenvalues.of_one_sweep(one, decompose(one.A), 1.5)
    assert same_points(eigenvalues.estimated(run).values, exact)


def test_more_sweeps_gather_the_eigenvalues_at_1_and_save_outer_steps():
    one = system(matrix(60, 150, kappa=100))
    svd = decompose(one.A)
    first = eigenvalues.of_one_sweep(one, svd, 1.0)
    outer, near = [eigenvalues.without_inner_iteration(one, svd, Options()).result.outer], []
    for sweeps in (1, 8, 64):
        options = Options(omega=1, max_inner=60 * sweeps)
        result = finish(record(one, "ne-sor", options)).result
        outer.append(result.outer)
        near.append((abs(eigenvalues.exact(first, result).values - 1) < 0.1).sum())
    assert outer[1] > outer[2] > outer[3] and near[0] < near[1] < near[2]
    assert 2 * outer[3] < outer[0] <= 60


def test_every_z_and_x_lie_in_the_row_space():
    A = matrix(20, 40, 9)
    one = system(A)
    svd, run = decompose(one.A), finish(record(one, "gk", Options(rtol=1e-10)))
    assert (svd.rank, svd.nullity) == (9, 31)
    outside = outside_row_space(svd, run)
    assert len(outside.z) == run.result.outer and max(outside.z.values()) < 1e-12
    assert max(outside.x.values()) < 1e-12
    null, x = svd.null_vector(), run.result.x
    assert norm(A @ null) < 1e-14 and svd.outside_row_space(null) == pytest.approx(1)
    assert norm(with_null_part(x, null, 0.75)) == pytest.approx(1.25 * norm(x))
    assert x == pytest.approx(np.linalg.pinv(A, 1e-10) @ one.b, abs=1e-7)
    assert decompose(csr_array(matrix(9, 4))).null_vector() is None


def test_the_error_along_large_singular_values_goes_first():
    one = system(matrix(64, 100, kappa=300))
    svd = decompose(one.A)
    run = finish(record(one, "gk", Options(maxiter=6)))
    split = split_error(svd, run, one.b, one.b)
    errors = [norm(step.x - svd.shortest(one.b)) for step in run.steps.values()]
    assert split.totals == pytest.approx([1, *errors / norm(svd.shortest(one.b))])
    left = split.at(6) / split.at(0)
    assert left[:4].max() < 0.1 and left[-3:].min() > 0.5


def test_with_noise_the_picture_sharpens_and_then_spoils():
    settings = Settings(parameters=(("size", 16), ("angles", 12)), noise=0.1)
    one, exact = system_of(settings), system_of(settings.changed(noise=0))
    run = finish(record(one, "ne-sor", Options(omega=0.5, max_inner=1, maxiter=80)))
    split = split_error(decompose(one.A), run, one.b, exact.b)
    assert 1 < split.best < 20 and split.totals[-1] > 1.4 * split.totals.min()
    assert split.noise[-1] > 10 * split.noise[0]


@pytest.mark.slow
@pytest.mark.parametrize("omega", [0.5, 1.0, 1.6])
@pytest.mark.parametrize("method", ["rk", "grk", "gk"])
@pytest.mark.parametrize(
    "A",
    [matrix(12, 3, kappa=1.5), matrix(6, 12, 4, kappa=3) * np.geomspace(1, 4, 6)[:, None]],
    ids=["tall", "uneven rows"],
)
def test_each_bound_holds(A, method, omega):
    """RK's is on the mean of the squared error, so it is given the margin of that mean."""
    one = system(A)
    svd = decompose(one.A)
    bound, squares = bounds(one.A, svd, omega)[method], []
    for seed in range(60 if bound.in_the_mean else 3):
        options = Options(omega=omega, max_inner=8, maxiter=1, eta=1e-9, seed=seed)
        direction = finish(record(one, method, options)).steps[1].direction
        errors = replay.errors(one, direction, svd.shortest(direction.v))
        squares.append(errors.values**2)
    margin = 2 * np.std(squares, axis=0) / np.sqrt(len(squares))
    seen = np.mean(squares, axis=0) - margin if bound.in_the_mean else np.max(squares, axis=0)
    assert (seen <= bound.error(errors.counts) ** 2 + 1e-12).all()
    assert bound.error(errors.counts)[-1] < 0.999


@pytest.mark.parametrize("method", ["rk", "grk", "gk"])
def test_the_curves_that_are_drawn_stay_below_their_bounds_even_with_noise(method):
    one = system_of(Settings("random", (("rows", 90), ("cols", 30), ("kappa", 2)), noise=0.1))
    svd = decompose(one.A)
    bound, errors = bounds(one.A, svd, 1.0)[method], finish(decay(one, svd, method, 1.0, 0))
    assert (errors.values <= bound.error(errors.counts) + 1e-12).all() and errors.values[-1] < 0.1
    before, after = bound.error(bound.steps_to(0.1) - np.array([1, 0]))
    assert after <= 0.1 < before


def test_the_bounds_are_reached_on_the_identity():
    A = csr_array(np.eye(8))
    found = bounds(A, decompose(A), 1.0)
    for bound in found.values():  # one step removes one of the eight equal parts of the error
        assert bound.error(np.arange(2)) ** 2 == pytest.approx([1, 7 / 8])
    assert found["grk"].gain == pytest.approx((8 / 7 + 1) / 2 / 8)


def test_a_ray_is_drawn_where_its_row_lies():
    settings = Settings(parameters=(("size", 12), ("angles", 6)))
    scan, A = scan_of(settings), system_of(settings).A
    starts, ends = scan.segments(np.arange(A.shape[0]))
    assert 12 * abs(ends - starts) == pytest.approx(A.sum(axis=1))
    down, right = np.divmod(np.arange(144), 12)
    centres = A @ ((right + 0.5) + 1j * (11.5 - down)) / A.sum(axis=1)
    assert abs(centres - 6 * (starts + ends)).max() < 0.71
    sinogram = scan.sinogram(A @ np.ones(144))
    assert np.nansum(sinogram, axis=0) == pytest.approx(144, rel=0.03)
    assert scan_of(settings.changed(transpose=True)) is None


def test_the_size_limit_is_stated():
    assert not why_no_decomposition((1600, 1024))
    assert "5,000 × 2,000" in why_no_decomposition((5000, 2000))
