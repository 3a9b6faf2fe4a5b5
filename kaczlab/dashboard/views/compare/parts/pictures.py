"""Where x is a picture: the phantom with a row of A on it, and each method's x at the cursor."""

from functools import partial

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.blocks import method_name, picture
from kaczlab.dashboard.ui.controls import slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.saving import figure_menu
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import step_name
from kaczlab.studies.formatting import count
from kaczlab.studies.methods import LABELS, families
from kaczlab.studies.pictures import distance, picture_figures, with_ray
from kaczlab.studies.system import Ray
from kaczlab.studies.trace import Trace

HINT = "Row i of A is a ray, and bᵢ the sum along it. Errors are against the phantom."


def pictures(state: CompareState) -> Child:
    """All are on the phantom's scale of greys. Twins stand one above the other."""
    race, whole = state.shown, state.race
    if race is None or whole is None or (phantom := race.summary.image) is None:
        return None
    rays = race.summary.rays
    place = min(state.keys.ray, len(rays) - 1)
    stops = {index: count(ray.row + 1) for index, ray in enumerate(rays)}
    titled = {"Phantom": phantom} | {LABELS[one.method]: _x(one, phantom) for one in race.traces}
    menu = figure_menu(
        "x", partial(picture_figures, {k: x / phantom.max() for k, x in titled.items()})
    )
    side = (
        h("div.spread", h("h2", "x as a picture"), menu),
        h("p.small.muted", HINT),
        slider("Row i", "ray", place, stops, live=True),
    )
    columns = (
        h("div", (_reconstruction(race, whole, name, phantom) for name in names))
        for names in families(race.methods).values()
    )
    frames = h("div.frames", _phantom(phantom, rays[place]), columns)
    return h("section.pictures.card", h("div.pictures-side", side), frames)


def _x(trace: Trace, phantom: Array) -> Array:
    return trace.frames[-1] if trace.frames else np.zeros_like(phantom)


def _phantom(phantom: Array, ray: Ray) -> Html:
    row = f"row {count(ray.row + 1)}"
    drawn = with_ray(phantom / phantom.max(), ray)
    caption = h("span.step", "the true x, "), row
    return _figure(drawn, f"The phantom, with the ray of {row}", h("b", "Phantom"), caption)


def _reconstruction(race: Comparison, whole: Comparison, method: str, phantom: Array) -> Html:
    trace, full = race.runs(method)[0], whole.runs(method)[0]
    x = _x(trace, phantom)
    caption: list[Child] = [
        [h("span.step", step_name(race, method, last), ", ") for last in trace.samples[-1:]],
        h("span.nowrap", h("span.step", "error "), _percent(distance(x, phantom))),
    ]
    if race.summary.noise and full.frames:  # the picture improves, and then takes in the noise
        distances = [distance(one, phantom) for one in full.frames]
        best = step_name(race, method, full.samples[np.argmin(distances)])
        caption.append(h("span.best-step", f"best: {_percent(min(distances))} at {best}"))
    return _figure(x / phantom.max(), f"The x of {LABELS[method]}", method_name(method), caption)


def _percent(share: float) -> str:
    if not 0.001 <= share < 10:
        return "< 0.1 %" if share < 0.001 else "> 1,000 %"
    return f"{100 * share:,.0f} %" if share >= 0.1 else f"{100 * share:.1f} %"


def _figure(levels: Array, description: str, name: Html, caption: Child) -> Html:
    words = h("figcaption.small", name, " ", h("span.muted", caption))
    return h("figure", picture(levels, description), words)
