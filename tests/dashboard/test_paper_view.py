"""The Paper view without a browser: the test stands in for the page's timer."""

import time

import pytest

from kaczlab.dashboard.paper.campaign import Campaign
from kaczlab.dashboard.paper.view import PaperView
from kaczlab.dashboard.pool import Pool
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.widgets import Button
from kaczlab.studies.paper.findings import Case
from tests.collection_server import CollectionServer

CASES = [Case("nearly-parallel", m, eta) for eta in (0.1, 0.2, 0.3) for m in ("k", "gk")]


def settle(session):
    deadline = time.monotonic() + 90
    while session.poller.busy:
        assert time.monotonic() < deadline
        time.sleep(0.01)
        session.poller.poll()


def finished(pool, tasks, mode="quick"):
    session = Session({}, pool)
    campaign = Campaign(session, lambda: None)
    campaign.start(tasks, mode)
    settle(session)
    return campaign


def test_visitors_share_what_was_computed_but_modes_do_not():
    pool = Pool()
    first, second = finished(pool, CASES), finished(pool, CASES)
    assert set(first.found["quick"].runs) == set(CASES)
    assert second.found["quick"] == first.found["quick"]  # down to the measured times
    full = finished(pool, CASES[:2], "full")
    assert not full.found["quick"].runs
    assert full.found["full"].runs[CASES[0]].seconds != first.found["quick"].runs[CASES[0]].seconds


def test_a_failure_is_told_and_the_rest_goes_on():
    campaign = finished(Pool(), [Case("gen", "k"), *CASES])
    assert "gen" in campaign.error
    assert set(campaign.found["quick"].runs) == set(CASES)


@pytest.mark.parametrize("fault", [None, "broken"])
def test_a_missing_matrix_can_be_downloaded(fault, shared, monkeypatch, tmp_path):
    monkeypatch.delenv("KACZLAB_DATA")
    monkeypatch.setenv("KACZLAB_CACHE", str(tmp_path))
    session = Session({"table": "eta"}, Pool())
    view = PaperView(session)
    view.shown = True
    view.show()
    buttons = {button.label: button for button in view.main.select(Button)}
    assert buttons["Run this table"].disabled and buttons["Download"].visible
    with CollectionServer(shared / "matrices") as server:
        monkeypatch.setenv("KACZLAB_COLLECTION_URL", server.url)
        server.fault = fault
        buttons["Download"]._handle_msg(True)
        settle(session)
    assert buttons["Run this table"].disabled == buttons["Download"].visible == bool(fault)
    warnings = [pane for pane in view.main.select() if "500" in str(getattr(pane, "object", ""))]
    assert bool(warnings) == bool(fault)
