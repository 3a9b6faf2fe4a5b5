"""Labels, masks and precision of the caller's arrays."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
import sparse

from kaczlab import InputError
from kaczlab.solvers.core.inputs import as_columns, as_matrix, as_vector, is_single

ROWS = [[1.0, 0], [0, 2], [3, 4]]
FRAME = pd.DataFrame(ROWS, index=list("pqr"), columns=list("uv"))
MASKED = np.ma.masked_equal([[1, 999], [3, 4]], 999)


def paired(A, index):
    return as_vector(pd.Series([1, 2, 3], index), "b", 3, "row", A).tolist()


@pytest.mark.slow
def test_entries_follow_the_labels_of_a():
    b = pd.DataFrame({"one": [3, 1, 2], "two": [6, 4, 5]}, index=list("rpq"))
    for form in (b["one"], b[["one"]], b[["one"]].T):
        assert as_vector(form, "b", 3, "row", FRAME).tolist() == [1, 2, 3]
    assert as_columns(b, "b", 3, "row", FRAME).tolist() == [[1, 4], [2, 5], [3, 6]]
    assert as_vector(pd.Series({"v": 2, "u": 1}), "x0", 2, "column", FRAME).tolist() == [1, 2]


@pytest.mark.parametrize(
    "index",
    [
        pd.Index([7, 8, 9]),
        pd.Index([1.5, np.nan, 2]),
        pd.date_range("2024", periods=3),
        pd.CategoricalIndex(list("xyz")),
        pd.MultiIndex.from_tuples([("x", 1), ("x", 2), ("y", 1)]),
    ],
)
def test_any_index_pairs(index):
    assert paired(FRAME.set_axis(index), index[[2, 0, 1]]) == [2, 3, 1]


@pytest.mark.parametrize("index", [None, list("pqr"), list("xyz"), list("pqz")])
def test_labels_that_are_not_out_of_place_pair_by_position(index):
    assert paired(FRAME, index) == [1, 2, 3]


@pytest.mark.parametrize(
    ("rows", "entries", "cause"),
    [
        ("pqr", "qrs", "'q' where A has 'p'.*A has no 's'"),
        ("ppq", "pqp", "labels repeat"),
        (range(3), (2, 0, 1), "only counts from 0"),
    ],
)
def test_labels_that_cannot_be_paired_are_refused(rows, entries, cause):
    with pytest.raises(InputError, match=f"{cause}.*to_numpy"):
        paired(FRAME.set_axis(list(rows)), list(entries))


@pytest.mark.parametrize(
    ("A", "message"),
    [
        (list(MASKED), "masked"),
        (tuple(map(list, MASKED)), "masked"),
        (np.array(list(map(list, MASKED)), dtype=object), "masked"),
        (FRAME.astype("Int64").mask(FRAME == 3), r"A\[2, 0\] \(row “r”, column “u”\)"),
        (FRAME.astype(object).mask(FRAME == 2, pd.NA), "row “q”, column “v”"),
        (FRAME.mask(FRAME == 2), "row “q”, column “v”.* NaN"),
        (FRAME.assign(kind="old"), "column “kind”.* is 'old'"),
        ([FRAME.iloc[0], FRAME.iloc[1, ::-1]], r"A\[1\] has other labels"),
    ],
)
def test_a_missing_or_misplaced_entry_is_named(A, message):
    with pytest.raises(InputError, match=message):
        as_matrix(A)


def test_a_mask_that_hides_nothing_is_harmless():
    assert as_matrix(list(np.ma.array(ROWS))).toarray().tolist() == ROWS


def test_a_wrapper_with_named_dimensions_gives_its_array_and_labels():
    class DataArray:  # the attributes of xarray's
        data, dims, indexes = sparse.asarray(np.array(ROWS)), ("i", "j"), {"i": FRAME.index}

    assert as_matrix(DataArray()).toarray().tolist() == ROWS
    assert paired(DataArray(), list("rpq")) == [2, 3, 1]


@pytest.mark.parametrize(
    ("b", "rows", "shape"),
    [([1, 2], 2, (2, 1)), ([[1, 2]], 2, (2, 1)), ([[1, 2]], 1, (1, 2)), (ROWS, 3, (3, 2))],
)
def test_right_hand_sides_become_columns(b, rows, shape):
    assert as_columns(b, "b", rows, "row").shape == shape


def test_single_precision_is_recognised():
    A = np.array(ROWS, np.float32)
    singles = [A, A * 1j, A.astype(">f4"), list(A), sp.csr_array(A), FRAME.astype("Float32")]
    assert all(map(is_single, singles))
    assert not any(map(is_single, [ROWS, FRAME, A.astype(int), FRAME.astype({"u": "f4"})]))
