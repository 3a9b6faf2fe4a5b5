"""Methods from the literature. Try them with: kaczlab compare gallery --rules rules.py

A rule gets the residual s = v − Az, the lengths of the rows, the number of steps so far and a
NumPy Generator. It returns the index of the next row. An iteration changes z itself.
"""

import numpy as np

import kaczlab


@kaczlab.row_rule(label="Farthest")
def farthest(s, norms, step, rng):
    """The row whose hyperplane is farthest away.

    T. S. Motzkin and I. J. Schoenberg, "The relaxation method for linear inequalities",
    Canadian Journal of Mathematics 6 (1954), 393–404.
    """
    return np.argmax(np.abs(s) / norms)


@kaczlab.row_rule(label="Weighted")
def weighted(s, norms, step, rng, p=4.0):
    """A random row, with a probability proportional to the power p of its distance.

    S. Steinerberger, "A weighted randomized Kaczmarz method for solving linear systems",
    Mathematics of Computation 90 (2021), 2815–2826.
    """
    distances = np.abs(s) / norms
    weights = (distances / distances.max()) ** p
    return rng.choice(len(s), p=weights / weights.sum())


def pseudoinverses(system, size):
    blocks = [system.A[first : first + size] for first in range(0, system.m, size)]
    return [(block, np.linalg.pinv(block.toarray())) for block in blocks]


@kaczlab.iteration(label="Exact blocks")
def exact_blocks(system, v, z, omega, rng, size=32):
    """Projections onto all equations of a block at once, for each block in turn.

    T. Elfving, "Block-iterative methods for consistent and inconsistent linear equations",
    Numerische Mathematik 35 (1980), 1–12.
    """
    while True:
        for k, (block, inverse) in enumerate(system.once(pseudoinverses, size)):
            z += omega * (inverse @ (v[k * size : (k + 1) * size] - block @ z))
            yield block.shape[0]


VARIANTS = [weighted(p=1)]  # a variant that a file makes is offered too
