"""The patterns of A and AAᵀ, the density of AAᵀ, and whether storing it paid off."""

from html import escape

import holoviews as hv
import numpy as np
import panel as pn
from holoviews.plotting.bokeh import BokehRenderer

from kaczlab.arrays import Array
from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.markup import box, card, heading, html, row
from kaczlab.dashboard.session import Session
from kaczlab.studies.formatting import percent
from kaczlab.studies.sparsity import Sparsity, payoff

NARROWEST = 0.15  # a more slender matrix is drawn wider than it is
WIDTH = 2.1  # of two unit squares and the gap between them
# From clear to solid in one hue, so that the page shows through in either theme.
SHADES = [f"#3F83BD{alpha:02X}" for alpha in np.r_[18, np.linspace(80, 255, 31).astype(int)]]


class Patterns:
    """A and AAᵀ side by side."""

    def __init__(self) -> None:
        image = hv.Image(np.zeros((2, 2)), bounds=(0, 0, WIDTH, 1)).opts(
            cmap=SHADES,
            clim=(0, 1),
            xaxis=None,
            yaxis=None,
            toolbar=None,
            default_tools=[],
            border=0,
            responsive=True,
            backend="bokeh",
        )
        plot = BokehRenderer.instance(webgl=False).get_plot(image).state
        plot.update(title=None, outline_line_color=None)
        self._source = plot.renderers[0].data_source
        self._source.name = "patterns"
        self.draw(None)
        figure = pn.pane.Bokeh(plot, sizing_mode="stretch_both", margin=0)
        self.layout = box(
            box(figure, css=f"aspect-ratio: {WIDTH};"),
            html('<div class="pair small"><span>A</span><span>AAᵀ</span></div>'),
            styles={"flex": "2 1 200px", "max-width": "max(240px, 62vh - 200px)"},
        )

    def draw(self, portrait: Sparsity | None) -> None:
        if portrait is None:
            self._source.data = {name: [] for name in ("image", "x", "y", "dw", "dh")}
            return
        height, width = (max(NARROWEST, side / max(portrait.shape)) for side in portrait.shape)
        self._source.data = {
            "image": [_shaded(portrait.pattern), _shaded(portrait.gram_pattern)],
            "x": [(1 - width) / 2, WIDTH - 1],
            "y": [(1 - height) / 2, 0],
            "dw": [width, 1],
            "dh": [height, 1],
        }


class GramCard:
    def __init__(self, _: Session) -> None:
        self._patterns = Patterns()
        self._bars = html(css_class="density", styles={"flex": "1 1 150px"})
        self._verdict = html(css_class="payoff")
        self._portrait: Sparsity | None = None
        pictures = row(self._patterns.layout, self._bars, css="gap: 4px 20px;")
        title = html(heading("The price of AAᵀ", "where the nonzeros lie, and how many"))
        spread = "min-height: 100%; justify-content: space-between; gap: 4px;"
        self.layout = card(title, pictures, self._verdict, css=spread)

    def draw(self, scene: Scene) -> None:
        portrait = scene.portrait
        if portrait is not self._portrait:
            self._portrait = portrait
            self._patterns.draw(portrait)
            self._bars.object = _bars(portrait) if portrait else ""
        results = scene.race.results if scene.race else {}
        sentence = payoff(portrait.density, results) if portrait else ""
        self._verdict.object = f'<div class="small">{escape(sentence)}</div>'


def _shaded(shares: Array) -> Array:
    """Any nonzero at all shows; the fullest bin is solid."""
    shade = np.where(shares > 0, 0.04 + 0.96 * np.sqrt(shares / (shares.max() or 1)), 0)
    return shade[::-1].astype(np.float32)


def _bars(portrait: Sparsity) -> str:
    density = portrait.density
    shares = {
        "Density of A": portrait.fill,
        "AAᵀ, estimated": density.estimated,
        "AAᵀ, sampled" if density.sampled else "AAᵀ, actual": density.actual,
    }
    full = min(1.0, 10.0 ** np.ceil(np.log10(max(shares.values()) or 1)))
    scale = f'<div class="small muted">A full bar is {percent(full)}.</div>' * bool(full < 1)
    bars = (
        f'<div class="spread small"><span>{label}</span><b>{percent(share)}</b></div>'
        f'<div class="bar"><div style="width: {100 * share / full:.1f}%"></div></div>'
        for label, share in shares.items()
    )
    return "".join(bars) + scale
