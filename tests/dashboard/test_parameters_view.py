from dataclasses import replace

import pytest

import kaczlab
from kaczlab import Status
from kaczlab.dashboard.views.parameters import text
from kaczlab.dashboard.views.parameters.keys import MapKeys
from kaczlab.studies.parameter_map import ETAS, MapCell, ParameterMap
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of
from tests.dashboard.headless import Headless


def chart(*steps):
    """Inner steps (None: no convergence) at ω = 1 and 1.2, for η = 0.1 and then 0.2."""
    points = [(0.1, 1.0), (0.1, 1.2), (0.2, 1.0), (0.2, 1.2)]
    cells = {
        point: MapCell(
            *point, Status.CONVERGED if inner else Status.MAXITER, 1, inner or 1, 1, 1, 0.1
        )
        for point, inner in zip(points, steps, strict=True)
    }
    return ParameterMap("gk", (0.1, 0.2), (1.0, 1.2), cells, tuned={0.1: 1.0})


@pytest.mark.parametrize(
    ("steps", "said"),
    [
        ((100, 200, 300, 400), "gives the best cell of the whole map"),
        (
            (150, 200, 100, 400),
            "is the best. It costs 50 % more than the best cell, which has η = 0.2",
        ),
        ((300, 100, 200, 400), "3.0 times as much as the best ω, which is 1.2."),
        ((150, 125, 100, 400), "20 % more than the best ω, which is 1.2. It costs 50 % more"),
        ((None, 125, 100, 400), "does not converge, while ω = 1.2 does"),
        ((None, None, 100, 400), "No ω has converged at η = 0.1"),
    ],
)
def test_the_gap_is_told_as_it_is(steps, said):
    assert said in text.gap(chart(*steps), "inner", 0.1)


def test_a_star_by_inner_steps_says_when_it_takes_more_operations():
    both = chart(150, 200, 100, 400)
    assert not text.outer_work(both, "inner", 0.1)
    star = replace(both.cells[0.2, 1.0], outer=9, operations=1.7)
    both = replace(both, cells={**both.cells, (0.2, 1.0): star})
    assert "9 outer steps in place of 1, and 1.7 times" in text.outer_work(both, "inner", 0.1)
    assert not text.outer_work(both, "operations", 0.1)


def test_the_spread_along_each_axis_is_told():
    said = text.sensitivity(chart(100, 250, 400, None), "inner", 0.1)
    assert "ω changes the cost by a factor of 2.5." in said
    assert "η changes the cost by a factor of 4.0." in said
    assert "ω hardly changes" in text.sensitivity(chart(100, 101, 400, None), "inner", 0.1)


def test_a_number_fits_its_cell():
    texts = [text.brief(value, "inner") for value in (7, 999.7, 78_001, 1.234e9)]
    assert texts == ["7", "1k", "78k", "1.23G"]
    assert [text.brief(value, "seconds") for value in (0.0123, 0.9999)] == ["12ms", "1.0s"]


def test_the_method_follows_compare_until_it_is_chosen():
    assert MapKeys().method_for(Settings()) == "ne-sor"
    assert MapKeys().method_for(Settings(methods=("lsqr", "rk"))) == "rk"
    assert MapKeys().method_for(Settings(methods=("lsqr",))) == "ne-sor"
    assert MapKeys(method="k").method_for(Settings()) == "k"


@pytest.mark.slow
def test_the_map_fills_and_a_cell_opens_its_run_in_compare():
    small = "matrix=random&matrix.rows=30&matrix.cols=60&matrix.density=0.3&maxiter=25"
    tab = Headless(f"view=parameters&method=k&cost=inner&{small}").settle()
    assert tab.text(".activity") == "Done: 171 of 171 cells"
    assert max(ETAS) > 0.5
    system = system_of(tab.session.settings)
    tuned = kaczlab.solve(system.A, system.b, "k", maxiter=25)
    assert f"η = 0.1, ω = {tuned.omega:g}, {tuned.inner:,} inner steps" in tab.text(".findings")

    tab.act("parameters.tap", f"1.32 {ETAS.index(0.02) - 0.3}").settle()
    assert {"view": "compare", "eta": "0.02", "omega": "1.3"}.items() <= tab.query.items()
    clicked = kaczlab.solve(system.A, system.b, "k", eta=0.02, omega=1.3, maxiter=25)
    assert f"{clicked.inner:,}" in tab.text("[data-row=k]")
    assert tab.set(view="parameters").text(".activity") == "Done: 171 of 171 cells"


@pytest.mark.slow
@pytest.mark.parametrize("stop", ["stop=error&rtol=0.05", "stop=discrepancy&noise=0.1"])
def test_the_map_and_inside_stop_as_compare_does(stop):
    wide = "matrix=random&matrix.rows=12&matrix.cols=20&matrix.density=0.5&matrix.kappa=10"
    query = f"{wide}&methods=k-alone&omega=1.2&{stop}"
    raced = Headless(query).settle().tab.view("compare").race.results["k-alone"]
    by_residual = Headless(f"{query}&stop=residual").settle().tab.view("compare").race
    assert raced.converged and raced.inner != by_residual.results["k-alone"].inner
    cells = Headless(f"{query}&view=parameters&cost=inner").settle().shown("parameter-map").marks[0]
    assert f"η = 0.1, ω = 1.2\n{raced.inner:,} inner steps" in cells.tips
    inside = Headless(f"{query}&view=inside&shown=k-alone").settle()
    assert inside.text(".totals") == f"K alone: {raced.inner:,} row steps"
