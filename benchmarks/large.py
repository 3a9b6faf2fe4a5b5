"""Large problems: the memory that they take, how cost grows with size, and how soon they stop."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from scipy.sparse import csr_array

import kaczlab
from benchmarks.fresh import in_a_fresh_process, peak_megabytes
from benchmarks.measuring import heading, race, row
from benchmarks.systems import gradient, hard_matrices, stencil, system
from kaczlab.arrays import Array, MatrixLike
from kaczlab.solvers.core.clock import working_time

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
    heading(
        f"Growth with size, on m × 2m with {_ROW_LENGTH} entries a row",
        ["method", "nonzeros", "ns a step", "peak MB", "bytes a nonzero"],
    )
    for method, nonzeros in product(("auto", "ne-sor", "gk"), (10**5, 10**6, 10**7)):
        row([method, f"{nonzeros:.0e}", *in_a_fresh_process(_per_step, method, nonzeros)])


def _per_step(method: str, nonzeros: int) -> list[str]:
    A = _banded(nonzeros // _ROW_LENGTH)
    b = A @ np.random.default_rng(0).standard_normal(A.shape[1])
    m = A.shape[0]
    given = {"auto": {}, "ne-sor": {"max_inner": m}, "gk": {"max_inner": m // 10}}[method]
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


def greedy_steps() -> None:
    """On a five-point grid a step changes 13 residuals, whatever the size."""
    heading("GK on grids, µs a step", ["rows", "one outer step of 2m inner steps", "marginal"])
    for size in (100, 316, 1000):
        A = stencil(size)
        b, m = A @ np.random.default_rng(0).standard_normal(size**2), size**2
        solve = partial(kaczlab.solve, A, b, "gk", eta=1e-3, omega=1.0, maxiter=1)
        short, long = race({str(k): partial(solve, max_inner=k * m) for k in (1, 2)}).values()
        marginal = (long.seconds - short.seconds) / (long.value.inner - short.value.inner)
        row([f"{m:,}", f"{1e6 * long.seconds / long.value.inner:.2f}", f"{1e6 * marginal:.2f}"])


def stopping() -> None:
    heading(
        "The longest wait for a stop, s", ["matrix", "nonzeros", "call", "whole", "longest gap"]
    )
    rng, hard = np.random.default_rng(0), hard_matrices()
    grids = {"gradient 300²": hard["gradient 300²"], "gradient 600²": gradient(600)}
    for name, A in {"bayer10": hard["bayer10"], **grids}.items():
        row([name, f"{A.nnz:,}", "solve", *_gaps(kaczlab.solve, A, A @ rng.random(A.shape[1]))])
    dense = rng.standard_normal((5000, 1000)) * np.geomspace(1, 1e-8, 1000)
    row(
        [
            "full, 5000 × 1000",
            f"{dense.size:,}",
            "lstsq",
            *_gaps(kaczlab.lstsq, dense, dense[:, 0] ** 2),
        ]
    )


def _gaps(call: Callable[..., kaczlab.Result], A: MatrixLike, b: Array) -> list[str]:
    moments: list[float] = []
    result = call(A, b, callback=lambda _: moments.append(working_time()))
    return [f"{result.seconds:.2f}", f"{np.diff(moments).max():.2f}"]


def _banded(m: int) -> csr_array:
    """Random entries near the diagonal, as a discretised operator has them."""
    rng = np.random.default_rng(0)
    offsets = rng.integers(1, 100, (m, _ROW_LENGTH)).cumsum(axis=1)
    columns = np.sort((2 * np.arange(m)[:, None] + offsets) % (2 * m)).astype(np.int32)
    starts = np.arange(0, columns.size + 1, _ROW_LENGTH, dtype=np.int32)
    return csr_array((rng.standard_normal(columns.size), columns.ravel(), starts), (m, 2 * m))
