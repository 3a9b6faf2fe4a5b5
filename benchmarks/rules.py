"""What a rule costs when it is written with `row_rule`."""

from functools import partial
from typing import Any

import numpy as np

import kaczlab
from benchmarks.data import REFERENCE
from benchmarks.measuring import heading, milliseconds, race, row
from benchmarks.systems import system
from kaczlab.common.arrays import Array


def greedy(s: Array, norms: Array, step: int, rng: Any) -> Any:
    return np.argmax(np.abs(s))


def compiled_and_in_python() -> None:
    hidden = [greedy]  # Numba cannot compile a call through a list
    methods = {
        "GK": "gk",
        "compiled copy": kaczlab.row_rule(greedy),
        "copy in Python": kaczlab.row_rule(lambda *given: hidden[0](*given), name="python"),
    }
    heading("CPU time with tuning: ms for GK, and the copies over GK", ["matrix", *methods])
    for name in REFERENCE:
        solve = partial(kaczlab.solve, *system(name))
        built_in, *copies = race(
            {key: partial(solve, one) for key, one in methods.items()}
        ).values()
        assert all(timed.value.converged for timed in (built_in, *copies))
        ratios = (f"{copy.seconds / built_in.seconds:.2f}" for copy in copies)
        row([name, milliseconds(built_in.seconds), *ratios])
