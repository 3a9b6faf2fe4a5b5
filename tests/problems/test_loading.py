"""`kaczlab.load` with paths and names, and the sample files."""

import os
import threading
from pathlib import Path

import numpy as np
import pytest

import kaczlab
from kaczlab import InputError
from kaczlab.problems.loading import load_bytes
from kaczlab.problems.rhs import right_hand_side

SAMPLES = Path(__file__).parents[2] / "assets/samples"


def test_content_tells_the_format_and_the_name_stays_as_typed(tmp_path):
    (tmp_path / "wrong.mat").write_bytes((SAMPLES / "blur.mtx").read_bytes())
    problem = kaczlab.load(str(tmp_path / "wrong.mat"))
    assert (problem.name, problem.A.shape, problem.b) == ("wrong.mat", (5, 11), None)
    assert load_bytes(b"1", "<b>*x*</b>.mtx").name == "<b>*x*</b>.mtx"


def test_the_samples():
    network = kaczlab.load(SAMPLES / "network.rra")
    assert network.b.tolist() == [-2.5, 0, 0, 0, 1, 1.5]
    assert not network.A.sum(axis=0).any()
    blur = kaczlab.load(SAMPLES / "blur.mtx", rhs=SAMPLES / "blur_b.csv")
    assert blur.b.tolist() == [0.5, 1.25, 2, 1.25, 0.5]
    assert blur.notes == ("blur_b.csv: Line 1 was skipped as a title or header: “mean”.",)
    assert kaczlab.load(SAMPLES / "parabola.csv", rhs=SAMPLES / "parabola_b.csv").A.shape == (6, 3)
    fourier = kaczlab.load(SAMPLES / "two_matrices.mat", "fourier").A.toarray()
    assert fourier @ fourier.conj().T == pytest.approx(8 * np.eye(3))


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (["absent/file.mtx"], {}, "no file absent.file.mtx"),
        (["tomografy"], {}, "did you mean tomography"),
        (["zzz"], {}, "the gallery has random"),
        ([SAMPLES], {}, "Cannot read"),
        (["x" * 5000], {}, "Cannot read|no file"),
        (["http://127.0.0.1/a.mtx"], {}, "is an address"),
        ([""], {}, "name or its path"),
        ([np.eye(2)], {}, "name or its path"),
        (["graph", "A"], {}, "graph is not a file"),
        (["graph"], {"size": 1}, "size must be a whole number from 2"),
        (["graph"], {"angles": 3}, "no parameter 'angles'"),
        ([SAMPLES / "blur.mtx"], {"size": 3}, "no parameter 'size'"),
        ([SAMPLES / "blur.mtx", "A"], {}, "one matrix, which has no name"),
        ([SAMPLES / "two_matrices.mat"], {}, "two_matrices.mat: .*differences .*fourier"),
        ([SAMPLES / "blur.mtx"], {"rhs": SAMPLES / "parabola_b.csv"}, "length 6, .* has 5 rows"),
        ([SAMPLES / "blur.mtx"], {"rhs": SAMPLES / "parabola.csv"}, "6 rows, .* has 5 rows"),
    ],
    ids=lambda _: "",
)
def test_bad_requests(arguments, options, message):
    with pytest.raises(InputError, match=message):
        kaczlab.load(*arguments, **options)


def test_a_path_wins_over_the_collection_but_not_over_the_gallery(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("HB").mkdir()
    for name in ("HB/illc1850", "graph"):
        Path(name).write_text("7")
    assert kaczlab.load("HB/illc1850").A.shape == kaczlab.load("./graph").A.shape == (1, 1)
    assert kaczlab.load("graph").A.shape != (1, 1)


def test_a_pipe(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    data = (SAMPLES / "two_matrices.mat").read_bytes()
    threading.Thread(target=pipe.write_bytes, args=(data,), daemon=True).start()
    assert kaczlab.load(pipe, "differences").A.shape == (7, 8)


def test_right_hand_sides_follow_the_seed_and_the_papers_noise():
    problem = kaczlab.load("graph", size=6)
    b = right_hand_side(problem, seed=3)
    assert np.array_equal(b, right_hand_side(problem, seed=3))
    assert not np.array_equal(b, right_hand_side(problem, seed=4))
    assert 0.09 < np.abs(right_hand_side(problem, seed=3, noise=0.1) / b - 1).max() < 0.1
    for bad in ({"seed": -1}, {"seed": 0, "noise": np.nan}, {"seed": 0, "stored": True}):
        with pytest.raises(InputError):
            right_hand_side(problem, **bad)
