"""The paper's theorems, on every shape and rank."""

import numpy as np
import pytest

import kaczlab
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.core.system import prepare
from kaczlab.solvers.events import finish
from kaczlab.solvers.inner.kaczmarz import Kaczmarz
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.solvers.outer.gmres import Preconditioner, gmres
from tests.solvers.systems import ACCELERATED, SERIOUS, SHAPES, consistent, error, matrix

shapes = pytest.mark.parametrize("shape", SHAPES)


@shapes
@pytest.mark.parametrize("method", ["k", "rk", "grk", "gk"])
def test_each_residual_is_minimal_over_the_span_of_z(method, shape):
    A = matrix(*SHAPES[shape])
    run = Run(prepare(A, consistent(A)), Options(maxiter=6, rtol=1e-14), Clock())
    run.report(run.best, known(run.x))
    inner, b, Z = Kaczmarz(run, METHODS[method].rule), run.system.b, []

    def recorded(v, visits):
        approximation = yield from inner.apply(v, 1.0, 12, 0.3, visits)
        Z.append(approximation.z)
        return approximation

    finish(gmres(run, Preconditioner(recorded, 1.0, flexible=True)))
    assert len(Z) == 6
    for k in range(1, 7):
        AZ = A @ np.column_stack(Z[:k])
        least = np.linalg.norm(b - AZ @ np.linalg.lstsq(AZ, b)[0]) / np.linalg.norm(b)
        assert run.history[k][0] == pytest.approx(least)


@shapes
@pytest.mark.parametrize("method", SERIOUS)
def test_the_solution_is_the_shortest(method, shape):
    A = matrix(*SHAPES[shape], kappa=100 if method in ACCELERATED else 5)
    b = consistent(A)
    result = kaczlab.solve(A, b, method, rtol=1e-11)
    assert result.converged
    assert error(A, b, result.x) < 1e-8


@pytest.mark.parametrize("omega", [0.1, 1.0, 1.9])
def test_ne_sor_needs_at_most_rank_many_steps_for_any_omega(omega):
    A = matrix(*SHAPES["tall, deficient"])
    result = kaczlab.solve(A, consistent(A), "ne-sor", omega=omega, max_inner=1)
    assert result.converged
    assert result.outer <= 9


def test_a_changing_inner_iteration_needs_the_flexible_form():
    A = matrix(30, 50, kappa=100)
    options = {"omega": 1.0, "max_inner": 60, "maxiter": 40}
    assert kaczlab.solve(A, consistent(A), "gk", **options).converged
    assert kaczlab.solve(A, consistent(A), "gk-rigid", **options).residual > 1e-3
