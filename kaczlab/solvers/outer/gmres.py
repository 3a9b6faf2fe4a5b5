"""AB-GMRES (the paper's Algorithm 2.1) and its flexible form (Algorithm 3.1).

Du, Hayami, Zheng, Morikuni and Yin, arXiv:2006.10818. Two departures, which matter only
where rounding does: convergence is judged by the true residual, and a z is refused if it would take
x out of the row space. In both cases the method restarts from its best x.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.gram import costs
from kaczlab.solvers.inner.base import Approximation
from kaczlab.solvers.outer.arnoldi import Arnoldi, steps_within
from kaczlab.solvers.outer.basis import Basis
from kaczlab.solvers.outer.cancellation import Cancellation
from kaczlab.solvers.outer.consistency import contradicted, stalled
from kaczlab.solvers.result import Status

_PATIENCE = 4  # restarts in a row that gain nothing, before giving up
_NULL_PART = 1e-9  # of ‖x − x₀‖, past which a step is refused
_MARGIN = 10  # between the estimate of the null part and a bound
# With an ill-conditioned A the terms of every z cancel, and that null part is removed at the end.
# With this weight, they refuse a step only if a thousandth of x would be their rounding.
_TERMS = 1e-6
_RESTARTS = {
    None: "Restart: the basis is full",
    Status.STAGNATED: "Restart: the true residual is above the estimate",
    Status.BREAKDOWN: "Restart: no new direction",
}


@dataclass(frozen=True)
class Preconditioner:
    """B, as `apply(v, visits)` for a unit vector v. `flexible` if it may change between calls.

    `improve` is called after a breakdown. If it can make B better it does, and says so.
    """

    apply: Callable[[Array, Array | None], Steps[Approximation]]
    step_cost: float
    flexible: bool
    improve: Callable[[], str] = lambda: ""


def gmres(
    run: Run, B: Preconditioner, interrupt: Callable[[], bool] = lambda: False
) -> Steps[Status]:
    """`interrupt` is asked after each outer step, and ends the run as `STOPPED`."""
    fruitless = 0
    while not (run.solved or run.out_of_steps):
        before = run.best
        ending = yield from _cycle(run, B, interrupt)
        if ending in (Status.INCONSISTENT, Status.STOPPED):
            return ending
        if ending is Status.BREAKDOWN and not run.out_of_steps and (change := B.improve()):
            run.change, fruitless = change, 0
            continue
        fruitless = fruitless + 1 if ending and run.best > 0.9 * before else 0
        if ending and fruitless == _PATIENCE:
            return Status.INCONSISTENT if (yield from contradicted(run)) else ending
        run.change = _RESTARTS[ending]
    return Status.CONVERGED if run.solved else Status.MAXITER


def _cycle(run: Run, B: Preconditioner, interrupt: Callable[[], bool]) -> Steps[Status | None]:
    """Run from the best x until a restart is due. Returns what went wrong, if anything did."""
    A, x0, observer = run.A, run.x, run.observer
    room = steps_within(run.options.memory // 2, A.m + B.flexible * A.n, A.dtype)
    room = min(room, run.options.maxiter - run.outer, A.m)
    arnoldi, Z = Arnoldi(run.r, room), Basis(A.n, A.dtype, room)
    cancellation, inherited, length = Cancellation(room, A.dtype), run.null_part, 0.0
    if observer:
        observer.cycle(x0, B.flexible)

    def iterate(k: int) -> Steps[Array]:
        if B.flexible:
            return x0 + (yield from arnoldi.combine(Z, k))  # x = x₀ + Zy
        u = yield from arnoldi.combine(arnoldi.V, k)
        size = norm(u) or 1.0
        return x0 + size * (yield from B.apply(u / size, None)).z  # x = x₀ + B(Vy)

    def keep_in_row_space(z: Array, terms: float) -> Steps[None]:
        """x is formed only when the last known ‖x − x₀‖ is too short to allow the step."""
        nonlocal length
        # A shorter z is what is left of steps that cancelled, and has their rounding.
        size = max(norm(z), 1 / A.frobenius, _TERMS * terms)
        null_part = cancellation.null_part(*arnoldi.newest(), size)
        if not null_part <= _NULL_PART * length:
            length = norm((yield from iterate(arnoldi.steps)) - run.system.x0)
        if null_part <= _NULL_PART * length:
            run.null_part = max(run.null_part, inherited + _MARGIN * null_part)
        else:
            arnoldi.refuse()

    while True:
        z, steps, terms = yield from B.apply(arnoldi.v, run.visits)  # z = Bv
        if observer:
            observer.direction(arnoldi.v, z, run.omega, run.max_inner)
        if B.flexible:
            Z.append(z)
        column, below = yield from arnoldi.extend(A.times(z))  # w = Az
        if B.flexible and not arnoldi.singular:
            yield from keep_in_row_space(z, terms)
        if observer:
            observer.column(np.append(column, below), arnoldi.weights(arnoldi.steps))
        run.inner += steps
        run.operations += steps * B.step_cost + costs.outer_step(A.m, A.row_length, arnoldi.steps)
        x = partial(iterate, arnoldi.steps)
        restarting = arnoldi.ended and run.outer + 1 < run.options.maxiter
        yield from run.conclude_step(arnoldi.estimate, x, check=restarting)

        if run.solved:
            return None
        if interrupt():
            run.offer((yield from x()))
            return Status.STOPPED
        if arnoldi.singular:
            return Status.BREAKDOWN
        if arnoldi.estimate <= run.target:
            return Status.STAGNATED
        if stalled(run) and (yield from contradicted(run)):
            return Status.INCONSISTENT
        if arnoldi.ended:
            return None
