"""The one rule: what bears on the matrix is used, named in a note, or the cause of a refusal."""

import re

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from kaczlab import InputError
from kaczlab.problems.loading import load_bytes
from tests.problems import writers

ENTRIES = st.integers(0, 3) | st.integers(-99, 99).map(lambda k: k / 4)
MATRICES = arrays(
    float,
    array_shapes(min_dims=2, max_dims=2, min_side=2, max_side=4),
    elements=ENTRIES,
    fill=st.nothing(),
)
WORDS = st.sampled_from(["inv", "diag", "cumsum", "np.tril", "Transpose", "half", "sqrtm", "my_f"])
NUMBER = re.compile(r"(?<![\w.'])\d+(?:\.\d+)?(?![\w.])")


def typed(A, between=" ", end="; "):
    return end.join(between.join(f"{a:g}" for a in row) for row in np.atleast_2d(A))


def latex(A):
    return r"\begin{bmatrix}" + typed(A, " & ", r" \\ ") + r"\end{bmatrix}"


def entries(A, line):
    return "".join(line.format(i + 1, j + 1, a) for (i, j), a in np.ndenumerate(A))


LITERALS = [lambda A: f"[{typed(A)}]", lambda A: repr(A), lambda A: str(A.tolist()), latex]
TEXTS = {
    "table": lambda A: typed(A, ",", "\n"),
    "frame": lambda A: str(pd.DataFrame(A).add_prefix("c").rename(lambda k: "uvwx"[k])),
    "triplets": lambda A: "i j x\n" + entries(A + 100, "{} {} {}\n"),
    "listing": lambda A: entries(A + 100, "   ({},{})   {}\n"),
    "printout": lambda A: (
        "A =\n\n" + typed(A, "  ", "\n") + "\n\nb =\n\n" + typed(A[:, :1], end="\n")
    ),
    "program": lambda A: f"A = 2 * [{typed(A + 100)}];\nb = [{typed(A[:, 0])}];",
    "latex": lambda A: f"$A = {latex(A)}$, $b = {latex(A[:, :1])}$",
    "libsvm": lambda A: "".join(f"{b:g} 1:{a + 100:g}\n" for b, a in A[:, :2]),
    "matrix market": lambda A: writers.matrix_market(sp.coo_array(A + 100), precision=6).decode(),
}
CONTAINERS = {
    "mat": writers.matlab,
    "mat v7.3": writers.matlab_hdf5,
    "npz": lambda variables: writers.written(np.savez, **variables),
    "zip": lambda variables: writers.zipped(
        {f"{name}.npy.gz": writers.written(np.save, value) for name, value in variables.items()}
    ),
    "program": lambda variables: "\n".join(
        f"{name} = {np.asarray(value).tolist()!r}" for name, value in variables.items()
    ),
}


def outcome(data):
    """A, b, and all that the user is told."""
    try:
        problem = load_bytes(data, "file")
    except InputError as error:
        return None, None, str(error)
    b = None if problem.b is None else problem.b.tolist()
    return problem.A.toarray().tolist(), b, " ".join(problem.notes)


@pytest.mark.slow
@pytest.mark.parametrize("kind", TEXTS)
@given(MATRICES, st.integers(0, 999))
@settings(max_examples=15)
def test_every_number_of_a_text_counts(kind, A, at):
    text = TEXTS[kind](A)
    numbers = list(NUMBER.finditer(text))
    found = numbers[at % len(numbers)]
    before = outcome(text)
    assert before[0] is not None
    assert outcome(text[: found.start()] + "77" + text[found.end() :]) != before


@pytest.mark.slow
@pytest.mark.parametrize("kind", TEXTS)
@given(
    MATRICES,
    st.integers(0, 999),
    st.sampled_from(["\n{}\n", " {}", ",{}"]),
    st.sampled_from(["77", "77 78", "scale 77", "77 78 79"]),
)
@settings(max_examples=15)
def test_nothing_can_be_added_to_a_text_unseen(kind, A, at, place, addition):
    text = TEXTS[kind](A)
    ends = [found.start() for found in re.finditer(r"(?m)(?<!%)$", text) if found.start()]
    end = ends[at % len(ends)]
    assert outcome(text[:end] + place.format(addition) + text[end:]) != outcome(text)


@given(
    MATRICES,
    st.sampled_from(LITERALS),
    WORDS,
    st.sampled_from(
        [
            "{0}({1})",
            "A = {0}({1})",
            "{1}.{0}()",
            "A = {1} * {0}",
            "A = {1}\nA = {0}(A)",
            "{0} * {1}",
        ]
    ),
)
def test_what_is_done_to_a_literal_is_named(A, write, word, form):
    assert word.split(".")[-1] in outcome(form.format(word, write(A)))[2]


@pytest.mark.parametrize("kind", CONTAINERS)
@given(MATRICES, st.sampled_from([np.ones((2, 2, 2)), np.ones((0, 0)), "words"]))
@settings(max_examples=10)
def test_nothing_takes_the_place_of_an_a_that_is_no_matrix(kind, M, A):
    found, _, told = outcome(CONTAINERS[kind]({"b": M[:, 0], "A": A, "M": M}))
    assert found is None
    assert not told.startswith("The file holds several")


@pytest.mark.parametrize("kind", CONTAINERS)
@given(
    MATRICES,
    st.sampled_from(["A", "A_run", "K", "X_train"]),
    st.lists(
        st.sampled_from(["b", "b_run", "rhs", "y_train", "load", "x0"]), unique=True, max_size=3
    ),
    st.integers(2, 4),
)
@settings(max_examples=15)
def test_every_vector_is_b_or_is_named(kind, A, name, others, length):
    vectors = {other: np.arange(length) + 10.0 * k for k, other in enumerate(others)}
    found, b, told = outcome(CONTAINERS[kind]({name: A} | vectors))
    assert found in (None, A.tolist())
    for other, vector in vectors.items():
        assert vector.tolist() == b or re.search(rf"\b{other} \(", told)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("A_run", "b_run"),
        ("A2", "b2"),
        ("Aeq", "beq"),
        ("run_A", "run_b"),
        ("X_train", "y_train"),
        ("matrix", "rhs"),
    ],
)
def test_b_goes_with_the_matrix_of_its_name(a, b):
    data = writers.matlab({a: np.eye(2), b: [1, 2], "b_other": [3, 4], "x": [5, 6]})
    assert outcome(data)[:2] == ([[1, 0], [0, 1]], [1, 2])


@pytest.mark.parametrize("names", [("A.txt", "b.txt"), ("K.dat", "load.dat"), ("m.csv", "y.csv")])
def test_a_vector_does_not_take_the_place_of_a_broken_member(names):
    found, _, told = outcome(
        writers.zipped(dict(zip(names, [b"1 2 3\n4 5\n6", b"1\n2"], strict=True)))
    )
    assert found is None
    assert f"In “{names[0]}”: Line 2" in told


def test_b_beside_a_saved_sparse_matrix_is_taken():
    S = sp.csr_array(np.eye(2))
    parts = {"data": S.data, "indices": S.indices, "indptr": S.indptr, "shape": S.shape}
    for more in ({}, {"format": "csr"}):
        assert outcome(writers.written(np.savez, **parts, **more, b=[1, 2]))[1] == [1, 2]
