"""Files that other tools wrote give what their expected.csv says."""

import csv

import numpy as np
import pytest

import kaczlab
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from kaczlab.problems.readers.choosing import SeveralMatricesError

WITHOUT_FIGURES = {
    *("vector_array.mtx", "vector_coordinate.mtx", "lap_25.pse", "denserhs.rb"),
    *("v6_sparse.mat", "v7_sparse.mat", "v7.3_sparse.mat", "v7_array.mat", "v7.3_array.mat"),
}


def figures(A):
    entries = A.tocoo()
    weights = (entries.row + 1) / (entries.col + 1)
    return *A.shape, A.nnz, (entries.data.real + 2 * entries.data.imag) @ weights


def choices(path):
    with pytest.raises(SeveralMatricesError) as caught:
        kaczlab.load(path)
    assert all(choice.name in str(caught.value) for choice in caught.value.choices)
    return caught.value.choices


@pytest.mark.parametrize("folder", ["formats", "matrices"])
def test_every_file_gives_its_figures(shared, folder):
    with (shared / folder / "expected.csv").open() as file:
        rows = {row["file"]: row for row in csv.DictReader(file)}
    files = {path.name for path in (shared / folder).iterdir()} - {"expected.csv", "ssstats.csv"}
    assert files == rows.keys()
    for name in sorted(files - WITHOUT_FIGURES):
        expected = [float(rows[name][key]) for key in ("rows", "cols", "nonzeros", "checksum")]
        found = figures(kaczlab.load(shared / folder / name).A)
        assert found == pytest.approx(expected, rel=1e-10), name


@pytest.mark.parametrize("name", ["vector_array.mtx", "vector_coordinate.mtx"])
def test_a_vector_is_usable_as_b(shared, name):
    b = load_vector_bytes((shared / "formats" / name).read_bytes()).values
    assert b.tolist() == [101, 202, 0, 404]


def test_elemental_form_is_refused_by_name(shared):
    with pytest.raises(kaczlab.InputError, match="elemental form"):
        kaczlab.load(shared / "formats/lap_25.pse")


def test_right_hand_sides_alone_are_named_and_usable(shared):
    path = shared / "formats/denserhs.rb"
    with pytest.raises(kaczlab.InputError, match="right-hand sides only"):
        kaczlab.load(path)
    problem = load_bytes("1\n2\n3\n4\n5", "A").with_rhs(load_vector_bytes(path.read_bytes()))
    assert (problem.b.tolist(), problem.B.shape) == ([0, 0, 3, 4, 0], (5, 2))
    assert problem.notes == ("Of the 2 right-hand sides, the first was taken.",)


@pytest.mark.parametrize("name", ["v6_sparse", "v7.3_sparse", "v7.3_array"])
def test_every_version_of_matlab_offers_the_same_matrices(shared, name):
    from scipy.io import loadmat
    from scipy.sparse import csr_array

    path, v7 = (shared / f"formats/{stem}.mat" for stem in (name, "v7_" + name.split("_")[1]))
    assert choices(path) == choices(v7)
    reference = loadmat(v7, spmatrix=False)
    for choice in choices(path):
        for source in (path, v7):
            A = kaczlab.load(source, choice.name).A
            assert np.array_equal(A.toarray(), csr_array(reference[choice.name]).toarray())


def test_only_two_dimensional_arrays_are_offered(shared):
    offered = {choice.name: choice.shape for choice in choices(shared / "formats/v7_array.mat")}
    assert offered == {"a1x2": (1, 2), "a2x1": (2, 1), "a2x2": (2, 2)}


@pytest.mark.parametrize("name", ["illc1850.rra", "v7.3_HB_illc1850.mat"])
def test_b_is_the_same_in_every_format(shared, name):
    from scipy.io import loadmat

    stored = loadmat(shared / "matrices/illc1850.mat", simplify_cells=True, spmatrix=False)
    b = stored["Problem"]["b"]
    assert kaczlab.load(shared / "formats" / name).b == pytest.approx(b, rel=1e-12)


def test_b_comes_from_the_second_file_of_an_archive(shared):
    assert kaczlab.load(shared / "formats/well1033.tar.gz").b.shape == (1033,)


@pytest.mark.parametrize(
    ("name", "A"),
    {
        "stored_false.mat": [[1, 0, 0], [0, 1, 0]],
        "implied_point.rua": [[1.5, 0], [0, 2.5]],
        "triplets_header.csv": [[4, 0, 0], [0, 3, 0], [0, 0, 2], [7, 0, 0]],
        "no_banner.mtx": [[1.5, 0, 0, 0, 0], [0, 0, 2.5, 0, 0], [0, 0, 0, 0, -1], [0, 7, 0, 0, 0]],
        "armadillo.txt": [[1.5, 2], [3, 4], [5, 6.5]],
        "year_header.csv": [[1.5, 2], [3, 4.5]],
        "latex_dollars.txt": [[1, 2], [3, 4]],
        "latex_fraction.txt": [[1 / 3, 2], [3, 4]],
        "header_one_x.csv": [[1, 2, 4], [1, 3, 9], [1, 4, 16]],
        "text_column.csv": [[1, 2], [3, 4]],
        "float_field.mtx": [[1.5, 0], [0, 0]],
        "matlab_sparse.txt": [[4, 0, -1], [0, 3, 0]],
        "spconvert.m": [[4, 0], [0, 3]],
        "csr_parts.npz": [[4, 0, 1], [0, 3, 0]],
        "cell_v73.mat": [[1, 3], [2, 4]],  # HDF5 shows [1 2; 3 4], and MATLAB stores the transpose
        "zero_based.mtx": [[1.5, 0], [0, 2]],
        "libsvm.txt": [[0.5, 0, -2], [0, 1.5, 1]],
        "sparse_of_columns.m": [[4, 0, -1], [0, 3, 0]],
        "count_first.txt": [[4, 0, 0], [-1, 4, 0], [0, 0, 2]],
        "complex_pairs.txt": [[1 + 2j, -1j], [3, 4 + 1j]],
        "entries_in_a_line.txt": [[4, -1], [0, 3]],
        "gcxs.npz": [[0, 4], [3, 1]],
        "r_sparse.txt": [[1, 0, 2], [0, 3, 0]],
    }.items(),
)
def test_inputs_that_people_bring(shared, name, A):
    assert kaczlab.load(shared / "inputs" / name).A.toarray().tolist() == A


@pytest.mark.parametrize(
    ("name", "cause"),
    {
        "diag.txt": "applies “diag”",
        "inverse.txt": "applies “inv”",
        "fill_value.npz": "fill value",
        "small.mps": "MPS",
        "ragged_A.zip": "In “A.txt”: Line 2 has a row of 2",
        "three_dimensional_A.mat": "A is an array of 3 dimensions",
    }.items(),
)
def test_inputs_that_are_refused_with_their_cause(shared, name, cause):
    with pytest.raises(kaczlab.InputError, match=cause):
        kaczlab.load(shared / "inputs" / name)


def test_an_input_with_its_b_and_one_with_two_layouts(shared):
    assert kaczlab.load(shared / "inputs/suffixed_b.mat").b.tolist() == [1, 2]
    path = shared / "inputs/triplets_repeated.txt"
    assert kaczlab.load(path).A.shape == (12, 3)
    assert 'layout="triplets"' in kaczlab.load(path).notes[0]
    assert kaczlab.load(path, layout="triplets").A.diagonal().tolist() == [1, 2, 2, 1]


def test_the_papers_names_give_the_papers_matrices(shared):
    assert kaczlab.load("Maragal_3").A.shape == (1682, 858)
    assert kaczlab.load("Maragal_3").b.shape == (1682,)
    assert kaczlab.load("NYPA/Maragal_3").A.shape == (1690, 860)
    transposed = kaczlab.load("illc1850T")
    assert (transposed.name, transposed.A.shape, transposed.b) == ("illc1850T", (712, 1850), None)
