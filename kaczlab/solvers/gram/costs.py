"""The paper's cost model (its Table 3.1 and Appendix A). A multiply-add is one operation.

m is the number of rows, q their mean number of nonzeros, and p the density of AAᵀ.
"""

from math import inf


def projection(q: float) -> float:
    """An NE-SOR step: one product with a row and one update by it."""
    return 2 * q


def tracked_step(m: int, q: float, p: float, passes: int) -> float:
    """A step that updates the residual through AAᵀ and reads it `passes` times: 3 for GRK."""
    return m * (passes + p) + q


def outer_step(m: int, q: float, k: int) -> float:
    """Outer step k without its inner steps: w = Az and Gram-Schmidt."""
    return m * (q + 2 * k + 2)


def gram_row(m: int, q: float) -> float:
    """One of the m rows of AAᵀ."""
    return m * q


def break_even(m: int, q: float, p: float) -> float:
    """The number of inner steps past which storing AAᵀ beats recomputing the residual."""
    return m * (1 + p / (q - p)) if q > p else inf
