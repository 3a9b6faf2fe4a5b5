"""Where x is a picture: the phantom beside each method's reconstruction, at any outer step."""

from base64 import b64encode
from io import BytesIO

import numpy as np
import panel_material_ui as pmui
from PIL import Image

from kaczlab.arrays import Array
from kaczlab.dashboard.compare.keys import CompareKeys
from kaczlab.dashboard.controls import Tie
from kaczlab.dashboard.markup import box, card, heading, html, method_name, row
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import count
from kaczlab.studies.trace import Trace


class Pictures:
    """The slider's stops are the outer steps at which x was formed. Its far end follows the run."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._race: Comparison | None = None
        self._steps = [0]
        self._gallery, self._title = html(css_class="pictures"), html()
        slider = pmui.IntSlider(
            label="Outer step",
            show_value=False,
            start=0,
            end=1,
            tooltips=False,
            size="small",
            margin=0,
            sizing_mode="stretch_width",
        )
        self._slider = Tie(slider, self._released)
        slider.param.watch(self._dragged, "value")
        hint = '<p class="small muted">“Off” is the distance from the phantom.</p>'
        side = box(self._title, slider, html(hint), styles={"flex": "1 1 11em"})
        self._gallery.styles = {"flex": "4 1 40em"}
        self.layout = card(row(side, self._gallery, css="gap: 4px 20px;"))

    def draw(self, race: Comparison | None) -> None:
        self._race = race
        self._steps = (race.sampled_steps if race else []) or [0]
        outer, last = self._session.get(CompareKeys).outer, len(self._steps) - 1
        stop = last if outer is None else min(last, int(np.searchsorted(self._steps, outer)))
        self._slider.set(stop, end=max(last, 1))
        self._show(outer)

    def _dragged(self, event: object) -> None:
        if not self._slider.setting:
            self._show(self._step_at(self._slider.widget.value))

    def _released(self, stop: int) -> None:
        self._session.update(CompareKeys, outer=self._step_at(stop))

    def _step_at(self, stop: int) -> int | None:
        return self._steps[stop] if stop < len(self._steps) - 1 else None

    def _show(self, outer: int | None) -> None:
        when = "at the last step" if outer is None else f"at outer step {count(outer)}"
        self._title.object = heading("x as a picture", when)
        if self._race and (phantom := self._race.summary.image) is not None:
            frames = (_reconstruction(t, phantom, outer) for t in self._race.traces)
            first = _figure(phantom, phantom, "<b>Phantom</b>", "the true x")
            self._gallery.object = f'<div class="frames">{first}{"".join(frames)}</div>'


def _reconstruction(trace: Trace, phantom: Array, outer: int | None) -> str:
    step, frame = trace.frame_at(outer) or (0, np.zeros_like(phantom))
    error = np.linalg.norm(frame - phantom) / np.linalg.norm(phantom)
    caption = f"step {count(step)} · {count(100 * error)} % off"
    return _figure(frame, phantom, method_name(trace.method), caption)


def _figure(picture: Array, phantom: Array, name: str, caption: str) -> str:
    """On the phantom's scale of greys, so that all pictures compare."""
    greys = 255 * np.clip(np.nan_to_num(picture / phantom.max()), 0, 1)
    png = BytesIO()
    Image.fromarray(greys.astype(np.uint8)).save(png, "png")
    image = f'<img alt="" src="data:image/png;base64,{b64encode(png.getvalue()).decode()}">'
    words = f'{name}<br><span class="muted">{caption}</span>'
    return f'<figure>{image}<figcaption class="small">{words}</figcaption></figure>'
