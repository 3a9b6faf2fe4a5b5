"""The paper's five methods against the baseline, which is the same algorithms written plainly."""

from functools import partial
from statistics import geometric_mean

import kaczlab
from benchmarks import baseline
from benchmarks.data import REFERENCE
from benchmarks.measuring import Timed, heading, milliseconds, race, row, times
from benchmarks.systems import FIVE, RTOL, residual, system


def five_methods() -> None:
    heading("The five methods, ms (times as fast as the baseline)", ["matrix", *FIVE, "summed"])
    speed_ups, steps = [], []
    for name in REFERENCE:
        races = [_both(name, method) for method in FIVE]
        pairs = [(ours.seconds, plain.seconds) for ours, plain in races]
        pairs.append((sum(ours for ours, _ in pairs), sum(plain for _, plain in pairs)))
        row([name, *(f"{milliseconds(ours)} ({times(plain / ours)})" for ours, plain in pairs)])
        speed_ups.append(pairs[-1][1] / pairs[-1][0])
        steps += [plain.value.inner / ours.value.inner for ours, plain in races]
    print(f"\nGeometric mean: {times(geometric_mean(speed_ups))}")
    print(f"The baseline takes {min(steps):.2f} to {max(steps):.2f} times our inner steps.")


def _both(name: str, method: str) -> tuple[Timed, Timed]:
    A, b = system(name)
    baseline.solve(A[:50], b[:50], method)  # compiles it
    ours, plain = partial(kaczlab.solve, A, b, method), partial(baseline.solve, A, b, method)
    timed = race({"ours": ours, "plain": plain})
    for key, (_, solution) in timed.items():
        if not residual(A, b, solution.x) <= 1.01 * RTOL:  # the baseline stops on an estimate
            raise RuntimeError(f"{method} ({key}) did not converge on {name}.")
    return timed["ours"], timed["plain"]
