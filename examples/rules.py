"""Three row rules from the literature. Try them with: kaczlab compare gallery --rules rules.py

A rule gets the residual s = v − Az, the lengths of the rows, the number of steps so far and a
NumPy Generator. It returns the index of the next row.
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


@kaczlab.row_rule(label="Symmetric", passes=0)
def symmetric(s, norms, step, rng):
    """The rows from first to last, and then from last to first.

    Å. Björck and T. Elfving, "Accelerated projection methods for computing pseudoinverse solutions
    of systems of linear equations", BIT 19 (1979), 145–163.
    """
    place = step % (2 * len(s))
    return min(place, 2 * len(s) - 1 - place)


@kaczlab.row_rule(label="Weighted")
def weighted(s, norms, step, rng):
    """A random row, with a probability proportional to the fourth power of its distance.

    S. Steinerberger, "A weighted randomized Kaczmarz method for solving linear systems",
    Mathematics of Computation 90 (2021), 2815–2826, with p = 4.
    """
    distances = np.abs(s) / norms
    weights = (distances / distances.max()) ** 4
    return rng.choice(len(s), p=weights / weights.sum())
