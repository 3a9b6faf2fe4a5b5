"""Programs, LaTeX and printouts. What would have to be evaluated is refused."""

import json

import numpy as np
import pandas as pd
import pytest

from kaczlab import InputError
from kaczlab.problems.loading import load_bytes, load_vector_bytes

A = [[0.5, -2], [3, 4]]
BODY = r"\frac{1}{2} & -2 \\ 3 & 4"
MATRIX = rf"\begin{{bmatrix}} {BODY} \end{{bmatrix}}"
COLUMN = r"\begin{bmatrix} 5 \\ 6 \end{bmatrix}"
FRAME = pd.DataFrame(A, columns=["first one", "y"])


def read(text):
    return load_bytes(text, "text").A.toarray().tolist()


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"{left}{MATRIX}{right}"
            for left, right in [("$$", "$$"), (r"\[", r".\]"), (r"\(", r"\)")]
        ),
        f"\\begin{{equation*}}\n\\mathbf{{A}}_1 := {MATRIX} % ours\n\\label{{a}}\\end{{equation*}}",
        rf"Let $A = {MATRIX} \in \mathbb{{R}}^{{2 \times 2}}$ be given.",
        rf"\left( \begin{{array}}{{r@{{\,}}r}} {BODY} \\ \end{{array}} \right)",
        r"\left[\begin{matrix}\frac{1}{2} & - 2\\3 & 4\end{matrix}\right]",
        r"\begin{pmatrix*}[r] \tfrac12 & \dfrac{-4}{2} \\[2pt] \phantom{-}3 & 4{,}0 \end{pmatrix*}",
        r"\begin{pmatrix} 5 \cdot 10^{-1} & 3 \\ -2 & \mathbf{4} \end{pmatrix}^{\mathsf{T}}",
        r"-\frac{1}{2} \begin{pmatrix} -1 & 4 \\ -6 & -8 \end{pmatrix}",
        r"\pmatrix{0.5 & -2 \cr 3 & 4}",
        "\\begin{tabular}{lrr}\n & u & v \\\\\n0 & $0.5$ & -2 \\\\\n1 & 3 & 4\\end{tabular}",
        # SymPy, Mathematica, Maple, Maxima, Sage, and MATLAB's symbolic toolbox
        "Matrix([\n[1/2, -2],\n[  3,  4]])",
        "sp.Matrix(2, 2, [Rational(1, 2), -2, 3, 4])",
        "⎡1/2  -2⎤\n⎢       ⎥\n⎣ 3   4 ⎦",
        "Out[3]//MatrixForm= {{5.`*^-1, -2}, {3, 4}}",
        "MatrixForm[{{1/2, -2}, {3, 4}}]",
        "A := Matrix(2, 2, [[1/2, -2], [3, 4]], datatype = anything, shape = []);",
        "(%o1) matrix([1/2,-2],[3,4])",
        "sage: matrix(QQ, [[1/2, -2], [3, 4]])\n[1/2  -2]\n[  3   4]",
        "A =\n \n[1/2, -2]\n[  3,  4]\n \n",
        # Python, R, Julia and C
        str([list(row) for row in np.array(A)]),
        "[(0.5, -2), (3, 4)]",
        "np.matrix('0.5 -2; 3 4')",
        "np.array([0.5, -2,\n 3, 4], float).reshape((2, 2))",
        ">>> A = np.array([[0.5, -2],\n...  [3, 4]])\n>>> A\narray([[0.5, -2.],\n       [3., 4.]])",
        "0.5 * [1 -4; 6 8]",
        "reshape([0.5 3 -2 4], 2, 2)",
        "A <- matrix(c(0.5, -2, 3, 4), ncol = 2, byrow = TRUE)",
        "matrix(c(0.5, 3, -2, 4), 2)",
        "cbind(c(0.5, 3), c(-2, 4))",
        "structure(c(0.5, 3, -2, 4), dim = c(2L, 2L))",
        "Float64[1//2 -2; 3 4]",
        "julia> inv(B)\n2×2 Matrix{Rational{Int64}}:\n 1//2  -2\n  3     4",
        "double A[2][2] = {{0.5, -2}, {3, 4}}; // ours",
        "A = 0.5 -2\n    3 4",
        # Frames of pandas, R and polars
        str(FRAME),
        str(FRAME.set_axis([7, 3]).rename_axis("key")),
        str(FRAME.set_axis(["u", "v"]).set_axis([2019, 2020], axis=1)),
        str(FRAME.set_axis(pd.date_range("2024", periods=2))),
        str(FRAME.set_axis(["x", "y"], axis=1)).lstrip(),
        FRAME.to_string(show_dimensions=True),
        FRAME.to_string(line_width=15),
        "   V1 V2 kind\n1 0.5 -2  old\n2 3.0  4  new",
        "    a\nu 0.5\nv 3.0\n   b\nu -2\nv  4",
        "# A tibble: 2 × 2\n      a     b\n  <dbl> <dbl>\n1   0.5    -2\n2   3       4",
        "shape: (2, 2)\n┌───┬───┐\n│ a ┆ b │\n╞═══╪═══╡\n│ .5 ┆ -2 │\n│ 3 ┆ 4 │\n└───┴───┘",
    ],
)
def test_notations(text):
    assert read(text) == A


@pytest.mark.parametrize(
    "text",
    [
        "Matrix([[2 + I/2, -3*I/4]])",
        "{{2 + (1/2)*I, -3/4 I}}",
        "[2 + 1i/2, -3*1i/4]",
        r"\begin{matrix}2 + \frac{i}{2} & - \frac{3 i}{4}\end{matrix}",
        r"\begin{matrix}2 - \frac12 \mathrm{i} \\ 0.75i\end{matrix}^H",
    ],
)
def test_complex_fractions(text):
    assert read(text) == [[2 + 0.5j, -0.75j]]


def test_r_prints_a_dot_for_zero():
    title = '2 x 3 sparse Matrix of class "dgCMatrix"\n'
    for rows in ("    \n[1,] 1 . 2\n[2,] . 3 .", "  a b c\nu 1 . 2\nv . 3 ."):
        assert read(title + rows) == [[1, 0, 2], [0, 3, 0]]


@pytest.mark.parametrize(
    "text",
    [
        "A = [0.5 -2; 3 4]; b = [5; 6];\nx = A \\ b",
        "Let A = [0.5 -2; 3 4] and b = [5 6]'.",
        "import numpy as np\nb = np.array([5,\n 6])\nA = np.array([[0.5, -2], [3, 4]])\nprint(A)",
        "A <- rbind(c(0.5, -2), c(3, 4))\nb <- c(5, 6)",
        "A:\n- [0.5, -2]\n- [3, 4]\nb: [5, 6]\n",
        json.dumps({"title": "ours", "A": A, "b": [5, 6]}),
        json.dumps({"A": A, "b": [5, 6]}, indent=1),
        ">> A, b\nA =\n\n 0.5 -2\n 3 4\n\nb =\n\n 5\n 6\n",
        "Matrix A:\n0.5,-2\n3,4\nVector b:\n5,6\n",
        rf"\begin{{align}} A &= {MATRIX}, \\ \vec b &= {COLUMN} \end{{align}}",
        rf"{MATRIX} \begin{{pmatrix}} x \\ y \end{{pmatrix}} = {COLUMN}",
        r"\left[\begin{array}{cc|c} 0.5 & -2 & 5 \\ 3 & 4 & 6 \end{array}\right]",
    ],
)
def test_a_text_may_hold_b_as_well(text):
    problem = load_bytes(text, "text")
    assert (problem.A.toarray().tolist(), problem.b.tolist()) == (A, [5, 6])
    assert load_vector_bytes(text)[0].tolist() == [5, 6]


def test_a_printed_series_is_a_right_hand_side():
    assert load_vector_bytes(str(pd.Series([5, 6], name="b")))[0].tolist() == [5, 6]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A = eye(3)", "applies “eye”"),
        ("np.linalg.inv(np.array([[1, 2], [3, 4]]))", "applies “np.linalg.inv”"),
        ("Inverse[{{1, 2}, {3, 4}}]", "applies “Inverse”"),
        ("A = diag([1 2]);\nb = [1; 2];", "applies “diag”"),
        ("M = [1 2; 3 4];\nA = M * M", "Line 2 goes on with “\\* M”"),
        ("A = [1 2; 3 4];\nfor k = 1:2, A(k, k) = 0; end", "Line 2 changes A"),
        ("A = np.array([[1, 2], [3, 4]])\nA *= 2", "Line 2 changes A"),
        ("A <- rbind(c(1, 2), c(3, 4))\ndiag(A) <- 0", "Line 2 changes A"),
        ("A = [[1, 2], [3, 4]]\nA.append([5, 6])", "Line 2 changes A"),
        ("[1/2i 3]", "“1/2i”, which is not a number"),
        ("1 ./ [1 2; 3 4]", "goes on with"),
        ("np.array([[1.5, 2]], dtype=int)", "converts its numbers to int"),
        ("np.array([[1, 2]], ndmin=3)", "arguments that do not fit"),
        ("matrix(c(1, 2, 3), nrow = 2)", "arguments that do not fit"),
        ("np.array([1, 2, 3]).reshape(2, 2)", "too few or too many"),
        ("Matrix([[sqrt(2), 1]])", "“sqrt\\(2\\)”.*nothing is evaluated"),
        ("[__import__('os').getpid(), 1; 2, 3]", "not a number"),
        ("[[1; 2], [3; 4]]", "joins blocks"),
        ("[1 2; 3 4]\n5 6", "Line 2 has numbers outside"),
        ("⎡   ⅈ⎤\n⎢1  ─⎥\n⎣   2⎦", "drawn over several lines"),
        ("(" * 99 + "[1]" + ")" * 99, "nests too many"),
        (MATRIX + "^{-1}", "nothing is evaluated"),
        (r"\text{inv}" + MATRIX, "inv.*nothing is evaluated"),
        (r"\det\left(" + MATRIX + r"\right)", "det.*nothing is evaluated"),
        (f"{MATRIX} + {MATRIX}", "nothing is evaluated"),
        (r"\begin{matrix} 2\frac{1}{2} \end{matrix}", "not a number"),
        (r"\begin{matrix} 1 2 \\ 3 4 \end{matrix}", "“1 2”, which is not a number"),
        ("\\begin{matrix} 1 & 2 \\\\\n \\vdots & 2 \\end{matrix}", "Line 2 .* not printed"),
        (r"\begin{bmatrix} 1 & 2", "never ends"),
        (str(pd.DataFrame(np.ones((99, 2)))), "not printed"),
        ("# A tibble: 20 × 1\n      a\n1     1\n2     3\n# 18 more rows", "states 20 × 1"),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4", "states 3 × 2, but 2 × 2"),
        ("T(:,:,1) =\n 1 2\nT(:,:,2) =\n 3 4", "slice of an array"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(1,2) (0,-1)\n(3,0) (4,1)", [[1 + 2j, -1j], [3, 4 + 1j]]),
        ("1 2\n( 1.5D+00 , -2.0 )  (+3.0,+4.0)", [[1.5 - 2j, 3 + 4j]]),
        ("(1,1) 4, (1,2) -1\n(2,2) 3", [[4, -1], [0, 3]]),
        ("4\n1 1 4\n2 3 5\n1 2 6\n2 1 7", [[4, 6, 0], [7, 0, 5]]),
        ("T = [1 1 4; 2 3 5];\nL = sparse(T(:,1), T(:,2), T(:,3), 2, 3);", [[4, 0, 0], [0, 0, 5]]),
        ("T = np.array([[0, 1, 4]])\ncoo_array((T[:, 2], (T[:, 0], T[:, 1])))", [[0, 4]]),
        ('{"A": [[1, 2]]}\n{"b": [3]}', [[1, 2]]),
    ],
)
def test_lists_of_entries_and_complex_pairs(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T = [0 0 4; 1 2 5];\nL = sparse(T(:,1) + 1, T(:,2) + 1, T(:,3));", "calls “sparse”"),
        ("3\n1 1 4\n2 3 5", "does not fit 2 such lines"),
        ("* a model\nNAME  M\nROWS\n N  COST\n L  R1\nCOLUMNS\n X R1 1\n", "MPS.*save"),
        ("Minimize\n obj: 2 x + y\nSubject To\n c1: x + y >= 1\nEnd\n", "LP.*save"),
    ],
)
def test_a_table_of_parts_is_never_taken_for_the_matrix(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_several_columns_of_indices_get_a_note():
    stiffness = "1,1, 1,1, 8.\n1,2, 1,1, -2.\n1,2, 1,2, 8.\n"
    assert "look like indices" in load_bytes(stiffness, "text").notes[0]
    assert not load_bytes("1 2 3 4 5\n2 3 4 5 6\n0 1 0 1 2", "text").notes
