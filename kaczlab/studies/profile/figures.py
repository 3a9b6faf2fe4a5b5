"""A profile's two figures."""

import numpy as np

from kaczlab.figures import INK, NEUTRAL, Axis, Band, Figure, Line, Mark, Points, Rule, Stroke
from kaczlab.figures.marks import Marker
from kaczlab.figures.naming import with_names
from kaczlab.studies.formatting import percent
from kaczlab.studies.methods import LABELS
from kaczlab.studies.profile.ratios import (
    BASELINE,
    COSTS,
    GREEDY,
    DensityPoint,
    density_points,
    profile_curves,
)
from kaczlab.studies.profile.study import Profile
from kaczlab.studies.style import style_of

READING = "Left: how often a method is best. Right: how often it converges."
_MARKERS: dict[str | None, Marker] = {GREEDY: "triangle", BASELINE: "inverted_triangle"}
_REACH = 0.06  # of a click, as a share of the figure's width and height


def profile_figure(profile: Profile, cost: str) -> Figure:
    curves = profile_curves(profile, cost)
    marks: list[Mark] = []
    for curve in curves:
        stroke = style_of(curve.method)
        marks.append(Line(curve.tau, curve.share, stroke, LABELS[curve.method]))
        if curve.band:
            marks.append(Band(curve.tau, *curve.band, stroke.colour))
    end = float(curves[0].tau[-1]) if curves else 10.0
    return Figure(
        Axis(f"τ: {COSTS[cost]} over those of the best method", 1, end, "log", notation="plain"),
        Axis("matrices solved within τ", -0.02, 1.02, notation="percent"),
        marks,
        "The performance profile of each method. The table has the costs.",
    )


def density_figure(profile: Profile, cost: str) -> Figure:
    """GK's cost over NE-SOR's, against the density of AAᵀ."""
    points = density_points(profile, cost)
    densities, ratios = [one.density for one in points], [one.ratio for one in points]
    marks: list[Mark] = [Rule(y=1, stroke=Stroke(NEUTRAL, width=1.5))]
    for failed in (None, GREEDY, BASELINE):
        if chosen := [point for point in points if point.failed == failed]:
            marks.append(_points(chosen, failed))
    low, high = min([0.6, *ratios]) / 1.3, max([1.6, *ratios]) * 1.3
    figure = Figure(
        Axis("density of AAᵀ", min([0.1, *densities]) / 1.5, 1.3, "log", notation="percent"),
        Axis(f"{COSTS[cost]}, GK / NE-SOR", low, high, "log", notation="plain"),
        marks,
        "The cost of GK over that of NE-SOR, against the density of AAᵀ. The table has both.",
    )
    return with_names(figure, densities, ratios, [point.name for point in points])


def matrix_at(profile: Profile, cost: str, x: float, y: float) -> str | None:
    """The name of the matrix that a click on the figure by density means, if any."""
    across, up = density_figure(profile, cost).axes
    distances = {
        one.name: np.hypot(*np.diff([across.share([one.density, x]), up.share([one.ratio, y])]))
        for one in density_points(profile, cost)
    }
    near = [name for name, distance in distances.items() if distance < _REACH]
    return min(near, key=lambda name: distances[name].item(), default=None)


def _points(points: list[DensityPoint], failed: str | None) -> Points:
    label = f"{LABELS[failed]} fails" if failed else ""
    return Points(
        [point.density for point in points],
        [point.ratio for point in points],
        style_of(failed).colour if failed else INK,
        8,
        marker=_MARKERS.get(failed, "circle"),
        tips=[f"{p.name}: {label or f'{p.ratio:.3g} ×'}, at {percent(p.density)}" for p in points],
        label=label,
    )
