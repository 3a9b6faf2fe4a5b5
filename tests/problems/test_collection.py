"""The real download code, against a loopback server that misbehaves."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse as sp

import kaczlab
from kaczlab import InputError
from kaczlab.problems import collection, download
from kaczlab.problems.download import CancelledError, DownloadError
from kaczlab.problems.loading import load_named
from tests.collection_server import CollectionServer
from tests.problems import writers


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("KACZLAB_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("KACZLAB_DATA")
    return tmp_path / "cache"


@pytest.fixture
def server(matrices, cache, monkeypatch):
    with CollectionServer(matrices) as server:
        monkeypatch.setenv("KACZLAB_COLLECTION_URL", server.url + "/")
        yield server


def files_in(folder):
    return sorted(
        path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()
    )


def test_first_use_downloads_through_a_redirect_and_second_use_does_not(server, cache):
    heard = []
    assert not collection.at_hand("Maragal_4T")
    problem = kaczlab.load("Maragal_4T", progress=lambda *news: heard.append(news))
    original = (server.folder / "Maragal_4.mat").read_bytes()
    assert problem.A.shape == (1027, 1964)
    assert heard == sorted(heard)
    assert (heard[0], heard[-1]) == ((0, len(original)), (len(original), len(original)))
    assert files_in(cache) == ["NYPA/Maragal_4.mat"]
    assert (cache / "NYPA/Maragal_4.mat").read_bytes() == original
    assert collection.at_hand("Maragal_4T")
    assert kaczlab.load("NYPA/Maragal_4").A.shape == (1964, 1034)
    assert server.requests == ["/mat/NYPA/Maragal_4.mat"]


def test_a_length_need_not_be_announced(server):
    totals = set()
    assert load_named("unannounced/ash219", progress=lambda _, n: totals.add(n)).A.nnz == 438
    assert totals == {None}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("missing", "404, so there is no such file"),
        ("broken", "answers 500"),
        ("circle", "redirects in a circle"),
        ("silent", "silent for 0.3 s"),
        ("stall", "silent for 0.3 s"),
        ("cut", "transfer was cut short"),
        ("cut-unannounced", "unusable .*cut short"),
        ("portal", "unusable .*web page"),
    ],
)
def test_a_failure_tells_cause_address_and_folder_and_leaves_nothing(
    server, cache, monkeypatch, fault, cause
):
    server.fault = fault
    with monkeypatch.context() as patch:
        if "silent" in cause:
            patch.setattr(download, "SILENCE_SECONDS", 0.3)
        with pytest.raises(DownloadError, match=cause) as caught:
            kaczlab.load("illc1850")
    assert f"{server.url}/mat/HB/illc1850.mat" in str(caught.value)
    assert str(cache / "HB") in str(caught.value)
    assert files_in(cache) == []
    server.fault = None
    assert kaczlab.load("illc1850").A.shape == (1850, 712)


def test_offline_the_message_leads_to_a_remedy(matrices, cache):
    with pytest.raises(DownloadError, match=r"/mat/HB/ash219\.mat.*offline") as caught:
        kaczlab.load("HB/ash219")
    assert str(caught.value).endswith(str(cache / "HB"))
    (cache / "HB/ash219.mat").write_bytes((matrices / "ash219.mat").read_bytes())
    assert kaczlab.load("HB/ash219").A.nnz == 438


def test_a_stalled_download_is_not_at_hand_and_can_be_cancelled(server, cache):
    halfway = threading.Event()

    def progress(done, total):
        assert not collection.at_hand("stall/illc1850")
        if done == total // 2:
            halfway.set()

    with pytest.raises(CancelledError):
        collection.fetch("stall/illc1850", progress, halfway.is_set)
    assert files_in(cache) == []


def test_simultaneous_downloads_of_one_matrix(server, cache):
    with ThreadPoolExecutor(4) as pool:
        assert {p.A.nnz for p in pool.map(load_named, ["HB/illc1033"] * 4)} == {4719}
    assert files_in(cache) == ["HB/illc1033.mat"]


def test_limits_hold_for_downloads(server, cache):
    with pytest.raises(InputError, match="past the limit"):
        kaczlab.load("HB/illc1850", limits={"bytes": 1000})
    assert files_in(cache) == []
    collection.fetch_index()
    with pytest.raises(InputError, match="past the limit"):
        load_named("Sybrandt/MOLIERE_2016")
    assert server.requests[-1] == "/files/ssstats.csv"


def test_a_cache_that_cannot_be_written(server, cache):
    cache.write_text("a file in the folder's place")
    with pytest.raises(DownloadError, match=r"Cannot write.*KACZLAB_CACHE"):
        kaczlab.load("illc1850")


def test_data_folders_come_before_the_network(server, cache, monkeypatch):
    monkeypatch.setenv("KACZLAB_DATA", f"{cache / 'absent'}{collection.os.pathsep}{server.folder}")
    assert kaczlab.load("illc1850").A.shape == (1850, 712)
    assert kaczlab.load("LPnetlib/lp_afiro").A.shape == (27, 51)
    assert kaczlab.load("well1850").name == "HB/well1850"
    assert not collection.at_hand("Another/illc1850")
    assert server.requests == []


def test_the_papers_gen_is_the_transpose_of_the_collections(cache):
    stored = sp.csc_array([[1.0, 0, 2], [0, 0, 3]])
    cache.mkdir()
    (cache / "gen.mat").write_bytes(writers.matlab({"Problem": {"A": stored, "b": np.ones(2)}}))
    assert kaczlab.load("gen").A.toarray().tolist() == [[1, 0], [2, 3]]
    assert (kaczlab.load("gen").name, kaczlab.load("gen").b) == ("gen", None)
    assert kaczlab.load("genT").A.toarray().tolist() == [[1, 2], [0, 3]]


def test_the_index_is_searched_by_name_kind_and_size(server):
    assert (collection.index_at_hand(), collection.search(), collection.kinds()) == (False, [], [])
    collection.fetch_index()
    collection.fetch_index()
    assert server.requests == ["/files/ssstats.csv"]
    assert len(collection.search()) == 2893
    assert [r.name for r in collection.search("hb ILLC")] == ["HB/illc1033", "HB/illc1850"]
    assert "least squares problem" in collection.kinds()
    found = collection.search(kind="least squares problem", rows=(1800, 2000), cols=(1000, 1100))
    assert [(r.name, r.nonzeros) for r in found] == [("NYPA/Maragal_4", 26719)]
    assert all(collection.is_name(record.name) for record in collection.search())
    with pytest.raises(InputError, match="several matrices called nasa1824: Boeing/nasa1824, Nasa"):
        kaczlab.load("nasa1824")


def test_a_failed_refresh_keeps_the_old_index(server):
    collection.fetch_index()
    server.fault = "cut-unannounced"
    with pytest.raises(DownloadError, match="cut short"):
        collection.fetch_index(refresh=True)
    assert len(collection.search()) == 2893


def test_a_visitor_cannot_name_a_path_or_an_address(server, tmp_path, monkeypatch):
    (tmp_path / "private").mkdir()
    for name in ("secret", "secret.mtx"):
        (tmp_path / "private" / name).write_text("1 2\n3 4\n")
    monkeypatch.chdir(tmp_path)
    paths = [str(tmp_path / "private/secret"), "private/secret.mtx", "../private/secret", "HB/.."]
    for name in [*paths, f"{server.url}/mat/HB/ash219.mat", "HB/ash219\n", "HB/ash219?x", ""]:
        with pytest.raises(InputError, match="no matrix"):
            load_named(name)
    assert server.requests == []
    with pytest.raises(DownloadError, match="404"):
        load_named("private/secret")


def test_a_matrix_is_at_hand_as_soon_as_its_file_is(cache):
    (cache / "HB").mkdir(parents=True)
    os.utime(cache / "HB", (0, 0))
    assert not collection.paper_matrices_at_hand()
    (cache / "HB/illc1850.mat").touch()
    assert collection.paper_matrices_at_hand() == {"illc1850"}
