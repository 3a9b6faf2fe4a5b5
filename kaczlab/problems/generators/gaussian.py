"""Random matrices whose entries are independent of each other."""

import numpy as np
from scipy.sparse import csr_array


def gaussian(rows: int, cols: int, density: float) -> csr_array:
    """Each entry is standard normal with probability ``density``, and otherwise zero.

    The gaps between the nonzeros, counted along the rows, are geometric. Drawing these takes
    memory for the nonzeros only.
    """
    rng = np.random.default_rng(5)
    size = rows * cols
    expected = density * size
    gaps = rng.geometric(density, int(expected + 10 * expected**0.5 + 20))  # 10 σ more than needed
    gaps[0] = (gaps[0] - 1) % size  # the same distribution, given that the matrix is not zero
    places = np.cumsum(gaps)
    places = places[: np.searchsorted(places, size)]
    starts = np.searchsorted(places, cols * np.arange(rows + 1))
    return csr_array((rng.standard_normal(places.size), places % cols, starts), shape=(rows, cols))
