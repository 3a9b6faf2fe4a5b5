"""Large problems: the time and memory that they take, and how long a stop has to wait."""

from functools import partial

import numpy as np

import kaczlab
from benchmarks.fresh import in_a_fresh_process, peak_megabytes
from benchmarks.measuring import heading, row
from benchmarks.systems import gradient, system
from kaczlab.common.arrays import Array, MatrixLike
from kaczlab.solvers.core.clock import working_time

_TIME_LIMIT = 60  # seconds, as on the page
_GRID, _FULL = "gradient 600²", "full 5000 × 1000"
_CASES = (
    ("Maragal_6", "auto"),
    ("Maragal_6T", "gk"),
    ("landmark", "auto"),
    ("landmarkT", "gk"),
    (_GRID, "auto"),  # the ordering for a sparse factorisation is one library call
    (_FULL, "lstsq"),  # so is a dense QR
)


def memory_and_stopping() -> None:
    columns = ["matrix", "method", "nonzeros", "status", "seconds", "peak MB", "longest wait, s"]
    heading(f"Large problems, each in a new process, for at most {_TIME_LIMIT} s", columns)
    for name, method in _CASES:
        row([name, method, *in_a_fresh_process(_measure, name, method)])


def _measure(name: str, method: str) -> list[str]:
    """The gap between two events is the longest that a stop has to wait."""
    A, b = _system(name)
    solve = kaczlab.lstsq if method == "lstsq" else partial(kaczlab.solve, method=method)
    solve(*system("illc1033"))  # loads the kernels
    moments = [working_time()]
    result = solve(A, b, time_limit=_TIME_LIMIT, callback=lambda _: moments.append(working_time()))
    wait = np.diff([*moments, working_time()]).max()
    figures = f"{result.seconds:.1f}", f"{peak_megabytes():,.0f}", f"{wait:.2f}"
    return [f"{A.size:,}", result.status, *figures]


def _system(name: str) -> tuple[MatrixLike, Array]:
    rng = np.random.default_rng(0)
    if name == _FULL:
        A = rng.standard_normal((5000, 1000)) * np.geomspace(1, 1e-8, 1000)
        return A, rng.standard_normal(5000)
    if name == _GRID:
        grid = gradient(600)
        return grid, grid @ rng.standard_normal(grid.shape[1])
    return system(name)
