"""The patterns of A and AAᵀ, the density of AAᵀ, and whether storing it saved work."""

from functools import lru_cache, partial

import numpy as np
from PIL.ImageColor import getrgb

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.blocks import card, picture
from kaczlab.dashboard.ui.figures import show_figure
from kaczlab.dashboard.ui.html import Html, h, join
from kaczlab.dashboard.ui.saving import figure_menu
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.figures import Look
from kaczlab.studies.formatting import percent
from kaczlab.studies.sparsity import Sparsity, density_figure, explanation, patterns_figure, payoff
from kaczlab.studies.sparsity.figures import BLUE, FORMULA, NARROWEST, full_shade, shades


def gram(state: CompareState) -> Html:
    sparsity, results = state.sparsity, state.race.results if state.race else {}
    body = sparsity is not None and (
        _body(sparsity, state.look),
        h("p.payoff.small", payoff(sparsity.density, results)),
    )
    return card("gram", "The density of AAᵀ", body, hint=f"estimated by {FORMULA}")


def pattern_picture(pattern: Array, full: float, description: str, aspect: float) -> Html:
    """From clear to solid in one hue, so that the page shows through in either theme."""
    colour = np.broadcast_to(np.divide(getrgb(BLUE), 255), (*pattern.shape, 3))
    pixels = np.dstack([colour, shades(pattern, full)])
    aspect = float(np.clip(aspect, NARROWEST, 1 / NARROWEST))
    return picture(pixels, description, style=f"--aspect: {aspect:.2f}")


@lru_cache(maxsize=8)
def _body(sparsity: Sparsity, look: Look) -> Html:
    (m, n), full = sparsity.shape, full_shade(sparsity.pattern, sparsity.gram_pattern)
    patterns = (
        h(
            "figure",
            h("div", pattern_picture(pattern, full, f"The nonzeros of {name}", aspect)),
            h("figcaption", name),
        )
        for name, pattern, aspect in (
            ("A", sparsity.pattern, n / m),
            ("AAᵀ", sparsity.gram_pattern, 1),
        )
    )
    menu = figure_menu("patterns", partial(patterns_figure, sparsity))
    key = h(
        "div.shade-key.muted",
        "0",
        h("span.shades"),
        percent(full),
        " or more" if full < 1 else " full",
        menu,
    )
    density = show_figure("density", density_figure(sparsity), look)
    return join(
        h("div.gram-body", h("div.patterns.small", patterns, key), density),
        h("p.cause.small", explanation(sparsity)),
    )
