"""A growing list of vectors, such as V or Z, and the two things that GMRES does with one."""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import kernel
from kaczlab.solvers.core.run import SLICE
from kaczlab.solvers.events import Phase, Progress, Steps


@kernel
def _gram_schmidt(V: Array, w: Array, h: Array) -> None:
    """Modified Gram-Schmidt. The pass that subtracts vᵢ₋₁ also takes the product with vᵢ."""
    last = w.dtype.type(0)
    previous = V[0]
    for i in range(len(V)):
        v = V[i]
        product = w.dtype.type(0)
        for j in range(len(w)):
            entry = w[j] - last * previous[j]
            w[j] = entry
            product += v[j].conjugate() * entry
        h[i] = last = product
        previous = v
    for j in range(len(w)):
        w[j] -= last * previous[j]


@kernel
def _accumulate(V: Array, y: Array, out: Array) -> None:
    for i in range(len(V)):
        v, weight = V[i], y[i]
        for j in range(len(out)):
            out[j] += weight * v[j]


class Basis:
    """Vectors are kept in blocks, so growing copies nothing and work can pause between blocks."""

    def __init__(self, length: int, dtype: np.dtype, capacity: int) -> None:
        self._length, self._dtype, self._capacity = length, dtype, capacity
        self._per_block = min(max(SLICE // length, 1), 256, capacity)
        self._blocks: list[Array] = []
        self.size = 0

    def append(self, v: Array) -> None:
        place = self.size % self._per_block
        if place == 0:
            count = min(self._per_block, self._capacity - self.size)
            self._blocks.append(np.empty((count, self._length), self._dtype))
        self._blocks[-1][place] = v
        self.size += 1

    def orthogonalise(self, w: Array, h: Array, phase: Phase) -> Steps[None]:
        """Remove from w its part along each vector, and write the coefficients to h."""
        for first, block in self._filled(self.size):
            if first:
                yield Progress(phase)
            _gram_schmidt(block, w, h[first:])

    def combine(self, y: Array, phase: Phase) -> Steps[Array]:
        """The sum of yᵢ times vector i."""
        out = np.zeros(self._length, self._dtype)
        for first, block in self._filled(len(y)):
            if first:
                yield Progress(phase)
            _accumulate(block, y[first:], out)
        return out

    def _filled(self, count: int) -> list[tuple[int, Array]]:
        firsts = range(0, count, self._per_block)
        return [(i, block[: count - i]) for i, block in zip(firsts, self._blocks, strict=False)]
