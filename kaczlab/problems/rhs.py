"""Right-hand sides, made as in the paper."""

import math
from numbers import Integral

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.problem import Problem


def right_hand_side(
    problem: Problem, *, seed: int, noise: float = 0.0, stored: bool = False
) -> Array:
    """b = A·randn, or A·picture where there is one, or with ``stored`` the problem's own b.

    Noise ε turns bᵢ into bᵢ(1 + εμᵢ), with μᵢ uniform in (−1, 1). The seed fixes both randn and μ.
    """
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"The seed must be a whole number from 0 up, not {seed!r}.")
    if not 0 <= noise < math.inf:
        raise InputError(f"The noise must be a finite number from 0 up, not {noise!r}.")
    for_solution, for_noise = np.random.default_rng(seed).spawn(2)
    b = _stored(problem) if stored else problem.A @ _solution(problem, for_solution)
    return b * (1 + noise * for_noise.uniform(-1, 1, b.shape))


def _stored(problem: Problem) -> Array:
    if problem.b is None:
        raise InputError(f"{problem.name} comes with no right-hand side.")
    return problem.b


def _solution(problem: Problem, rng: np.random.Generator) -> Array:
    if problem.image is not None:
        return problem.image.ravel()
    return rng.standard_normal(problem.A.shape[1])
