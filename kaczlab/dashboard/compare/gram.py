"""The patterns of A and AAᵀ, the density of AAᵀ, and whether storing it paid off."""

from html import escape

import holoviews as hv
import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource
from holoviews.plotting.bokeh import BokehRenderer

from kaczlab.arrays import Array
from kaczlab.dashboard.markup import box, card, heading, html, row
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import percent
from kaczlab.studies.portrait import Portrait, payoff

SIDE = 132  # pixels
NARROWEST = 0.2  # a more slender matrix is drawn wider than it is
# From clear to solid in one hue, so that the page shows through in either theme.
SHADES = [f"#3F83BD{alpha:02X}" for alpha in np.r_[14, np.linspace(90, 255, 31).astype(int)]]


class Pattern:
    def __init__(self, label: str) -> None:
        image = hv.Image(np.zeros((2, 2)), bounds=(0, 0, 1, 1)).opts(
            cmap=SHADES,
            clim=(0, 1),
            xaxis=None,
            yaxis=None,
            toolbar=None,
            default_tools=[],
            border=0,
            width=SIDE,
            height=SIDE,
            show_frame=False,
            backend="bokeh",
        )
        plot = BokehRenderer.instance(webgl=False).get_plot(image).state
        plot.title = None
        self._renderer = plot.renderers[0]
        self._renderer.visible = False
        caption = html(f'<div class="small" style="text-align: center">{label}</div>')
        self.layout = box(pn.pane.Bokeh(plot, margin=0), caption, sizing_mode=None, width=SIDE)

    def draw(self, shares: Array | None, shape: tuple[int, int] = (1, 1)) -> None:
        self._renderer.visible = shares is not None
        if shares is not None:
            height, width = (max(NARROWEST, side / max(shape)) for side in shape)
            shade = np.where(shares > 0, 0.04 + 0.96 * np.sqrt(shares / (shares.max() or 1)), 0)
            place = {"x": [(1 - width) / 2], "y": [(1 - height) / 2], "dw": [width], "dh": [height]}
            source: ColumnDataSource = self._renderer.data_source
            source.data = {"image": [shade[::-1].astype(np.float32)], **place}


class GramCard:
    def __init__(self) -> None:
        self._matrix, self._gram = Pattern("A"), Pattern("AAᵀ")
        self._bars, self._verdict = (
            html(css_class="density", min_width=150),
            html(css_class="payoff"),
        )
        self._portrait: Portrait | None = None
        self._race: Comparison | None = None
        self._bars.styles = {"flex": "1 1 150px"}
        pictures = row(self._matrix.layout, self._gram.layout, self._bars, css="margin: auto 0;")
        title = html(heading("The price of AAᵀ", "where the nonzeros lie, and how many"))
        self.layout = card(title, pictures, self._verdict, css="min-height: 100%;")

    def draw_portrait(self, portrait: Portrait | None) -> None:
        if portrait is self._portrait:
            return
        self._portrait = portrait
        self._matrix.draw(
            portrait.pattern if portrait else None, portrait.shape if portrait else (1, 1)
        )
        self._gram.draw(portrait.gram_pattern if portrait else None)
        self._bars.object = _bars(portrait) if portrait else ""
        self.draw(self._race)

    def draw(self, race: Comparison | None) -> None:
        self._race = race
        results = race.results if race else {}
        sentence = payoff(self._portrait.density, results) if self._portrait else ""
        self._verdict.object = f'<p class="small">{escape(sentence)}</p>'


def _bars(portrait: Portrait) -> str:
    density = portrait.density
    shares = {
        "Density of A": portrait.fill,
        "AAᵀ, estimated": density.estimated,
        "AAᵀ, from sampled rows" if density.sampled else "AAᵀ, actual": density.actual,
    }
    longest = max(shares.values()) or 1
    return "".join(
        f'<div class="spread small"><span>{label}</span><b>{percent(share)}</b></div>'
        f'<div class="bar"><div style="width: {100 * share / longest:.1f}%"></div></div>'
        for label, share in shares.items()
    )
