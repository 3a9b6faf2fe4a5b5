"""`auto` against SciPy. LSQR and LSMR are set fairly: they stop at the same true residual."""

from collections.abc import Callable, Sequence
from statistics import geometric_mean

import scipy.linalg
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsmr, lsqr

import kaczlab
from benchmarks.measuring import Timed, heading, milliseconds, race, row, times
from benchmarks.systems import RTOL, SIX, real_matrices, residual, system
from kaczlab.arrays import Array

_MOST_STEPS = 100_000
_SOLVERS: dict[str, Callable[[csr_array, Array], Array]] = {
    "auto": lambda A, b: kaczlab.solve(A, b, rtol=RTOL).x,
    "lsqr": lambda A, b: lsqr(A, b, atol=0, btol=RTOL, conlim=0, iter_lim=_MOST_STEPS)[0],
    "lsmr": lambda A, b: lsmr(A, b, atol=0, btol=RTOL, conlim=0, maxiter=_MOST_STEPS)[0],
    "dense lstsq": lambda A, b: scipy.linalg.lstsq(A.toarray(), b)[0],
}


def _measure(name: str, solvers: Sequence[str]) -> tuple[dict[str, Timed], list[str]]:
    """The times, and the cells that show them, with the residual of whoever fell short."""
    A, b = system(name)
    timed = race({key: lambda key=key: _SOLVERS[key](A, b) for key in solvers})
    cells = []
    for seconds, x in timed.values():
        reached = residual(A, b, x)
        cells.append(milliseconds(seconds) + f" (only {reached:.0e})" * (reached > 1.01 * RTOL))
    return timed, cells


def on_the_six() -> None:
    heading("auto on the six, ms", ["matrix", *_SOLVERS, "lsqr / auto"])
    ratios = []
    for name in SIX:
        timed, cells = _measure(name, list(_SOLVERS))
        ratios.append(timed["lsqr"].seconds / timed["auto"].seconds)
        row([name, *cells, times(ratios[-1])])
    print(f"\nGeometric mean: {times(geometric_mean(ratios))}")


def on_every_matrix() -> None:
    heading("auto on every matrix, ms", ["matrix", "auto", "lsqr", "lsqr / auto"])
    pairs = {}
    for name in (stem + ending for stem in real_matrices() for ending in ("", "T")):
        timed, cells = _measure(name, ["auto", "lsqr"])
        ours, theirs = pairs[name] = timed["auto"].seconds, timed["lsqr"].seconds
        row([name, *cells, times(theirs / ours)])
    slower = [name for name, (ours, theirs) in pairs.items() if ours > theirs]
    late = [name for name, (ours, theirs) in pairs.items() if ours > 1.5 * theirs + 0.005]
    mean = geometric_mean(theirs / ours for ours, theirs in pairs.values())
    print(f"\nGeometric mean over {len(pairs)}: {times(mean)}")
    print(f"Slower than lsqr: {', '.join(slower) or 'none'}")
    print(f"Slower than 1.5 times lsqr plus 5 ms: {', '.join(late) or 'none'}")
