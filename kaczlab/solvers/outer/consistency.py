"""Telling a system that has no solution from one that is merely slow.

A stall alone proves nothing. It only starts a search for a witness: a combination r of the
equations whose left sides cancel, Aᴴr = 0, while their right sides do not.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import Matrix, norm
from kaczlab.solvers.core.operator import Operator
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Phase, Steps
from kaczlab.solvers.outer.ba_gmres import ColumnGmres

# A witness must cancel to this share of its terms. No consistent system has one, unless its
# condition number, with rows and columns scaled, is past the reciprocal.
_CANCELLATION = 1e-10
_MOST_STEPS = 2000
_ROUNDING = 100 * np.finfo(float).eps


def stalled(run: Run) -> bool:
    """Whether the later half of the steps so far has gained less than a fifth."""
    step, best = run.checks[-1]
    if run.probed or isinstance(run.A, Operator) or step != run.outer or step < 16:
        return False
    earlier = (value for when, value in reversed(run.checks) if when <= step // 2)
    halfway = next(earlier, np.inf)
    return best > 0.8 * halfway


def contradicted(run: Run) -> Steps[bool]:
    """Whether a witness shows that no x reaches the tolerance. It is sought once in a solve."""
    if run.probed:
        return False
    run.probed = True
    A, b = run.A, run.system.b
    if isinstance(A, Operator):
        return False
    with run.clock.during(Phase.CHECKING):
        # Removing the range's part from the best residual, not from b, keeps rounding small.
        search = ColumnGmres(run, run.r, Phase.CHECKING)
        for step in range(1, min(_MOST_STEPS, 3 * min(A.m, A.n) + 10)):
            yield from search.step()
            yield run.progress()
            if step % 8 == 0 or search.restarting:
                correction = yield from search.iterate()
                r = run.r - A.times(correction)
                noise = _ROUNDING * (norm(b) + norm(A.terms(abs(run.x) + abs(correction))))
                if not norm(r) > max(run.target, noise):
                    return False
                if is_witness(A, r):
                    floor = run.system.relative(norm(r))
                    run.notes.append(f"The least residual that any x has is {floor:.1e}.")
                    return True
    return False


def is_witness(A: Matrix, r: Array) -> bool:
    """Whether Aᴴr = 0, beside the size of its terms."""
    terms = norm(A.column_scale * A.adjoint_terms(r))
    return norm(A.column_scale * A.adjoint_times(r)) <= _CANCELLATION * terms
