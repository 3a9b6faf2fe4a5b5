"""Residuals as if in twice the precision, by sums and products that keep their errors.

This is Dot2 of Ogita, Rump and Oishi (SIAM J. Sci. Comput. 26, 2005), with Dekker's product.
"""

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import strict_kernel

_SPLITTER = 2.0**27 + 1  # splits a double into two halves whose products are exact


def exact_residual(first: Array, second: Array, columns: Array, x: Array) -> Array:
    """first − second − Ax, where each row of the contiguous `columns` is a column of A."""
    total, lost = first.astype(columns.dtype), np.zeros(len(first), columns.dtype)
    sums = total.view(float), lost.view(float)
    _subtract(np.array([second], columns.dtype).view(float), np.ones(1), *sums)
    _subtract(columns.view(float), x.real.copy(), *sums)
    if columns.dtype.kind != "c":
        return total + lost
    total *= -1j  # s − iAy = i(−is − Ay), and a product with ±i is exact
    lost *= -1j
    _subtract(columns.view(float), x.imag.copy(), *sums)
    return (total + lost) * 1j


@strict_kernel
def _subtract(columns: Array, x: Array, total: Array, lost: Array) -> None:
    """Subtract each xⱼ times its column from `total`, and add the rounding errors to `lost`."""
    for j in range(len(x)):
        t, column = -x[j], columns[j]
        t_high = _SPLITTER * t - (_SPLITTER * t - t)
        t_low = t - t_high
        for i in range(len(total)):
            a, before = column[i], total[i]
            high = _SPLITTER * a - (_SPLITTER * a - a)
            low, product = a - high, a * t
            error = low * t_low - (((product - high * t_high) - low * t_high) - high * t_low)
            total[i] = after = before + product
            part = after - before
            lost[i] += ((before - (after - part)) + (product - part)) + error
