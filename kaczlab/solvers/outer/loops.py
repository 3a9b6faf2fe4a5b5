"""An inner iteration inside AB-GMRES: tune it, then hand it over as the preconditioner."""

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.base import Approximation, Inner
from kaczlab.solvers.inner.stop_tests import DivergenceError
from kaczlab.solvers.inner.tuning import tune
from kaczlab.solvers.outer.consistency import contradicted
from kaczlab.solvers.outer.gmres import Preconditioner, gmres
from kaczlab.solvers.result import Status


def flexible_gmres(run: Run, inner: Inner) -> Steps[Status]:
    omega, tuned = yield from tune(run, inner)
    cap, cut_short = tuned, False

    def apply(v: Array, visits: Array | None) -> Steps[Approximation]:
        nonlocal cut_short
        approximation = yield from inner.apply(v, omega, cap, run.options.eta, visits)
        cut_short |= approximation.steps >= cap
        return approximation

    def lengthen() -> str:
        """b may reach η in a few steps on a few long rows, too few to find all directions."""
        nonlocal cap, cut_short
        if run.options.max_inner or not cut_short or cap >= inner.few_steps:
            return ""
        note = "After a breakdown, ℓmax was raised to {:,}.".format
        if cap > tuned:
            run.notes.remove(note(cap))
        cap, cut_short = 10 * cap, False
        run.max_inner = cap
        run.notes.append(note(cap))
        return f"Restart: ℓmax is raised to {cap:,}"

    B = Preconditioner(apply, inner.step_cost, flexible=True, improve=lengthen)
    try:
        return (yield from gmres(run, B))
    except DivergenceError:
        return Status.INCONSISTENT if (yield from contradicted(run)) else Status.DIVERGED


def fixed_gmres(run: Run, inner: Inner) -> Steps[Status]:
    """With no η, each inner iteration has the same length."""
    omega, cap = yield from tune(run, inner)

    def apply(v: Array, visits: Array | None) -> Steps[Approximation]:
        return inner.apply(v, omega, cap, 0.0, visits)

    return (yield from gmres(run, Preconditioner(apply, inner.step_cost, flexible=False)))


def without_inner(run: Run) -> Steps[Status]:
    """AB-GMRES with B = Aᴴ: what an inner iteration has to beat."""

    def apply(v: Array, visits: Array | None) -> Steps[Approximation]:
        yield from ()
        return Approximation(run.A.adjoint_times(v), 0)

    return gmres(run, Preconditioner(apply, step_cost=0.0, flexible=False))
