"""Where x is a picture: the phantom with a row of A on it, and each method's x at the cursor."""

from functools import partial

import numpy as np

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.blocks import method_name, picture
from kaczlab.dashboard.ui.controls import slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.saving import figure_menu
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.studies.formatting import count
from kaczlab.studies.methods import LABELS
from kaczlab.studies.pictures import distance, picture_figures, with_ray
from kaczlab.studies.system import Ray
from kaczlab.studies.trace import Trace

RAY = "Row i of A is a ray, and bᵢ the sum along it."
ERROR = "Errors are against the phantom."


def pictures(state: CompareState) -> Child:
    """All are on the phantom's scale of greys, so that they compare."""
    race, whole = state.shown, state.race
    if race is None or whole is None or (phantom := race.summary.image) is None:
        return None
    rays, noisy = race.summary.rays, bool(race.summary.noise)
    place = min(state.keys.ray, len(rays) - 1)
    stops = {index: count(ray.row + 1) for index, ray in enumerate(rays)}
    latest = {trace: (trace.frames or [np.zeros_like(phantom)])[-1] for trace in race.traces}
    greys = {"Phantom": phantom} | {LABELS[trace.method]: x for trace, x in latest.items()}
    greys = {title: x / phantom.max() for title, x in greys.items()}
    side = (
        h(
            "div.spread",
            h("h2", "x as a picture"),
            figure_menu("x", partial(picture_figures, greys)),
        ),
        h("p.small.muted", RAY, " ", ERROR),
        slider("Row i", "ray", place, stops, live=True),
    )
    frames = (
        _phantom(greys["Phantom"], rays[place]),
        (
            _figure(
                x / phantom.max(),
                f"The x of {LABELS[trace.method]}",
                method_name(trace.method),
                (
                    _caption(trace, x, phantom),
                    noisy and _best(whole.runs(trace.method)[0], phantom),
                ),
            )
            for trace, x in latest.items()
        ),
    )
    return h("section.pictures.card", h("div.pictures-side", side), h("div.frames", frames))


def _phantom(greys: Array, ray: Ray) -> Html:
    description = f"The phantom, with the ray of row {count(ray.row + 1)}"
    caption = h("span.step", "the true x, "), f"row {count(ray.row + 1)}"
    return _figure(with_ray(greys, ray), description, h("b", "Phantom"), caption)


def _caption(trace: Trace, x: Array, phantom: Array) -> Child:
    step = h("span.step", f"step {count(trace.samples['outer'].max(initial=0))}, ")
    return step, h("span.nowrap", h("span.step", "error "), _percent(distance(x, phantom)))


def _best(trace: Trace, phantom: Array) -> Child:
    """With noise the picture improves, and then takes the noise in."""
    if not (distances := [distance(one, phantom) for one in trace.frames]):
        return None
    step = trace.samples["outer"][np.argmin(distances)]
    return h("span.best-step", f"best: {_percent(min(distances))} at step {count(step)}")


def _percent(share: float) -> str:
    if not 0.001 <= share < 10:
        return "< 0.1 %" if share < 0.001 else "> 1,000 %"
    return f"{100 * share:,.0f} %" if share >= 0.1 else f"{100 * share:.1f} %"


def _figure(levels: Array, description: str, name: Html, caption: Child) -> Html:
    words = h("figcaption.small", name, " ", h("span.muted", caption))
    return h("figure", picture(levels, description), words)
