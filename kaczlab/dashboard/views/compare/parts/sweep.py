"""The ω sweep of the tuning: each method's residual at ℓmax, and its choice."""

import numpy as np
from bokeh.models import Range1d
from bokeh.plotting import figure

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.curves import (
    add_areas,
    add_curves,
    add_extent,
    area_data,
    band,
    curve_data,
    visible,
)
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.ui.plot import plot, source
from kaczlab.dashboard.ui.theme import Look
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.studies.style import style_of


def sweep(scene: Scene) -> Html:
    curves, bands = {}, {}
    choices: dict[str, list] = {"x": [], "y": [], "colour": []}
    for trace in (trace for trace in scene.traces if len(trace.sweep)):
        omegas, spread = trace.sweep_band()
        least, median, most = visible(spread)
        curves[trace.method] = omegas, median
        if len(trace.sweep) > len(omegas):
            bands[trace.method] = band(omegas, least, most)
        if (omega := trace.omega) is not None:
            choices["x"].append(omega)
            choices["y"].append(float(np.exp(np.interp(omega, omegas, np.log(median)))))
            choices["colour"].append(style_of(trace.method).colour)
    data = {
        **curve_data(scene.look, "sweep", curves, markers=False),
        **area_data("sweep-bands", bands),
        "sweep-choices": choices,
        "extent": {"x": [1, 1], "y": [0.2, 1]},
    }
    label = "The residual after ℓmax inner steps, against ω. The table has the chosen ω."
    drawn = plot(_figure, scene.look, label=label, data=data, subject=scene.run)
    return card("sweep", "Tuning ω", drawn, hint=_hint(scene, bool(curves), bool(bands)))


def _figure(look: Look) -> figure:
    drawn = look.figure(
        "relaxation ω", "residual at ℓmax", y_axis_type="log", x_range=Range1d(0, 2)
    )
    add_extent(drawn, "extent")
    add_areas(drawn, "sweep-bands")
    add_curves(drawn, look, "sweep")
    choices = source("sweep-choices", "x", "y", "colour")
    style = {"fill_color": "colour", "line_color": look.paper, "size": 12 * look.scale}
    drawn.scatter("x", "y", source=choices, **style)
    return drawn


def _hint(scene: Scene, has_curves: bool, has_bands: bool) -> str:
    race = scene.race
    if race and race.options.omega is not None:
        return f"no sweep: ω is fixed at {race.options.omega:g}"
    if race and not has_curves and scene.ended:
        return "no method in this run swept over ω"
    return "● the choice" + "; bands span a random method’s ten sweeps" * has_bands
