"""The Compare view without a browser."""

import pytest

from kaczlab.dashboard.compare.view import CompareView
from kaczlab.problems.loading import load_bytes
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files
from tests.browser.harness import ENDLESS
from tests.dashboard.headless import open_session, settle, wait_until

SMALL = "matrix=graph&matrix.size=5"


def shown(query, pool=None):
    view = CompareView(open_session(query, pool))
    view.shown = True
    view.show()
    return view


def text(view, css_class):
    (pane,) = view.main.select(lambda part: css_class in part.css_classes)
    return pane.object


def own(view, matrix):
    view.session.propose(Files("a.csv", load_bytes(matrix, "a.csv")), matrix="upload:a.csv")
    settle(view.session)


def test_a_second_visitor_gets_a_replay_with_the_measured_times():
    first = shown(SMALL)
    settle(first.session)
    second = shown(SMALL, first.session.poller.pool)
    settle(second.session)
    assert second.finished is first.finished
    assert "replayed" in text(second, "activity")
    assert text(second, "results") == text(first, "results")


def test_uploads_of_one_name_are_never_mixed_up():
    first = shown(SMALL)
    second = shown(SMALL, first.session.poller.pool)
    for view, matrix in ((first, "1 0\n0 1"), (second, "1 2 3\n4 5 7"), (first, "1\n2\n3")):
        own(view, matrix)
        assert view.finished.summary.shape == load_bytes(matrix, "").A.shape
        assert all(trace.error < 1e-4 for trace in view.finished.traces)


def test_nothing_of_a_run_is_drawn_after_a_change():
    view = shown(ENDLESS)
    session = view.session
    settle(session, lambda: view.race and len(view.race.traces[0].steps) > 1)
    session.put(Settings(matrix="graph", parameters=(("size", 4),), methods=("gk",)))
    seen = [view.race]
    settle(session, lambda: seen.append(view.race) or not session.poller.busy)
    assert {race.summary.name for race in seen if race} == {"graph"}
    wait_until(lambda: not session.poller.pool.unfinished)


def test_a_run_pinned_in_its_midst_is_finished_and_described():
    view = shown(f"{SMALL}&methods=gk")
    (pin,) = view.main.select(lambda part: getattr(part, "label", "") == "Pin")
    pin._handle_msg(True)
    view.session.update(Settings, eta=0.5, parameters=())
    settle(view.session)
    assert view._pin.race.results["gk"].converged
    assert "Faint curves: eta 0.1, matrix.size 5<" in text(view, "pinned")


def test_leaving_the_view_ends_its_work():
    view = shown(ENDLESS)
    settle(view.session, lambda: view.race)
    view.hide()
    wait_until(lambda: not view.session.poller.pool.unfinished)


@pytest.mark.parametrize(
    ("query", "reason"),
    [
        ("matrix=random&matrix.rows=50000&matrix.cols=50000", "past the limit"),
        ("matrix=graph&rhs=stored", "no right-hand side"),
    ],
)
def test_a_link_to_a_problem_that_cannot_be_made_falls_back(query, reason):
    view = shown(f"{query}&methods=ne-sor")
    settle(view.session)
    assert reason in view.session.notices[0]
    assert view.finished.results["ne-sor"].converged


def test_the_table_says_in_words_why_a_method_did_not_converge():
    view = shown(f"{SMALL}&methods=gk&maxiter=1")
    settle(view.session)
    assert "out of steps" in text(view, "results")
    assert "<b>GK:</b>" in text(view, "results")


def test_with_no_method_ticked_the_page_asks_for_one():
    view = shown(f"{SMALL}&methods=")
    settle(view.session)
    assert "Tick a method" in text(view, "activity")


@pytest.mark.parametrize("matrix", ["5", "0 0\n0 0", "1e200 0\n0 1e200", "1 2i 3", "1\n0\n2"])
def test_every_part_draws_every_runner_on_an_odd_matrix(matrix, caplog):
    view = shown(f"{SMALL}&details=1&methods=ne-sor,rk,lsqr,lstsq")
    own(view, matrix)
    assert len(view.finished.results) == 4
    assert "nan" not in text(view, "results") + text(view, "density") + text(view, "payoff")
    assert not caplog.records
