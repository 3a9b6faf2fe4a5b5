"""What each method beyond the paper gains inside GMRES, against the rule that it grew out of."""

from functools import partial

import kaczlab
from benchmarks.measuring import Timed, heading, milliseconds, race, row
from benchmarks.systems import system

_METHODS = ("k", "k-carry", "rk", "sampled", "gk", "grk", "block")
_MATRICES = ("illc1850", "illc1850T", "Maragal_3", "Maragal_3T", "RANDL3", "RANDL3T")
_MOST_STEPS = 1000


def gains() -> None:
    heading("Beyond the paper: outer steps / inner steps in thousands / ms", ["matrix", *_METHODS])
    for name in _MATRICES:
        solve = partial(kaczlab.solve, *system(name), maxiter=_MOST_STEPS)
        timed = race({method: partial(solve, method) for method in _METHODS})
        row([name, *map(_cell, timed.values())])


def _cell(timed: Timed) -> str:
    result = timed.value
    if not result.converged:
        return f"only {result.residual:.0e}"
    return f"{result.outer} / {result.inner / 1000:,.0f} / {milliseconds(timed.seconds)}"
