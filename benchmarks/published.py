"""The paper's five methods against the yardstick, which is the same algorithms untuned."""

from functools import partial
from statistics import geometric_mean

import kaczlab
from benchmarks.measuring import Timed, heading, milliseconds, race, row, times
from benchmarks.systems import FIVE, SIX, system, yardstick


def _both(name: str, method: str) -> tuple[Timed, Timed]:
    A, b = system(name)
    timed = race(
        {"ours": partial(kaczlab.solve, A, b, method), "theirs": partial(yardstick(), A, b, method)}
    )
    if not timed["ours"].value.converged:
        raise RuntimeError(f"{method} did not converge on {name}.")
    return timed["ours"], timed["theirs"]


def five_methods() -> None:
    heading("The five methods, ms (against the yardstick)", ["matrix", *FIVE, "summed"])
    ratios = []
    for name in SIX:
        pairs = [(a.seconds, b.seconds) for a, b in map(partial(_both, name), FIVE)]
        pairs.append((sum(ours for ours, _ in pairs), sum(theirs for _, theirs in pairs)))
        row([name, *(f"{milliseconds(ours)} ({times(theirs / ours)})" for ours, theirs in pairs)])
        ratios.append(pairs[-1][1] / pairs[-1][0])
    print(f"\nGeometric mean: {times(geometric_mean(ratios))}")


def greedy_on_a_tall_matrix() -> None:
    heading("GK on RANDL1, ms", ["ours", "of which AAᵀ", "of which tuning", "yardstick", "ratio"])
    ours, theirs = _both("RANDL1", "gk")
    seconds = (ours.seconds, ours.value.gram_seconds, ours.value.tuning_seconds, theirs.seconds)
    row([*map(milliseconds, seconds), times(theirs.seconds / ours.seconds)])
