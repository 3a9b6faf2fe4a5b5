"""A link is the whole state of a tab, and a released link opens as it did."""

from collections import Counter
from contextlib import suppress

import pytest

from kaczlab.dashboard.frames import Frames
from kaczlab.dashboard.state.keys import VIEW_NAMES
from kaczlab.dashboard.views.catalogue import KINDS, VIEWS
from kaczlab.dashboard.work.pool import Pool, Visitor
from kaczlab.studies.keys import decode
from kaczlab.studies.system import system_of
from tests.dashboard.headless import Headless


def idle(query):
    """A tab whose jobs never start."""
    return Headless(query, pool=Pool(workers=0))


def meaning(text):
    with suppress(ValueError):
        return float(text)
    return set(text.split(","))


def held(session, name):
    return session.get(next(kind for kind in KINDS if kind.owns(name))).spelled()[name]


@pytest.mark.slow
def test_each_released_link_opens_in_its_state_with_no_notice(shared):
    links = [
        link for file in shared.glob("released/*/links.txt") for link in file.read_text().split()
    ]
    assert links
    for link in links:
        tab = idle(link)
        state = {name: meaning(held(tab.session, name)) for name in decode(link)}
        assert state == {name: meaning(text) for name, text in decode(link).items()}, link
        assert not tab.page.select(".notice"), link
        assert idle(tab.session.search).session.search == tab.session.search
        assert system_of(tab.session.settings).b.any()


def test_no_two_views_use_one_key():
    assert tuple(VIEWS) == VIEW_NAMES
    names = Counter(name for kind in KINDS for name in kind.names())
    assert [name for name, uses in names.items() if uses > 1] == []


def test_a_bad_key_gets_a_notice_and_the_others_survive():
    session = idle("view=nowhere&eta=2&omega=1.2&matrix=graph&matrix.size=1e9&later=1").session
    assert [notice.split()[3] for notice in session.notices] == ["view", "eta", "matrix.size"]
    assert session.search == "?view=compare&matrix=graph&omega=1.2&later=1"


def test_a_bad_value_from_a_control_is_refused():
    tab = idle("seed=4").set(seed="four")
    assert tab.page.select_one("[data-key=seed]")["value"] == "4"
    assert "seed must be a whole number" in tab.text(".notices")


def test_going_back_keeps_the_keys_of_unopened_views():
    back = "?view=paper&matrix=graph&preset=orthogonal"
    assert idle("view=parameters&eta=0.3").act("page.open", back).session.search == back


def test_a_frame_holds_only_what_has_changed():
    frames = Frames(idle("").tab)
    first = frames.next()["pieces"]
    second = frames.answer({"number": 1, "actions": [["page.set", "seed=7"]]})["pieces"]
    assert 0 < sum(isinstance(piece, str) for piece in second) < len(first) / 10


def test_in_a_crowd_a_tab_with_a_job_is_told_to_ask_less_often():
    pool, request = Pool(workers=0), {"number": 1, "actions": []}
    racing, reading = (Frames(Headless(query, pool=pool).tab) for query in ("", "view=paper"))
    alone = racing.answer(request)["pause"]
    for _ in range(30):
        pool.submit(Visitor(), lambda _: iter(()))
    assert racing.answer({"number": 2, "actions": [["page.set", "seed=7"]]})["pause"] > 10 * alone
    assert reading.answer(request)["pause"] == alone


def test_a_new_session_takes_its_state_from_the_browser():
    greeting = {"number": 9, "actions": [], "frame": "of another session", "search": "?eta=0.3"}
    frames = Frames(idle("eta=0.5").tab)
    frames.next()
    frame = frames.answer(greeting)
    assert decode(frame["search"])["eta"] == "0.3"
    assert all(isinstance(piece, str) for piece in frame["pieces"])
