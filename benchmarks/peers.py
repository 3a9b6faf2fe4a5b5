"""`solve` and `lstsq` against the better of a tuned Krylov solver and a sparse factorisation.

The peers are what an informed user would write with SciPy and QDLDL: LSQR or LSMR, an LDLᵀ
of the augmented matrix, and for a square matrix LU. Nobody's time counts unless their x passes the
same test. LU has no test of the rank, so its x need not be the shortest.
"""

from collections.abc import Callable, Iterator
from math import inf
from statistics import geometric_mean

import numpy as np
import qdldl
import scipy.sparse as sp
from numpy.linalg import norm
from scipy.sparse import csr_array
from scipy.sparse.linalg import lsmr, lsqr, splu

import kaczlab
from benchmarks.measuring import heading, milliseconds, race, row
from benchmarks.systems import RTOL, hard_matrices
from kaczlab.common.arrays import Array

_FIT_RTOL = 1e-8
_SHIFT = 1e-11
_REFINEMENTS = 20
_KRYLOV_WORK = 2.5e8  # nonzeros times steps, after which a Krylov peer gives up
_SLACK = 0.01  # seconds added to both sides of the first ratio, since nobody notices so little


class _Solving:
    """Ax = b, to the tolerance with the rows as given and also with rows of length 1."""

    def __init__(self, A: csr_array) -> None:
        self.A, self.b = A, A @ np.random.default_rng(1).standard_normal(A.shape[1])

    @property
    def peers(self) -> dict[str, Callable[[], Array]]:
        square = self.A.shape[0] == self.A.shape[1]
        return {"Krylov": self.krylov, "LDLᵀ": self.ldl} | ({"LU": self.lu} if square else {})

    def ours(self) -> Array:
        return kaczlab.solve(self.A, self.b, rtol=RTOL).x

    def passes(self, x: Array) -> bool:
        return self._excess(self.b - self.A @ x, _unit_rows(self.A)[1]) <= 1

    def krylov(self) -> Array:
        (S, scale), x = _unit_rows(self.A), np.zeros(self.A.shape[1])
        for _ in range(2):
            r = self.b - self.A @ x
            if (excess := self._excess(r, scale)) > 1:
                limits = {"atol": 0, "btol": 0.5 / excess, "conlim": 0}
                x += lsqr(S, r * scale, **limits, iter_lim=_most_steps(S))[0]
        return x

    def ldl(self) -> Array:
        S, scale = _unit_rows(self.A)
        inverse = _inverse_of_gram(S)
        return self._refined(lambda r: S.T @ inverse(r * scale), scale)

    def lu(self) -> Array:
        try:
            factor = splu(self.A.tocsc())
        except RuntimeError:  # A is singular
            return np.zeros(self.A.shape[1])
        return self._refined(factor.solve, _unit_rows(self.A)[1])

    def _refined(self, correction: Callable[[Array], Array], scale: Array) -> Array:
        x, r = np.zeros(self.A.shape[1]), self.b
        for _ in range(_REFINEMENTS):
            x += correction(r)
            if self._excess(r := self.b - self.A @ x, scale) <= 1:
                break
        return x

    def _excess(self, r: Array, scale: Array) -> float:
        return float(max(norm(r) / norm(self.b), norm(r * scale) / norm(self.b * scale))) / RTOL


class _Fitting:
    """Least squares on the tall form. The peers need not find the shortest x, nor check it."""

    def __init__(self, A: csr_array) -> None:
        self.A = csr_array(A.T) if A.shape[0] < A.shape[1] else A
        self.b = np.random.default_rng(1).standard_normal(self.A.shape[0])
        self._goal = _FIT_RTOL * norm(self.b @ self.A)

    @property
    def peers(self) -> dict[str, Callable[[], Array]]:
        return {"Krylov": self.krylov, "LDLᵀ": self.ldl}

    def ours(self) -> Array:
        return kaczlab.lstsq(self.A, self.b, rtol=_FIT_RTOL).x

    def passes(self, x: Array) -> bool:
        return bool(norm((self.b - self.A @ x) @ self.A) <= self._goal)

    def krylov(self) -> Array:
        A, x = self.A, np.zeros(self.A.shape[1])
        for atol in (1e-10, 1e-13):
            x += lsmr(A, self.b - A @ x, atol=atol, btol=0, conlim=0, maxiter=_most_steps(A))[0]
            if self.passes(x):
                break
        return x

    def ldl(self) -> Array:
        (S, scale), x = _unit_rows(csr_array(self.A.T)), np.zeros(self.A.shape[1])
        inverse = _inverse_of_gram(S)
        for _ in range(_REFINEMENTS):
            x += scale * inverse(S @ (self.b - self.A @ x))
            if self.passes(x):
                break
        return x


def solving() -> None:
    _table(
        "solve",
        ["Krylov", "LDLᵀ", "LU"],
        ((name, _Solving(A)) for name, A in hard_matrices().items()),
    )


def fitting() -> None:
    oblong = {name: A for name, A in hard_matrices().items() if A.shape[0] != A.shape[1]}
    _table("lstsq", ["Krylov", "LDLᵀ"], ((name, _Fitting(A)) for name, A in oblong.items()))


def _table(call: str, peers: list[str], tasks: Iterator[tuple[str, _Solving | _Fitting]]) -> None:
    ratios: dict[str, list[float]] = {"over the best, with 10 ms added": [], "without": []}
    heading(f"{call} against its peers, ms", ["matrix", call, *peers, *ratios])
    for name, task in tasks:
        timed = race({call: task.ours} | task.peers)
        seconds = {
            who: one.seconds if task.passes(one.value) else inf for who, one in timed.items()
        }
        best = min(seconds[peer] for peer in task.peers)
        for slack, column in zip((_SLACK, 0), ratios.values(), strict=True):
            column.append((seconds[call] + slack) / (best + slack))
        cells = {who: milliseconds(one) if one < inf else "fails" for who, one in seconds.items()}
        shares = (f"{column[-1]:.2f}" for column in ratios.values())
        row([name, *(cells.get(who, "") for who in (call, *peers)), *shares])
    for title, summary in (("geometric mean", geometric_mean), ("worst", max)):
        row([title, "", *("" for _ in peers), *(f"{summary(one):.2f}" for one in ratios.values())])


def _unit_rows(A: csr_array) -> tuple[csr_array, Array]:
    lengths = sp.linalg.norm(A, axis=1)
    scale = 1 / np.where(lengths > 0, lengths, 1)
    return csr_array(sp.diags_array(scale) @ A), scale


def _inverse_of_gram(S: csr_array) -> Callable[[Array], Array]:
    """(SSᵀ + δI)⁻¹ from the factor of [I Sᵀ; S −δI], which a dense column does not fill."""
    m, n = S.shape
    upper = sp.block_array([[sp.eye_array(n), S.T], [None, -_SHIFT * sp.eye_array(m)]])
    solve = qdldl.Solver(sp.csc_matrix(upper), upper=True).solve
    return lambda v: -solve(np.append(np.zeros(n), v))[n:]


def _most_steps(A: csr_array) -> int:
    return int(_KRYLOV_WORK / (A.nnz + 5000))
