"""Each part of each lesson is run with the real solver.

Its check asserts what the text says, and returns for each choice whether it came true.
"""

from functools import cache
from urllib.parse import urlsplit

import numpy as np
import pytest
from numpy.linalg import matrix_rank, norm

import kaczlab
from kaczlab.dashboard.views.lessons.course import built_in
from kaczlab.solvers.events import finish
from kaczlab.studies.comparison import compare
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.geometry.walks import record
from kaczlab.studies.inside import eigenvalues, recording, replay
from kaczlab.studies.inside.singular import decompose
from kaczlab.studies.inside.weights import moved_weight
from kaczlab.studies.keys import decode
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of
from tests.dashboard.plan import LINKS

CHECKS = {}


def checks(lesson, part):
    return lambda check: CHECKS.setdefault((lesson, part), check)


def scene(setup, **changes):
    keys, _ = GeometryKeys.from_query(setup.query)
    return record(keys.changed(**changes), Settings.from_query(setup.query)[0])


def system(setup):
    return system_of(Settings.from_query(setup.query)[0])


def race(setup, **changes):
    return _race(Settings.from_query(setup.query)[0].changed(**changes))


@cache
def _race(settings):
    solved = system_of(settings).with_reference()
    *_, last = compare(solved, settings.methods, settings.options(), stop=settings.stop)
    return last


def results(setup, **changes):
    return race(setup, **changes).results


def errors(setup):
    return {trace.method: trace.error for trace in race(setup).traces}


def recorded(setup, method="gk"):
    options = Settings.from_query(setup.query)[0].options()
    return finish(recording.record(system(setup), method, options))


def least(*values):
    return [value == min(values) for value in values]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lesson", "number"),
    [(int(n), i) for n, lesson in built_in().items() for i in range(1, len(lesson.parts) + 1)],
)
def test_the_answer_is_what_the_solver_does(lesson, number):
    part = built_in()[str(lesson)].parts[number - 1]
    came_true = CHECKS[lesson, number](part.before, part.after)
    assert list(came_true) == [i == part.answer for i in range(1, len(part.choices) + 1)]


@checks(1, 1)
def error_only_falls(_, after):
    shown = scene(after)
    walk = shown.walks["k"]
    gains = -np.diff(norm(walk.points - shown.target, axis=1) ** 2)
    assert gains == pytest.approx(norm(np.diff(walk.points, axis=0), axis=1) ** 2)
    assert np.diff(walk.residuals).max() > 0
    return gains.min() > 0, gains[:3].min() < 0, gains[3:].min() < 0


@checks(1, 2)
def overshooting_pays(before, after):
    shown = scene(after)
    points, omega = shown.walks["k"].points, shown.omega
    assert (len(points) - 1, omega) == (24, 1.7)
    full_steps = norm(np.diff(points, axis=0), axis=1) / omega
    gains = -np.diff(norm(points - shown.target, axis=1) ** 2)
    assert gains == pytest.approx(omega * (2 - omega) * full_steps**2)
    return least(*(scene(before, relaxation=w).walks["k"].errors[-1] for w in (0.5, 1, 1.7)))


@checks(2, 1)
def the_null_space_is_untouched(before, after):
    first, second = scene(before), scene(after)
    assert first.walks["k"].points[-1] == pytest.approx(np.linalg.pinv(first.A) @ first.b)
    assert second.x0.tolist() == [-2, 2]
    end, (a, b) = second.walks["k"].points[-1], second.A[0]
    on_line = np.allclose(second.A @ end, second.b)
    nearest = on_line and np.isclose((end - second.x0) @ [-b, a], 0)
    return np.allclose(end, second.shortest), nearest, not on_line


@checks(2, 2)
def all_find_the_shortest(_, after):
    assert system(after).A.shape == (300, 1200)
    assert matrix_rank(system(after).A.toarray()) == 300
    found = {name for name, error in errors(after).items() if error < 1e-4}
    return len(found) == 5, found == {"ne-sor", "k", "gk"}, len(found) <= 1


@checks(3, 1)
def the_cycle_is_last(_, after):
    walks = scene(after).walks
    assert len(scene(after).A) == 7 and len(walks["k"].points) == 13
    return least(*(-walks[name].residuals[-1] for name in ("k", "rk", "gk")))


@checks(3, 2)
def scaling_fools_two(before, after):
    plain, scaled = scene(before), scene(after)
    factors = np.array([20, 20, 1])
    assert pytest.approx(plain.A * factors[:, None]) == scaled.A
    assert scaled.b == pytest.approx(plain.b * factors)
    for name in ("rk", "gk"):
        assert sum(move.row == 2 for move in scaled.walks[name].moves) <= 1
    hurt = {name for name, walk in scaled.walks.items() if walk.errors[-1] > 0.1} - {
        name for name, walk in plain.walks.items() if walk.errors[-1] > 0.01
    }
    return not hurt, hurt == {"rk", "gk"}, hurt == {"k", "grk"}


@checks(4, 1)
def two_directions_span_the_plane(before, after):
    alone, walk = scene(before).walks["k"], scene(after).walks["k"]
    assert len(alone.points) == 25 and alone.errors[-1] > 0.5
    kinds = [type(move).__name__ for move in walk.moves]
    assert walk.solved and kinds[:4] == ["RowStep"] * 3 + ["Combination"]
    return [kinds.count("Combination") == count for count in (1, 2, 10)]


@checks(4, 2)
def gmres_accelerates(_, after):
    inside, alone = results(after)["k"], results(after)["k-alone"]
    assert 3e-4 < alone.residual < 3e-3
    gain = alone.residual / inside.residual
    return gain < 3, 3 <= gain < 500, gain >= 500 and inside.inner < alone.inner


@checks(4, 3)
def the_rigid_form_fails(_, after):
    flexible, rigid = results(after)["gk"], results(after)["gk-rigid"]
    assert flexible.converged and errors(after)["gk"] < 1e-3
    [restart] = recorded(after, "gk-rigid").changes.values()
    assert "true residual is above" in restart
    assert rigid.history.residual.min() < 1e-4 < 0.01 < rigid.residual
    same = np.allclose(rigid.x, flexible.x)
    return same, rigid.converged and not same, errors(after)["gk-rigid"] > 0.1


@checks(4, 4)
def no_rule_escapes_alone(_, after):
    both = results(after, loop="both")
    alone = {name: both[f"{name}-alone"] for name in ("k", "rk", "grk", "gk")}
    assert {result.inner for result in alone.values()} == {1500 * system(after).A.shape[0]}
    assert all(1e-4 < result.residual < 1e-3 for result in alone.values())
    assert all(both[name].converged and both[name].inner < alone[name].inner for name in alone)
    arrived = {name for name, result in alone.items() if result.converged}
    return "rk" in arrived, {"grk", "gk"} <= arrived, not arrived


@checks(5, 1)
def the_tuner_overshoots_a_little(before, after):
    given, tuned = results(before)["gk"], results(after)["gk"]
    assert given.omega == 1.9 and tuned.converged and given.inner > 1.5 * tuned.inner
    assert kaczlab.gram_density(system(after).A).actual < 0.5
    assert tuned.omega == tuned.tuning.omegas[tuned.tuning.residuals[0].argmin()]
    return tuned.omega < 0.8, 1 < tuned.omega < 1.5, tuned.omega == 1.9


@checks(5, 2)
def eta_trades_outer_for_inner(before, after):
    loose, tight = results(before)["gk"], results(after)["gk"]
    assert (before.query["eta"], after.query["eta"]) == ("0.2", "0.01")
    assert loose.converged and tight.converged
    fewer = tight.outer < loose.outer, tight.inner < loose.inner
    return fewer == (True, True), fewer == (True, False), fewer == (False, True)


@checks(6, 1)
def greedy_steps_are_dear(_, after):
    blind, greedy, A = results(after)["ne-sor"], results(after)["gk"], system(after).A
    assert blind.converged and greedy.converged and greedy.inner < blind.inner / 3
    assert (A.shape[0], A.nnz / A.shape[0]) == (1124, 2)
    ratio = greedy.history.operations[-1] / blind.history.operations[-1]
    return ratio < 0.5, 0.5 <= ratio <= 2, ratio > 10


@checks(6, 2)
def blocks_fool_the_estimate(before, after):
    graph, blocks = kaczlab.gram_density(system(before).A), system(after).A
    assert graph.estimated == pytest.approx(graph.actual, 0.3)
    density, (m, n) = kaczlab.gram_density(blocks), blocks.shape
    assert [blocks.nnz / m / n, density.actual] == pytest.approx([0.05, 1 / 20])
    assert density.estimated == pytest.approx(1 - (1 - (blocks.nnz / m / n) ** 2) ** n, 0.01)
    ratio = density.estimated / density.actual
    return ratio > 5, 0.5 <= ratio <= 2, ratio < 0.2


@checks(7, 1)
def the_cycle_never_ends(_, after):
    cyclic, greedy, A = results(after)["k"], results(after)["gk"], system(after).A
    assert A.shape == (2000, 200) and greedy.converged and greedy.outer < 20
    assert 0.4 < cyclic.max_inner / 2000 < 0.6 and not cyclic.visits[cyclic.max_inner :].any()
    assert matrix_rank(A[: cyclic.max_inner].toarray()) < 200 == matrix_rank(A.toarray())
    fast = cyclic.converged and cyclic.outer <= 2 * greedy.outer
    return fast, cyclic.converged and not fast, cyclic.residual > 1e-3


@checks(7, 2)
def carrying_the_cycle_cures_it(before, after):
    carried = results(after)["k-carry"]
    assert carried.visits.all() and carried.outer < 10
    assert results(before, max_inner=2000)["k"].converged
    longer, bolder = results(before, maxiter=5 * 60)["k"], results(before, omega=1.5)["k"]
    return longer.converged, carried.converged, bolder.converged


@checks(8, 1)
def noise_needs_least_squares(before, after):
    assert [result.converged for result in results(before).values()] == [True, True]
    noisy, error = results(after), errors(after)
    assert noisy["lstsq"].converged and error["lstsq"] < 1e-4
    assert "dense factor" in [*recorded(after, "lstsq").changes.values()][-1]
    assert noisy["ne-sor"].status == noisy["gk"].status == "inconsistent"
    arrived = {name for name in ("ne-sor", "gk") if error[name] < 1e-4}
    return len(arrived) == 2, not arrived, arrived == {"gk"}


@checks(8, 2)
def a_small_residual_hides_a_large_error(_, after):
    result, error = results(after)["ne-sor"], errors(after)["ne-sor"]
    assert result.converged and result.residual < 1e-6
    assert np.linalg.cond(system(after).A.toarray()) == pytest.approx(1e8, 0.01)
    return error < 1e-5, 1e-4 < error < 1e-2, error > 0.1


@checks(8, 3)
def rek_reaches_least_squares(_, after):
    noisy = system(after)
    best = np.linalg.pinv(noisy.A.toarray()) @ noisy.b
    error = {name: norm(one.x - best) / norm(best) for name, one in results(after).items()}
    assert error["rk-alone"] == pytest.approx(0.004, 0.3)
    gain = error["rk-alone"] / error["rek"]
    return gain < 1.3, 1.3 <= gain < 5, error["rek"] <= 1e-6


@checks(8, 4)
def stopping_at_the_noise_gives_better_pictures(before, after):
    scan = system(after)
    head = scan.problem.image.ravel()
    assert all(
        norm(scan.b - scan.A @ one.x) <= 1.05 * norm(scan.b - scan.A @ head)
        for one in results(after).values()
    )
    gain = {
        name: norm(results(before)[name].x - head) / norm(one.x - head)
        for name, one in results(after).items()
    }
    assert gain["cimmino-alone"] > 1.3 * gain["rek"]
    return max(gain.values()) < 1, max(gain.values()) < 1.1, min(gain.values()) > 1.1


@checks(9, 1)
def the_second_direction_is_a_correction(before, after):
    one, steps = system(after), recorded(after).steps
    head, (first, second) = one.problem.image.ravel(), (steps[k].direction for k in (1, 2))
    assert first.v == pytest.approx(one.b / norm(one.b))
    missed = first.v - one.A @ first.z
    new = missed - (missed @ first.v) * first.v
    assert abs(second.v @ new) == pytest.approx(norm(new))
    rough, later = (abs(z @ head) / norm(z) / norm(head) for z in (first.z, second.z))
    assert rough > 0.9 and norm(steps[2].x - head) < norm(steps[1].x - head)
    return later > rough + 0.01, abs(later - rough) <= 0.01, later < 0.3


@checks(9, 2)
def no_weight_is_better(_, after):
    one, run = system(after), recorded(after)
    step = run.steps[int(after.query["k"])]
    small_residual = norm(one.b) * np.eye(4)[0] - run.hessenberg(step) @ step.combination.y
    assert norm(small_residual) == pytest.approx(norm(one.b - one.A @ step.x))
    moved = moved_weight(one, run, step, 3)
    sizes = np.geomspace(1e-3, 3, 9)
    up, down = (min(map(moved.residual, sign * sizes)) < step.residual for sign in (1, -1))
    return up, down, not (up or down)


@checks(9, 3)
def only_x_needs_z(_, after):
    flexible, rigid = (recorded(after, name).steps[3] for name in ("gk", "gk-rigid"))
    assert 3 < rigid.residual / flexible.residual < 10
    sweeps = recorded(after, "ne-sor")
    step = sweeps.nearest(3)
    assert step.x == pytest.approx(sweeps.directions(step) @ step.combination.y)
    z, y, x = (
        not np.allclose(part(flexible), part(rigid))
        for part in (lambda s: s.direction.z, lambda s: s.combination.y, lambda s: s.x)
    )
    return z, y and not z, x and not (y or z)


@checks(10, 1)
def each_outer_step_gains_eta(before, after):
    loose, tight = recorded(before), recorded(after)
    assert (loose.eta, loose.result.outer, tight.eta) == (0.1, 6, 0.01)
    for run in (loose, tight):
        history = run.result.history.residual
        assert run.result.converged and history[1:] / history[:-1] == pytest.approx(run.eta, 0.25)
    decay = replay.residuals(system(after), tight.steps[2].direction)
    assert decay.counts[decay.values < 0.1][0] < decay.counts[-1] / 2
    assert tight.result.inner > loose.result.inner
    return [tight.result.outer == count for count in (1, 3, 6)]


@checks(10, 2)
def sweeps_gather_the_eigenvalues(before, after):
    few, many = recorded(before, "ne-sor").result, recorded(after, "ne-sor").result
    assert (few.max_inner, many.max_inner) == (150, 64 * 150) and few.converged and many.converged
    assert [few.outer / many.outer, many.inner / few.inner] == pytest.approx([6, 10], 0.1)
    of_one = eigenvalues.of_one_sweep(system(after), decompose(system(after).A), 1.0)
    first, second = (eigenvalues.exact(of_one, result).values for result in (few, many))
    assert (abs(second - 1) > 0.1).sum() < many.outer
    return (
        abs(second).mean() < abs(first).mean(),
        (abs(second - 1) <= abs(first - 1) + 1e-12).all(),
        second.std() > first.std(),
    )


def inner_steps(setup, **changes):
    found = results(setup, **changes)
    assert all(result.converged for result in found.values())
    return {name: result.inner for name, result in found.items()}


@checks(11, 1)
def blocks_use_as_many_rows(before, after):
    ratio = inner_steps(after)["averaged-alone"] / inner_steps(before)["averaged-alone"]
    return ratio < 0.1, 0.7 < ratio < 1.4, ratio > 2


@checks(11, 2)
def momentum_on_one_block_is_cg(_, after):
    steps = inner_steps(after)
    assert steps["averaged-alone"] == pytest.approx(1e6, 0.2)
    ratio = steps["momentum-alone"] / steps["averaged-alone"]
    return ratio > 0.8, 0.3 < ratio <= 0.8, ratio < 0.1


@checks(11, 3)
def gmres_saves_more_than_momentum(_, after):
    steps = inner_steps(after)
    by_momentum = 1 - steps["momentum-alone"] / steps["averaged-alone"]
    by_gmres = [1 - steps[name] / steps[f"{name}-alone"] for name in ("averaged", "momentum")]
    assert 0 < by_momentum < 0.25 and by_gmres == pytest.approx([0.75, 0.75], abs=0.06)
    lead = by_gmres[0] - by_momentum
    return lead < -0.1, abs(lead) <= 0.1, lead > 0.1


def test_the_noisy_scan_of_the_plan_sharpens_and_then_spoils():
    settings, _ = Settings.from_query(decode(urlsplit(dict(LINKS)["A noisy scan"]).query))
    noisy = system_of(settings)
    steps = finish(recording.record(noisy, "ne-sor", settings.options())).steps.values()
    distances = [norm(step.x - noisy.problem.image.ravel()) for step in steps]
    assert min(distances[0], distances[-1]) > 1.5 * min(distances)
