"""The eigenvalues that GMRES sees: those of AB, where B is the inner iteration as a matrix.

Only the range of A counts, since a consistent b never leaves it. There AB has no zero eigenvalue.
"""

from collections import deque
from dataclasses import dataclass, field, replace

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.clock import Clock
from kaczlab.solvers.core.driver import drive
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.core.system import prepare
from kaczlab.solvers.inner.preconditioner import ne_sor_preconditioner
from kaczlab.solvers.options import Options
from kaczlab.solvers.outer.loops import without_inner
from kaczlab.solvers.result import Result
from kaczlab.studies.inside.recording import RecordedSolve, runs_alone
from kaczlab.studies.inside.singular import Decomposition
from kaczlab.studies.system import StudiedSystem

# Whole cyclic sweeps: z is the same linear function of every v.
FIXED_B = ("ne-sor", "ne-sor-alone", "k-alone", "k-carry-alone")
MOST_RITZ = 300  # their cost grows as the cube, and is a tenth of a second here


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Eigenvalues of AB, or Ritz values unless `exact`, and the solve that was made with them.

    If B is several sweeps, `of_one_sweep` has the eigenvalues for one.
    """

    values: Array
    exact: bool
    result: Result
    of_one_sweep: Array = field(default_factory=lambda: np.empty(0))


def of_one_sweep(system: StudiedSystem, svd: Decomposition, omega: float) -> Array:
    """B is found column by column, with the solver's own sweeps."""
    B = ne_sor_preconditioner(system.A, sweeps=1, omega=omega)
    columns = [system.A @ (B @ u) for u in svd.U.T]
    return np.linalg.eigvals(svd.U.conj().T @ np.column_stack(columns)).astype(complex)


def exact(of_one: Array, result: Result) -> Spectrum:
    """For a method in `FIXED_B`, from the eigenvalues of one sweep with its ω.

    Each sweep multiplies the residual v − Az by I − AB₁, so AB = I − (I − AB₁)^sweeps.
    """
    sweeps = (result.max_inner or 0) // (len(result.visits) - result.zero_rows)
    if sweeps <= 1 or runs_alone(result.method):
        return Spectrum(of_one, True, result)
    return Spectrum(1 - (1 - of_one) ** sweeps, True, result, of_one)


def estimated(recording: RecordedSolve) -> Spectrum | None:
    """The eigenvalues of the largest H̄ without its last row, up to `MOST_RITZ` columns."""
    steps = [step for step in recording.steps.values() if step.combination]
    if not steps:
        return None
    step = max(steps, key=lambda step: len(recording.columns[step.k]))
    H = recording.hessenberg(step)[:-1][:MOST_RITZ, :MOST_RITZ]
    return Spectrum(np.linalg.eigvals(H).astype(complex), False, recording.result)


def without_inner_iteration(
    system: StudiedSystem, svd: Decomposition, options: Options
) -> Spectrum:
    """With B = Aᴴ. The eigenvalues of AAᴴ are over the largest: GMRES is blind to that factor.

    In exact arithmetic the solve takes at most as many steps as A has rank.
    """
    options = replace(options, maxiter=min(options.maxiter, 2 * svd.rank))
    run = Run(prepare(system.A, system.b), options, Clock())
    [result] = deque(drive(run, "", without_inner(run), lambda: False), maxlen=1)
    assert isinstance(result, Result)
    return Spectrum((svd.values / svd.values[0]) ** 2, True, result)
