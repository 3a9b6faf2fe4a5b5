"""The Paper view without a browser."""

import json
import threading

import pytest

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.views.paper.runs import Runs
from kaczlab.dashboard.work.pool import Pool
from kaczlab.studies.paper.findings import Case
from kaczlab.studies.paper.measuring import measure
from tests.collection_server import CollectionServer
from tests.dashboard.headless import Headless, wait_until

CASES = [Case("nearly-parallel", m, eta) for eta in (0.1, 0.2, 0.3) for m in ("k", "gk")]


def finished(pool, tasks, mode="quick"):
    runs = Runs(session := Session({}, pool=pool))
    runs.start(tasks, mode)
    runs.update()
    wait_until(lambda: not runs.running, lambda: (session.poll(), runs.update()))
    return runs


@pytest.mark.slow
def test_visitors_share_what_was_computed_but_modes_do_not():
    pool = Pool()
    first, second = finished(pool, CASES), finished(pool, CASES)
    assert set(first.found["quick"].runs) == set(CASES)
    assert second.found["quick"] == first.found["quick"]  # down to the measured times
    full = finished(pool, CASES[:2], "full")
    assert not full.found["quick"].runs
    assert full.found["full"].runs[CASES[0]].seconds != first.found["quick"].runs[CASES[0]].seconds


def test_the_methods_on_one_matrix_run_on_both_workers(monkeypatch):
    both = threading.Barrier(2, timeout=20)

    def meeting(*arguments):
        both.wait()  # raises, unless the other case is under way at the same time
        return (yield from measure(*arguments))

    monkeypatch.setattr("kaczlab.dashboard.views.paper.runs.measure", meeting)
    runs = finished(Pool(), CASES[:2])
    assert (runs.error, set(runs.found["quick"].runs)) == ("", set(CASES[:2]))


def test_a_failure_is_told_and_the_rest_goes_on():
    runs = finished(Pool(), [Case("gen", "k"), *CASES])
    assert "gen" in runs.error
    assert set(runs.found["quick"].runs) == set(CASES)


@pytest.mark.slow
def test_ours_fill_in_beside_the_published_figures(matrices):
    def ne_sor():
        return next(row for row in tab.page.select(".tabular tr") if "746,176" in row.text)

    tab = Headless("view=paper&table=wide-full-rank")
    assert [cell.text for cell in ne_sor().select(".ours")] == [""] * 6
    assert "holds" not in tab.text(".strip")
    assert "kaczlab fetch gen photogrammetry2" in tab.text(".missing")

    tab.press("Run this table").settle().press("JSON").settle()
    assert "In 5 of 5 cases" in tab.text(".verdicts")
    records = json.loads(tab.files["paper-quick.json"])
    (ours,) = (f"{one['inner']:,}" for one in records if one.get("paper_inner") == 746176)
    assert ne_sor().select(".ours")[1].text == ours

    tab.act("paper.open", ne_sor().button["value"]).settle()
    assert (tab.query["view"], tab.query["matrix"]) == ("compare", "illc1850T")
    assert ours in tab.text("[data-row=ne-sor]")


@pytest.mark.parametrize("fault", [None, "broken"])
def test_a_missing_matrix_can_be_downloaded(fault, matrices, monkeypatch, tmp_path):
    monkeypatch.delenv("KACZLAB_DATA")
    monkeypatch.setenv("KACZLAB_CACHE", str(tmp_path))
    tab = Headless("view=paper&table=eta", pool=Pool())
    assert tab.page.select("[data-action='paper.run'][disabled]")
    with CollectionServer(matrices) as server:
        monkeypatch.setenv("KACZLAB_COLLECTION_URL", server.url)
        server.fault = fault
        tab.press("Download").settle()
    assert bool(tab.page.select("[data-action='paper.run'][disabled]")) == bool(fault)
    assert ("500" in tab.text(".notice")) == bool(fault)
