"""Kaczmarz steps on the residual s = v − Az, by the paper's recurrence through AAᵀ.

The work is done in the dual: z = Aᴴu, so a step changes one entry of u and never touches z.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.compiling import inlined
from kaczlab.solvers.gram.rows import Stored, subtract_row


class State(NamedTuple):
    stored: Stored  # the rows of AAᵀ at hand
    s: Array
    moves: Array  # u times the squared row norms
    visits: Array
    picked: Array  # the row of each step
    omega: float
    goal: float  # η²‖v‖²


# The step reached, ‖s‖², and the row of AAᵀ that is needed to go on, or −1.
Reached: TypeAlias = tuple[int, float, int | np.int64]


@inlined
def relax(
    pick: Callable[..., Any], choice: Any, state: State, step: int, stop: int, norm2: float
) -> Reached:
    """Take steps `step` to `stop`, each on the row that `pick(choice, s, ‖s‖², step)` names."""
    stored, s, moves, visits, picked, omega, goal = state
    first = stored.first
    while step < stop and norm2 > goal:
        i = pick(choice, s, norm2, step)
        if first[i] < 0:
            return step, norm2, np.int64(i)
        move = s.dtype.type(omega * s[i])
        moves[i] += move
        visits[i] += 1
        picked[step] = i
        norm2 = subtract_row(stored, i, move, s, norm2)  # s −= ω sᵢ / ‖αᵢ‖² · Aᾱᵢ
        step += 1
    return step, norm2, -1
