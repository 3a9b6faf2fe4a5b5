"""The performance profiles, and GK over NE-SOR by the density of AAᵀ."""

from collections.abc import Sequence
from math import hypot, log

from bokeh.models import CustomJSTickFormatter, NumeralTickFormatter, Range1d
from bokeh.plotting import figure

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.curves import add_areas, add_curves, area_data, band, curve_data
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.dashboard.ui.plot import plot, source
from kaczlab.dashboard.ui.theme import Look, add_tooltip, show_if_wider, tick_labels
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
from kaczlab.studies.style import NEUTRAL, style_of

MARKERS = {None: "circle", GREEDY: "triangle", BASELINE: "inverted_triangle"}  # by what failed
# These are shares of the plot's width and height.
REACH = 0.06  # of a click
LETTER, LINE = 0.0135, 0.05

Span = tuple[float, float]


def profiles_card(look: Look, profile: Profile, cost: str) -> Html:
    curves = profile_curves(profile, cost)
    lines = {curve.method: (curve.tau, curve.share) for curve in curves}
    bands = {curve.method: band(curve.tau, *curve.band) for curve in curves if curve.band}
    end = float(curves[0].tau[-1]) if curves else 10.0
    drawn = plot(
        _profiles,
        look,
        label="The performance profile of each method. The table has the costs.",
        data=curve_data(look, "profiles", lines, markers=False) | area_data("bands", bands),
        properties={
            "x-axis": {"axis_label": f"τ: {COSTS[cost]} over those of the best method"},
            "x-range": {"end": end},
        },
    )
    key = "Left: how often a method is best. Right: how often it converges."
    return card(
        "profiles",
        "Performance profiles",
        drawn,
        h("div.small.muted", key),
        hint="higher is better",
    )


def density_card(look: Look, profile: Profile, cost: str) -> Html:
    title = "GK over NE-SOR"
    if not {GREEDY, BASELINE} <= set(profile.methods):
        text = "Tick GK and NE-SOR to see how their costs compare as AAᵀ gets denser."
        return card("by-density", title, h("p.absent.muted", text))
    points = density_points(profile, cost)
    across, up = _spans(points)
    sides = _label_sides(points, LETTER * (1.2 if look.presenting else 1))
    columns = {
        "x": [point.density for point in points],
        "y": [point.ratio for point in points],
        "marker": [MARKERS[point.failed] for point in points],
        "colour": [style_of(one.failed).colour if one.failed else look.ink for one in points],
        "label": [point.name if side else "" for point, side in zip(points, sides, strict=True)],
        "align": ["right" if side < 0 else "left" for side in sides],
        "offset": [8 * look.scale * side for side in sides],
        "tip": list(map(_tip, points)),
    }
    drawn = plot(
        _by_density,
        look,
        label="The cost of GK over that of NE-SOR, against the density of AAᵀ. The table has both.",
        data={"by-density": columns},
        properties={
            "y-axis": {"axis_label": f"ratio of {COSTS[cost]}"},
            "x-range": {"start": across[0], "end": across[1]},
            "y-range": {"start": up[0], "end": up[1]},
        },
        tap="profile.tap",
    )
    signs = {GREEDY: "▲", BASELINE: "▼"}
    failed = [
        f"{signs[one]} {LABELS[one]} fails" for one in signs if any(p.failed == one for p in points)
    ]
    return card("by-density", title, drawn, hint="; ".join(["below 1, GK is cheaper", *failed]))


def point_at(points: Sequence[DensityPoint], x: float, y: float) -> DensityPoint | None:
    """The point that a click at (x, y) means, if any."""
    spans = _spans(points)
    across, up = _place(x, y, spans)
    places = (_place(point.density, point.ratio, spans) for point in points)
    distances = [hypot(left - across, height - up) for left, height in places]
    return points[distances.index(min(distances))] if min(distances, default=1) < REACH else None


def _profiles(look: Look) -> figure:
    ranges = {"x_range": Range1d(1, 10, name="x-range"), "y_range": Range1d(-0.02, 1.02)}
    drawn = look.figure("τ", "matrices solved within τ", False, x_axis_type="log", **ranges)
    drawn.xaxis.formatter = tick_labels("short")
    drawn.yaxis.formatter = NumeralTickFormatter(format="0 %")
    add_areas(drawn, "bands")
    add_curves(drawn, look, "profiles")
    return drawn


def _by_density(look: Look) -> figure:
    ranges = {f"{axis}_range": Range1d(0.1, 1, name=f"{axis}-range") for axis in "xy"}
    drawn = look.figure(
        "density of AAᵀ", "ratio", False, x_axis_type="log", y_axis_type="log", **ranges
    )
    drawn.xaxis.formatter = CustomJSTickFormatter(code="return `${tickRules.short(100 * tick)} %`")
    drawn.yaxis.formatter = tick_labels("short")
    drawn.hspan([1], line_color=NEUTRAL, line_width=1.5 * look.scale)
    points = source("by-density", "x", "y", "marker", "colour", "label", "align", "offset", "tip")
    style = {"marker": "marker", "color": "colour", "size": 8 * look.scale}
    add_tooltip(drawn, [drawn.scatter("x", "y", source=points, **style)], "@tip")
    beside = {"text_align": "align", "x_offset": "offset", "text_baseline": "middle"}
    text = look.text(0.8) | {"text_color": look.muted}
    show_if_wider(
        drawn.text("x", "y", "label", source=points, **beside, **text), 25 * look.text_size
    )
    return drawn


def _tip(point: DensityPoint) -> str:
    said = f"{LABELS[point.failed]} fails" if point.failed else f"{point.ratio:.3g} ×"
    return f"{point.name}: {said}, at {percent(point.density)}"


def _spans(points: Sequence[DensityPoint]) -> tuple[Span, Span]:
    densities = [0.1, *(point.density for point in points)]
    ratios = [0.6, 1.6, *(point.ratio for point in points)]
    return (min(densities) / 1.5, 1.3), (min(ratios) / 1.3, max(ratios) * 1.3)


def _place(x: float, y: float, spans: tuple[Span, Span]) -> Span:
    """As shares of the plot's width and height."""
    (left, right), (bottom, top) = spans
    return log(x / left) / log(right / left), log(y / bottom) / log(top / bottom)


def _label_sides(points: Sequence[DensityPoint], letter: float) -> list[int]:
    """For each name 1, to the right of its point; −1, to the left; or 0, if there is no room."""
    spans = _spans(points)
    places = [_place(point.density, point.ratio, spans) for point in points]
    taken, sides = [(x, x, y) for x, y in places], []
    for point, (x, y) in zip(points, places, strict=True):
        sides.append(0)
        for side in (1, -1):
            left, right = sorted((x + side * letter, x + side * letter * (len(point.name) + 1)))
            covers = (a < right and left < b and abs(y - height) < LINE for a, b, height in taken)
            if left >= 0 and right <= 1 and not any(covers):
                taken.append((left, right, y))
                sides[-1] = side
                break
    return sides
