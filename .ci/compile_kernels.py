"""Fill the cache of kernels, so that the processes of the tests do not each compile them."""

import warnings

import numpy as np

import kaczlab
from kaczlab.solvers.methods import METHODS

warnings.simplefilter("ignore")
for name in ("random", "graph"):  # AAᵀ is dense, and sparse
    real = kaczlab.load(name).A
    for A in (real, real * 1j):
        for method in METHODS:
            kaczlab.solve(A, A @ np.arange(A.shape[1]), method, maxiter=3)
