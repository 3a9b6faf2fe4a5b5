"""What is written comes back, to the last bit, from every reader of ours."""

import bz2
import gzip
import io
import lzma

import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from kaczlab import InputError
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from kaczlab.problems.writing import SUFFIXES, vector_bytes
from tests.problems import writers

REALS = st.floats(-1e300, 1e300) | st.just(0.0)
COMPLEX = st.builds(complex, REALS, REALS)
SHAPES = array_shapes(min_dims=2, max_dims=2, max_side=12)
SQUARES = st.integers(1, 6).map(lambda n: (n, n))
MIRRORS = {
    "symmetric": np.transpose,
    "skew-symmetric": lambda L: -L.T,
    "hermitian": lambda L: L.T.conj(),
}


def matrices(shapes=SHAPES):
    return arrays(float, shapes, elements=REALS) | arrays(complex, shapes, elements=COMPLEX)


def same(data, A):
    return np.array_equal(load_bytes(data, "file").A.toarray(), A)


@pytest.mark.slow
@pytest.mark.parametrize("name", writers.FORMATS)
@given(matrices())
@settings(max_examples=15)
def test_every_format(name, A):
    assert same(writers.FORMATS[name](A), A)


@pytest.mark.slow
@given(arrays(float, SHAPES, elements=REALS), st.sampled_from([";", "\t", " "]))
def test_decimal_commas(A, delimiter):
    A = np.vstack([A, np.full(A.shape[1], 0.5)])  # 1,234 alone could be thousands
    assume(A.shape[1] > 1)
    assert same(writers.table(A, delimiter, ","), A)


@given(matrices(SQUARES), st.sampled_from(list(MIRRORS)))
def test_one_triangle_gives_the_whole_matrix(square, symmetry):
    assume(symmetry != "hermitian" or np.iscomplexobj(square))
    lower = np.tril(square, -1)
    diagonal = np.diag(square.diagonal().real * (symmetry != "skew-symmetric"))
    A = lower + diagonal + MIRRORS[symmetry](lower)
    structure = {"symmetric": "S", "skew-symmetric": "Z", "hermitian": "H"}[symmetry]
    assert same(writers.harwell_boeing(np.tril(A), structure=structure), A)
    assert same(writers.harwell_boeing(np.triu(A), structure=structure), A)
    assert same(writers.matrix_market(sp.coo_array(A), symmetry=symmetry), A)
    assert same(writers.matrix_market(A, symmetry=symmetry), A)


@given(matrices(), st.integers(1, 3))
@settings(max_examples=15)
def test_b_comes_with_its_matrix(A, per_line):
    b = A[:, 0]
    for data in (
        writers.harwell_boeing(A, b, per_line=per_line),
        writers.matlab({"b": b, "A": A}),
        writers.matlab({"A": A, "b": sp.csc_array(b[:, None])}, format="4"),
        writers.matlab_hdf5({"Problem/A": A, "Problem/b": b[:, None]}),
        writers.written(np.savez, A=A, b=b),
        writers.tar({"m/m_b.mtx": vector_bytes(b, ".mtx"), "m/m.mtx": writers.matrix_market(A)}),
    ):
        assert same(data, A)
        assert np.array_equal(load_bytes(data, "file").b, b)


@given(matrices(array_shapes(max_dims=1, max_side=12)))
def test_a_written_x_reads_back_here_and_elsewhere(x):
    others = {
        ".mtx": lambda file: scipy.io.mmread(file).ravel(),
        ".npy": np.load,
        ".csv": lambda file: np.loadtxt(file, x.dtype, ndmin=1),
    }
    for suffix in SUFFIXES:
        data = vector_bytes(x, suffix)
        assert np.array_equal(load_vector_bytes(data)[0], x)
        assert np.array_equal(others[suffix](io.BytesIO(data)), x)


def test_x_has_three_formats():
    with pytest.raises(InputError, match=r"\.mtx, \.npy, \.csv, not as '\.xlsx'"):
        vector_bytes(np.ones(2), ".xlsx")


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_any_format_may_be_compressed(compress):
    A = np.array([[1.5, 0, -2], [0, 4, 8]])
    for name, write in writers.FORMATS.items():
        assert same(compress(write(A)), A), name


@pytest.mark.slow
def test_files_that_span_many_blocks():
    A = np.random.default_rng(0).standard_normal((400, 60))
    for name, write in writers.FORMATS.items():
        assert same(write(A), A), name
