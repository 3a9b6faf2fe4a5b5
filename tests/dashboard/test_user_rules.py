"""A user's rule in every view. The rules hide behind a dict, which saves compiling them."""

import re
import threading
import time

import numpy as np
import pytest

import kaczlab
from kaczlab.dashboard.work import kernels, user_code
from kaczlab.dashboard.work.pool import WORKERS
from tests.dashboard.headless import PATIENCE, Headless, wait_until

pytestmark = pytest.mark.usefixtures("own_rules")

SMALL = "matrix=graph&matrix.size=3"


def define(pick, label="<i>Mine"):
    box = {"pick": pick}
    return kaczlab.row_rule(lambda s, _, k, rng: box["pick"](s, k), name="mine", label=label)


def greedy(s, step):
    return np.argmax(np.abs(s))


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        f"{SMALL}&methods=mine",
        f"{SMALL}&view=parameters&method=mine",
        f"{SMALL}&view=inside&shown=mine",
        "view=profile&matrices=nearly-parallel&methods=mine&omega=1&max_inner=5&maxiter=3",
    ],
)
def test_a_link_to_a_rule_shows_it_or_says_that_it_is_not_loaded(query):
    tab = Headless(query)
    assert "mine" in tab.text(".notices")
    tab.session.close()
    define(greedy)
    tab = Headless(query).settle()
    assert "<i>Mine" in tab.text() and "<i>Mine" in tab.text("aside")
    assert not tab.page.select("i, .notice")


def test_a_rule_that_is_defined_again_runs_again():
    define(greedy, "First")
    tab = Headless(f"{SMALL}&methods=gk,mine").settle()
    results = tab.tab.view("compare").race.results
    assert results["mine"].inner == results["gk"].inner and "do not compare" in tab.text()
    define(lambda s, step: -1, "Second")
    tab.draw().settle()
    assert list(tab.tab.view("compare").race.results) == ["gk"]
    assert "“mine” returned -1" in tab.text() and "Second" in tab.text("aside")


def test_geometry_walks_with_the_rule_as_it_is_now():
    define(lambda s, step: step % 2)
    tab = Headless("view=geometry&rules=mine").settle()
    first = tab.widget_data("scene")["walks"]
    define(lambda s, step: 1 + step % 2)
    assert tab.draw().settle().widget_data("scene")["walks"] != first


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        "methods=gk,mine",
        "view=parameters&method=mine",
        "view=inside&shown=mine-alone",
        "view=geometry&rules=mine",
    ],
)
def test_a_rule_that_never_returns_holds_up_nothing_else(query, monkeypatch):
    """It passes the trial solve of 12 rows, and then loops."""
    entered = threading.Event()

    def pick(s, step):
        while len(s) != 12:
            entered.set()
            time.sleep(0.001)
        return step % 12

    define(pick)
    monkeypatch.setattr(user_code, "LONGEST_CALL", 600.0)
    monkeypatch.setattr(user_code, "AFTER_STOP", 0.05)
    hung = [Headless(f"{SMALL}&{query}&seed={seed}") for seed in range(WORKERS + 1)]
    assert entered.wait(PATIENCE)
    other = Headless(f"{SMALL}&methods=k,gk&seed=7").settle()
    assert all(result.converged for result in other.tab.view("compare").race.results.values())
    assert all(tab.session.busy for tab in hung)
    for tab in hung[1:]:
        tab.session.close()
    monkeypatch.setattr(user_code, "LONGEST_CALL", 0.3)
    assert re.search("“<i>Mine( alone)?” has not returned", hung[0].settle().text())
    wait_until(lambda: not any(thread.began for thread in user_code._THREADS.values()))


@pytest.mark.slow
def test_a_rule_that_hangs_in_its_trial_holds_up_no_preparation_and_is_not_run_again(monkeypatch):
    calls = []

    def pick(s, step):
        calls.append(step)
        while True:
            time.sleep(0.001)

    define(pick)
    monkeypatch.setattr(user_code, "LONGEST_CALL", 600.0)
    monkeypatch.setattr(kernels, "_COMPILED", {})
    prepared = kernels.compile_kernels(["mine", "gk"])
    wait_until(lambda: calls)
    assert prepared["gk"].wait(PATIENCE) and not prepared["mine"].is_set()
    monkeypatch.setattr(user_code, "LONGEST_CALL", 0.3)
    assert "has not returned" in Headless(f"{SMALL}&methods=gk,mine").settle().text()
    assert calls == [0]
