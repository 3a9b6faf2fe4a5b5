"""python -m benchmarks.rules: what a rule costs when it is written with `row_rule`."""

from functools import partial
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

import kaczlab
from benchmarks.measuring import heading, milliseconds, race, row
from benchmarks.systems import SIX, system
from kaczlab.arrays import Array


def greedy(s: Array, norms: Array, step: int, rng: Any) -> Any:
    return np.argmax(np.abs(s))


def main() -> None:
    hidden = [greedy]  # Numba cannot compile a call through a list
    methods = {
        "GK": "gk",
        "compiled copy": kaczlab.row_rule(greedy),
        "copy in Python": kaczlab.row_rule(lambda *given: hidden[0](*given), name="python"),
    }
    heading("CPU time with tuning: ms for GK, and the copies over GK", ["matrix", *methods])
    for name in SIX:
        solve = partial(kaczlab.solve, *system(name))
        built_in, *copies = race(
            {key: partial(solve, one) for key, one in methods.items()}
        ).values()
        assert all(timed.value.converged for timed in (built_in, *copies))
        ratios = (f"{copy.seconds / built_in.seconds:.2f}" for copy in copies)
        row([name, milliseconds(built_in.seconds), *ratios])


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
