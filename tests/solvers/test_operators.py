"""A `LinearOperator` in the place of a matrix."""

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, aslinearoperator

import kaczlab
from kaczlab import InputError, Status
from kaczlab.solvers.methods import METHODS
from tests.solvers.systems import SHAPES, consistent, error, gaussian, matrix, residual

by_products = pytest.mark.parametrize("method", ["auto", "lsqr"])
A = matrix(8, 12)


@by_products
@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", SHAPES)
def test_the_shortest_solution(method, shape, kind):
    A = matrix(*SHAPES[shape], kind=kind)
    b = consistent(A)
    result = kaczlab.solve(aslinearoperator(A), b, method, rtol=1e-10)
    assert result.converged
    assert result.residual == pytest.approx(residual(A, b, result.x), abs=1e-14)
    assert error(A, b, result.x) < 1e-8


@by_products
@pytest.mark.parametrize("size", [1e-200, 1e200])
def test_extreme_scales_a_zero_row_and_a_complex_b(method, size):
    padded = np.vstack([A, np.zeros(12)])
    b = consistent(padded) * (1 + 2j)
    result = kaczlab.solve(aslinearoperator(padded * size), b, method, rtol=1e-10)
    assert error(padded, b, result.x * size) < 1e-8


def test_a_long_row_does_not_hide_the_others():
    A = aslinearoperator(np.array([[1e7, 1e7, 0], [0, 1, 1], [1, 0, 1]]))
    assert kaczlab.solve(A, [3e7, 5, 4]).x == pytest.approx([1, 2, 3], rel=1e-4)


@by_products
def test_an_inconsistent_system_is_recognised(method):
    result = kaczlab.solve(aslinearoperator(A.T), np.ones(12), method)
    assert result.status is Status.INCONSISTENT


@pytest.mark.parametrize("memory", [10**9, 1], ids=["dense QR", "LSQR"])
@pytest.mark.parametrize("damp", [0, 0.3])
@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", SHAPES)
def test_least_squares(shape, kind, damp, memory):
    A = matrix(*SHAPES[shape], kind=kind)
    b, n = gaussian(np.random.default_rng(1), len(A), kind), A.shape[1]
    result = kaczlab.lstsq(aslinearoperator(A), b, damp=damp, memory=memory)
    assert result.converged
    assert error(np.vstack([A, damp * np.eye(n)]), np.append(b, np.zeros(n)), result.x) < 1e-10


def test_products_that_write_to_their_argument_do_no_harm():
    def doubling(x):
        x *= 2
        return x

    operator = LinearOperator((3, 3), doubling, doubling, dtype=float)
    assert kaczlab.solve(operator, [2, 4, 6]).x == pytest.approx([1, 2, 3])


@pytest.mark.parametrize(
    "options",
    [*({"method": name} for name in METHODS if name not in ("auto", "lsqr")), {"omega": 1}],
)
def test_a_method_that_needs_rows_says_so(options):
    with pytest.raises(InputError, match=r"needs the rows.*lsqr"):
        kaczlab.solve(aslinearoperator(A), np.ones(8), **options)


@pytest.mark.parametrize(
    ("matvec", "rmatvec", "cause"),
    [
        (A.dot, None, "no rmatvec"),
        (A.dot, (2 * A.T).dot, "not the adjoint"),
        ((A * np.nan).dot, A.T.dot, "must be finite"),
        ((A * 1j).dot, A.T.dot, "products are complex"),
    ],
)
def test_a_faulty_operator_is_named(matvec, rmatvec, cause):
    with pytest.raises(InputError, match=cause):
        kaczlab.lstsq(LinearOperator(A.shape, matvec, rmatvec, dtype=float), np.ones(8))


@pytest.mark.parametrize("kind", [float, complex])
@pytest.mark.parametrize("shape", [(20, 40, 9), (40, 20, 3), (6, 5, 1), (500, 150, 20)])
def test_least_squares_does_not_go_on_into_the_rounding_of_a_deficient_rank(shape, kind):
    for seed in range(12):
        A = matrix(*shape, kind=kind, seed=seed)
        b = gaussian(np.random.default_rng(seed), len(A), kind)
        result = kaczlab.lstsq(aslinearoperator(A), b, memory=1)
        assert result.converged and result.inner <= 6 * shape[2] * len(A)
        assert error(A, b, result.x) < 1e-10


@pytest.mark.parametrize("dtype", [float, complex])
@pytest.mark.parametrize("kept", [5, 9])
def test_an_operator_from_real_x_to_complex_b(dtype, kept):
    F, x = np.fft.rfft(np.eye(16), axis=0)[:kept], np.cos(np.arange(16.0) ** 2)
    products = (lambda x: np.fft.rfft(x)[:kept], lambda y: (F.conj().T @ y).real)
    operator, real = LinearOperator(F.shape, *products, dtype=dtype), np.vstack([F.real, F.imag])
    for call in (kaczlab.solve, kaczlab.lstsq):
        result = call(operator, F @ x, rtol=1e-10)
        assert result.converged and result.x.dtype == float
        assert error(real, real @ x, result.x) < 1e-9
