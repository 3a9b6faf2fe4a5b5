"""Workbooks as people lay them out."""

import datetime
import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from kaczlab import InputError
from kaczlab.problems.limits import Limits
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from kaczlab.problems.readers.choosing import SeveralMatricesError
from tests.problems.writers import ods, written, xls, xlsx, zipped

A = [[1.5, -2], [0.1, 4e-20], [3, 1234]]
B = [5, 6.5, 7]
COLUMN = [[entry] for entry in B]
_ = None


def beside(*columns):
    return [[cell for part in row for cell in part] for row in zip(*columns, strict=True)]


def system(data, **options):
    problem = load_bytes(data, "book", **options)
    return problem.A.toarray().tolist(), None if problem.b is None else problem.b.tolist()


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_every_format_with_a_title_an_offset_and_an_empty_sheet(write):
    rows = [["Run 7, 2024"], [], [_, _, "u", "v"], [_, _, "m", "-"], *beside([[_, _]] * 3, A)]
    data = write({"Empty": [], "Data": rows, "Sheet3": COLUMN})
    assert system(data) == (A, B)
    notes = " ".join(load_bytes(data, "book").notes)
    assert "Row 1 was skipped as a title" in notes
    assert "Sheet3 was taken as the right-hand side" in notes


@pytest.mark.slow
@pytest.mark.parametrize(
    "sheets",
    [
        {"b": [B], "A": A, "x": [[1], [2], [3]], "Notes": [["Made by hand"]]},
        {"S": [["x1", "x2", "b"], *beside(A, COLUMN)]},
        {"S": [["A", _, "b"], *beside(A, COLUMN)]},
        {"S": [["rhs", "u", "v"], *beside(COLUMN, A)]},
        {"S": beside(A, [[_]] * 3, COLUMN)},
        {"S": [["A", _, _, "x", _, "b"], *beside(A, [[_, 1, _]] * 3, COLUMN)]},
        {"S": beside([["A ="], [_], [_]], A, [[_, "b ="], [_, _], [_, _]], COLUMN)},
        {"S": [["Matrix A"], *A, [], ["Vector b"], *COLUMN, [], ["Checked by us"]]},
        {"S": [*A, [], *COLUMN]},
        {"S": [["Experiment", 7], [], *beside(A, [["="]] * 3, COLUMN)], "Info": [["Version", 2]]},
        {"S": [*A, ["b =", *B]]},
        {"S": [*A, ["b", *B]]},
        {"S": [["day", "u", "v", "b"], *beside([[datetime.date(2024, 1, 1)]] * 3, A, COLUMN)]},
        {"S": [["1,5", "-2"], ["0,1", "4e-20"], ["3", "1234"]], "T": COLUMN},
    ],
    ids=lambda _: "",
)
def test_b_on_a_sheet_or_in_a_column_of_its_own(sheets):
    assert system(xlsx(sheets)) == (A, B)


def test_what_pandas_writes():
    assert system(written(pd.DataFrame(A).to_excel)) == (A, None)
    assert system(written(pd.DataFrame(A, columns=["a", "b"]).to_excel, index=False)) == (A, None)
    assert load_vector_bytes(written(pd.Series(B).to_excel))[0].tolist() == B


def test_sheets_are_taken_by_name_and_in_either_layout():
    data = xlsx({"one": A, "two": [[1, 1, 4], [2, 2, 3], [3, 1, 2]], "b": COLUMN})
    with pytest.raises(SeveralMatricesError, match=r"one \(3 × 2\), two \(3 × 3\)"):
        system(data)
    assert system(data, name="two", layout="triplets") == ([[4, 0], [0, 3], [2, 0]], B)
    assert system(zipped({"book.xlsx": data}), name="one") == (A, B)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 2, 3], [4, _, 6]], "In sheet “A”: Row 2 has an empty cell in column 2"),
        ([[1, 2], [3, 4], ["#DIV/0!", "#DIV/0!"]], "Row 3 has “#DIV/0!”"),
        ([[1, 2, "=A1+B1"], [3, 4, "=A2+B2"]], "Cell C1 has a formula"),
        ([["only", "words"]], "A is a sheet without a table"),
    ],
)
def test_a_bad_sheet_is_refused_and_b_does_not_take_its_place(rows, message):
    with pytest.raises(InputError, match=message):
        system(xlsx({"A": rows, "b": COLUMN}))


def test_a_formula_counts_by_its_stored_value_unless_all_are_placeholders():
    archive = zipfile.ZipFile(io.BytesIO(xlsx({"S": [[1, "=A1-1"], [3, "=A2-1"]]})))

    def stored(second):
        parts = {name: archive.read(name) for name in archive.namelist()}
        values = iter([b"<v>0</v>", b"<v>%d</v>" % second])
        sheet = "xl/worksheets/sheet1.xml"
        parts[sheet] = re.sub(rb"<v ?/>|<v></v>", lambda _: next(values), parts[sheet])
        return zipped(parts)

    assert system(stored(2)) == ([[1, 0], [3, 2]], None)
    with pytest.raises(InputError, match="Cell B1 has a formula"):
        system(stored(0))


def test_errors_that_the_library_shows_as_empty_are_named():
    rows = [[1, 2, "#REF!"], ["#REF!"] * 3, [3, 4, "#REF!"]]
    notes = " ".join(load_bytes(xls({"S": rows}), "book").notes)
    assert "row 2" in notes
    assert "column C" in notes


def test_limits_hold_for_a_sheet_with_a_cell_far_away():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(InputError, match="cells too far apart"):
        system(written(book.save))
    with pytest.raises(InputError, match="past the limit of 11"):
        system(xlsx({"S": np.ones((3, 4)).tolist()}), limits=Limits(entries=11))


def test_a_damaged_workbook():
    with pytest.raises(InputError, match="damaged spreadsheet"):
        system(xls({"S": A})[:600])
