"""The liberties that real tools take with each format, and what is refused, with its cause."""

import gzip
import pickle
import struct

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp

import kaczlab
from kaczlab import InputError
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from kaczlab.problems.readers.choosing import SeveralMatricesError
from kaczlab.solvers.core.inputs import precision_of
from tests.problems import writers
from tests.problems.writers import (
    harwell_boeing,
    matlab,
    matlab_hdf5,
    matrix_market,
    octave,
    tar,
    written,
    zipped,
)

A = np.array([[1500, 0], [-2.5, 4]])
REAL = "%%MatrixMarket matrix coordinate real general\n"
SYMMETRIC = REAL.replace("general", "symmetric")
ENTRIES = "2 2 3\n1 1 1500\n2 1 -2.5\n2 2 4\n"


def cards(value_format, values, kind="RUA", rest=""):
    counts = "".join(f"{n:14}" for n in (3, 1, 1, 1, 0))
    size = f"{kind:14}" + "".join(f"{n:14}" for n in (2, 2, 3, 0))
    formats = f"{'(3I1)':16}{'(3I1)':16}{value_format}"
    return f"Title\n{counts}\n{size}\n{formats}\n134\n122\n{values}\n{rest}"


def read(data, name=None):
    return load_bytes(data, "file", name).A.toarray().tolist()


@pytest.mark.parametrize(
    "data",
    [
        REAL + ENTRIES.replace("1500", "1.5D+03"),
        REAL + ENTRIES.replace("1500", "+.15e4").replace(" ", "\t"),
        REAL + ENTRIES.replace("1500", "1.5+003").replace("-", "−"),
        REAL.upper() + "%\n\n% 9 9 9\n" + ENTRIES.replace("\n", "\n\n% between\n"),
        "%%MatrixMarket matrix coordinate double\n" + ENTRIES.strip(),
        REAL + "2 2 5\n1 1 1000\n2 2 4\n1 2 0\n2 1 -2.5\n1 1 500\n",
        REAL + "2 2 3\n1.0 1.0 1500\n2e0 1 -2.5\n2 2 4\n",
        (REAL + ENTRIES).replace("\n", "\r\n").encode("utf-16"),
        (REAL + "% Müller\n" + ENTRIES).encode("latin-1"),
        "%%MatrixMarket matrix array real general\n2 2\n1500\n-2.5\n0\n4\n",
        cards("(3D10.3)", " 0.150D+04-0.250D+01 0.400D+01"),
        cards("(1P3E10.3)", " 1.500E+03-2.500E+00 4.000E+00"),
        cards("(1P,3F8.1)", " 15000.0   -25.0    40.0"),
        cards("(-1P,3F8.3)", " 150.000  -0.250   0.400"),
        cards("(3E10.3)", " 0.150+004-0.250+001 0.400E 01"),
        cards("(3(1X,ES9.2))", "  1.50E+03 -2.50E+00  4.00E+00"),
        cards("(1P3G10.3E2)", " 1.500E+03-2.500E+00 4.000E+00"),
        cards("(1X,2E10.3)", "  0.150E+04-0.250E+01\n  0.400E+01"),
        cards("(3E8.2)", "  150E+3  -250E0  4000-1"),
        cards("(1P,3F8.2)", " 1500000   -2500    4000"),
        cards("(BZ,3F6.1)", " 15      -25    4 "),
        cards("(F6.0,2X,F4.1/T3,F3.0)", "  1500  -2.5\n    4"),
        cards("(F7.1,(TR1,F4.1))", " 1500.0 -2.5\n  4.0"),
        cards("(SP,2(1(1X,G9.3E1)),:)", "   +1.5E+3   -2.5E+0\n   +4.0E+0"),
        REAL.replace("real", "float").replace("general", "unsymmetric") + ENTRIES,
        cards("(3e26.18)", "1500 -2.5 4", "rua"),
        cards("(3F6.1)", "1500.0  -2.5   4.0" + " " * 54 + "CARD0007"),
        cards("(3F6.1)", "1500.0  -2.5   4.0").replace("\n", "\r\n"),
        cards("(3F6.1)", "1500.0  -2.5   4.0").replace("Title", ""),
        cards("(3F6.1)", "1500.0  -2.5   4.0", rest=cards("(3F6.1)", "   1.0   1.0   1.0")),
        matlab({"K": A.astype(np.float32), "title": "text", "n": 2, "cube": np.ones((2, 2, 2))}),
        matlab({"system": {"inner": {"A": sp.csc_array(A)}}}),
        matlab({"Problem": {"A": sp.csc_array(A), "Zeros": sp.eye(2), "aux": {"C": np.eye(3)}}}),
        matlab({"A": A, "x": [1, 2], "b": [3, 4], "tol": 1e-6}),
        written(np.save, A.astype(">f4")),
        written(np.savez, A),
        written(np.savez, A=A, notes=np.array([{"a": 1}])),
        *(written(sp.save_npz, sp.coo_array(A).asformat(f)) for f in ("csc", "coo", "bsr", "dia")),
        tar(
            {"m/m_x.mtx": matrix_market(np.eye(2)), "m/m.mtx": matrix_market(A), "m/._m.mtx": b"\0"}
        ),
        tar({"m/m.rb": harwell_boeing(A), "m/m_rowname.txt": b"1\n2\n"}, "w:bz2"),
        tar({"../../m.mtx.gz": gzip.compress(matrix_market(A)), "README": b"Hello"}),
        zipped({"data/A.mtx": matrix_market(A), "__MACOSX/data/._A.mtx": b"\0\5"}),
        b"# name: s\n# type: string\n# elements: 1\n# length: 2\nhi\n\n" + octave(A),
    ],
    ids=lambda _: "",
)
def test_liberties(data):
    assert read(data) == A.tolist()


def test_what_scipy_writes_as_harwell_boeing(tmp_path):
    B = sp.random_array((9, 9), density=0.4, rng=0, format="csc") - sp.eye_array(9, format="csc")
    scipy.io.hb_write(tmp_path / "B.rua", B)
    assert kaczlab.load(tmp_path / "B.rua").A.toarray() == pytest.approx(B.toarray(), rel=1e-14)


def test_a_big_endian_matlab_file_with_small_integers():
    def element(kind, data):
        return struct.pack(">II", kind, len(data)) + data + b"\0" * (-len(data) % 8)

    parts = [(6, struct.pack(">II", 6, 0)), (5, struct.pack(">ii", 2, 2)), (1, b"M")]
    body = b"".join(element(*part) for part in [*parts, (3, struct.pack(">4h", 1, 3, -2, 4))])
    assert read(b"MATLAB 5.0 MAT-file".ljust(124) + b"\1\0MI" + element(14, body)) == [
        [1, -2],
        [3, 4],
    ]


@pytest.mark.parametrize(
    ("data", "matrix", "note"),
    [
        (SYMMETRIC + "2 2 3\n1 1 1\n2 1 5\n1 2 5\n", [[1, 5], [5, 0]], "Both triangles"),
        (REAL + "1 1 2\n1 1 1\n1 1 2\n", [[3]], "added up"),
        (REAL + "1 1 1\n1 1 1.2", [[1.2]], "Line 3 has no line end"),
        (REAL + "2 3 2\n0 0 1\n1 2 5\n", [[1, 0, 0], [0, 0, 5]], "counted from 0"),
        (REAL.replace("general", "general sorted") + ENTRIES, A.tolist(), "“sorted”"),
        ("scale 2\n" + REAL + ENTRIES, A.tolist(), "Line 1 was skipped: “scale 2”"),
        (cards("(3F8.2)", "  150000    -250     4.0"), A.tolist(), "format implies"),
        (cards("(3F6.1)", "1500.0         4.0"), [[1500, 0], [0, 4]], "blank field"),
        (cards("(3F6.1)", "1500.0  -2.5   4.0   7.5"), A.tolist(), "“7.5” outside its format"),
        (cards("(3I2)", " 1 2 3", rest=" 4 5\n"), [[1, 0], [2, 3]], "lines from 8 on"),
        ("1 1:0.5 3:-2\n-1\n2 2:4 # c\n", [[0.5, 0, -2], [0, 0, 0], [0, 4, 0]], "LIBSVM"),
        (REAL.replace("real", "pattern") + "1 2 1\n1 2\n", [[0, 1]], "pattern only"),
        (cards("", "", "PUA"), [[1, 0], [1, 1]], "pattern only"),
        (matlab({"A": A, "b": [1, 2, 3]}), A.tolist(), "b (1 × 3) was left out"),
        (matlab({"A": A, "b": np.eye(2)}), A.tolist(), "the first was taken"),
        (matlab({"K": A, "f": [1, 2]}), A.tolist(), "f was taken as the right-hand side"),
        (written(np.savez, A, [1, 2]), A.tolist(), "arr_1 was taken"),
        (matlab({"A": A, "x": [1, 2]}), A.tolist(), "also holds x (1 × 2)"),
        (cards("(3I2)", " 1 2 3", rest=cards("(3I2)", " 4 5 6")), [[1, 0], [2, 3]], "from line 8"),
    ],
    ids=lambda _: "",
)
def test_what_was_assumed_is_reported(data, matrix, note):
    assert read(data) == matrix
    assert note in " ".join(load_bytes(data, "file").notes)


@pytest.mark.parametrize(("b", "entry"), [("  30  50", 3), ("   3   5", 0.3)])
def test_a_stored_solution_tells_whether_a_point_is_implied(b, entry):
    lines = cards("(3F4.1)             (3F4.1)", "   3   1   4").splitlines()
    lines[4:4] = [f"{'F X':14}{1:14}{0:14}"]
    assert read("\n".join([*lines, b, "  10  10", ""]))[0][0] == entry


@pytest.mark.parametrize("tag", [2, 9], ids=["as bytes", "as MATLAB tags them"])
def test_a_stored_false_is_zero(tag):
    S = sp.csc_array(([True, False, True], [0, 1, 1], [0, 2, 3]))
    data = matlab({"A": S})
    assert data.endswith(b"\2\0\3\0\1\0\1\0")
    assert read(data[:-8] + bytes([tag]) + data[-7:]) == [[1, 0], [0, 1]]


def test_octave_gives_a_sparse_logical_matrix_a_dense_class():
    data = matlab({"A": sp.csc_array([[0.0, 1], [1, 1]])})
    assert data[144:146] == b"\5\0"
    assert read(data[:144] + b"\x09\2" + data[146:]) == [[0, 1], [1, 1]]


def test_a_sparse_right_hand_side_in_harwell_boeing():
    lines = cards("(3F6.1)             (3F6.1)", "1500.0  -2.5   4.0").splitlines()
    lines[4:4] = [f"{'M':14}{1:14}{1:14}"]
    assert load_bytes("\n".join([*lines, "12", "2", "   7.0", ""]), "file").b.tolist() == [0, 7]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (REAL + ENTRIES.replace("1500", "1,5"), "Line 3 has “1,5”.*decimal mark"),
        (REAL + ENTRIES.replace("-2.5", "nan"), "Line 4 has “nan”.*finite"),
        (REAL + ENTRIES.replace("2 1 -", "3 1 -"), "Line 4 has the row index “3”.* 1 to 2"),
        (REAL + ENTRIES.replace("1 1 1", "1 0 1"), "Line 3 has the column index “0”"),
        (REAL + ENTRIES.replace("1 1 1", "1.5 1 1"), "Line 3 has the row index “1.5”"),
        (REAL + ENTRIES.replace("1500", "1 2"), "Line 3 has 4 numbers .* 3"),
        (REAL + ENTRIES + "1 2 3\n", "Line 6 is past the 3 entries"),
        (REAL + ENTRIES[:-6], "cut short: it ends at line 4, after 2 of its 3 entries"),
        (REAL.replace("coordinate", "array") + "2 2\n1 2\n3 4\n", "Line 3 has 2 numbers"),
        (REAL + "2 2\n", "Line 2 should count the rows, columns, entries"),
        (REAL + "0 0 0\n", "no rows or no columns"),
        (REAL, "before the size"),
        (REAL.replace("real", "quaternion") + ENTRIES, "Line 1 has “quaternion”"),
        ("%%MatrixMarket matirx\n" + ENTRIES, "Line 1 has “matirx”"),
        (REAL.replace("Market", "Markt") + ENTRIES, "Line 1 should begin with %%MatrixMarket"),
        ("%%MatrixMarket\n" + ENTRIES, "Line 1 has"),
        (REAL + "1 1 2\n1 1 1e308\n1 1 1e308\n", "row 1, column 1 is infinite"),
        (SYMMETRIC + "2 3 0\n", "symmetric, but it is 2 × 3"),
        (SYMMETRIC + "2 2 2\n2 1 5\n1 2 6\n", "both triangles are given and disagree"),
        (cards("(3F6.1)", "1500.0   NaN   4.0"), "Line 7 has “NAN”.*finite"),
        (cards("(3F6.1)", "1500.0******   4.0"), r"Line 7 has “\*+”"),
        (cards("(3F6.1)", "1500.0  -2.5"), "Line 7 has fewer than the 3 numbers"),
        (cards("(3F6.1)", "1500.0  -2.5   4.0")[:-3], "cut short at line 7"),
        (cards("(999(999(999F6.1)))", ""), "Line 4 has the unknown Fortran format"),
        (cards("(3A6)", ""), "Line 4 has the unknown Fortran format"),
        (cards("(3I2)", " 1 2 3").replace("\n122\n", "\n132\n"), "Line 6 has the row index 3"),
        (cards("(3I2)", " 1 2 3").replace("\n134\n", "\n154\n"), r"pointers .*\(line 5\)"),
        (matlab({"A": [[1, 2], [np.nan, 4]]}), "row 2, column 1 is NaN"),
        (matlab({"A": A, "b": [1, np.inf]}), "Entry 2 of b is infinite"),
        (octave(A).replace(b"# rows: 2\n", b""), "line 4 lacks “# rows:”"),
        (matlab({"title": "text"}), "holds no matrix"),
        (written(np.save, np.ones((2, 2, 2))), "3 dimensions"),
        (written(np.save, np.array(["a"])), "is text, not a matrix"),
        (tar({"m/m.mtx": (REAL + "2 2\n").encode(), "m/m_b.mtx": b"1\n2"}), "In “m.mtx”: Line 2"),
        (tar({"README": b"Hello"}), "holds no matrix"),
        (gzip.compress(matrix_market(A))[:-6], "cut short"),
        (zipped({"[Content_Types].xml": b"<a/>"}), "spreadsheet.*CSV"),
        (b"<!DOCTYPE html><p>404</p>", "web page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (b"\x89PNG\r\n\x1a\n", "picture"),
        (bytes(range(256)), "none of the known formats"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_refusals_name_the_cause(data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_nothing_is_unpickled(tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "sprung").touch, ()

    trap = np.array([Trap()])
    for data in (written(np.save, trap), written(np.savez, A=trap), pickle.dumps(trap)):
        with pytest.raises(InputError, match=r"pickle.*never loaded"):
            read(data)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("write", [matlab, matlab_hdf5, lambda v: written(np.savez, **v)])
def test_several_matrices_are_listed_and_taken_by_name(write):
    data = write({"A": A, "M": np.eye(3), "b": np.ones((3, 1))})
    for name in (None, "N"):
        with pytest.raises(SeveralMatricesError, match=r"A \(2 × 2\), M \(3 × 3\)") as caught:
            read(data, name)
        assert [choice.name for choice in caught.value.choices][:2] == ["A", "M"]
    assert read(data, "A") == A.tolist()
    assert load_bytes(data, "file", "M").b.tolist() == [1, 1, 1]
    assert load_vector_bytes(data)[0].tolist() == [1, 1, 1]


def test_an_archive_pairs_each_matrix_with_its_own_b():
    files = {"p.csv": b"1,2\n3,4", "p_b.csv": b"5\n6", "q.csv": b"2,0\n0,2", "q_b.csv": b"7\n8"}
    assert load_bytes(zipped(files), "file", "q").b.tolist() == [7, 8]


def test_a_name_from_a_file_is_made_printable():
    data = zipped({"\x1b[2J.csv": b"1,2\n3,4", "q.csv": b"2,0\n0,2"})
    assert read(data, "?[2J") == [[1, 2], [3, 4]]


@pytest.mark.parametrize("write", [matlab, matlab_hdf5])
def test_matrices_in_a_cell_array(write):
    cells = np.empty(3, object)
    cells[:] = [np.eye(3), A, sp.csc_array(2 * A)]
    assert read(write({"C": cells}), "C{2}") == A.tolist()
    assert read(write({"C": cells}), "C{3}") == (2 * A).tolist()


@pytest.mark.parametrize(
    "parts",
    [
        {"data": [1, 4, 3], "coords": [[0, 0, 1], [0, 1, 0]]},
        {"data": [1, 4, 3], "indices": [0, 1, 0], "indptr": [0, 2, 3], "compressed_axes": [0]},
        {"data": [1, 3, 4], "indices": [0, 1, 0], "indptr": [0, 2, 3], "compressed_axes": [1]},
    ],
)
def test_files_of_the_package_sparse(parts):
    def saved(fill):
        return writers.written(np.savez, shape=(2, 2), fill_value=fill, **parts)

    assert load_bytes(saved(0), "file").A.toarray().tolist() == [[1, 4], [3, 0]]
    with pytest.raises(InputError, match="fill value other than 0"):
        load_bytes(saved(1), "file")


def test_octaves_text_may_state_single_precision():
    text = "# name: A\n# type: float matrix\n# rows: 1\n# columns: 2\n 0.100000001 2\n"
    A = load_bytes(text, "file").A
    assert (A[0, 0], precision_of(A)) == (float(np.float32(0.1)), np.finfo(np.float32).eps)


@pytest.mark.parametrize("dtype", ["f4", "c8", "f8", "i2"])
def test_single_precision_reaches_the_solver(dtype):
    A = np.array([[1, 2], [3, 5]], dtype)
    S = sp.csr_array(A)
    for data in (
        writers.written(np.save, A),
        writers.written(sp.save_npz, S),
        writers.written(np.savez, data=S.data, indices=S.indices, indptr=S.indptr),
        writers.matlab({"A": A}),
    ):
        problem = load_bytes(data, "file")
        assert problem.A.dtype in (np.float64, np.complex128)
        assert precision_of(problem.A) == precision_of(problem.transposed().A) == precision_of(A)
