"""The eigenvalues that GMRES sees: those of AB, where B is the inner iteration as a matrix.

Only the range of A counts, since a consistent b never leaves it. There AB has no zero eigenvalue.
"""

from collections import deque
from dataclasses import replace

import numpy as np

from kaczlab.arrays import Array
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.driver import drive
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.system import prepare
from kaczlab.solvers.inner.preconditioner import ne_sor_preconditioner
from kaczlab.solvers.options import Options
from kaczlab.solvers.outer.loops import without_inner
from kaczlab.solvers.result import Result
from kaczlab.studies.inside.recording import Recording, Step
from kaczlab.studies.inside.singular import Decomposition
from kaczlab.studies.system import System

FIXED_B = ("ne-sor", "k-alone")  # whole sweeps: z is the same linear function of every v
MOST_RITZ = 300  # their cost grows as the cube, and is a tenth of a second here


def of_one_sweep(system: System, svd: Decomposition, omega: float) -> Array:
    """B is found column by column, with the solver's own sweeps."""
    B = ne_sor_preconditioner(system.A, sweeps=1, omega=omega)
    columns = [system.A @ (B @ u) for u in svd.U.T]
    return np.linalg.eigvals(svd.U.conj().T @ np.column_stack(columns)).astype(complex)


def sweeps(result: Result) -> int:
    """How many an inner iteration of a method in `FIXED_B` took. They leave out the zero rows."""
    return (result.max_inner or 0) // (len(result.visits) - result.zero_rows)


def of_sweeps(of_one: Array, count: int) -> Array:
    """Each sweep multiplies the residual v − Az by I − AB₁, so AB = I − (I − AB₁)^count."""
    return 1 - (1 - of_one) ** count


def of_gram(svd: Decomposition) -> Array:
    """Those of AAᴴ, which is AB for B = Aᴴ, over the largest. GMRES is blind to that factor."""
    return (svd.values / svd.values[0]) ** 2


def ritz_values(recording: Recording, step: Step) -> Array:
    """The eigenvalues of H̄ without its last row, or of its first `MOST_RITZ` rows and columns."""
    H = recording.hessenberg(step)[:-1][:MOST_RITZ, :MOST_RITZ]
    return np.linalg.eigvals(H).astype(complex)


def solve_with_gram(system: System, svd: Decomposition, options: Options) -> Result:
    """What AB-GMRES takes with B = Aᴴ. In exact arithmetic that is at most the rank."""
    options = replace(options, maxiter=min(options.maxiter, 2 * svd.rank))
    run = Run(prepare(system.A, system.b), options, Clock())
    [event] = deque(drive(run, "", without_inner(run), lambda: False), maxlen=1)
    assert isinstance(event, Result)
    return event
