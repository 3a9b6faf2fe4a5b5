"""A user's rule in every view. The rules hide behind a dict, which saves compiling them."""

import numpy as np
import pytest

import kaczlab
from tests.dashboard.headless import Headless

pytestmark = pytest.mark.usefixtures("own_rules")

SMALL = "matrix=graph&matrix.size=3"


def define(pick, label="<i>Mine"):
    box = {"pick": pick}
    return kaczlab.row_rule(lambda s, _, k, rng: box["pick"](s, k), name="mine", label=label)


def greedy(s, step):
    return np.argmax(np.abs(s))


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
