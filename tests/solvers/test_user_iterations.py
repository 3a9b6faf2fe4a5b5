"""`iteration`: a user's generator as a method, alone and inside GMRES."""

import numpy as np
import pytest
from scipy.linalg import LinAlgWarning, null_space

import kaczlab
from kaczlab import InputError, Progress, Status
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.user_rules.files import load_rules
from tests.solvers.systems import consistent, error, matrix, null_part

pytestmark = pytest.mark.usefixtures("own_rules")

A = matrix(12, 20)
B = consistent(A)


def heavy_ball(system, v, z, omega, rng, beta=0.0):
    before = z.copy()
    while True:
        push, before = beta * (z - before), z.copy()
        system.project(z, v, rng.permutation(system.m), omega)
        z += push
        yield system.m


def both(method):
    return method, method.alone


@pytest.mark.parametrize("kind", [float, complex])
def test_a_copy_of_shuffled_sweeps_is_tuned_stopped_and_counted_as_they_are(kind):
    A, method = matrix(12, 20, kind=kind), kaczlab.iteration(heavy_ball)
    given = {"omega": 1.1, "max_inner": 48}
    ours, built_in = (kaczlab.solve(A, A[:, 0], one, **given) for one in (method, "shuffled"))
    assert ours.converged and ours.history.inner.tolist() == built_in.history.inner.tolist()
    assert ours.history.operations == pytest.approx(built_in.history.operations)
    assert ours.visits.tolist() == built_in.visits.tolist()
    assert ours.x == pytest.approx(built_in.x) and ours.message == built_in.message
    assert kaczlab.solve(A, A[:, 0], method).tuning.residuals.shape == (10, 19)


def test_variants_have_names_labels_and_twins_of_their_own():
    method = kaczlab.iteration(heavy_ball, label="Heavy ball")
    variant = method(beta=0.3)
    assert (variant.name, variant.label) == ("heavy_ball-beta-0.3", "Heavy ball (β = 0.3)")
    assert variant is method(beta=0.3) is METHODS[variant.name]
    assert variant.alone is method.alone(beta=0.3) is METHODS["heavy_ball-beta-0.3-alone"]
    results = [kaczlab.solve(A, B, one, omega=1) for one in (*both(method), *both(variant))]
    assert all(result.converged and error(A, B, result.x) < 1e-4 for result in results)
    assert results[3].inner < results[1].inner  # the momentum is carried on
    with pytest.raises(InputError, match=r"no parameter “gamma”\. It has beta"):
        method(gamma=1)


def test_a_diverging_iteration_says_so_and_gives_a_finite_x():
    method = kaczlab.iteration(heavy_ball)
    for one, given in [
        (method(beta=1.02).alone, {"maxiter": 150}),
        (method(beta=5).alone, {}),
        (method(beta=5), {"max_inner": 999}),
    ]:
        result = kaczlab.solve(A, B, one, **given)
        assert result.status is Status.DIVERGED and "diverged" in result.message
        assert np.isfinite(result.x).all() and result.residual <= 1
        assert np.isfinite(result.history.residual).all()


def test_work_on_the_matrix_is_done_once_and_eta_is_tested_once_a_sweep():
    made = []

    def blocks(system, size):
        made.append(size)
        return [(i, np.linalg.pinv(system.A[i : i + size].toarray())) for i in range(0, 12, size)]

    @kaczlab.iteration(passes=3)
    def exact_blocks(system, v, z, omega, rng):
        while True:
            for first, inverse in system.once(blocks, 2):
                z += omega * inverse @ (v - system.A @ z)[first : first + 2]
                yield 2

    result = kaczlab.solve(A, B, exact_blocks)
    assert result.converged and made == [2] and not exact_blocks.random
    assert (np.diff(result.history.inner) % 12 == 0).all()
    given = {"omega": 1, "max_inner": 120, "maxiter": 1, "eta": 1e-9}
    steps = 120 * 3 * 20
    assert steps < kaczlab.solve(A, B, exact_blocks, **given).history.operations[-1] < 1.5 * steps


def test_a_null_part_is_removed_with_a_warning():
    away = null_space(A)[:, 0]

    @kaczlab.iteration
    def wandering(system, v, z, omega, rng):
        z += 1e-3 * away
        yield from heavy_ball(system, v, z, omega, rng)

    for method in both(wandering):
        with pytest.warns(LinAlgWarning, match="out of the row space"):
            result = kaczlab.solve(A, B, method, omega=1)
        assert result.converged and null_part(A, result.x) < 1e-6
        at_the_end = lambda event: getattr(event, "residual", 1) <= 1e-6  # noqa: E731
        assert kaczlab.solve(A, B, method, omega=1, callback=at_the_end).status is Status.STOPPED


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (lambda system, v, z: 1 // 0, r"raised ZeroDivisionError in line \d+"),
        (lambda system, v, z: None, "yielded None"),
        (lambda system, v, z: 0, "yielded 0"),
        (lambda system, v, z: 1.5, "yielded 1.5"),
        (lambda system, v, z: z, "yielded array"),
        (lambda system, v, z: z.fill(np.nan) or 1, "made z NaN"),
        (lambda system, v, z: system.project(z, v, [12]), "rows from 0 to 11"),
        (lambda system, v, z: system.project(z, v, [-1]), "rows from 0 to 11"),
        (lambda system, v, z: system.project(z, v, [0.5]), "rows from 0 to 11"),
        (lambda system, v, z: system.project(z[:3], v, [0]), "z of 20 entries"),
        (lambda system, v, z: system.project(z, v[:3], [0]), "v of 12 entries"),
        (lambda system, v, z: 1, "ended"),
    ],
)
def test_a_faulty_iteration_fails_by_name(step, cause):
    @kaczlab.iteration
    def faulty(system, v, z, omega, rng):
        yield step(system, v, z)
        while cause != "ended":
            yield 1

    for method in both(faulty):
        with pytest.raises(InputError, match=f"“faulty”.*{cause}"):
            kaczlab.solve(A, B, method)


def test_an_iteration_cannot_change_the_problem_and_is_told_if_it_changes_nothing():
    @kaczlab.iteration
    def rebinding(system, v, z, omega, rng):
        system.A.data[:], v[:] = 0, 0
        while True:
            z = z + 1
            yield system.m

    kept = A.copy()
    for method in both(rebinding):
        result = kaczlab.solve(A, B, method, omega=1, maxiter=20)
        assert not result.converged and "never changed z" in result.message
    assert np.array_equal(A, kept)


def test_a_long_inner_iteration_can_be_stopped():
    @kaczlab.iteration
    def idle(system, v, z, omega, rng):
        while True:
            yield 1

    given = {"omega": 1, "max_inner": 10**12}
    stopped = kaczlab.solve(A, B, idle, callback=lambda e: isinstance(e, Progress), **given)
    assert stopped.status is Status.STOPPED
    assert kaczlab.solve(A, B, idle, time_limit=0.01, **given).status is Status.TIME_LIMIT


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda system, v, z, omega, rng: 1, "must be a generator"),
        (lambda system, v, z, omega, rng, beta: (yield), "needs a default value"),
    ],
)
def test_a_bad_definition_is_refused(function, cause):
    with pytest.raises(InputError, match=cause):
        kaczlab.iteration(function, name="bad")


def test_a_name_that_was_free_before_a_built_in_method_took_it_still_works():
    mine = kaczlab.iteration(heavy_ball, name="momentum", label="Symmetric")
    assert (METHODS["momentum"], METHODS["momentum-alone"]) == both(mine)


def test_a_file_offers_its_variants(tmp_path):
    (tmp_path / "mine.py").write_text(
        "import kaczlab\n@kaczlab.iteration\ndef mine(system, v, z, omega, rng, size=1):\n"
        "    yield size\nVARIANTS = [mine(size=size) for size in (2, 3, 3)]\n"
    )
    assert load_rules([tmp_path / "mine.py"]) == ["mine", "mine-size-2", "mine-size-3"]
