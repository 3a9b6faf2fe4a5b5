"""The methods beyond the paper, beside NE-SOR and GK."""

from functools import partial

import kaczlab
from benchmarks.measuring import Timed, heading, milliseconds, race, row
from benchmarks.systems import system

_METHODS = (
    *("ne-sor", "gk", "k-carry", "sampled", "block", "shuffled", "symmetric"),
    *("cimmino", "averaged", "momentum", "cgmn", "lsqr"),
)
_MATRICES = ("illc1850", "Maragal_3", "Maragal_3T", "tomography", "RANDL3", "RANDL3T")


def gains() -> None:
    heading("Beyond the paper: sweeps’ worth of inner steps / ms", ["method", *_MATRICES])
    timed = []
    for name in _MATRICES:
        solve = partial(kaczlab.solve, *system(name))
        timed.append(race({method: partial(solve, method) for method in _METHODS}))
    for method in _METHODS:
        row([f"`{method}`", *(_cell(one[method]) for one in timed)])


def _cell(timed: Timed) -> str:
    result = timed.value
    if not result.converged:
        return f"only {result.residual:.0e}"
    return f"{result.inner / len(result.visits):,.0f} / {milliseconds(timed.seconds)}"
