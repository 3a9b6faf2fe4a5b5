"""A profile's two figures as "svg" or "pdf", and the report that holds them."""

from html import escape
from typing import Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, PercentFormatter
from matplotlib.transforms import Bbox

from kaczlab.studies.comparison_text import options_line
from kaczlab.studies.exports import html
from kaczlab.studies.exports.drawing import line_look, plain, saved
from kaczlab.studies.methods import LABELS
from kaczlab.studies.profile.exports import table_csv, table_html
from kaczlab.studies.profile.ratios import (
    BASELINE,
    COSTS,
    GREEDY,
    density_points,
    profile_curves,
)
from kaczlab.studies.profile.study import Profile
from kaczlab.studies.style import NEUTRAL, style_of

_HEIGHT = 3.4  # inches
_MOST_NAMED = 30  # points with a name beside them


def profile_figure(profile: Profile, cost: str, kind: str) -> bytes:
    def draw(figure: Figure) -> Axes:
        axes, curves = figure.subplots(), profile_curves(profile, cost)
        end = curves[0].tau[-1] if curves else 2
        axes.set(xscale="log", xlim=(1, end), ylim=(-0.02, 1.02))
        axes.set_xlabel(f"τ: {COSTS[cost]} over those of the best method")
        axes.set_ylabel(f"share of {len(profile.races)} matrices solved within τ")
        _plain_ticks(axes.xaxis)
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        for curve in curves:
            look = line_look(curve.method)
            axes.plot(curve.tau, curve.share, **look)
            if curve.band:
                axes.fill_between(curve.tau, *curve.band, color=look["color"], alpha=0.18, lw=0)
        return axes

    return saved(draw, kind, _HEIGHT)


def density_figure(profile: Profile, cost: str, kind: str) -> bytes:
    def draw(figure: Figure) -> Axes:
        axes, points = figure.subplots(), density_points(profile, cost)
        axes.set(xscale="log", yscale="log", xlabel="density of AAᵀ", xmargin=0.1, ymargin=0.08)
        axes.set_ylabel(f"{COSTS[cost]} of GK over those of NE-SOR")
        axes.update_datalim([(0.1, 0.5), (1, 2)])  # a range, also with one point or none
        axes.axhline(1, color=NEUTRAL, linewidth=0.8)
        for failed, marker in ((None, "o"), (GREEDY, "^"), (BASELINE, "v")):
            if chosen := [point for point in points if point.failed == failed]:
                axes.plot(
                    [point.density for point in chosen],
                    [point.ratio for point in chosen],
                    marker,
                    color=style_of(failed).colour if failed else "#333333",
                    markersize=4.5,
                    label=f"{LABELS[failed]} does not converge" if failed else "both converge",
                )
        axes.autoscale_view()
        _plain_ticks(axes.xaxis, percent=True)
        _plain_ticks(axes.yaxis)
        if len(points) <= _MOST_NAMED:
            _name_points(axes, {point.name: (point.density, point.ratio) for point in points})
        return axes

    return saved(draw, kind, _HEIGHT)


def report(profile: Profile, cost: str, code: str = "") -> str:
    """`code` is the command that repeats the run."""
    table = table_csv(profile, cost).encode(errors="replace")
    link = html.download("The table as CSV", "profile.csv", table, "text/csv")
    curves = html.plot(profile_figure(profile, cost, "svg"), "The performance profiles")
    hint = "Higher is better. The left end is how often a method is best, the right end how often "
    sections = [
        ("Performance profiles", curves + html.muted(hint + "it converges.")),
        ("Costs", f"{table_html(profile, cost)}<p>{link}</p>"),
    ]
    if density_points(profile, cost):
        title = "GK over NE-SOR, by the density of AAᵀ"
        sections.append((title, html.plot(density_figure(profile, cost, "svg"), title)))
    if notes := list(profile.notes()):
        sections.append(("How the matrices were read", html.remark_lines(notes)))
    if code:
        sections.append(("To repeat this run", f"<pre>{escape(code)}</pre>"))
    title = f"Ax = b on {len(profile.entries)} matrices"
    return html.page(title, [options_line(profile.options)], sections)


def _plain_ticks(axis: Axis, *, percent: bool = False) -> None:
    """1, 2, 5, 10 in place of powers of ten, as long as there is room for them."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 2000 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda x, _: f"{100 * x:g}%" if percent else f"{x:g}"))
    axis.set_minor_formatter(NullFormatter())


def _name_points(axes: Axes, places: dict[str, tuple[float, float]]) -> None:
    """Each name goes on the first side of its point where it covers no other name or point."""
    cast(Figure, axes.figure).draw_without_rendering()
    pixels = axes.transData.transform(np.reshape(list(places.values()), (-1, 2)))
    frame = axes.get_window_extent()
    taken: list[Bbox] = []
    look: dict[str, Any] = {"fontsize": 6.5, "color": "#555555", "in_layout": False}
    sides = [(4, 0, "left", "center"), (-4, 0, "right", "center")]
    sides += [(0, 4, "center", "bottom"), (0, -4, "center", "top")]
    for name, place in places.items():
        for dx, dy, ha, va in sides:
            look |= {"ha": ha, "va": va}
            label = axes.annotate(plain(name), place, (dx, dy), textcoords="offset points", **look)
            box = label.get_window_extent()
            inside = frame.x0 <= box.x0 and box.x1 <= frame.x1
            if inside and not (box.count_overlaps(taken) or box.padded(2).count_contains(pixels)):
                taken.append(box)
                break
            label.remove()
