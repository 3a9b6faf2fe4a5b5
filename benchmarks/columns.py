"""Twenty right-hand sides in one call, against twenty calls, on problems that get a factor."""

from collections.abc import Callable, Iterator

import numpy as np

import kaczlab
from benchmarks.data import matrix_file
from benchmarks.measuring import heading, milliseconds, race, row
from benchmarks.systems import gradient, stencil, with_singular_values
from kaczlab.common.arrays import Array, MatrixLike

_COLUMNS = 20
_NAMES = ("illc1850", "Maragal_3", "D2Q06C", "STOCFOR3", "gemat1")

Call = Callable[[MatrixLike, Array], kaczlab.Result]


def many_right_hand_sides() -> None:
    titles = ["matrix", "call", "one call", f"{_COLUMNS} calls", "share"]
    heading(f"{_COLUMNS} right-hand sides, ms", titles)
    rng = np.random.default_rng(0)
    for name, A in _matrices():
        _compare(name, kaczlab.solve, A, A @ rng.standard_normal((A.shape[1], _COLUMNS)))
        if A.shape[0] != A.shape[1]:
            tall = A if A.shape[0] > A.shape[1] else A.T.copy()
            _compare(name, kaczlab.lstsq, tall, rng.standard_normal((tall.shape[0], _COLUMNS)))


def _matrices() -> Iterator[tuple[str, MatrixLike]]:
    for name in _NAMES:
        yield name, kaczlab.load(matrix_file(name)).A
    yield "gradient 150²", gradient(150)
    yield "convection 100²", stencil(100, 0.2)
    yield "full, 600 × 300", with_singular_values(np.geomspace(1, 1e-3, 300), 600, 300)


def _compare(name: str, call: Call, A: MatrixLike, B: Array) -> None:
    together, apart = race(
        {
            "together": lambda: call(A, B).converged,
            "apart": lambda: all(call(A, b).converged for b in B.T),
        }
    ).values()
    cells = [milliseconds(one.seconds) if one.value else "fails" for one in (together, apart)]
    row([name, call.__name__, *cells, f"{together.seconds / apart.seconds:.2f}"])
