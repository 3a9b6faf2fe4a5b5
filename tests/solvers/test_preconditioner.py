"""NE-SOR as a SciPy `LinearOperator`."""

import pickle

import numpy as np
import pytest
from scipy.sparse.linalg import aslinearoperator, gmres

import kaczlab
from tests.solvers import plain
from tests.solvers.systems import consistent, error, matrix


@pytest.mark.parametrize("kind", [float, complex])
def test_it_applies_the_sweeps_and_their_adjoint(kind):
    A = matrix(6, 9, kind=kind) * 1e-30
    B = kaczlab.ne_sor_preconditioner(A, sweeps=3, omega=1.2)
    dense = np.column_stack([plain.kaczmarz(A, v, plain.cyclic, 1.2, 18, 0)[0] for v in np.eye(6)])
    assert B @ np.eye(6) == pytest.approx(dense)
    assert B @ (1j * np.eye(6)) == pytest.approx(1j * dense)
    assert B.H @ np.eye(9) == pytest.approx(dense.conj().T)


def test_scipys_gmres_finds_the_shortest_solution_with_it():
    A = matrix(40, 70, 30, kappa=100)
    b, B = consistent(A), kaczlab.ne_sor_preconditioner(A)
    u, failed = gmres(aslinearoperator(A) @ B, b, rtol=1e-11, restart=40)
    assert not failed
    assert error(A, b, B @ u) < 1e-8


def test_it_can_be_pickled():
    B = kaczlab.ne_sor_preconditioner(matrix(6, 9, kind=complex) * 1e30, sweeps=3, omega=1.2)
    for operator in (B, B.H):
        copy, identity = pickle.loads(pickle.dumps(operator)), np.eye(operator.shape[1])
        assert np.array_equal(copy @ identity, operator @ identity)


@pytest.mark.parametrize("wrong", [{"sweeps": 0}, {"omega": 2}])
def test_bad_settings_are_named(wrong):
    with pytest.raises(kaczlab.InputError, match=next(iter(wrong))):
        kaczlab.ne_sor_preconditioner(np.eye(2), **wrong)
