"""A typed or uploaded matrix, without a browser."""

import io

import numpy as np
import pytest

from kaczlab.dashboard.work.pool import Pool
from tests.dashboard.headless import Headless

QUICK = "matrix=graph&matrix.size=3&methods=ne-sor"
DIAGONAL = b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 4\n"


def cells(tab, table):
    return [[cell.text for cell in row] for row in tab.page.select(f".{table} tr")]


def test_a_small_system_is_shown_as_it_was_read_with_x_beside_the_shortest_solution():
    tab = Headless(QUICK).type("[1 1 0; 0 0 -2]", "[4; 6]")
    assert cells(tab, "entries") == [["1", "1", "0", "4"], ["0", "0", "−2", "6"]]
    assert cells(tab, "solution") == [
        ["", "A⁺b", "NE-SOR"],
        ["x₁", "2", "2"],
        ["x₂", "2", "2"],
        ["x₃", "−3", "−3"],
    ]
    tab.press(".csv").settle()
    (saved,) = tab.files.values()
    np.testing.assert_allclose(np.loadtxt(io.BytesIO(saved)), [2, 2, -3], rtol=1e-5)


def test_of_a_large_matrix_a_corner_and_the_pattern_are_shown():
    np.save(stored := io.BytesIO(), np.diag(np.arange(1.0, 41)))
    tab = Headless(QUICK).upload("a.npy", stored.getvalue())
    assert cells(tab, "entries")[1][:6] == ["0", "2", "0", "0", "0", "…"]
    assert tab.page.select_one(".own img")["alt"] == "The nonzeros of A"
    assert "a.npy-x-ne-sor.mtx" in tab.press(".mtx").settle().files


def test_a_table_that_could_be_triplets_can_be_read_either_way():
    tab = Headless(QUICK).type("1 1 2.5\n2 2 3.5\n3 1 4.5\n3 3 1.5\n4 4 2.5")
    assert "5 × 3" in tab.text(".system")
    assert "use the switch below" in tab.text(".notes")
    assert "4 × 4" in tab.press("triplets: row, column, value").settle().text(".system")
    assert "5 × 3" in tab.press("a table of entries").settle().text(".system")


def test_uploads_of_one_name_are_never_mixed_up():
    first, second = (Headless(QUICK, pool=pool) for pool in [Pool()] * 2)
    for tab, rows, shape in ((first, b"1 0\n0 1", "2 × 2"), (second, b"1 2\n4 5\n1 1", "3 × 2")):
        assert f"a.csv · {shape}" in tab.upload("a.csv", rows).text(".system")
    assert "a.csv · 3 × 1" in first.upload("a.csv", b"1\n2\n3").text(".system")


def test_a_file_that_cannot_be_read_is_named_and_the_present_matrix_stays():
    tab = Headless(QUICK).upload("<b>x</b>.mtx", DIAGONAL).press("Your own…")
    tab.upload("cut.mtx", DIAGONAL.replace(b"2 2 4", b"2 9 4"))
    assert "cut.mtx: Line 4" in tab.text("dialog .notices")
    tab.upload("long.csv", b"1\n2\n3\n", "dialogs.upload_b")
    assert "has length 3, but <b>x</b>.mtx has 2" in tab.text("dialog .notices")
    assert "<b>x</b>.mtx · 2 × 2" in tab.text(".system")
    tab.upload("b.csv", b"height\n1\n2\n", "dialogs.upload_b")
    assert "b from b.csv" in tab.text(".system")
    assert "b.csv: " in tab.text(".notes")


def test_a_file_of_several_matrices_brings_a_question():
    np.savez(stored := io.BytesIO(), first=np.eye(3), second=np.ones((2, 5)))
    tab = Headless(QUICK).press("Your own…").upload("two.npz", stored.getvalue())
    assert "2 × 5" in tab.press("second (2 × 5)").settle().text(".system")


def test_a_file_past_the_limit_is_refused_before_it_is_sent():
    piece = {"name": "huge.mtx", "size": 10**10, "start": 0, "data": b""}
    assert "has 10,000.0 MB" in Headless(QUICK).act("dialogs.upload", piece).text(".notices")


@pytest.mark.slow
def test_searching_the_collection_with_no_network(matrices):
    tab = Headless(QUICK).press("Collection…").act("dialogs.words", "maragal")
    assert "downloaded" in next(
        row.text for row in tab.page.select("tr") if "Maragal_3" in row.text
    )
    assert "put it in the folder" in tab.press("NYPA/Maragal_5").settle().text("dialog .notices")
    assert tab.query["matrix"] == "graph"
    assert "1,690 × 860" in tab.press("NYPA/Maragal_3").settle().text(".system")


def test_an_uploaded_b_is_paired_with_a_by_its_labels():
    tab = Headless(QUICK).upload("A.csv", b"site,u,v\nnorth,1,0\nsouth,0,5\n").press("Your own…")
    tab.upload("b.csv", b"site,total\nsouth,20\nnorth,10\n", "dialogs.upload_b")
    assert cells(tab, "entries") == [["1", "0", "10"], ["0", "5", "20"]]


@pytest.mark.parametrize("earlier", ["[1 2; 3 4]", "[1 2; 3]"])
@pytest.mark.parametrize(
    ("action", "value", "refusal"),
    [
        ("typed", {"size": "30000000"}, "longer than 20 MB"),
        ("typed", {"A": " ", "b": ""}, "Type or paste"),
        ("upload", {"name": "a.csv", "size": 10**10, "start": 0, "data": b""}, "an upload may"),
    ],
)
def test_a_refusal_stays_when_an_earlier_input_was_still_loading(earlier, action, value, refusal):
    tab = Headless(QUICK).press("Your own…").act("dialogs.typed", {"A": earlier, "b": ""})
    assert refusal in tab.act(f"dialogs.{action}", value).settle().text("dialog .notices")
    assert tab.query["matrix"] == "graph"
