"""b is paired with A by the labels of their rows, and may have several columns."""

import numpy as np
import pandas as pd
import pytest

import kaczlab
from kaczlab import InputError
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from kaczlab.problems.writing import SUFFIXES, vector_bytes
from tests.problems import writers

SITES = pd.Index(["Oslo, east", "Rome", "Lima", "Kyiv"], name="site")
A = pd.DataFrame([[1.5, 0], [0, 1], [2, 5], [7, 3]], SITES, ["u", "v"])
b = pd.DataFrame({"total": [1.5, 2.5, 3.5, 4.5]}, SITES)
SHUFFLED = [2, 0, 3, 1]
B = np.array([[1.5, 2, 9], [3, 4.5, 9], [5, 6, 7], [8, 0, 1]])


def paired(matrix, side):
    return load_bytes(matrix, "A").with_rhs(load_vector_bytes(side), "b.csv")


@pytest.mark.slow
@pytest.mark.parametrize(
    "write",
    [
        lambda frame: frame.to_csv(),
        lambda frame: frame.to_csv(sep=";", decimal=","),
        lambda frame: frame.reset_index().iloc[:, ::-1].to_csv(index=False, sep="\t"),
        lambda frame: frame.rename(dict(zip(SITES, [31, 7, 12, 5], strict=True))).to_csv(
            index_label="id"
        ),
        lambda frame: frame.rename(dict(zip(SITES, range(4), strict=True))).to_csv(index_label=""),
        lambda frame: frame.set_index(
            [
                frame.index.str.contains("i").astype(str) + "x",
                frame.index.str.contains("m").astype(str) + "y",
            ]
        ).to_csv(),
        lambda frame: str(frame.rename(lambda site: site[:4]).rename_axis(None)),
        lambda frame: writers.written(frame.to_excel),
        lambda frame: (
            f"pd.DataFrame({frame.to_numpy().tolist()}, index={list(frame.index.str[:4])})"
        ),
    ],
)
def test_b_is_put_in_the_order_of_a(write):
    problem = paired(write(A), write(b.iloc[SHUFFLED]))
    assert problem.b.tolist() == b["total"].tolist()
    assert "put in the order of A's rows" in problem.notes[-1]
    assert "order" not in " ".join(paired(write(A), write(b)).notes)


def test_labels_pair_within_one_file_along_a_row_and_after_a_transpose():
    other = b.iloc[SHUFFLED]
    archive = writers.zipped({"A.csv": A.to_csv().encode(), "b.csv": other.to_csv().encode()})
    transposed = load_bytes(A.T.to_csv(), "A").transposed()
    for problem in (
        load_bytes(archive, "both"),
        paired(A.to_csv(), other.T.to_csv(index=False)),
        paired(A.to_csv(), other.rename(str.upper).to_csv()),
        transposed.with_rhs(load_vector_bytes(other.to_csv())),
    ):
        assert problem.b.tolist() == b["total"].tolist()


def test_labels_that_cannot_be_paired_are_refused_or_noted():
    with pytest.raises(InputError, match=r"b\.csv has the label 'Lima' where A has 'Oslo, east'"):
        paired(A.to_csv(), b.iloc[SHUFFLED].rename({"Rome": "Roma"}).to_csv())
    assert "paired by position" in paired(A.to_csv(), b.set_axis(list("pqrs")).to_csv()).notes[-1]
    from_0, from_1 = A.set_axis(range(4)).to_csv(), b.set_axis(range(1, 5)).to_csv()
    assert paired(from_0, from_1).b.tolist() == b["total"].tolist()


def test_a_column_of_years_in_another_order_is_no_right_hand_side(tmp_path):
    (tmp_path / "A").write_text("year,u\n2019,1\n2020,5\n")
    (tmp_path / "b").write_text("year,total\n2020,3\n2019,4\n")
    with pytest.raises(InputError, match="head that column “id”"):
        kaczlab.load(tmp_path / "A", rhs=tmp_path / "b")


@pytest.mark.parametrize("name", ["b", "B"])
def test_every_stored_right_hand_side_is_kept(name):
    problem = load_bytes(writers.written(np.savez, A=A, **{name: B}), "file")
    assert (problem.b.tolist(), problem.B.tolist()) == (B[:, 0].tolist(), B.tolist())
    assert problem.notes[-1] == "Of the 3 right-hand sides, the first was taken."
    assert "first" not in " ".join(problem.with_every_rhs().notes + problem.transposed().notes)


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("X", [B, B / 3 + 1j * B[::-1]], ids=["real", "complex"])
def test_several_columns_are_written_and_read_back(X, suffix, tmp_path):
    np.save(tmp_path / "A.npy", A)
    (tmp_path / "X").write_bytes(vector_bytes(X, suffix))
    assert np.array_equal(kaczlab.load(tmp_path / "A.npy", rhs=tmp_path / "X").B, X)
