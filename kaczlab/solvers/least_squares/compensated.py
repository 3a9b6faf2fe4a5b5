"""Residuals as if in twice the precision, by sums and products that keep their errors.

This is NumPy and not a kernel, because kernels may reorder sums, which would undo it.
"""

import numpy as np

from kaczlab.arrays import Array

_SPLITTER = 2.0**27 + 1
_BLOCK = 1 << 15  # entries at a time, which stay in the cache


def exact_residual(first: Array, second: Array, A: Array, x: Array) -> Array:
    """first − second − Ax, for a real dense A."""
    out, count = np.empty(len(A)), max(_BLOCK // A.shape[1], 1)
    for start in range(0, len(A), count):
        rows = slice(start, start + count)
        products, errors = _two_product(np.ascontiguousarray(A[rows].T), -x[:, None])
        terms, lost = np.vstack([first[rows], -second[rows], products]), errors.sum(axis=0)
        while len(terms) > 1:
            half = len(terms) // 2
            sums, errors = _two_sum(terms[:half], terms[half : 2 * half])
            terms, lost = np.vstack([sums, terms[2 * half :]]), lost + errors.sum(axis=0)
        out[rows] = terms[0] + lost
    return out


def _two_sum(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded sum, and exactly what it lacks."""
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


def _two_product(a: Array, b: Array) -> tuple[Array, Array]:
    """The rounded product, and exactly what it lacks."""
    product, (a_high, a_low), (b_high, b_low) = a * b, _halves(a), _halves(b)
    return product, a_low * b_low - (
        ((product - a_high * b_high) - a_low * b_high) - a_high * b_low
    )


def _halves(a: Array) -> tuple[Array, Array]:
    spread = _SPLITTER * a
    high = spread - (spread - a)
    return high, a - high
