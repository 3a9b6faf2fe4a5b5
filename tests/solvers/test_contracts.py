"""What holds for every method in the table."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
import sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.linalg import norm

import kaczlab
from kaczlab import InputError, Status
from tests.solvers.systems import (
    ACCELERATED,
    DISTINCT,
    SERIOUS,
    consistent,
    error,
    gaussian,
    matrix,
    null_part,
    residual,
)

every = pytest.mark.parametrize("method", DISTINCT)
serious = pytest.mark.parametrize("method", SERIOUS)
accelerated = pytest.mark.parametrize("method", ACCELERATED)
# Input is checked and converted in one place, with or without the rows of A.
any_input = pytest.mark.parametrize("method", ["auto", "gk", "averaged-alone"])

A = matrix(8, 12)
B = consistent(A)


def solved(A, b, method, **options):
    omega = None if method in ACCELERATED else 1.0  # tuning is tested inside GMRES
    result = kaczlab.solve(A, b, method, rtol=1e-10, omega=omega, **options)
    assert result.converged, result.message
    return result


@every
def test_a_zero_right_hand_side_gives_zero(method):
    result = solved(A, np.zeros(8), method)
    assert result.x.tolist() == [0] * 12
    assert (result.outer, result.residual) == (0, 0)


@pytest.mark.slow
@serious
@pytest.mark.parametrize("size", [1, 1e-200, 1e200])
def test_a_zero_right_hand_side_gives_the_null_vector_nearest_the_start(method, size):
    x0 = np.arange(12.0)
    nearest = x0 - np.linalg.pinv(A) @ A @ x0
    assert solved(A, np.zeros(8), method, x0=size * x0).x / size == pytest.approx(nearest, abs=1e-7)


@every
def test_a_start_that_is_a_null_vector_but_for_rounding_stays(method):
    x0 = scipy.linalg.null_space(A)[:, 0]
    assert solved(A, np.zeros(8), method, x0=x0).x == pytest.approx(x0, abs=1e-13)


@every
def test_an_exact_start_takes_no_step(method):
    x0 = np.arange(12.0)
    result = solved(A, A @ x0, method, x0=x0)
    assert (result.outer, result.inner) == (0, 0)
    assert result.x.tolist() == x0.tolist()


@serious
def test_a_start_leads_to_the_solution_nearest_to_it(method):
    x0 = np.arange(12.0)
    nearest = x0 + np.linalg.pinv(A) @ (B - A @ x0)
    assert solved(A, B, method, x0=x0).x == pytest.approx(nearest, abs=1e-7)


@every
@pytest.mark.parametrize(
    ("A", "b", "x"),
    [
        ([[4]], [2], [0.5]),
        ([[3, 0, 4]], [25], [3, 0, 4]),
        ([[1], [2], [-3]], [2, 4, -6], [2]),
    ],
    ids=["1 by 1", "one row", "one column"],
)
def test_the_smallest_shapes(method, A, b, x):
    assert solved(A, b, method).x == pytest.approx(x)


@serious
def test_the_identity(method):
    b = np.arange(30.0)
    assert solved(sp.eye_array(30), b, method).x == pytest.approx(b, abs=1e-7)


@pytest.mark.slow
@serious
def test_zero_and_duplicate_rows_and_a_zero_column(method):
    padded = np.insert(np.vstack([np.zeros(12), A, A[:3], np.zeros(12)]), 5, 0, axis=1)
    b = consistent(padded)
    result = solved(padded, b, method)
    assert error(padded, b, result.x) < 1e-8
    assert result.zero_rows == 2
    assert len(result.visits) == 13


@every
def test_an_equation_zero_equals_one_is_inconsistent(method):
    result = kaczlab.solve([[1, 0], [0, 0]], [1, 1], method)
    assert result.status is Status.INCONSISTENT
    assert result.x == pytest.approx([1, 0], abs=1e-5)
    assert result.residual == pytest.approx(0.5**0.5)


@every
def test_a_zero_matrix_is_inconsistent(method):
    result = kaczlab.solve(np.zeros((2, 3)), [1, 1], method)
    assert result.status is Status.INCONSISTENT
    assert result.x.tolist() == [0, 0, 0]


WHOLE = np.array([[2, 0, 1, 0], [0, 3, 0, 1], [1, 1, 4, 0]])


def untidy():
    """WHOLE with its columns unsorted, a duplicate entry and a stored zero."""
    values, columns = [1.0, 1, 1, 1, 3, 0, 4, 1, 1], [2, 0, 0, 3, 1, 2, 2, 0, 1]
    return sp.csr_array((values, columns, [0, 3, 6, 9]), shape=(3, 4))


def frozen(A):
    for part in (A.data, A.indices, A.indptr) if sp.issparse(A) else (A,):
        part.flags.writeable = False
    return A


def parts(A):
    compressed = getattr(A, "format", None) in ("csr", "csc")
    if compressed:
        return [A.data.tolist(), A.indices.tolist(), A.indptr.tolist()]
    return (A.toarray() if sp.issparse(A) else np.array(A)).tolist()


FORMS = {
    "integer": WHOLE.copy,
    "nested list": WHOLE.tolist,
    "float32": lambda: WHOLE.astype(np.float32),
    "Fortran order": lambda: np.asfortranarray(WHOLE, float),
    "read-only": lambda: frozen(WHOLE.astype(float)),
    "read-only sparse": lambda: frozen(sp.csr_array(WHOLE.astype(float))),
    "untidy": untidy,
    "untidy, read-only": lambda: frozen(untidy()),
    "duplicated COO": lambda: untidy().tocoo(),
    "legacy CSC": lambda: sp.csc_matrix(WHOLE),
    "LIL": lambda: sp.lil_array(WHOLE),
    "DIA": lambda: sp.dia_array(WHOLE),
}


@any_input
@pytest.mark.parametrize("form", FORMS)
def test_any_form_of_matrix_is_solved_and_left_unchanged(method, form):
    A, b, x0 = FORMS[form](), frozen(np.array([1.0, 2, 3])), frozen(np.zeros(4))
    before = parts(A)
    x = solved(A, b, method, x0=x0).x
    assert x.dtype == np.float64
    assert error(WHOLE, b, x) < 1e-8
    assert parts(A) == before


@pytest.mark.slow
@pytest.mark.parametrize("fill", [0, 1])
@pytest.mark.parametrize("form", ["coo", "gcxs", "dok"])
def test_arrays_of_the_sparse_package(form, fill):
    A, b = sparse.COO.from_numpy(WHOLE, fill_value=fill).asformat(form), np.array([1.0, 0, 3])
    assert error(WHOLE, b, solved(A, sparse.COO.from_numpy(b), "auto").x) < 1e-8


@any_input
@pytest.mark.parametrize("shaped", [lambda b: b[:, None], lambda b: sp.csc_array(b[:, None]), list])
def test_b_may_be_a_column(method, shaped):
    plain, x = (kaczlab.solve(A, b, method, maxiter=20).x for b in (B, shaped(B)))
    assert x.shape == (12,)
    assert x.tolist() == plain.tolist()


@pytest.mark.slow
@serious
@pytest.mark.parametrize(
    ("of_A", "of_b"), [(1e200, 1e200), (1e-200, 1e-200), (1e200, 1), (1e-200, 1), (1, 1e200)]
)
def test_extreme_scales(method, of_A, of_b):
    x = solved(A * of_A, B * of_b, method).x
    assert error(A, B, x * (of_A / of_b)) < 1e-8


@pytest.mark.slow
@serious
def test_a_complex_system(method):
    A = matrix(9, 14, 7, kind=complex)
    b = consistent(A)
    assert error(A, b, solved(A, b, method).x) < 1e-8


@serious
def test_a_complex_b_keeps_its_imaginary_part(method):
    assert error(A, B * (1 + 2j), solved(A, B * (1 + 2j), method).x) < 1e-8


@pytest.mark.slow
@every
def test_a_hilbert_matrix_is_judged_by_its_true_residual(method):
    A = scipy.linalg.hilbert(12)
    b = consistent(A)
    result = kaczlab.solve(A, b, method, rtol=1e-14, maxiter=300)
    assert result.residual == pytest.approx(residual(A, b, result.x), rel=1e-6, abs=1e-14)
    assert result.converged == (result.residual <= 1e-14)
    assert result.status is not Status.INCONSISTENT
    assert result.residual < 1e-6 or method not in ACCELERATED


@accelerated
def test_a_tuned_cap_of_a_step_or_two_does_not_end_in_a_breakdown(method):
    A = scipy.linalg.hilbert(8)
    assert kaczlab.solve(A, consistent(A), method).converged


@every
def test_an_inconsistent_system_gives_a_finite_x_and_no_success(method):
    A, b = matrix(30, 10, 6), np.random.default_rng(2).standard_normal(30)
    result = kaczlab.solve(A, b, method)
    assert result.status is Status.INCONSISTENT
    assert "lstsq" in result.message
    assert result.outer < 200
    assert result.residual == pytest.approx(residual(A, b, result.x))
    assert result.residual <= 1


@pytest.mark.slow
@every
@pytest.mark.parametrize(
    ("A", "b"),
    [
        ([[0, -3, 3, 1, 3]] + [[3] * 5] * 4, [0, -3, 3, 1, 3]),
        ([[1, 0, -1, 0], [3, 3, 3, 1]] * 2, [-1, 1, 3, -1]),  # its steps cancel to a z of 1e-16
    ],
)
def test_equal_rows_that_contradict_each_other_leave_x_short(method, A, b):
    result = kaczlab.solve(A, b, method, omega=1, maxiter=100)
    assert not result.converged and norm(result.x) < 100


@every
def test_the_cap_on_outer_steps(method):
    A = matrix(60, 60, kappa=1e9)
    result = kaczlab.solve(A, consistent(A), method, rtol=1e-14, maxiter=3)
    assert (result.status, result.outer) == (Status.MAXITER, 3)
    history = result.history
    assert history.residual[0] == 1
    assert history.inner[-1] == result.inner
    for totals in (history.inner, history.seconds, history.operations):
        assert len(totals) == 4
        assert (np.diff(totals) >= 0).all()


@any_input
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"A": [[1, np.nan], [0, 1]]}, r"A\[0, 1\] is NaN"),
        ({"A": sp.csr_array([[1, 0], [0, np.inf]])}, r"A\[1, 1\] is infinite"),
        ({"A": [[1, 2], [3]]}, "differ in length"),
        ({"A": [1, 2]}, "two dimensions"),
        ({"A": np.zeros((0, 2))}, "empty"),
        ({"A": "illc1850"}, "numbers, not text"),
        ({"b": [1, np.nan]}, r"b\[1\] is NaN"),
        ({"b": [1, 2, 3]}, "b has length 3, but A has 2 rows"),
        ({"b": np.ones((2, 2, 2))}, "b must be a vector"),
        ({"b": None}, "b is None"),
        ({"x0": [1]}, "x0 has length 1, but A has 2 columns"),
        ({"x_true": [1]}, "x_true has length 1, but A has 2 columns"),
        ({"eta": 0}, "eta must be strictly between 0 and 1"),
        ({"eta": 1}, "eta must be strictly between 0 and 1"),
        ({"omega": 2}, "omega must be strictly between 0 and 2"),
        ({"omega": np.nan}, "omega must be strictly between 0 and 2"),
        ({"rtol": -1}, "rtol must be a positive number"),
        ({"max_inner": 0}, "max_inner must be a whole number of at least 1"),
        ({"maxiter": 2.5}, "maxiter must be a whole number"),
        ({"seed": -1}, "seed must be a whole number"),
        ({"time_limit": -1}, "time_limit must be a positive number"),
        ({"callback": 3}, "callback must be a function"),
        ({"A": np.eye(2) * 1e-200, "b": [1e200, 1]}, "outside the range"),
    ],
)
def test_bad_input_names_its_cause(method, change, cause):
    with pytest.raises(InputError, match=cause) as raised:
        kaczlab.solve(**{"A": np.eye(2), "b": [1, 1], "method": method} | change)
    assert isinstance(raised.value, ValueError)


def test_an_unknown_method_lists_the_known_ones():
    with pytest.raises(InputError, match=r"no method 'gmres'.*ne-sor, k, rk, grk, gk"):
        kaczlab.solve(A, B, "gmres")


def test_a_breakdown_without_a_solution_is_no_success():
    result = kaczlab.solve(np.eye(2), [0, 1], "k", omega=1, max_inner=1)
    assert result.status is Status.BREAKDOWN
    assert result.x.tolist() == [0, 0]


@st.composite
def small_systems(draw):
    m, n = draw(st.integers(1, 5)), draw(st.integers(1, 5))
    whole = st.integers(-3, 3)
    A = draw(arrays(np.int64, (m, n), elements=whole)).astype(float)
    return A, draw(arrays(np.int64, m, elements=whole)).astype(float)


@pytest.mark.slow
@every
@given(system=small_systems())
def test_the_verdict_is_true_of_any_small_system(method, system):
    A, b = system
    result = kaczlab.solve(A, b, method, maxiter=100)
    size, least = norm(b) or 1, norm(b - A @ np.linalg.pinv(A) @ b)
    assert result.residual == pytest.approx(norm(b - A @ result.x) / size, abs=1e-9)
    assert result.converged == (result.residual <= 1e-6)
    if result.converged:
        assert result.x == pytest.approx(np.linalg.pinv(A) @ b, abs=1e-2)
        assert null_part(A, result.x) < 1e-6
    if least < 1e-9:
        assert result.status is not Status.INCONSISTENT
        assert result.converged or method != "auto"


@st.composite
def uneven_systems(draw):
    """Any shape and rank, with a few rows up to 1,000 times as long as the others."""
    rng, kind = (
        np.random.default_rng(draw(st.integers(0, 10**6))),
        draw(st.sampled_from([float, complex])),
    )
    m, n = draw(st.integers(2, 24)), draw(st.integers(3, 30))
    A = matrix(m, n, draw(st.integers(1, min(m, n - 1))), kind=kind, seed=rng.integers(10**6))
    A[rng.integers(m, size=draw(st.integers(1, 3)))] *= draw(st.sampled_from([3, 30, 1000]))
    return A, A @ gaussian(rng, n, kind), gaussian(rng, n, kind) * draw(st.booleans())


@pytest.mark.slow
@every
@pytest.mark.filterwarnings("ignore:The short rows")
@given(system=uneven_systems(), max_inner=st.sampled_from([None, 1, 2, 3, 5, 10]))
def test_a_converged_x_has_no_null_part(method, system, max_inner):
    A, b, x0 = system
    result = kaczlab.solve(
        A,
        b,
        method,
        x0=x0,
        omega=None if method == "auto" else 1.0,
        max_inner=None if method == "auto" else max_inner,
        maxiter=100,
    )
    assert result.status is not Status.INCONSISTENT
    assert not result.converged or null_part(A, result.x - x0) < 1e-6
    assert "out of the row space" not in result.message


@pytest.mark.slow
@accelerated
def test_one_long_row_hinders_neither_convergence_nor_the_shortest_x(method):
    systems = [(np.array([[0, -20, -10, 0], [1, 1, -3, 0], [-1, 1, -1, 1.0]]), [-3, -1, 2])]
    for seed in range(12):
        A = gaussian(np.random.default_rng(seed), (20, 40))
        A[seed] *= 30
        systems.append((A, consistent(A, seed)))
    for A, b in systems:
        result = kaczlab.solve(A, b, method)
        assert result.converged and not result.warnings
        assert null_part(A, result.x) < 1e-6


@pytest.mark.slow
@accelerated
def test_an_ill_conditioned_system_leaves_no_null_part(method):
    converged = 0
    for seed in range(8):
        rng = np.random.default_rng(seed)
        U, V = (np.linalg.qr(gaussian(rng, (size, 6)))[0] for size in rng.integers(8, 30, 2))
        A = (U * np.geomspace(1, 10.0 ** -(4 + seed / 2), 6)) @ V.T
        result = kaczlab.solve(A, U.sum(axis=1), method, omega=1, maxiter=100)
        converged += result.converged
        assert not result.converged or norm(result.x - V @ (V.T @ result.x)) < 1e-6 * norm(result.x)
    assert converged >= 2
