"""The two plots of convergence: against a count, and against time."""

import numpy as np
from bokeh.models import DataRange1d
from bokeh.plotting import figure

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.controls import switch
from kaczlab.dashboard.ui.curves import (
    add_areas,
    add_curves,
    add_extent,
    area_data,
    band,
    curve_data,
)
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.ui.plot import Columns, plot, source
from kaczlab.dashboard.ui.theme import Look, add_tooltip, whole_numbers
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.studies.comparison_text import AXES, MEASURES
from kaczlab.studies.curves import Curve, curves
from kaczlab.studies.style import NEUTRAL, style_of

AGAINST = {"inner": "inner steps", "outer": "outer steps", "operations": "operations"}
MEASURE = {"residual": "residual", "error": "error", "normal": "Aᵀr"}


def by_work(scene: Scene) -> Html:
    choice = switch("The measure of work", "against", scene.keys.against, AGAINST)
    return _card(scene, "by-work", "Convergence by work", scene.keys.against, choice)


def by_time(scene: Scene) -> Html:
    choice = switch("The measure of convergence", "measure", scene.keys.measure, MEASURE)
    return _card(scene, "by-time", "Convergence by time", "seconds", choice)


def _card(scene: Scene, name: str, title: str, against: str, choice: Html) -> Html:
    look, measure, log_x = scene.look, scene.keys.measure, scene.keys.log_x
    every = curves(scene.race, against, measure, scene.pinned, log_x=log_x) if scene.race else []
    present = [curve for curve in every if not curve.pinned]
    pinned = [curve for curve in every if curve.pinned]
    bands = {curve.method: band(*curve.band) for curve in present if len(curve.band[0])}
    tolerance = [scene.tolerance] if measure == "residual" else []
    marks = _marks(present)
    data = {
        **curve_data(look, name, {curve.method: (curve.x, curve.y) for curve in present}),
        **curve_data(look, f"{name}-pinned", {one.method: (one.x, one.y) for one in pinned}),
        **area_data(f"{name}-bands", bands),
        f"{name}-marks": marks,
        "tolerance": {"y": tolerance},
        "extent": _extent(every, tolerance, log_x),
    }
    labels = {"x-axis": {"axis_label": AXES[against]}, "y-axis": {"axis_label": MEASURES[measure]}}
    drawn = plot(
        _figure,
        look,
        name,
        log_x,
        label=f"{MEASURES[measure]} against {AXES[against]}. The table has the last values.",
        data=data,
        properties=labels,
        subject=(scene.run, against, measure),
    )
    kinds = ", ".join(dict.fromkeys(text.partition(":")[0].lower() for text in marks["change"]))
    return card(name, title, drawn, hint=kinds and f"◇ {kinds}", tools=choice)


def _figure(look: Look, name: str, log_x: bool) -> figure:
    x_axis = {"x_axis_type": "log" if log_x else "auto", "x_range": DataRange1d(range_padding=0.03)}
    drawn = look.figure(y_axis_type="log", **x_axis)
    if name == "by-work" and not log_x:
        whole_numbers(drawn.xaxis, drawn.xgrid)
    drawn.y_range.renderers = [add_extent(drawn, "extent")]
    drawn.hspan("y", source=source("tolerance", "y"), line_color=NEUTRAL)
    add_areas(drawn, f"{name}-bands")
    add_curves(drawn, look, f"{name}-pinned", faint=True)
    add_curves(drawn, look, name)
    marks = source(f"{name}-marks", "x", "y", "colour", "label", "change")
    style = {"fill_color": look.paper, "line_color": "colour", "line_width": 1.6 * look.scale}
    diamonds = drawn.scatter(
        "x", "y", source=marks, marker="diamond", size=14 * look.scale, **style
    )
    add_tooltip(drawn, [diamonds], "@label. @change")
    return drawn


def _marks(present: list[Curve]) -> Columns:
    """Where a method restarts, or begins a new stage."""
    marks = [
        (x, y, style_of(curve.method).colour, curve.label, text)
        for curve in present
        for x, y, text in zip(*curve.marks, strict=True)
    ]
    names = "x", "y", "colour", "label", "change"
    return {name: [mark[column] for mark in marks] for column, name in enumerate(names)}


def _extent(every: list[Curve], tolerance: list[float], log_x: bool) -> Columns:
    """A last step may fall to 1e-15, which must not squeeze the race into a corner."""
    heights = np.concatenate([[1, 0.1], *(curve.y for curve in every)])
    low, high = np.nanmin(heights), np.nanmax(heights)
    for level in tolerance:
        low = np.clip(low, level / 10, level)
    places = np.concatenate([[], *(curve.x for curve in every)])
    across = [places.min(), places.max()] if places.any() else [1, 10] if log_x else [0, 1]
    return {"x": np.array(across, float), "y": np.array([high, low])}
