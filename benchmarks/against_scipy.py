"""`auto` against SciPy. LSQR and LSMR are set fairly: they stop at the same true residual."""

from collections.abc import Callable
from functools import partial
from statistics import geometric_mean

import scipy.linalg
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsmr, lsqr

import kaczlab
from benchmarks.data import REFERENCE
from benchmarks.measuring import heading, milliseconds, race, row, times
from benchmarks.systems import RTOL, residual, system
from kaczlab.common.arrays import Array

_MOST_STEPS = 100_000
_SOLVERS: dict[str, Callable[[csr_array, Array], Array]] = {
    "auto": lambda A, b: kaczlab.solve(A, b, rtol=RTOL).x,
    "lsqr": lambda A, b: lsqr(A, b, atol=0, btol=RTOL, conlim=0, iter_lim=_MOST_STEPS)[0],
    "lsmr": lambda A, b: lsmr(A, b, atol=0, btol=RTOL, conlim=0, maxiter=_MOST_STEPS)[0],
    "dense lstsq": lambda A, b: scipy.linalg.lstsq(A.toarray(), b)[0],
}


def on_the_six() -> None:
    heading("auto on the six reference problems, ms", ["matrix", *_SOLVERS, "lsqr / auto"])
    ratios = []
    for name in REFERENCE:
        A, b = system(name)
        timed = race({key: partial(solver, A, b) for key, solver in _SOLVERS.items()})
        cells = []
        for seconds, x in timed.values():
            left = residual(A, b, x)
            cells.append(milliseconds(seconds) + f" (only {left:.0e})" * (left > 1.01 * RTOL))
        ratios.append(timed["lsqr"].seconds / timed["auto"].seconds)
        row([name, *cells, times(ratios[-1])])
    print(f"\nGeometric mean: {times(geometric_mean(ratios))}")
