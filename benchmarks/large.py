"""Large problems: the memory that they take, how cost grows with size, and how soon they stop."""

import time
import tracemalloc
from itertools import product

import numpy as np
from scipy.sparse import csr_array

import kaczlab
from benchmarks.fresh import in_a_fresh_process, peak_megabytes
from benchmarks.measuring import heading, row
from benchmarks.systems import system

_LARGE = ("Maragal_6", "Maragal_6T", "landmark", "landmarkT")
_TIME_LIMIT = 120
_ROW_LENGTH = 10


def memory() -> None:
    columns = ["matrix", "method", "status", "residual", "seconds", "peak MB", "longest gap, ms"]
    heading(f"The largest matrices, for at most {_TIME_LIMIT} s", columns)
    for name, method in product(_LARGE, ("auto", "gk")):
        row([name, method, *in_a_fresh_process(_solve_large, name, method)])


def _solve_large(name: str, method: str) -> list[str]:
    """The gap between two events is the longest that a stop has to wait."""
    A, b = system(name)
    kaczlab.solve(*system("illc1033"), method)  # loads the kernels
    moments: list[float] = []
    result = kaczlab.solve(
        A, b, method, time_limit=_TIME_LIMIT, callback=lambda _: moments.append(time.thread_time())
    )
    figures = (f"{result.residual:.0e}", f"{result.seconds:.1f}", f"{peak_megabytes():,.0f}")
    return [result.status, *figures, f"{1e3 * np.diff(moments).max():.0f}"]


def scaling() -> None:
    """A step of NE-SOR and of `auto` reads one row. One of GK also reads all m residuals."""
    heading(
        f"Growth with size, on m × 2m with {_ROW_LENGTH} entries a row",
        ["method", "nonzeros", "ns a step", "peak MB", "bytes a nonzero"],
    )
    for method, nonzeros in product(("auto", "ne-sor", "gk"), (10**5, 10**6, 10**7)):
        row([method, f"{nonzeros:.0e}", *in_a_fresh_process(_per_step, method, nonzeros)])


def _per_step(method: str, nonzeros: int) -> list[str]:
    A = _banded(nonzeros // _ROW_LENGTH)
    b = A @ np.random.default_rng(0).standard_normal(A.shape[1])
    given = {"auto": {}, "ne-sor": {"max_inner": A.shape[0]}, "gk": {"max_inner": 2000}}[method]
    options = {"maxiter": 10, "omega": 1.0 if given else None, **given}
    kaczlab.solve(A, b, method, **options)  # loads the kernels
    result = kaczlab.solve(A, b, method, **options)
    tracemalloc.start()
    kaczlab.solve(A, b, method, **options)
    peak = tracemalloc.get_traced_memory()[1]
    return [
        f"{1e9 * result.seconds / result.inner:,.0f}",
        f"{peak / 1e6:,.0f}",
        f"{peak / nonzeros:.0f}",
    ]


def _banded(m: int) -> csr_array:
    """Random entries near the diagonal, as a discretised operator has them."""
    rng = np.random.default_rng(0)
    offsets = rng.integers(1, 100, (m, _ROW_LENGTH)).cumsum(axis=1)
    columns = np.sort((2 * np.arange(m)[:, None] + offsets) % (2 * m)).astype(np.int32)
    starts = np.arange(0, columns.size + 1, _ROW_LENGTH, dtype=np.int32)
    return csr_array((rng.standard_normal(columns.size), columns.ravel(), starts), (m, 2 * m))
