"""Changing the problem."""

import pytest
from scipy.io import savemat
from scipy.sparse import eye_array

from kaczlab.dashboard.state.session import Session
from kaczlab.problems.loading import load_bytes
from kaczlab.studies.keys import decode
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files
from tests.collection_server import CollectionServer
from tests.dashboard.headless import wait_until


@pytest.fixture
def collection(tmp_path, monkeypatch):
    savemat(tmp_path / "tiny.mat", {"Problem": {"A": eye_array(4000, format="csc")}})
    with CollectionServer(tmp_path) as server:
        monkeypatch.setenv("KACZLAB_COLLECTION_URL", server.url)
        monkeypatch.setenv("KACZLAB_CACHE", str(tmp_path / "cache"))
        yield server


def open_session(query=""):
    return Session(decode(query))


def settle(session, condition=None):
    wait_until(condition or (lambda: not session.busy), session.poll)


def test_a_problem_past_the_limits_is_refused_and_the_present_one_stays():
    session = open_session("matrix=random")
    session.propose(parameters=(("rows", 50_000), ("cols", 50_000)))
    settle(session)
    assert "past the limit" in session.notices[0]
    assert session.settings == session.wanted == Settings(matrix="random")


def test_changes_made_while_a_problem_loads_are_all_kept():
    session = open_session("matrix=graph")
    session.propose(parameters=(("size", 3),))
    session.update(Settings, eta=0.5)
    session.propose(transpose=True)
    settle(session)
    assert session.search == "?view=compare&matrix=graphT&matrix.size=3&eta=0.5"


def test_a_download_shows_its_progress(collection):
    session = open_session()
    session.propose(matrix="stall/tiny")
    settle(session, lambda: session.loading and session.loading.fraction)
    assert session.loading.text.startswith("Downloading stall/tiny: ")
    assert 0 < session.loading.fraction < 1
    assert session.settings == Settings()
    collection.release.set()
    settle(session)
    assert (session.settings.matrix, session.loading) == ("stall/tiny", None)


def test_a_stalled_download_can_be_cancelled(collection, tmp_path):
    session = open_session()
    collection.fault = "stall"
    session.propose(matrix="other/tiny")
    settle(session, lambda: session.loading and session.loading.fraction)
    session.dismiss()
    wait_until(lambda: not any((tmp_path / "cache" / "other").iterdir()))
    assert (session.settings, session.loading, session.notices) == (Settings(), None, [])


def test_a_link_to_an_upload_waits_for_its_file():
    session = open_session("matrix=upload:mine.csv&transpose=1&eta=0.3")
    assert session.settings == Settings(eta=0.3)
    assert "“mine.csv”" in session.notices[0]
    assert session.awaited("mine.csv") == {"transpose": True, "rhs": "generated"}
    assert session.awaited("other.csv") == {}


def test_one_visitor_cannot_name_the_upload_of_another():
    owner = open_session()
    owner.propose(Files("mine.csv", load_bytes("1 2\n3 4", "mine.csv")), matrix="upload:mine.csv")
    settle(owner)
    assert owner.settings.uploaded == "mine.csv"
    other = open_session()
    other.propose(matrix="upload:mine.csv")
    settle(other)
    assert other.notices == ["This run needs the file “mine.csv”."]
