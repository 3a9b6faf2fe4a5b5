"""The Compare view without a browser."""

import csv
import io
import json

import numpy as np
import pytest

from kaczlab.dashboard.work.pool import Pool
from tests.browser.harness import ENDLESS
from tests.dashboard.headless import Headless, wait_until

SMALL = "matrix=graph&matrix.size=5"


def race(tab):
    return tab.tab.view("compare").race


def test_a_second_visitor_gets_a_replay_with_the_measured_times():
    pool = Pool()
    first = Headless(SMALL, pool=pool).settle()
    second = Headless(SMALL, pool=pool).settle()
    assert race(second) is race(first)
    assert (first.text(".activity"), second.text(".activity")) == ("Done", "Done (replayed)")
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
    assert tab.text(".pinned") == "Faint curves: eta 0.1"
    assert "GK (pinned)" in tab.text(".results")
    tab.press("Export").press("Results (JSON)").settle()
    assert len(json.loads(tab.files["graph-results.json"])) == 2


def test_several_seeds_give_a_band_for_a_random_method_alone():
    tab = Headless(f"{SMALL}&methods=k,rk&seeds=3&log_x=1").settle()
    bands = tab.columns("by-work-bands")
    assert [name for name, x in zip(bands["method"], bands["x"], strict=True) if len(x)] == ["rk"]
    assert min(x.min() for x in tab.columns("by-work")["x"]) > 0


def test_a_short_run_has_a_marker_on_each_step():
    tab = Headless("methods=k&against=outer").type("[1 2 0; 0 1 3; 4 0 1]")
    assert list(tab.columns("by-work-points")["x"]) == [*range(race(tab).results["k"].outer + 1)]


def test_noise_brings_the_offer_of_least_squares():
    tab = Headless("matrix=tomography&matrix.size=8&matrix.angles=20&methods=gk&noise=0.1").settle()
    assert "Ax = b has no solution" in tab.text(".advice")
    tab.press("Add least squares").settle()
    assert "converged" in tab.text("[data-method=lstsq]")


def test_a_run_is_taken_away_as_files_and_as_code():
    tab = Headless("matrix=random&matrix.rows=30&matrix.cols=60&matrix.density=0.3&methods=k,grk")
    tab.settle().press("Export").press(".npy")
    for label in ("Histories (CSV)", "GRK", "Figure (SVG)", "Figure (PDF)"):
        tab.press(label).settle()
    exec(tab.page.pre.text, names := {})
    grk = names["results"][1]
    *_, last = csv.DictReader(io.StringIO(tab.files["random-histories.csv"].decode()))
    assert (last["method"], int(last["outer"]), int(last["inner"])) == ("grk", grk.outer, grk.inner)
    np.testing.assert_array_equal(np.load(io.BytesIO(tab.files["random-x-grk.npy"])), grk.x)
    assert b"<svg" in tab.files["random-residual.svg"]
    assert tab.files["random-residual.pdf"].startswith(b"%PDF")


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
    assert "GK:" in said


def test_with_no_method_ticked_the_page_asks_for_one():
    assert "Tick a method" in Headless(f"{SMALL}&methods=").settle().text(".activity")


@pytest.mark.parametrize("matrix", ["5", "0 0\n0 0", "1e200 0\n0 1e200", "1 2i 3", "1\n0\n2"])
def test_every_part_draws_every_method_on_an_odd_matrix(matrix, caplog):
    tab = Headless(f"{SMALL}&details=1&methods=ne-sor,rk,lsqr,lstsq").type(matrix)
    assert len(race(tab).results) == 4
    assert "nan" not in tab.text()
    assert not caplog.records
