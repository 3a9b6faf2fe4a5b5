"""Costs over the best cost, and the two plots that are made of them, as plain arrays."""

from dataclasses import dataclass
from math import inf

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import CLOCK_SECONDS
from kaczlab.studies.profile.study import Profile

COSTS = {"inner": "inner steps", "operations": "operations", "seconds": CLOCK_SECONDS}
GREEDY, BASELINE = "gk", "ne-sor"

_LEAST = {"inner": 1.0, "operations": 1.0, "seconds": 1e-6}  # a cost of 0 has no ratio
_MARGIN = 1.5  # a factor between the last value and the end of its axis


@dataclass(frozen=True, eq=False)
class ProfileCurve:
    """ρ(τ), the share of the matrices solved within τ times the best cost, as a line of steps.

    Over several seeds `share` is for the median cost, and `band` for the largest and the least.
    Without a difference between seeds, `band` is None.
    """

    method: str
    tau: Array
    share: Array
    band: tuple[Array, Array] | None


@dataclass(frozen=True)
class DensityPoint:
    """GK's cost over NE-SOR's. Where one of them `failed`, `ratio` is a place at the edge."""

    name: str
    density: float
    ratio: float
    failed: str | None


def over_best(race: Comparison, value: float, cost: str) -> float:
    """A cost over the least of the race. A failure is infinite, also where every method fails."""
    return _ratio(value, min(race.cost(name, cost) for name in race.methods), cost)


def profile_curves(profile: Profile, cost: str) -> list[ProfileCurve]:
    """One for each method, over the matrices that are complete. It ends at the share solved."""
    if not (races := profile.races.values()):
        return []
    ratios = {
        method: np.array([_seed_ratios(race, method, cost) for race in races]).T
        for method in profile.methods
    }
    largest = max(one[np.isfinite(one)].max(initial=1.0) for one in ratios.values())
    return [_curve(method, one, max(2.0, _MARGIN * largest)) for method, one in ratios.items()]


def density_points(profile: Profile, cost: str) -> list[DensityPoint]:
    """Where both methods fail there is no point. Without both methods there are none."""
    if not {GREEDY, BASELINE} <= set(profile.methods):
        return []
    costs = {
        (entry.name, entry.density): (race.cost(GREEDY, cost), race.cost(BASELINE, cost))
        for entry in profile.entries
        if (race := entry.race) and entry.complete and entry.density
    }
    ratios = {key: _ratio(*pair, cost) for key, pair in costs.items() if max(pair) < inf}
    top, bottom = max([1, *ratios.values()]) * _MARGIN**2, min([1, *ratios.values()]) / _MARGIN**2
    points = []
    for key, (greedy, baseline) in costs.items():
        if key in ratios:
            points.append(DensityPoint(*key, ratios[key], None))
        elif baseline < inf:
            points.append(DensityPoint(*key, top, GREEDY))
        elif greedy < inf:
            points.append(DensityPoint(*key, bottom, BASELINE))
    return points


def _ratio(value: float, other: float, cost: str) -> float:
    return inf if value == inf else max(value, _LEAST[cost]) / max(other, _LEAST[cost])


def _seed_ratios(race: Comparison, method: str, cost: str) -> list[float]:
    """For the method's median, largest and least cost. One seed may beat the best median."""
    costs = race.costs(method, cost)
    values = race.cost(method, cost), max(costs), min(costs)
    return [max(1.0, over_best(race, value, cost)) for value in values]


def _curve(method: str, ratios: Array, end: float) -> ProfileCurve:
    steps = np.union1d(ratios[np.isfinite(ratios)], [1.0, end])
    shares = (ratios[:, :, None] <= steps).mean(axis=1)
    median, low, high = np.repeat(shares, 2, axis=1)[:, :-1]
    band = None if np.array_equal(low, high) else (low, high)
    return ProfileCurve(method, np.repeat(steps, 2)[1:], median, band)
