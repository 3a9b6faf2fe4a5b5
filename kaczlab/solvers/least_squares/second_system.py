"""The shortest x with a given fit y, for a tall A with many null vectors.

Ax = Ay is consistent, and its shortest solution is A⁺b. The factor that found y serves for it too,
unless A's scaling makes that slow. `auto` then goes on, with a factor of its own if that pays.
"""

from dataclasses import replace

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.auto.plan import SolvePlan
from kaczlab.solvers.auto.whole_block import whole_block
from kaczlab.solvers.core.run import Run, known
from kaczlab.solvers.events import Phase, Progress, Steps
from kaczlab.solvers.least_squares.fit import Fit
from kaczlab.solvers.least_squares.shared import Shared
from kaczlab.solvers.outer.gmres import gmres

_FEW_STEPS = 20  # that the first factor always gets


def shortest_with_same_fit(run: Run, shared: Shared, fit: Fit) -> Steps[Array]:
    S, zero = fit.A.unit_rows, np.zeros_like(fit.x)
    system = replace(run.system, A=S, b=S.times(fit.x), x0=zero, floor=0.0, size=fit.size)
    stage = Run(system, replace(run.options, rtol=100 * fit.goal), run.clock)
    stage.probed, stage.shared, stage.columns = True, shared.second_system, run.columns
    stage.report(stage.best, known(stage.x))
    inner, operations = run.inner, run.operations
    for _ in _steps(stage, shared):
        run.inner, run.operations = inner + stage.inner, operations + stage.operations
        yield Progress(Phase.SHORTENING)
    return stage.x


def _steps(stage: Run, shared: Shared) -> Steps[None]:
    if not stage.shared:  # or `auto` was needed for an earlier right-hand side
        yield from _with_first_factor(stage, shared)
    if not stage.solved:
        if stage.columns == 1:
            shared.factors.release()
        yield from SolvePlan(stage).follow(stage)


def _with_first_factor(stage: Run, shared: Shared) -> Steps[None]:
    """Until the steps have cost twice as much as that factor did."""
    if factor := shared.factors.factor:
        A, most = shared.A, _FEW_STEPS + 2 * factor.price / factor.step_price / stage.columns
        B = whole_block(A, 1 / A.row_scale, shared.solve_normal_equations, factor.operations)
        yield from gmres(stage, B, lambda: stage.outer >= most)
