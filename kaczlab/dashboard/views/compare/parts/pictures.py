"""Where x is a picture: the phantom with a row of A on it, and each method's x at the cursor."""

from collections.abc import Iterator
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
    race = state.shown
    if race is None or (phantom := race.summary.image) is None:
        return None
    rays = race.summary.rays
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
                _caption(trace, x, phantom, noisy=bool(race.summary.noise)),
            )
            for trace, x in latest.items()
        ),
    )
    return h("section.pictures.card", h("div.pictures-side", side), h("div.frames", frames))


def _phantom(greys: Array, ray: Ray) -> Html:
    description = f"The phantom, with the ray of row {count(ray.row + 1)}"
    caption = h("span.step", "the true x, "), f"row {count(ray.row + 1)}"
    return _figure(with_ray(greys, ray), description, h("b", "Phantom"), caption)


def _caption(trace: Trace, x: Array, phantom: Array, noisy: bool) -> Iterator[Child]:
    steps = trace.samples["outer"]
    yield h("span.step", f"step {count(steps.max(initial=0))}, ")
    yield h("span.nowrap", h("span.step", "error "), _percent(distance(x, phantom)))
    if noisy and trace.frames:  # the picture improves, and then takes in the noise
        distances = [distance(one, phantom) for one in trace.frames]
        best = f"best: {_percent(min(distances))} at step {count(steps[np.argmin(distances)])}"
        yield h("span.best-step", best)


def _percent(share: float) -> str:
    if not 0.001 <= share < 10:
        return "< 0.1 %" if share < 0.001 else "> 1,000 %"
    return f"{100 * share:,.0f} %" if share >= 0.1 else f"{100 * share:.1f} %"


def _figure(levels: Array, description: str, name: Html, caption: Child) -> Html:
    words = h("figcaption.small", name, " ", h("span.muted", caption))
    return h("figure", picture(levels, description), words)
