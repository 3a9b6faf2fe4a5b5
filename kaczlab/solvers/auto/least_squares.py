"""A⁺b for any b and any rank, in two stages.

BA-GMRES finds some least-squares solution y. The system Ax = Ay is then consistent, and its
minimum-norm solution is A⁺b.
"""

from dataclasses import replace
from math import hypot

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.auto.plan import auto
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import OuterStep, Phase, Steps
from kaczlab.solvers.outer.ba_gmres import SWEEPS, ColumnGmres
from kaczlab.solvers.result import Status

_ROUNDING = 4 * np.finfo(float).eps


def least_squares(run: Run) -> Steps[Status]:
    A, b = run.A, run.system.b
    run.plan = "BA-GMRES with NR-SOR sweeps"
    start = norm(A.adjoint_times(b))
    goal = max(run.options.rtol * start, _ROUNDING * A.frobenius * norm(b))
    if start <= goal:
        return Status.CONVERGED
    yield from _some_solution(run, goal / 2)
    if run.out_of_steps:
        return Status.MAXITER
    status = yield from _shortest(run, goal / 2)
    if status is not Status.CONVERGED:
        return Status.MAXITER if run.out_of_steps else Status.STAGNATED
    return status if norm(A.adjoint_times(run.r)) <= goal else Status.STAGNATED


def _adopt(run: Run, x: Array) -> None:
    """Near the floor ‖r‖ no longer tells two x apart, so `Run.offer` cannot choose."""
    run.x, run.r = x, run.system.b - run.A.times(x)
    run.best = norm(run.r)


def _some_solution(run: Run, goal: float) -> Steps[None]:
    """Leave in `run` the y with the least ‖Aᴴr‖ seen."""
    A, b = run.A, run.system.b
    search = ColumnGmres(run, b, Phase.ITERATING)
    least = at_restart = norm(A.adjoint_times(b))
    while least > goal and not run.out_of_steps:
        yield from search.step()
        y = yield from search.iterate()
        r = b - A.times(y)
        if (size := norm(A.adjoint_times(r))) < least:
            least = size
            _adopt(run, y)
        run.outer += 1
        run.inner += SWEEPS * A.n
        yield run.report(norm(r), known(y))
        if search.restarting:
            if least >= at_restart:
                return
            at_restart = least


def _shortest(run: Run, goal: float) -> Steps[Status]:
    system = run.system.with_rhs(run.A.times(run.x))
    if system.size == 0:
        return Status.STAGNATED
    # ‖Aᴴ(Ax − Ay)‖ ≤ ‖A‖_F ‖Ax − Ay‖, so this tolerance keeps x within the goal.
    rtol = float(np.clip(goal / (run.A.frobenius * system.size), 1e-14, run.options.rtol))
    options = replace(run.options, rtol=rtol, maxiter=run.options.maxiter - run.outer)
    stage = Run(system, options, run.clock)
    stage.probed = True  # it is consistent by construction
    stage.report(stage.best, known(stage.x))
    floor, inner, operations = run.best, run.inner, run.operations
    run.change = "New stage: from x = 0 to the shortest solution"
    for event in auto(stage):
        if isinstance(event, OuterStep) and stage.latest:
            run.outer += 1
            run.change = run.change or event.change
            run.inner, run.operations = inner + stage.inner, operations + stage.operations
            yield run.report(hypot(floor, event.residual * system.size), stage.latest)
        else:
            yield event
    run.plan += f", then for the shortest solution {stage.plan}"
    if stage.solved or stage.best < 1e-8 * system.size:
        _adopt(run, stage.x)
        return Status.MAXITER if stage.out_of_steps and not stage.solved else Status.CONVERGED
    return Status.STAGNATED
