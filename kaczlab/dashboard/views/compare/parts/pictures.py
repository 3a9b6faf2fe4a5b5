"""Where x is a picture: the phantom beside each method's reconstruction, at any outer step."""

import numpy as np

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.blocks import method_name, picture
from kaczlab.dashboard.ui.controls import slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.studies.formatting import count
from kaczlab.studies.methods import LABELS
from kaczlab.studies.trace import Trace

HINT = "The error is the distance from the phantom. Slide back to see x sharpen."


def pictures(scene: Scene) -> Child:
    """The slider's stops are the outer steps at which x was formed. Its far end follows the run."""
    race, outer = scene.race, scene.keys.outer
    if race is None or (phantom := race.summary.image) is None:
        return None
    steps = sorted({*(int(k) for t in race.traces for k in t.samples["outer"]), outer or 0})
    stops: dict[int | None, str] = {step: count(step) for step in steps}
    stops[None] = "last"
    side = (
        h("h2", "x as a picture"),
        h("p.small.muted", HINT),
        slider("Outer step", "outer", outer, stops, live=True),
    )
    noisy = bool(race.summary.noise)
    frames = (
        _figure(phantom, phantom, "The phantom", h("b", "Phantom"), "the true x"),
        [_reconstruction(trace, phantom, outer, noisy) for trace in race.traces],
    )
    return h("section.pictures.card", h("div.pictures-side", side), h("div.frames", frames))


def _reconstruction(trace: Trace, phantom: Array, outer: int | None, noisy: bool) -> Html:
    step, frame = trace.frame_at(outer) or (0, np.zeros_like(phantom))
    error = h("span.nowrap", f"error {_percent(_distance(frame, phantom))}")
    caption: list[Child] = [f"step {count(step)}, ", error]
    if noisy and trace.frames:  # the picture improves, and then takes in the noise
        distances = [_distance(one, phantom) for one in trace.frames]
        best = trace.samples["outer"][np.argmin(distances)]
        caption += h("br"), f"best: {_percent(min(distances))} at step {count(best)}"
    description = f"The x of {LABELS[trace.method]}"
    return _figure(frame, phantom, description, method_name(trace.method), caption)


def _distance(frame: Array, phantom: Array) -> float:
    return float(np.linalg.norm(frame - phantom) / np.linalg.norm(phantom))


def _percent(share: float) -> str:
    if share < 0.001:
        return "< 0.1 %"
    return f"{100 * share:,.0f} %" if share >= 0.1 else f"{100 * share:.1f} %"


def _figure(frame: Array, phantom: Array, description: str, name: Html, caption: Child) -> Html:
    """On the phantom's scale of greys, so that all pictures compare."""
    words = h("figcaption.small", name, h("br"), h("span.muted", caption))
    return h("figure", picture(frame / phantom.max(), description), words)
