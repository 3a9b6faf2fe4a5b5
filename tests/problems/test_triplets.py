"""Sparse matrices as lists of entries: in tables, in printouts, and as separate vectors."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given
from hypothesis import strategies as st

from kaczlab import InputError
from kaczlab.problems.loading import load_bytes
from tests.problems.writers import matlab, matrix_market, table, written, zipped

A = [[4, 0, -1.5], [0, 3, 0]]
S = sp.coo_array(A)
ENTRIES = "1 1 4\n1 3 -1.5\n2 2 3\n"
FRAME = pd.DataFrame({"row": S.row, "col": S.col, "data": S.data})


def read(data, layout=None):
    return load_bytes(data, "file", layout=layout).A.toarray().tolist()


def parts(matrix, names, prefix=""):
    return {prefix + name: getattr(matrix, name) for name in names.split()}


@pytest.mark.parametrize(
    "data",
    [
        "i j v\n" + ENTRIES,
        "Row\tColumn\tValue\n" + ENTRIES.replace(" ", "\t"),
        "row_index;col_index;weight\n" + ENTRIES.replace(" ", ";").replace(".", ","),
        "# i j value\n" + ENTRIES,
        "i,j,x\n1,1,1\n2,2,3\n1,3,-1.5\n1,1,3\n",
        "2 3 3\n" + ENTRIES,
        "2 3\n1 1 4\n1 3 -1.5\n2 2 3\n",
        "2,3,3\n0,0,4\n0,2,-1.5\n1,1,3\n",
        FRAME.to_csv(),
        FRAME.to_csv(index=False),
        FRAME[["data", "col", "row"]].to_csv(index=False),
        str(FRAME),
        '2 x 3 sparse Matrix of class "dgCMatrix", with 3 entries \n'
        "  i j    x\n1 1 1  4.0\n2 2 2  3.0\n3 1 3 -1.5\n",
        str(S),
        str(S.tolil()),
        "  (0, 0)\t4.0\n  (0, 2)\t-1.5\n  (1, 1)\t3.0",
        ">> A\nA =\n\n   (1,1)       4.0000\n   (2,2)       3.0000\n   (1,3)      -1.5000\n",
        "A =\n  2×3 sparse double matrix (3 nonzeros)\n"
        " 1.0e+01 *\n (1,1) .4\n (2,2) .3\n (1,3) -.15",
        "sparse([1 1 2], [1 3 2], [4 -1.5 3], 2, 3)",
        "i = [1 1 2]; j = [1 3 2]; v = [4 -1.5 3];\nA = sparse(i, j, v);",
        "i = [1 1 2]; j = [1 3 2]; v = [4 -1.5 3];",
        "sparseMatrix(i = c(1, 1, 2), j = c(1, 3, 2), x = c(4, -1.5, 3))",
        "sp.coo_array(([4, -1.5, 3], ([0, 0, 1], [0, 2, 1])), shape=(2, 3)).tocsr()",
        f"% Size = 2 3\nzzz = zeros(3,3);\nzzz = [\n{ENTRIES}];\n Mat_0 = spconvert(zzz);\n",
        written(np.savez, **parts(S, "row col data shape")),
        written(np.savez, **parts(S.tocsr(), "data indices indptr")),
        written(np.savez, **parts(S.tocsc(), "data indices indptr shape", "K_")),
        matlab({"ii": S.row + 1.0, "jj": S.col + 1.0, "s": S.data, "m": 2, "n": 3}),
        zipped({"rows.txt": b"1\n1\n2", "cols.txt": b"1\n3\n2", "vals.txt": b"4\n-1.5\n3"}),
    ],
    ids=lambda _: "",
)
def test_triplets_that_show_themselves(data):
    assert read(data) == A


@pytest.mark.parametrize(
    ("text", "matrix"),
    [
        ("i,j,re,im\n1,1,1,2\n2,1,0,-1\n", [[1 + 2j], [-1j]]),
        ("i j a\n1 1 1+2i\n2 1 -1i\n", [[1 + 2j], [-1j]]),
        ("2 1 2\n1 1 1 2\n2 1 0 -1\n", [[1 + 2j], [-1j]]),
        (str(sp.coo_array([[1 + 2j], [-1j]])), [[1 + 2j], [-1j]]),
        ("2 3 2\n1 1\n2 2\n", [[1, 0, 0], [0, 1, 0]]),
        ("  (1, 1)\t4.0\n", [[0, 0], [0, 4]]),
        (str(sp.coo_array([[0, 4, 0], [0, 0, 0]])), [[0, 4, 0], [0, 0, 0]]),
        ("i,j,x\n1,1,4\n2,3,0\n", [[4, 0, 0], [0, 0, 0]]),
    ],
)
def test_complex_values_patterns_and_empty_rows(text, matrix):
    assert read(text) == matrix


@pytest.mark.parametrize(
    "text",
    [
        ENTRIES,
        ENTRIES * 2,
        "3 3 2\n1 2 3\n2 1 1\n",
        "i,j,k\n1,1,4\n2,2,3\n",
        "[1 1 4; 2 2 3; 1 2 5; 2 1 6]",
    ],
)
def test_a_table_that_can_be_either_is_dense_with_a_note(text):
    problem = load_bytes(text, "file")
    assert (problem.A.shape[1], problem.layout) == (3, "dense")
    assert "If its lines give row, column and value" in problem.notes[-1]
    assert load_bytes(text, "file", layout="triplets").layout == "triplets"
    assert "layout" not in " ".join(load_bytes(text, "file", layout="dense").notes)


@pytest.mark.parametrize(
    "text", ["1 2 3\n4 5 6\n7 8 9\n", "1.5 1 1\n" * 9, "i,j,x\n-1,1,1\n2,2,2\n"]
)
def test_other_tables_have_one_layout(text):
    problem = load_bytes(text, "file")
    assert (problem.A.shape[1], problem.layout) == (3, None)


def test_the_dense_layout_keeps_a_size_line_and_a_column_of_indices():
    assert read("2 3 3\n" + ENTRIES, "dense")[:2] == [[2, 3, 3], [1, 1, 4]]
    assert read("i,j,x\n1,1,4\n2,2,3\n", "dense") == [[1, 1, 4], [2, 2, 3]]
    assert "For a dense table" in " ".join(load_bytes("2 3 3\n" + ENTRIES, "file").notes)
    assert "changed nothing" in load_bytes(matrix_market(S), "file", layout="dense").notes[0]


def test_a_size_line_that_announces_more_entries_is_named():
    problem = load_bytes("2 3 9\n" + ENTRIES, "file", layout="triplets")
    assert "cut short: only 3 entries follow" in problem.notes[0]


@given(
    st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5), st.integers(-9, 9)), max_size=9),
    st.sampled_from([0, 1]),
    st.sampled_from([1, 0.5 + 2j]),
    st.sampled_from([table, lambda T: written(np.save, T), lambda T: str(T.tolist())]),
)
def test_any_array_is_triplets_on_request(entries, first, unit, write):
    i, j, values = np.array([(0, 0, 1), *entries]).T
    T = np.column_stack([i + first, j + first, values * unit * 0.25])
    assert read(write(T), "triplets") == sp.coo_array((T[:, 2], (i, j))).toarray().tolist()


@pytest.mark.parametrize(
    ("data", "layout", "message"),
    [
        ("1 2\n3 4\n", "triplets", "a row, a column and a value.* 2 numbers"),
        ("1\n2\n", "triplets", "a row, a column and a value.* 1 number"),
        ("1 1 4\n1.5 2 3\n", "triplets", "Triplet 2 has the row index 1.5"),
        ("1 -1 4\n", "triplets", "Triplet 1 has the column index -1"),
        ("1 1e12 4\n", "triplets", "past the limit"),
        ("2 3\n" + ENTRIES, "dense", "Line 2 has a row of 3"),
        ("sparse([1 3], [1 1], [4 5], 2, 2)", None, r"Triplet 2 is at \(3, 1\), outside"),
        (str(sp.eye_array(99).tocsr()), None, "entries that were not printed"),
        (repr(S), None, "lists 0 of the 3 entries"),
        (written(np.savez, data=[1, 2], indices=[0], indptr=[0, 1]), None, "do not fit together"),
        (written(np.savez, data=[1], indices=[7], indptr=[0, 1], shape=[1, 2]), None, "outside"),
    ],
    ids=lambda _: "",
)
def test_bad_triplets(data, layout, message):
    with pytest.raises(InputError, match=message):
        read(data, layout)
