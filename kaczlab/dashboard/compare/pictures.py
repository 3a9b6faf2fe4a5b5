"""Where x is a picture: the phantom beside each method's reconstruction, at any outer step."""

from base64 import b64encode
from io import BytesIO

import numpy as np
from PIL import Image

from kaczlab.arrays import Array
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.controls import Tie
from kaczlab.dashboard.markup import box, card, heading, html, method_name, row
from kaczlab.dashboard.session import Session
from kaczlab.dashboard.widgets import Dial
from kaczlab.studies.formatting import count
from kaczlab.studies.system import Summary
from kaczlab.studies.trace import Trace

LAST = -1
HINT = "“Off” is the distance from the phantom. Slide back to see it sharpen."


class Pictures:
    """The slider's stops are the outer steps at which x was formed. Its far end follows the run."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._gallery = html(css_class="pictures", styles={"flex": "4 1 40em"})
        dial = Dial(label="Outer step", live=True, sizing_mode="stretch_width")
        self._slider = Tie(dial, self._moved)
        title = html(heading("x as a picture") + f'<p class="small muted">{HINT}</p>')
        side = box(title, dial, styles={"flex": "1 1 11em"})
        self.layout = card(row(side, self._gallery, css="gap: 4px 20px;"))

    def draw(self, scene: Scene) -> None:
        race, outer = scene.race, scene.keys.outer
        if race is None or (phantom := race.summary.image) is None:
            self._gallery.styles = self._gallery.styles | {"visibility": "hidden"}
            return
        steps = sorted({*race.sampled_steps[:-1], outer or 0})
        stops = [*([step, count(step)] for step in steps), [LAST, "last"]]
        self._slider.set(LAST if outer is None else outer, stops=stops)
        frames = "".join(_reconstruction(trace, race.summary, outer) for trace in race.traces)
        first = _figure(phantom, phantom, "<b>Phantom</b>", "the true x")
        self._gallery.param.update(
            object=f'<div class="frames">{first}{frames}</div>',
            styles=self._gallery.styles | {"visibility": "visible"},
        )

    def _moved(self, step: int) -> None:
        self._session.update(CompareKeys, outer=None if step == LAST else step)


def _reconstruction(trace: Trace, summary: Summary, outer: int | None) -> str:
    phantom = summary.image
    assert phantom is not None
    step, frame = trace.frame_at(outer) or (0, np.zeros_like(phantom))
    caption = f"step {count(step)} · {_percent(_distance(frame, phantom))} off"
    if summary.noise and trace.frames:  # the picture improves, and then takes in the noise
        distances = [_distance(one, phantom) for one in trace.frames]
        best = trace.samples["outer"][np.argmin(distances)]
        caption += f"<br>best: {_percent(min(distances))} at step {count(best)}"
    return _figure(frame, phantom, method_name(trace.method), caption)


def _distance(picture: Array, phantom: Array) -> float:
    return float(np.linalg.norm(picture - phantom) / np.linalg.norm(phantom))


def _percent(share: float) -> str:
    return f"{100 * share:,.0f} %" if share >= 0.1 else f"{100 * share:.1f} %"


def _figure(picture: Array, phantom: Array, name: str, caption: str) -> str:
    """On the phantom's scale of greys, so that all pictures compare."""
    greys = 255 * np.clip(np.nan_to_num(picture / phantom.max()), 0, 1)
    png = BytesIO()
    Image.fromarray(greys.astype(np.uint8)).save(png, "png")
    image = f'<img alt="" src="data:image/png;base64,{b64encode(png.getvalue()).decode()}">'
    words = f'{name}<br><span class="muted">{caption}</span>'
    return f'<figure>{image}<figcaption class="small">{words}</figcaption></figure>'
