"""The known bounds on the error of RK, GRK and GK, for a consistent Az = v from z = 0.

A step on row i takes ω(2 − ω) |sᵢ|² / ‖αᵢ‖² from the squared error e², and ‖s‖ ≥ σe, where σ is the
least nonzero singular value. Each rule adds its own lower bound on |sᵢ|² / ‖αᵢ‖². The sources have
ω = 1; the factor ω(2 − ω) follows from the first sentence.
"""

from collections.abc import Generator
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array
from kaczlab.solvers.options import Options
from kaczlab.studies.inside import replay
from kaczlab.studies.inside.recording import record
from kaczlab.studies.inside.singular import Decomposition
from kaczlab.studies.system import StudiedSystem

RUNS = 10  # of RK, for its mean
SWEEPS = 8  # the inner iterations take so many times min(m, n) steps

SOURCES = {
    "rk": "Strohmer and Vershynin, J. Fourier Anal. Appl. 15, 2009",
    "grk": "Bai and Wu, SIAM J. Sci. Comput. 40, 2018",
    "gk": "Nutini and others, arXiv:1612.07838, 2016",
}


@dataclass(frozen=True)
class Bound:
    """The first step takes at least the share `first` from e², and each later one `gain`.

    If `in_the_mean`, that holds for the mean over many runs, and one run may do worse.
    """

    first: float
    gain: float
    in_the_mean: bool

    def error(self, counts: Array) -> Array:
        """The bound on the error after so many steps, over the error at the start."""
        later = np.maximum(counts - 1, 0)
        return np.sqrt((1 - self.first) ** np.minimum(counts, 1) * (1 - self.gain) ** later)

    def steps_to(self, error: float) -> float:
        """After so many steps the bound is below this error."""
        with np.errstate(divide="ignore"):
            first, later = np.log1p(-self.first), np.log1p(-self.gain)
            left = 2 * np.log(error) - first
            return 1.0 if left >= 0 else 1 + max(float(np.ceil(left / later)), 1)


def bounds(A: csr_array, svd: Decomposition, omega: float) -> dict[str, Bound]:
    # ‖αᵢ‖² / σ², for the rows that the solver keeps.
    norms2 = (abs(A) / svd.values[-1]).power(2).sum(axis=1)
    norms2 = norms2[norms2 > 0]
    total, relaxed = norms2.sum(), omega * (2 - omega)
    # RK: the mean of |sᵢ|² / ‖αᵢ‖² is ‖s‖² / ‖A‖_F². GRK never draws a row below that mean.
    mean = min(relaxed / total, 1.0)
    # With ω = 1 a step leaves its own sᵢ at zero, so the farthest row is above the mean.
    others = total - norms2.min()
    above = (total / others + 1) / 2 if omega == 1 and others > 0 else 1.0
    # GK: the largest |sᵢ|² is at least ‖s‖² / m, and its row may be the longest.
    largest = min(relaxed / (len(norms2) * norms2.max()), 1.0)
    return {
        "rk": Bound(mean, mean, in_the_mean=True),
        "grk": Bound(mean, min(above * mean, 1.0), in_the_mean=False),
        "gk": Bound(largest, largest, in_the_mean=False),
    }


def decay(
    system: StudiedSystem, svd: Decomposition, method: str, omega: float, seed: int
) -> Generator[int, None, replay.Decay | None]:
    """The error of the first inner iteration, with no stop at η. For RK, the root mean square.

    The bounds assume a solution, so v is the part of b in the range of A. None if that is zero.
    """
    system = replace(system, b=system.A @ svd.shortest(system.b))
    cap = SWEEPS * min(system.A.shape)
    runs = []
    for repeat in range(RUNS if method == "rk" else 1):
        options = Options(1e-12, omega, cap, maxiter=1, seed=seed + repeat)
        step = (yield from record(system, method, options)).nearest(1)
        if step is None or step.direction is None:
            return None
        runs.append(replay.errors(system, step.direction, svd.shortest(step.direction.v)))
    counts = max(runs, key=lambda run: run.counts[-1]).counts
    squares = [np.interp(counts, run.counts, run.values**2) for run in runs]
    return replay.Decay(counts, np.sqrt(np.mean(squares, axis=0)))
