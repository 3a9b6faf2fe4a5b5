"""What the library adds to an iteration: `rk-alone` against a plain compiled loop."""

from functools import partial

import numpy as np
from numba import njit
from scipy.sparse import csr_array

import kaczlab
from benchmarks.measuring import heading, milliseconds, race, row
from benchmarks.systems import system
from kaczlab.common.arrays import Array

_BATCH = 100_000


@njit(fastmath=True)
def _steps(rows: tuple[Array, ...], norms2: Array, b: Array, order: Array, x: Array) -> None:
    starts, columns, values = rows
    for i in order:
        residual = b[i]
        for k in range(starts[i], starts[i + 1]):
            residual -= values[k] * x[columns[k]]
        move = residual / norms2[i]
        for k in range(starts[i], starts[i + 1]):
            x[columns[k]] += move * values[k]


def _plain(A: csr_array, b: Array, count: int, drawn: Array | None) -> Array:
    """So many steps of RK, with no test and no curve. `drawn` spares it the drawing of rows."""
    rows = A.indptr.astype(np.uint32), A.indices.astype(np.uint32), A.data
    norms2, x, rng = (A * A).sum(axis=1), np.zeros(A.shape[1]), np.random.default_rng(0)
    for done in range(0, count, _BATCH):
        size = min(_BATCH, count - done)
        order = rng.choice(len(b), size, p=norms2 / norms2.sum()) if drawn is None else drawn[:size]
        _steps(rows, norms2, b, order, x)
    return x


def against_a_plain_loop() -> None:
    heading(
        "rk-alone over a plain loop of as many steps",
        ["matrix", "steps", "loop, ms", "seconds", "whole call", "whole call, rows given"],
    )
    dense = kaczlab.load("gaussian", rows=4000, cols=1000, density=1).A
    systems = {name: system(name) for name in ("illc1850", "Maragal_3", "tomography")}
    for name, (A, b) in (systems | {"Gaussian 4000 × 1000": (dense, dense.sum(axis=1))}).items():
        ours = partial(kaczlab.solve, A, b, "rk-alone", omega=1)
        count, norms2 = ours().inner, (A * A).sum(axis=1)
        drawn = np.random.default_rng(0).choice(len(b), _BATCH, p=norms2 / norms2.sum())
        loop = partial(_plain, A, b, count)
        timed = race({"ours": ours, "loop": partial(loop, None), "given": partial(loop, drawn)})
        whole, plain, given = (one.seconds for one in timed.values())
        ratios = timed["ours"].value.seconds / plain, whole / plain, whole / given
        row([name, f"{count:,}", milliseconds(plain), *(f"{ratio:.2f}" for ratio in ratios)])
