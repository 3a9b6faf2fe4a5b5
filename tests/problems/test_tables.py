"""Tables as spreadsheets, pandas, R, Octave and NumPy write them, and as people type them."""

import io

import numpy as np
import pandas as pd
import pytest

from kaczlab import InputError
from kaczlab.problems.loading import load_bytes, load_vector_bytes

CLEAN = [[1.5, -2, 0], [4, 0.25, -6000]]
CSV = "1.5,-2,0\n4,0.25,-6000\n"
SMALL = [[1, 2], [3, 4]]
COMPLEX = [[1 + 2j, -3.5j], [4, 5 - 0.5j]]


def read(data):
    return load_bytes(data, "table").A.toarray().tolist()


def notes(data):
    return " ".join(load_bytes(data, "table").notes)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, end):
    assert read(f"Größe,b,c\n{CSV}".replace("\n", end).encode(encoding)) == CLEAN


@pytest.mark.slow
@pytest.mark.parametrize(
    "text",
    [
        CSV.strip(),
        "1.5\t-2\t0\n4\t0.25\t-6000\n",
        "  1.5   -2  0\n\t4 \t .25  -6e3  \n",
        "1.5, -2, 0\n4, 0.25, -6000\n",
        "1.5;-2;0\n4;0.25;-6000\n",
        "1,5;-2;0\n4;0,25;-6000\n",
        "1,5\t-2\t0\n4\t0,25\t-6E+03\n",
        "1,5 -2 0\n4 0,25 -6000\n",
        "1,500;-2,000;0,000\n4,000;0,250;-6000,000\n",
        "1,5;-2;0\n4;0,25;-6.000\n",
        "1,5;-2;0\n4;0,25;-6\u202f000,00\n",
        "1.5;-2;0\n4;0.25;-6'000\n",
        '1.5,-2,0\n4,0.25,"-6,000"\n',
        '"1,5",-2,0\n4,"0,25",-6000\n',
        '"1.5","-2","0"\n"4","0.25","-6000"\n',
        "1.5,−2,0\n4,0.25,–6000\n",
        "1.5\u00a0-2\u00a00\n+4\u00a02.5D-01\u00a0-6.0d+3\n",
        "3/2 -2 0\n4 1/4 -6000",
        "\n\n1.5,-2,0\n\n  \n4,0.25,-6000\n\n\n",
        ",,\n1.5,-2,0\n,,\n4,0.25,-6000\n,,\n",
        "1.5,-2,0,\n4,0.25,-6000,\n",
        ",,,,\n,,a,b,c\n,,1.5,-2,0\n,,4,0.25,-6000\n",
        "sep=;\n1,5;-2;0\n4;0,25;-6000\n",
        f"# made by savetxt\n% 2 3\n{CSV}# the end\n",
        "1.5 -2 0  # first\n4 0.25 -6000 % second\n",
        f"a,b,c\n{CSV}",
        f"Column 1,Column 2,Column 3\n{CSV}",
        f"i,j,k\n{CSV}",
        f"A =\n{CSV}",
        f"```csv\n{CSV}```\n",
        "１．５，－２，０\n４，０．２５，－６０００\n",
        f"x1,x2,x3\n{CSV}",
        f'"a, first","b; second",c\n{CSV}',
        f"My matrix\n\na,b,c\n{CSV}",
        f"Measured 2024-03-01,,\n{CSV}",
        f"[Results]\n{CSV}",
        f"[m],[s],[kg]\n{CSV}",
        f"2x3 matrix\n{CSV}",
        "Matrix 2 by 3\n1.5 -2 0\n4 0.25 -6000\n",
        "Table 1\n1.5 -2 0\n4 0.25 -6000\n",
        "Run number 7\n1.5 -2 0\n4 0.25 -6000\n",
        "2×3 Matrix{Float64}:\n 1.5  -2.0  0.0\n 4.0  0.25  -6000.0\n",
        "name,a,b,c\nfirst,1.5,-2,0\nsecond row,4,0.25,-6000\n",
        "first,1.5,-2,0\nsecond,4,0.25,-6000\n",
        "date,a,b,c\n2024-01-01,1.5,-2,0\n2024-01-02,4,0.25,-6000\n",
        "id,a,b,c\n1,1.5,-2,0\n2,4,0.25,-6000\n",
        "| a | b | c |\n|---|--:|:-:|\n| 1.5 | -2 | 0 |\n| 4 | 0.25 | -6000 |\n",
        "\x1b[32m1.5\x1b[0m,-2,0\n4,0.25,-6000\n",
        "a,b,c,remark\n1.5,-2,0,20 °C\n4,0.25,-6000,warm\n",
        f"1,t,t^2\n{CSV}",
        f"t^2,t,1\n{CSV}",
        f"a,b,c\nm,1/s,-\n{CSV}",
        f"a,b,c\n-,-,-\n{CSV}",
        f"t,u,v\n,[m],[1]\n{CSV}",
        f"a,b,c\n1,°C,10^3 kg\n{CSV}",
        f"a,b,c\n{CSV}\nSource: our own survey\n",
        "1.5,-2,0,setosa\n4,0.25,-6000,virginica\n",
        'a,b,c,remark\n1.5,-2,0,"so, so"\n4,0.25,-6000,\n',
        "a,remark,b,c,day\n1.5,,-2,0,2024-01-01\n4,check 2,0.25,-6000,2024-01-02\n",
        "land,2019,2020,2021\nDE,1.5,-2,0\nFR,4,0.25,-6000\n",
        "id,2019,2020,total\n1,1.5,-2,0\n2,4,0.25,-6000\n",
        "sample name,0.1,0.5,2\nu,1.5,-2,0\nv,4,0.25,-6000\n",
        "2 3\n1.5 -2 0\n4 0.25 -6000\n",
        "ARMA_MAT_TXT_FN008\n2 3\n1.5 -2 0\n4 0.25 -6000\n",
        "15*10^-1 -2 0\n4 ¼ -6×10³\n",
        # R: write.csv, write.csv2, write.table and its options, and print
        '"","V1","V2","V3"\n"1",1.5,-2,0\n"2",4,0.25,-6000\n',
        '"";"V1";"V2";"V3"\n"1";1,5;-2;0\n"2";4;0,25;-6000\n',
        '"V1" "V2" "V3"\n"1" 1.5 -2 0\n"2" 4 0.25 -6000\n',
        "V1 V2 V3\n1 1.5 -2 0\n2 4 0.25 -6000\n",
        "a\tb\tc\n1\t1.5\t-2\t0\n2\t4\t0.25\t-6000\n",
        '"1" 1.5 -2 0\n"2" 4 0.25 -6000\n',
        "     [,1]  [,2]  [,3]\n[1,]  1.5 -2.00     0\n[2,]  4.0  0.25 -6000\n",
        "     [,1]  [,2]\n[1,]  1.5 -2.00\n[2,]  4.0  0.25\n      [,3]\n[1,]     0\n[2,] -6000\n",
        "       a     b     c\n[1,] 1.5 -2.00     0\n[2,] 4.0  0.25 -6000\n",
        # Octave and MATLAB
        "A =\n\n   1.5000e+00  -2.0000e+00            0\n   4.0000e+00   2.5000e-01  -6e+03\n\n",
        ">> A\nA =\n\n   1.0e+03 *\n\n    0.0015   -0.0020  0\n    0.0040    0.00025   -6.0000\n",
        "A =\n\n Columns 1 and 2:\n\n  1.5 -2\n  4 0.25\n\n Column 3:\n\n  0\n  -6000\n\n>> ",
        "  Columns 1 through 2\n\n  1.5 -2\n  4 0.25\n\n  Column 3\n\n  0\n  -6000\n",
        "A = 2×3\n  1.5 -2 0\n  4 0.25 -6000\n",
        "A =\n\nCompressed Column Sparse (rows = 2, cols = 3, nnz = 5 [83%])\n\n"
        "  (1, 1) -> 1.5\n  (2, 1) -> 4\n  (1, 2) -> -2\n  (2, 2) -> 0.2500\n  (2, 3) -> -6000\n",
    ],
)
def test_a_table_in_any_dress_gives_the_clean_matrix(text):
    assert read(text) == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        "[1 2; 3 4]",
        "[1,2;3,4]",
        "A = [1, 2; 3, 4];  % typed",
        ">> A = [1 2\n3 4]",
        "A = [\n 1 2;\n 3 4;\n];",
        "A =\n[1 ...\n 2; 3 4]",
        "[1 3; 2 4]'",
        "[[1, 2], [3, 4]]",
        "[[1,2],[3,4]]",
        "[\n  [\n    1,\n    2\n  ],\n  [\n    3,\n    4\n  ]\n]",
        "np.array([[1, 3], [2, 4]]).T",
        "Out[3]: \narray([[1., 2.],\n       [3., 4.]], dtype=float32)",
        "tensor([[1., 2.],\n        [3., 4.]], dtype=torch.float64)",
        "[1 2]\n[3 4]",
        "{{1, 2}, {3, 4}}",
        "\\begin{bmatrix} 1 & 2 \\\\\n 3 & 4 \\end{bmatrix}",
        "1 2; 3 4",
        "1, 2; 3, 4",
        "1 2;\n3 4;\n",
        "1,2;\n3,4;\n",
        "1,2\n3,4",
        "My matrix\n[1 2; 3 4]",
    ],
)
def test_typed_matrices(text):
    assert read(text) == SMALL


@pytest.mark.parametrize(
    "text",
    [
        "[1+2i -3.5i; 4 5-0.5i]",
        "[1 + 2i, -3.5i; 4, 5 - 0.5i]",
        "1+2j,-3.5j\n4,5-0.5j\n",
        "A =\n\n   1.0000 + 2.0000i        0 - 3.5000i\n   4.0000 + 0i   5.0000 - 0.5000i\n",
        " 1.0+2.0im  0.0-3.5im\n 4.0+0.0im  5.0-0.5im",
        str(np.array(COMPLEX)),
        repr(np.array(COMPLEX)),
        str(COMPLEX),
        pd.DataFrame(COMPLEX).to_csv(),
    ],
)
def test_an_imaginary_part_is_never_dropped(text):
    assert read(text) == COMPLEX


def test_a_sign_next_to_its_number_begins_a_new_entry():
    assert read("[1 -2i; 3 +4i]") == [[1, -2j], [3, 4j]]
    assert read("[i 1-i; -j 2]") == [[1j, 1 - 1j], [-1j, 2]]


@pytest.mark.parametrize("shape", [(1, 30), (30, 1), (3, 30), (4, 4)])
@pytest.mark.parametrize("kind", [int, float, complex])
def test_what_numpy_prints_and_saves(shape, kind):
    rng = np.random.default_rng(0)
    A = rng.integers(-999, 999, shape) * {int: 1, float: 0.125, complex: 1}[kind]
    A = A + 0.25j * rng.integers(-99, 99, shape) if kind is complex else A
    saved = io.StringIO()
    np.savetxt(saved, A, header="a header")
    for text in (str(A), repr(A), str(A.tolist()), saved.getvalue()):
        assert read(text) == A.tolist(), text
    for text in (str(A.ravel()), repr(A.ravel())):
        assert load_vector_bytes(text)[0].tolist() == A.ravel().tolist()


@pytest.mark.parametrize("shape", [(2, 2), (5, 3), (3, 1), (1, 3), (70, 2)])
@pytest.mark.parametrize(
    "write",
    [
        lambda frame: frame.to_csv(),
        lambda frame: frame.to_csv(sep="\t"),
        lambda frame: frame.to_csv(sep=" "),
        lambda frame: frame.to_csv(sep=";", decimal=","),
        lambda frame: frame.to_csv(quoting=1),
        lambda frame: frame.to_csv(index_label="index"),
        lambda frame: frame.to_csv(header=False, index=False),
        lambda frame: frame.add_prefix("c").to_csv(),
        lambda frame: frame.add_prefix("c").to_csv(index=False),
        lambda frame: frame.add_prefix("r", axis=0).to_csv(),
        lambda frame: frame.set_axis(7 * frame.index + 3).to_csv(),
        lambda frame: frame.to_string(float_format=str),
        lambda frame: frame.add_prefix("c").to_string(float_format=str),
    ],
)
def test_what_pandas_writes(shape, write):
    A = np.random.default_rng(1).standard_normal(shape)
    assert read(write(pd.DataFrame(A))) == A.tolist()


@pytest.mark.parametrize("options", [{"index": False}, {"header": False}])
def test_the_numbers_that_pandas_adds_stand_out_among_floats(options):
    text = pd.DataFrame(CLEAN, dtype=float).to_csv(**options)
    assert read(text) == CLEAN
    assert "skipped" in notes(text)


@pytest.mark.parametrize(
    ("text", "matrix", "note"),
    [
        ("0,1,2\n3,4,5\n", [[0, 1, 2], [3, 4, 5]], "kept as a row"),
        ("0,5\n1,7\n2,8\n", [[0, 5], [1, 7], [2, 8]], "but was kept"),
        ("t,y\n1,5\n2,7\n3,8\n", [[1, 5], [2, 7], [3, 8]], "but was kept"),
        ("My matrix\n1 2 3\n2 5 6\n", [[1, 2, 3], [2, 5, 6]], "Line 1 was skipped"),
        ("1,5;2\n3;4\n", [[1.5, 2], [3, 4]], "decimal marks"),
        (",0,1\n0,1,2\n1,3,4\n", SMALL, "first column was skipped"),
        ("2019,2020\n1.5,2\n", [[2019, 2020], [1.5, 2]], "kept as a row"),
        ("u,400,450\nv,1.5,2\n", [[400, 450], [1.5, 2]], "kept as a row"),
        ("x,y,note\n1,2,good\n3,4,bad\n", SMALL, "Column 3 (“note”) was skipped"),
        ("x1,x2,b\n1,2,3\n4,5,6\n", [[1, 2, 3], [4, 5, 6]], "The column “b” was kept in A"),
        ("ARMA_MAT_TXT_IS004\n2 2\n1 2\n3 4\n", SMALL, "Line 2 was read as the size"),
        ("u,1,2\nv,3,1\nTotal,4,3\n", [[1, 2], [3, 1], [4, 3]], "as a total would be"),
        ("100 200; 300 400", [[100, 200], [300, 400]], ""),
        ("7", [[7]], ""),
    ],
)
def test_what_was_skipped_or_assumed_is_reported(text, matrix, note):
    assert read(text) == matrix
    assert note in notes(text)


def test_a_clean_file_has_no_notes():
    assert notes(CSV) == ""


def test_a_decimal_comma_may_first_appear_late():
    A = load_bytes("1;2\n" * 100_000 + "1,5;2\n", "table").A
    assert (A.shape, A[-1, 0]) == ((100_001, 2), 1.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (" \n\n", "no numbers"),
        ("[]", "no numbers"),
        ("Dear reader,\nhello", "no known format.*line 1"),
        ("1,2\n3\n", "Line 2 has a row of 1 number, .* have 2"),
        ("1,2\n3,4,5\n6,7,8\n", "Line 2 has a row of 3"),
        ("1,2,3\n4,,6\n", "Line 2 has an empty cell in column 2"),
        (",2,3\n4,5,6\n7,8,9\n", "Line 1 has an empty cell in column 1"),
        ("1,2,3\n,5,6\n,8,9\n", "Line 2 has an empty cell in column 1"),
        ("1,2,x\n4,5,6\n7,8,9\n", "Line 1 has “x”, which is not a number"),
        ("l,2,3\n4,5,6\n7,8,9\n", "Line 1 has “l”"),
        ("1,2,3\nx,5,6\n", "Line 2 has “x”"),
        ("1..5\n2\n3\n", "Line 1 has “1..5”"),
        ("1,2\n3,4\nTotal,6\n", "Line 3 has “Total”"),
        ("1,2\n3,1_0\n", "Line 2 has “1_0”"),
        ("a,b\n1,2\n3,NaN\n", "Line 3 has “NaN”.*finite"),
        ("NA,NA\n1,2\n", "Line 1 has “NA”.*finite"),
        ("#DIV/0!,2\n3,4\n5,6\n", "Line 1 has “#DIV/0!”"),
        ("1,2\n#N/A,4\n", "Line 2 has “#N/A”"),
        ("1,2\n#####,4\n", "Line 2 has “#####”"),
        ("1 2\n3 1e999\n", "Line 2 has “1e999”.*finite"),
        ("5%,2\n7%,4\n", "Line 1 has “5%”"),
        ("$5,2\n$7,4\n", "Line 1 has “\\$5”"),
        ("1,234\t5\n6\t7\n", "Line 1 has “1,234”, whose comma may mark decimals or thousands"),
        ("1,5;2\n3;4.5\n", "Line 2 has “4.5” among numbers with decimal commas"),
        ("1,2;3,4", "may be several rows or one with decimal commas"),
        ("[1,5 2,5; 3 4]", "decimal commas"),
        ("[1 2; 3]", "Line 1 has a row of 1"),
        ("[1 2; 3 4", "bracket is still open"),
        ("[1 2; 3 4] * 2", "goes on with “\\* 2”"),
        ("[1 - 2; 3 4 5]", "“-”, which is not a number"),
        ("(1,2), (3,4)", "no known format"),
        ("1 2 5 %\n3 4 6 %\n", "Line 1 has “%”"),
        (",1,2\n" * 70 + "5,3,4\n", "Line 71 begins left"),
        ("about 1.5\t-2\t3\n4\t5\t6\n", "Line 1 has “about"),
        ("b\nabout 0.4\n1.9\n2.8\n", "Line 2 has “about"),
        ("b\nn/a\n1.9\n2.8\n", "Line 2 has “n/a”"),
        ("b\n#DIV/0!\n1.9\n2.8\n", "Line 2 has “#DIV/0!”"),
        ("(5)\n1.9\n2.8\n", "Line 1 has “\\(5\\)”"),
        (",a,b\n0,1,\n1,3,\n", "Line 2 has an empty cell under “b”"),
        ("[1,,2]", "two commas"),
        ("[[[1]]]", "third level"),
        (str(np.ones((50, 50))), "entries that were not printed"),
        (str(np.ones(5000)), "entries that were not printed"),
        ("A =\n 1 2\n 3 4\nB =\n 3 4\n 5 6\n", "several matrices"),
        ("1,2\nsecond part\n3,4\n", "Line 2 has “second part” between two rows"),
        ("1,2\n3,4\n...\n", "entries that were not printed"),
        ("a,b\n1,sqrt(2)\n3,pi\n", "Line 2 has “sqrt.*nothing is evaluated"),
        ("a,b\n1,n/a\n3,n/a\n", "Line 2 has “n/a”"),
        ("1 2 | 5\n3 4 | 6\n", "Line 1 has “\\|”"),
        ("3 3\n1.5 2 3\n4 5 6\n", "If line 1 states the size, it does not fit"),
        ("ARMA_MAT_TXT_FN008\n3 2\n1 2\n3 4\n", "Line 2 states another size than 2 × 2"),
        (" Columns 1 and 2:\n 1 2\n Column 4:\n 3\n", "Line 3 goes on with column 4"),
        (" Columns 1 and 2:\n 1 2\n 3 4\n Column 3:\n 3\n", "some columns shorter"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-2\n3\n",
        "1.5 -2 3",
        "1.5,-2,3",
        "1,5;-2;3",
        "1,5\n-2\n3\n",
        "b\n1,5\n-2,0\n3,0\n",
        "[1.5; -2; 3]",
        "b = [1.5 -2 3]'",
        ",0\n0,1.5\n1,-2.0\n2,3.0\n",
        '"","x"\n"1",1.5\n"2",-2\n"3",3\n',
        "[1]  1.5 -2.0\n[3]  3.0\n",
        "b =\n\n   1.5000\n  -2.0000\n   3.0000\n",
    ],
)
def test_a_right_hand_side_is_a_row_or_a_column(text):
    assert load_vector_bytes(text)[0].tolist() == [1.5, -2, 3]


def test_a_matrix_is_no_right_hand_side():
    with pytest.raises(InputError, match="2 × 3 matrix, where b is one row or column"):
        load_vector_bytes(CSV)
