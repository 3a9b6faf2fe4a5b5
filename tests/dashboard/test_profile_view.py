"""The Profile view."""

import csv
import io
import shlex

import pytest

import kaczlab
from kaczlab.cli import main
from kaczlab.dashboard.views.profile.keys import ProfileKeys
from kaczlab.figures import Band
from kaczlab.studies import comparison
from kaczlab.studies.profile.sets import SETS
from tests.dashboard.headless import Headless

TWO = "view=profile&matrices=graph,nearly-parallelT&methods=ne-sor,gk"


def costs(tab):
    rows = tab.page.select(".costs tr.choice")
    return {row.button.text: [td.text.split()[0] for td in row.select("td.cost")] for row in rows}


@pytest.mark.slow
def test_it_shows_the_costs_that_compare_finds_and_a_click_opens_them():
    tab = Headless(TWO).settle()
    table, curves = costs(tab), tab.shown("profiles").marks
    assert list(table) == ["graph", "nearly-parallelT"] and "2 of 2 matrices done" in tab.text()
    assert [(curve.y[0], curve.y[-1]) for curve in curves] == [(0.5, 1), (0.5, 1)]
    points = tab.shown("by-density").marks[1]
    tab.act("profile.tap", f"{1.05 * points.x[1]} {points.y[1]}").settle()
    first, second = (one.inner for one in tab.tab.view("compare").race.results.values())
    assert (tab.query["view"], tab.query["matrix"]) == ("compare", "nearly-parallelT")
    assert table["nearly-parallelT"] == [f"{first:,}", f"{second:,}"]
    assert points.y[1] == second / first
    assert not tab.set(view="profile").session.busy and costs(tab) == table
    assert tab.press("graph").query["matrix"] == "graph"
    tab.session.close()


@pytest.mark.slow
def test_a_new_method_or_matrix_runs_alone(monkeypatch):
    tab, started = Headless(TWO + "&seed=41").settle(), []
    recorder = comparison.Recorder

    def noting(method, system):
        if system.origin.endswith("seed 41"):  # not a job that another test has left
            started.append((system.problem.name, method))
        return recorder(method, system)

    monkeypatch.setattr(comparison, "Recorder", noting)
    tab.set(methods="ne-sor,k,gk").settle()
    assert sorted(started) == [("graph", "k"), ("nearly-parallelT", "k")]
    tab.act("profile.choose", "-graph").act("profile.choose", "+graphT").settle()
    assert {name for name, _ in started[2:]} == {"graphT"}
    assert tab.query["matrices"] == "nearly-parallelT,graphT"


def test_a_failure_counts_and_a_matrix_that_cannot_be_had_is_named():
    tab = Headless("view=profile&matrices=No/such,graph&methods=k,gk&maxiter=2").settle()
    assert costs(tab) == {"No/such": ["–", "–"], "graph": ["fails", "fails"]}
    assert "No/such: Not counted." in tab.text(".costs p")
    assert tab.text(".total").startswith("converged on0 of 10 of 1")
    assert [curve.y[-1] for curve in tab.shown("profiles").marks] == [0, 0]


@pytest.mark.slow
def test_stop_counts_nothing_unfinished_and_run_goes_on():
    tab = Headless(TWO + "&seed=42").press("Stop")
    assert "Stopped before all methods had ended" in tab.text() and not tab.session.busy
    assert "fails" not in tab.text(".costs table")
    assert "2 of 2 matrices done" in tab.press("Run").settle().text()


@pytest.mark.slow
def test_the_exports_agree_with_the_command_that_is_shown(tmp_path):
    tab = Headless(TWO.replace("ne-sor", "rk") + "&seeds=3&eta=0.3&by=operations").settle()
    assert any(
        isinstance(mark, Band) for mark in tab.shown("profiles").marks
    ) and " to " in tab.text(".costs table")
    tab.press("Export").press("Costs and ratios (CSV)").press("PDF for a slide").press(
        "LaTeX"
    ).settle().draw()
    assert (
        tab.files["profiles-slide.pdf"].startswith(b"%PDF") and b"RK & GK" in tab.files["costs.tex"]
    )
    main([*shlex.split(tab.text(".exports pre"))[1:], "--table", str(tmp_path / "t.csv")])
    table = tab.files["profile-operations.csv"].decode()
    assert table == (tmp_path / "t.csv").read_text("utf-8")
    assert len(list(csv.DictReader(io.StringIO(table)))) == 4


def test_the_visitors_own_matrix_can_join_but_not_through_a_link():
    tab = Headless("view=profile&matrices=&methods=k&with_own=1")
    assert "left out" in tab.text(".notices") and "Choose some matrices" in tab.text()
    tab.upload("<i>.csv", b"1,2,3\n4,5,6\n").set(with_own=1).settle()
    assert list(costs(tab)) == ["<i>.csv (yours)"] and not tab.page.select("i")


def test_the_key_spells_whole_sets_by_name_and_takes_no_path():
    assert ProfileKeys(matrices=("HB/a", *SETS["gallery"], "small")).matrices == ("gallery", "HB/a")
    for bad in ("/etc/a.mtx", "upload:a", ",".join(f"G/m{k}" for k in range(101))):
        with pytest.raises(kaczlab.InputError, match="at most 100 matrices"):
            ProfileKeys(matrices=(bad,))
