"""The real matrices of the tests and benchmarks can be fetched."""

import numpy as np
import pytest
from scipy.io import savemat

import kaczlab
from benchmarks import data
from kaczlab.problems import collection
from tests.collection_server import CollectionServer

WANTED = data.REAL | data.HARD


def test_one_command_fetches_every_matrix(tmp_path, monkeypatch):
    (served := tmp_path / "served").mkdir()
    lines = [str(len(WANTED)), "today"]
    for size, full in enumerate(WANTED.values(), start=2):
        group, name = full.split("/")
        savemat(served / f"{name}.mat", {"Problem": {"A": np.eye(size)}})
        lines.append(f"{group},{name},{size},{size},{size},1,0,0,0,0,0,test,{size}")
    (served / "ssstats.csv").write_text("\n".join(lines))
    monkeypatch.delenv("KACZLAB_DATA")
    monkeypatch.setenv("KACZLAB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(data, "SHARED", tmp_path / "absent")
    with pytest.raises(data.MissingDataError, match=f"illc1850 .* run `{data.FETCH}`"):
        data.matrix_file("illc1850")

    with CollectionServer(served) as server:
        monkeypatch.setenv("KACZLAB_COLLECTION_URL", server.url)
        assert data.fetch() == 0
    sizes = [kaczlab.load(data.matrix_file(name)).A.nnz for name in WANTED]
    assert sizes == list(range(2, len(WANTED) + 2))
    assert data.index_file().is_relative_to(tmp_path / "cache")


def test_the_collection_has_every_name(matrices):
    assert set(WANTED.values()) <= {record.name for record in collection.search()}
