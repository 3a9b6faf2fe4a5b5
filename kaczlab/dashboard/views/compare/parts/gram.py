"""The patterns of A and AAᵀ, the density of AAᵀ, and whether storing it saved work."""

from functools import lru_cache

import holoviews as hv
import numpy as np
from bokeh.models import Plot
from holoviews.plotting.bokeh import BokehRenderer

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.plot import Columns, plot
from kaczlab.dashboard.ui.theme import Look
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.studies.formatting import percent
from kaczlab.studies.sparsity import Sparsity, payoff

NARROWEST = 0.15  # a more slender matrix is drawn wider than it is
WIDTH = 2.1  # of two unit squares and the gap between them
# From clear to solid in one hue, so that the page shows through in either theme.
SHADES = [f"#3F83BD{alpha:02X}" for alpha in np.r_[18, np.linspace(80, 255, 31).astype(int)]]


def gram(scene: Scene) -> Html:
    sparsity, results = scene.sparsity, scene.race.results if scene.race else {}
    verdict = h("p.payoff.small", payoff(sparsity.density, results) if sparsity else None)
    hint = "where the nonzeros lie, and how many"
    return card("gram", "The cost of AAᵀ", _body(sparsity, scene.look), verdict, hint=hint)


def shades(shares: Array) -> Array:
    """Any nonzero at all shows; the fullest bin is solid."""
    return np.where(shares > 0, 0.04 + 0.96 * np.sqrt(shares / (shares.max() or 1)), 0)


@lru_cache(maxsize=8)
def _body(sparsity: Sparsity | None, look: Look) -> Html:
    label = "The nonzero patterns of A and of AAᵀ"
    drawn = plot(_figure, look, label=label, data={"patterns": _images(sparsity)})
    patterns = h("figure.patterns", drawn, h("figcaption.small", h("span", "A"), h("span", "AAᵀ")))
    return h("div.gram-body", patterns, h("div.density", _bars(sparsity) if sparsity else None))


def _figure(look: Look) -> Plot:
    image = hv.Image(np.zeros((2, 2)), bounds=(0, 0, WIDTH, 1)).opts(
        cmap=SHADES,
        clim=(0, 255),
        xaxis=None,
        yaxis=None,
        default_tools=[],
        border=0,
        responsive=True,
        backend="bokeh",
    )
    drawn = BokehRenderer.instance(webgl=False).get_plot(image).state
    look.apply(drawn)
    drawn.update(sizing_mode="scale_both", aspect_ratio=WIDTH, min_border_right=0, align="center")
    drawn.grid.visible = False
    drawn.renderers[0].data_source.name = "patterns"
    return drawn


def _images(sparsity: Sparsity | None) -> Columns:
    if sparsity is None:
        return {name: [] for name in ("image", "x", "y", "dw", "dh")}
    height, width = (max(NARROWEST, side / max(sparsity.shape)) for side in sparsity.shape)
    patterns = sparsity.pattern, sparsity.gram_pattern
    return {
        "image": [(255 * shades(pattern[::-1])).astype(np.uint8) for pattern in patterns],
        "x": [(1 - width) / 2, WIDTH - 1],
        "y": [(1 - height) / 2, 0],
        "dw": [width, 1],
        "dh": [height, 1],
    }


def _bars(sparsity: Sparsity) -> Child:
    density = sparsity.density
    shares = {
        "Density of A": sparsity.fill,
        "AAᵀ, estimated": density.estimated,
        "AAᵀ, sampled" if density.sampled else "AAᵀ, actual": density.actual,
    }
    full = min(1.0, float(10.0 ** np.ceil(np.log10(max(shares.values()) or 1))))
    bars = [
        (
            h("div.spread.small", h("span", label), h("b", percent(share))),
            h("div.bar", h("div", style=f"width: {100 * share / full:.1f}%")),
        )
        for label, share in shares.items()
    ]
    return bars, full < 1 and h("div.small.muted", f"A full bar is {percent(full)}.")
