from dataclasses import replace
from itertools import chain
from unittest.mock import Mock

import pytest

import kaczlab
from kaczlab.solvers.methods import METHODS
from kaczlab.studies import parameter_map
from kaczlab.studies.parameter_map import (
    COSTS,
    ETAS,
    Survey,
    blank_map,
    coarse_first,
    mapped_methods,
)
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of

SMALL = Settings(matrix="random", parameters=(("rows", 30), ("cols", 60), ("density", 0.3)))
SYSTEM = system_of(SMALL)


def filling(method="gk", settings=SMALL, **keywords):
    survey = Survey(system_of(settings), method, settings.options(), **keywords)
    yield survey.chart
    for stage in survey.stages():
        yield from filter(None, chain(*stage))
    yield survey.chart


def snapshots(*arguments, **keywords):
    return list(filling(*arguments, **keywords))


@pytest.fixture(scope="module")
def charts():
    return snapshots()


@pytest.mark.slow
def test_every_cell_is_filled_one_by_one(charts):
    filled = [chart.filled for chart in charts]
    assert sorted(set(filled)) == list(range(len(ETAS) * 19 + 1))
    assert filled == sorted(filled)
    assert not charts[-1].cut_short


@pytest.mark.slow
def test_the_first_cells_span_the_map(charts):
    first_pass = coarse_first(charts[0])[0]
    assert {eta for eta, _ in first_pass} == set(ETAS[::3])
    assert {omega for _, omega in first_pass} == {0.4, 1.0, 1.6}
    early = next(chart for chart in charts if set(first_pass) <= set(chart.cells))
    assert early.filled == len(first_pass) == 9


@pytest.mark.slow
@pytest.mark.parametrize("point", [(0.1, 1.0), (0.01, 1.7), (0.5, 0.3)])
def test_a_cell_is_the_solve_with_its_parameters(charts, point):
    result = kaczlab.solve(SYSTEM.A, SYSTEM.b, "gk", eta=point[0], omega=point[1])
    cell = charts[-1].cells[point]
    assert (cell.outer, cell.inner, cell.status) == (result.outer, result.inner, result.status)


@pytest.mark.slow
@pytest.mark.parametrize("method", mapped_methods())
def test_the_marked_choice_is_the_tuned_solve(method):
    settings = SMALL.changed(maxiter=20)
    choice = next(chart.choice(0.1) for chart in filling(method, settings) if chart.choice(0.1))
    tuned = kaczlab.solve(SYSTEM.A, SYSTEM.b, method, maxiter=20)
    assert choice.omega == tuned.omega
    if not METHODS[method].random:  # or the sweep over ω uses up random numbers
        assert choice.inner == tuned.inner


@pytest.mark.parametrize("cost", COSTS)
def test_the_best_is_the_cheapest_that_converged(charts, cost):
    costs = [getattr(cell, cost) for cell in charts[-1].cells.values() if cell.converged]
    assert charts[-1].best(cost).cost(cost) == min(costs)
    assert charts[-1].best(cost, 0.02).eta == 0.02


@pytest.mark.slow
def test_giving_up_never_hides_the_best(charts, monkeypatch):
    monkeypatch.setattr(parameter_map, "FREE_OPERATIONS", 0)
    monkeypatch.setattr(parameter_map, "LARGEST_RATIO", 1)
    hasty = snapshots()[-1]
    assert sum(cell.given_up for cell in hasty.cells.values()) > 20
    assert not any(hasty.choice(eta).given_up for eta in ETAS)
    for cost in ("inner", "operations"):
        assert hasty.best(cost).cost(cost) == charts[-1].best(cost).cost(cost)


def test_rows_with_the_same_fixed_sweeps_are_solved_once(monkeypatch):
    monkeypatch.setattr(parameter_map, "iterate", spy := Mock(wraps=parameter_map.iterate))
    chart = snapshots("ne-sor")[-1]
    assert spy.call_count < chart.filled == len(chart.points)
    for eta in ETAS:
        result, cell = (
            kaczlab.solve(SYSTEM.A, SYSTEM.b, "ne-sor", eta=eta, omega=1.3),
            chart.cells[eta, 1.3],
        )
        assert (cell.eta, cell.inner) == (eta, result.inner)
        assert cell.operations == result.history.operations[-1]


@pytest.mark.slow
def test_without_gmres_the_map_has_one_row_at_the_pages_eta():
    chart = snapshots("gk-alone", SMALL.changed(eta=0.3, rtol=0.01))[-1]
    assert chart.etas == (0.3,) and chart.filled == 19
    alone = kaczlab.solve(SYSTEM.A, SYSTEM.b, "gk-alone", omega=1.2, rtol=0.01)
    assert chart.cells[0.3, 1.2].inner == alone.inner


def test_an_unusual_eta_gets_a_row():
    assert blank_map("k", 0.15).etas == tuple(sorted((*ETAS, 0.15)))


def test_a_map_on_which_nothing_converges_ends_after_the_first_pass():
    chart = snapshots(settings=replace(SMALL, maxiter=1))[-1]
    assert "no cell" in chart.cut_short
    assert chart.best("inner") is None
    assert chart.filled < 20


def test_a_map_ends_at_its_time_limit(monkeypatch):
    monkeypatch.setattr(parameter_map, "MAP_SECONDS", 0)
    assert "CPU time" in snapshots()[-1].cut_short


def test_a_stop_leaves_no_half_done_cell():
    assert snapshots(stopped=lambda: True)[-1].filled == 0
