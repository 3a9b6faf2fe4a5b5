"""The ways to put an inner iteration to work: tune it, then hand it to an outer loop."""

from kaczlab.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.base import Approximation, Inner
from kaczlab.solvers.inner.tuning import tune
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.outer.gmres import Preconditioner, gmres
from kaczlab.solvers.result import Status

_FEW_STEPS = 100


def preconditioner(inner: Inner, omega: float, cap: int, eta: float | None) -> Preconditioner:
    """With an η the inner length varies, which needs the flexible form."""
    return Preconditioner(
        lambda v, visits: inner.apply(v, omega, cap, eta or 0.0, visits),
        inner.step_cost,
        flexible=eta is not None,
    )


def flexible_gmres(run: Run, inner: Inner) -> Steps[Status]:
    omega, cap = yield from tune(run, inner)
    while True:
        status = yield from gmres(run, preconditioner(inner, omega, cap, run.options.eta))
        if status is not Status.BREAKDOWN or run.options.max_inner or cap >= _FEW_STEPS:
            return status
        # On a small system b may reach η in a step or two, too few to find new directions.
        run.max_inner = cap = 10 * cap
        run.change = f"Restart: ℓmax is raised to {cap}"
        run.notes.append(f"After a breakdown, ℓmax was raised to {cap}.")


def fixed_gmres(run: Run, inner: Inner) -> Steps[Status]:
    omega, cap = yield from tune(run, inner)
    return (yield from gmres(run, preconditioner(inner, omega, cap, None)))


def without_inner(run: Run) -> Steps[Status]:
    """AB-GMRES with B = Aᴴ: what an inner iteration has to beat."""

    def apply(v: Array, visits: Array | None) -> Steps[Approximation]:
        yield from ()
        return Approximation(run.A.adjoint_times(v), 0)

    return gmres(run, Preconditioner(apply, step_cost=0.0, flexible=False))


def alone(run: Run, inner: Inner) -> Steps[Status]:
    """No acceleration. An outer step is only a look at the residual after ℓmax more steps."""
    omega, cap = yield from tune(run, inner)
    x, r = run.x, run.r
    while not (run.solved or run.out_of_steps):
        size = norm(r)
        z, steps = yield from inner.apply(r / size, omega, cap, 0.0, run.visits)
        if run.observer:
            run.observer.direction(r / size, z, omega, cap)
        x = x + size * z
        r = run.system.b - run.A.times(x)
        run.inner += steps
        run.operations += steps * inner.step_cost
        yield from run.conclude_step(norm(r), known(x), check=norm(r) < run.best)
        if stalled(run) and (yield from contradicted(run)):
            return Status.INCONSISTENT
    return Status.CONVERGED if run.solved else Status.MAXITER
