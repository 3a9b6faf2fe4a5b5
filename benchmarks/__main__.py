"""python -m benchmarks [PART ...]: the solver's figures in docs/performance.md."""

import argparse
import os
import platform

import numba
import numpy
import scipy
from threadpoolctl import threadpool_limits

from benchmarks import (
    against_scipy,
    alone,
    columns,
    compiling,
    large,
    least_squares,
    more_methods,
    peers,
    published,
    rules,
)
from benchmarks.data import MissingDataError

PARTS = {
    "solve": peers.solving,
    "lstsq": peers.fitting,
    "cliffs": least_squares.hard_fits,
    "columns": columns.many_right_hand_sides,
    "five": published.five_methods,
    "auto": against_scipy.on_the_six,
    "more": more_methods.gains,
    "alone": alone.against_a_plain_loop,
    "rules": rules.compiled_and_in_python,
    "large": large.memory_and_stopping,
    "start": compiling.first_start,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; all by default")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; choose from {', '.join(PARTS)}")
    versions = ", ".join(f"{lib.__name__} {lib.__version__}" for lib in (numpy, scipy, numba))
    print(f"{platform.machine()}, {os.cpu_count()} cores, one thread; {versions}")
    with threadpool_limits(1):
        for part in parts:
            try:
                PARTS[part]()
            except MissingDataError as error:
                parser.error(str(error))


if __name__ == "__main__":
    main()
