"""Each preset does what its note says, and any lines at all give a scene that can be drawn."""

import json

import numpy as np
import pytest
from hypothesis import assume, example, given
from hypothesis import strategies as st
from numpy.linalg import norm

from kaczlab import InputError, row_rule
from kaczlab.dashboard.views.geometry.payload import describe
from kaczlab.figures import Line
from kaczlab.studies.geometry.figures import plane_figures, residual_figures
from kaczlab.studies.geometry.keys import MOST_LINES, GeometryKeys, iterations, method_of
from kaczlab.studies.geometry.walks import record
from kaczlab.studies.settings import Settings

RULES = "k", "rk", "grk", "gk"


def scene(seed=0, **keys):
    return record(GeometryKeys(**keys), Settings(seed=seed))


def test_orthogonal_lines_take_two_steps():
    walk = scene(preset="orthogonal").walks["k"]
    assert walk.solved and len(walk.moves) == 2


def test_a_wedge_is_slow_until_omega_or_gmres_helps():
    def left(**keys):
        return scene(preset="nearly-parallel", **keys).walks["k"].errors[-1]

    assert left(gmres=True) < 1e-9 < left(relaxation=1.7) < 0.2 < 0.5 < left()
    assert scene(preset="nearly-parallel", gmres=True).unaided["k"].errors[-1] == left()


def test_bad_scaling_hides_a_row_from_rk_and_gk():
    walks = scene(preset="badly-scaled", rules=RULES).walks
    assert {name for name, walk in walks.items() if walk.solved} == {"k", "grk"}
    assert walks["rk"].moves[0].odds[2] < 0.01


def test_one_equation_gives_the_shortest_solution():
    shown = scene(preset="one-equation")
    assert shown.rank == 1
    assert shown.walks["k"].points[-1] == pytest.approx([1, 2])


def test_inconsistent_lines_give_a_loop_that_a_small_omega_shrinks():
    def loop(omega):
        points = scene(preset="inconsistent", relaxation=omega, steps=100).walks["k"].points
        assert points[-1] == pytest.approx(points[-4], abs=1e-3)
        return norm(points[-1] - points[-2])

    assert not scene(preset="inconsistent").consistent
    assert 0 < loop(0.2) < loop(1) / 4


def test_lines_meet_however_their_rows_are_scaled():
    shown = scene(lines=(0.001, 0, 1e6, 1e6, 1e6, 1))
    assert shown.consistent and shown.target == pytest.approx([1e9, -1e9])


@pytest.mark.slow
def test_a_users_rule_walks_beside_the_others(own_rules):
    @row_rule(name="Backwards")
    def backwards(s, norms, step, rng):
        return len(s) - 1 - step % len(s)

    keys, notices = GeometryKeys.from_query({"rules": "backwards,k,absent", "steps": "4"})
    assert keys.rules == ("k", "Backwards") and "“absent”" in notices[0]
    walk = record(keys, Settings()).walks["Backwards"]
    assert [move.row for move in walk.moves] == [2, 1, 0, 2, 1]
    assert scene(rules=("Backwards",), gmres=True).walks["Backwards"].solved


@pytest.mark.parametrize("name", iterations())
def test_every_iteration_nears_the_solution_and_its_twin_names_it(name):
    shown = scene(preset="fan", rules=(method_of(name, False),), steps=100, gmres=True)
    assert shown.walks[name].errors[-1] < 0.01
    assert (name in shown.unaided) == (name != "rek")


def test_a_caption_speaks_only_of_the_rules_that_are_shown():
    def note(*rules):
        keys = GeometryKeys(preset="fan", rules=rules)
        return describe(record(keys, Settings()), keys)["note"]

    assert "K always" in note("k") and "K always" not in note("grk", "gk")


@pytest.mark.parametrize("omega", [1, 1.4])
def test_later_row_steps_inside_gmres_aim_at_the_shifted_lines(omega):
    shown = scene(gmres=True, relaxation=omega)
    walk = shown.walks["k"]
    aims = [shown.shifted_line(walk, index) for index in range(8)]
    assert [aim is not None for aim in aims] == [False] * 4 + [True] * 3 + [False]
    for index in (4, 5, 6):
        before, after = walk.points[index : index + 2]
        foot = before + (after - before) / omega
        assert aims[index][:2] @ foot == pytest.approx(aims[index][2])


def test_the_saved_picture_has_the_lines_and_the_walk_up_to_the_cursor():
    shown = scene(rules=("k", "gk"))
    for figure, walk in zip(plane_figures(shown, 5), shown.walks.values(), strict=True):
        *equations, path = [np.c_[m.x, m.y] for m in figure.marks if isinstance(m, Line)]
        assert path == pytest.approx(walk.points[:6])
        for ends, row, value in zip(equations, shown.A, shown.b, strict=True):
            assert ends @ row == pytest.approx([value, value])


def test_the_seed_fixes_the_random_rows():
    def rows(seed):
        return [move.row for move in scene(seed, preset="fan", rules=("rk",)).walks["rk"].moves]

    assert rows(1) == rows(1) != rows(2)


def test_omega_is_the_pages_until_geometry_has_its_own():
    assert record(GeometryKeys(), Settings(omega=1.2)).omega == 1.2
    assert record(GeometryKeys(relaxation=0.5), Settings(omega=1.2)).omega == 0.5


@pytest.mark.parametrize(
    ("name", "written", "cause"),
    [
        ("lines", "1,2", "three numbers"),
        ("lines", "1,2,3," * (MOST_LINES + 1), "1 to 8 equations"),
        ("lines", "0,0,1", "at least 0.001 long"),
        ("lines", "1,nan,1", "none beyond"),
        ("start", "1,2,3", "two numbers"),
        ("rules", "", "at least one"),
        ("rules", "lsqr", "that can run alone"),
        ("relaxation", "2", "strictly between"),
    ],
)
def test_a_bad_key_is_refused_with_its_cause(name, written, cause):
    with pytest.raises(InputError, match=cause):
        GeometryKeys(**{name: written})


NUMBERS = st.sampled_from([0, 1, -1, 2, 0.001, 1e6, -1e6, 1e-300]) | st.floats(-10, 10)


@pytest.mark.slow
@given(
    st.lists(st.tuples(NUMBERS, NUMBERS, NUMBERS), min_size=1, max_size=MOST_LINES),
    st.tuples(NUMBERS, NUMBERS),
    st.booleans(),
    st.lists(st.sampled_from(iterations()), min_size=1, max_size=4),
)
@example(
    [(1, 0, 1), (1, 0, -1)], (0, 0), True, iterations()
)  # parallel, from the least-squares point
@example([(1, 1, 0), (1, -1, 0)], (3, 1), True, iterations())  # b = 0
@example([(1, 0, 1), (0, 1, 1)], (1, 1), False, iterations())  # solved at the start
def test_any_system_can_be_drawn(lines, start, gmres, rules):
    assume(all(np.hypot(a, b) >= 0.001 for a, b, _ in lines))
    keys = GeometryKeys(lines=sum(lines, ()), start=start, gmres=gmres, rules=rules, steps=9)
    assert GeometryKeys.from_query(keys.to_query()) == (keys, [])
    plane = record(keys, Settings())
    assert np.isfinite([axis.span for axis in plane_figures(plane, None)[0].axes]).all()
    data = json.loads(json.dumps(describe(plane, keys), allow_nan=False))
    for walk in data["walks"]:
        assert walk["points"][0] == list(start)
        assert len(walk["sizes"]) == len(walk["points"]) <= 10
        assert [move["to"] for move in walk["moves"]][:9] == walk["points"][1:]


@pytest.mark.parametrize("step", [0, 3, None])
def test_the_saved_bars_are_the_residuals_at_the_cursor(step):
    plane = scene(preset="nearly-parallel", rules=("gk",))
    [figure] = residual_figures(plane, step)
    every, taken = figure.marks
    sizes = abs(plane.b - plane.A @ plane.walks["gk"].points[-1 if step is None else step])
    assert every.top == pytest.approx(sizes, abs=1e-6)
    assert taken.top == pytest.approx(sizes.max(), abs=1e-6)
