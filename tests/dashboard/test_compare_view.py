"""The Compare view without a browser."""

import csv
import io
import json
from base64 import b64decode

import numpy as np
import pytest
from PIL import Image

import kaczlab
from kaczlab.dashboard.work.pool import Pool
from kaczlab.figures import Band, Points, Rule
from kaczlab.studies.style import style_of
from kaczlab.studies.system import system_of
from tests.browser.harness import ENDLESS
from tests.dashboard.headless import Headless, wait_until

SMALL = "matrix=graph&matrix.size=5"
PICTURE = "matrix=tomography&matrix.size=8&matrix.angles=20"


def marks(tab, name, kind):
    return [mark for mark in tab.shown(name).marks if isinstance(mark, kind)]


def click_box(tab, member):
    box = tab.page.select_one(f"[data-member='{member}'] input")
    return tab.act("page.tick", box["data-off" if box.has_attr("checked") else "value"])


def race(tab):
    return tab.tab.view("compare").race


def test_a_second_visitor_gets_the_same_run_with_the_measured_times():
    pool = Pool()
    first = Headless(SMALL, pool=pool).settle()
    second = Headless(SMALL, pool=pool).settle()
    assert race(second) is race(first)
    assert (first.text(".activity"), second.text(".activity")) == ("Done", "Done earlier")
    assert second.text(".results") == first.text(".results")


def test_nothing_of_a_run_is_drawn_after_a_change():
    pool = Pool()
    tab = Headless(ENDLESS, pool=pool)
    tab.until(lambda: race(tab) and len(race(tab).traces[0].steps) > 1)
    tab.act("page.open", f"?{SMALL}&methods=gk")
    seen = []
    tab.until(lambda: seen.append(race(tab)) or not tab.session.busy)
    assert {one.summary.name for one in seen if one} == {"graph"}
    wait_until(lambda: not pool._tasks)


def test_leaving_the_view_ends_its_work():
    pool = Pool()
    tab = Headless(ENDLESS, pool=pool)
    tab.until(lambda: race(tab)).set(view="paper")
    wait_until(lambda: not pool._tasks)


def test_a_run_pinned_before_its_end_is_finished_and_is_in_the_table_and_the_files():
    tab = Headless(f"{SMALL}&methods=gk", pool=Pool()).press("Pin").set(eta=0.5).settle()
    assert tab.text(".pinned") == "Faint curves: η = 0.1"
    assert "GK (pinned)" in tab.text(".results")
    tab.press("Export").press("Results (JSON)").settle()
    assert len(json.loads(tab.files["graph-results.json"])) == 2


def test_several_seeds_give_a_band_for_a_random_method_alone():
    tab = Headless(f"{SMALL}&methods=k,rk&seeds=3&log_x=1").settle()
    assert [band.colour for band in marks(tab, "by-work", Band)] == [style_of("rk").colour]
    assert min(tab.shown("by-work").legend[label].x.min() for label in ("K", "RK")) > 0


def test_a_short_run_has_a_marker_on_each_step():
    tab = Headless("methods=k&against=outer").type("[1 2 0; 0 1 3; 4 0 1]")
    assert list(marks(tab, "by-work", Points)[0].x) == [*range(race(tab).results["k"].outer + 1)]


def test_a_small_solution_is_a_table_that_can_be_saved():
    tab = Headless("methods=k").type("2 0\n0 4", "1\n1").act("page.save", "csv solution").settle()
    rows = list(csv.DictReader(io.StringIO(tab.files["solution.csv"].decode())))
    assert [float(row["K"]) for row in rows] == pytest.approx([0.5, 0.25], abs=1e-5)


def test_the_curves_the_table_and_the_pictures_follow_the_cursor():
    tab = Headless(f"{PICTURE}&methods=k,gk&against=outer&along=outer").settle()
    axes, last = tab.shown("by-work").axes, tab.page.select(".frames img")
    tab.set(cursor=2)
    assert tab.text(".cursor-bar b") == "2 outer steps"
    assert list(tab.shown("by-work").legend["GK"].x) == [0, 1, 2]
    assert tab.shown("by-work").axes == axes
    assert [row.filled[2].text for row in tab.shown("results").rows] == ["2", "2"]
    assert tab.text(".frames").count("step 2,") == 2
    assert tab.page.select(".frames img")[1:] != last[1:]
    assert "cursor" not in tab.set(eta=0.5).settle().query


def test_a_link_to_an_outer_step_puts_the_cursor_there_until_it_is_moved():
    tab = Headless(f"{PICTURE}&methods=gk&outer=3").settle()
    assert "step 3," in tab.text(".frames")
    assert "step 1," in tab.set(cursor=1).text(".frames")
    assert ("outer" in tab.query, tab.query["along"]) == (False, "outer")


def test_a_ray_is_a_row_of_the_matrix():
    tab = Headless(f"{PICTURE}&methods=k&ray=5").settle()
    A, row = system_of(tab.session.settings).A, int(tab.text(".pictures-side b")) - 1
    png = b64decode(tab.page.select_one(".frames img")["src"].partition(",")[2])
    pixels = np.array(Image.open(io.BytesIO(png)), int).reshape(-1, 3)
    entries = A[[row]].toarray().ravel()
    assert pixels[:, 0] - pixels[:, 2] == pytest.approx(255 * entries / entries.max(), abs=1.5)


@pytest.mark.slow
def test_with_omega_set_by_hand_the_sweep_is_the_tuner_s_and_costs_the_run_nothing():
    tab = Headless(f"{SMALL}&methods=gk,lsqr&omega=1.7").settle()
    system = system_of(tab.session.settings)
    tuned = kaczlab.solve(system.A, system.b, "gk")
    assert tab.shown("omega-sweep").legend["GK"].y == pytest.approx(tuned.tuning.residuals[0])
    assert [point.x for point in marks(tab, "omega-sweep", Points)] == [1.7, tuned.omega]
    assert not race(tab).results["gk"].tuning.omegas.size


def test_the_sweep_stays_on_screen_when_the_slider_is_first_moved():
    tab = Headless(f"{SMALL}&methods=gk").settle().set(omega=0.35)
    assert "GK" in tab.shown("omega-sweep").legend
    assert [rule.x for rule in marks(tab, "omega-sweep", Rule)] == [0.35]


def test_a_box_ticks_the_twins_that_the_switch_has_chosen():
    tab = Headless(f"{SMALL}&methods=k", pool=Pool(workers=0)).press("both")
    assert set(click_box(tab, "gk,gk-alone").session.settings.methods) == {
        *("k", "k-alone", "gk", "gk-alone")
    }
    tab.press("alone")
    for member in ("k-alone", "gk-alone", "rk-alone"):
        click_box(tab, member)
    assert tab.session.settings.methods == ("rk-alone",)
    assert tab.text("aside .tick:has([checked]) .names") == "RK alone"


def test_a_warning_is_shown_in_the_words_of_the_solver():
    tab = Headless("methods=gk").type("1e9 0\n0 1", "1e9\n1")
    (warning,) = race(tab).results["gk"].warnings
    assert tab.text(".advice") == f"GK: {warning}"


def test_a_stop_that_the_system_cannot_have_is_said_and_the_residual_is_used():
    tab = Headless(f"{SMALL}&methods=gk&stop=discrepancy").settle()
    assert "no noise was added" in tab.text(".advice")
    assert race(tab).results["gk"].residual <= 1e-6


@pytest.mark.slow
def test_noise_brings_the_offer_of_least_squares():
    tab = Headless(f"{PICTURE}&methods=gk&noise=0.1").settle()
    assert "Ax = b has no solution" in tab.text(".advice")
    tab.press("Add least squares").settle()
    assert "converged" in tab.text("[data-row=lstsq]")


def test_noise_brings_the_offer_to_stop_at_its_level():
    tab = Headless(f"{PICTURE}&methods=k&noise=0.1&maxiter=5").settle()
    tab.press("Stop at the noise level").settle()
    assert [rule.y for rule in marks(tab, "by-work", Rule)] == [race(tab).summary.noise_level]
    assert "the noise level" in tab.text(".results") and race(tab).results["k"].converged


@pytest.mark.slow
def test_rek_is_said_to_reach_the_least_squares_solution_and_k_is_not():
    tab = Headless(f"{SMALL}&methods=k,rek&noise=0.1").settle()
    assert tab.text(".results td.status") == "inconsistent reached A⁺b"


@pytest.mark.slow
def test_a_run_is_taken_away_as_files_and_as_code():
    tab = Headless("matrix=random&matrix.rows=30&matrix.cols=60&matrix.density=0.3&methods=k,grk")
    tab.settle().press("Export").press("Histories (CSV)").settle()
    for choice in (".npy random-x-grk", "paper.svg patterns"):
        tab.act("page.save", choice).settle()
    exec(tab.page.pre.text, names := {})
    grk = names["results"][1]
    *_, last = csv.DictReader(io.StringIO(tab.files["random-histories.csv"].decode()))
    assert (last["method"], int(last["outer"]), int(last["inner"])) == ("grk", grk.outer, grk.inner)
    np.testing.assert_array_equal(np.load(io.BytesIO(tab.files["random-x-grk.npy"])), grk.x)
    assert b"<svg" in tab.files["patterns.svg"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("matrix=random&matrix.rows=50000&matrix.cols=50000", "past the limit"),
        ("matrix=graph&rhs=stored", "no right-hand side"),
    ],
)
def test_a_link_to_a_problem_that_cannot_be_made_falls_back(query, reason):
    tab = Headless(f"{query}&methods=ne-sor").settle()
    assert reason in tab.text(".notices")
    assert race(tab).results["ne-sor"].converged


def test_the_table_says_in_words_why_a_method_did_not_converge():
    said = Headless(f"{SMALL}&methods=gk&maxiter=1").settle().text(".results")
    assert "step limit reached" in said
    assert "GK:" in said and "maxiter" not in said


def test_with_no_method_ticked_the_page_asks_for_one():
    assert "Tick a method" in Headless(f"{SMALL}&methods=").settle().text(".activity")


@pytest.mark.slow
@pytest.mark.parametrize("matrix", ["5", "0 0\n0 0", "1e200 0\n0 1e200", "1 2i 3", "1\n0\n2"])
def test_every_part_draws_every_method_on_an_odd_matrix(matrix, caplog):
    tab = Headless(f"{SMALL}&details=1&methods=ne-sor,rk,lsqr,lstsq").type(matrix).set(cursor=0)
    assert len(race(tab).results) == 4
    assert "nan" not in tab.text()
    assert not caplog.records
