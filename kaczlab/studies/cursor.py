"""The moments at which a finished race can be looked at."""

import numpy as np

from kaczlab.studies.comparison import Comparison

MOMENTS = 40  # before the end
_WIDEST_RATIO = 2000  # of the end to the first moment after the start


def moments(race: Comparison, cost: str) -> list[float]:
    """Amounts of this cost, from 0 to just before the last method ends.

    They grow by a constant factor from the first outer step on, since x changes most in the first
    steps, and one method may take a hundred times as long as another.
    """
    runs = [run for name in race.methods for run in race.runs(name) if len(run.steps) > 1]
    if not (end := max((run.total(cost) for run in runs), default=0)):
        return [0]
    first = max(min(run.steps[cost][1] for run in runs), end / _WIDEST_RATIO)
    amounts = np.geomspace(first, end, MOMENTS)[:-1]
    if cost != "seconds":
        amounts = np.maximum(amounts.round(), np.arange(1, MOMENTS))
    return [0, *np.unique(amounts[amounts < end]).tolist()]
