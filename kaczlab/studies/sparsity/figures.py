"""The patterns of A and AAᵀ, and the density of AAᵀ against that of A."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.figures import (
    INK,
    MUTED,
    PAPER,
    Axis,
    ColourScale,
    Figure,
    Image,
    Line,
    Mark,
    Points,
    Stroke,
    Texts,
)
from kaczlab.solvers.gram.density import estimated_density
from kaczlab.studies.formatting import percent
from kaczlab.studies.sparsity.measuring import Sparsity
from kaczlab.studies.sparsity.text import differ

FORMULA = "p ≈ 1 − (1 − d²)ⁿ"  # the curve also has the paper's small term for the diagonal
BLUE = "#3F83BD"
NARROWEST = 0.15  # a more slender matrix is drawn wider than it is
_FAINTEST = 0.12  # the shade of a bin with a single nonzero, so that it shows
_GAP = 0.1  # between the two patterns, of which the larger side is 1
_LEVELS = 64


def full_shade(*patterns: Array) -> float:
    """The density that is drawn solid: 1, or a lower power of ten if it is under 3 % on average."""
    density = max(pattern.mean() for pattern in patterns) or 1
    return min(1.0, float(10.0 ** np.ceil(np.log10(density / 0.3))))


def shades(pattern: Array, full: float) -> Array:
    """From 0 to 1, in proportion to the density of each bin."""
    return np.where(pattern > 0, np.clip(pattern / full, _FAINTEST, 1), 0)


def patterns_figure(sparsity: Sparsity) -> Figure:
    height, width = (max(NARROWEST, side / max(sparsity.shape)) for side in sparsity.shape)
    full, left = full_shade(sparsity.pattern, sparsity.gram_pattern), width + _GAP
    colours = tuple(f"{BLUE}{alpha:02X}" for alpha in np.linspace(0, 255, _LEVELS).astype(int))
    marks: list[Mark] = [
        Image(shades(sparsity.pattern, full), 0, width, (1 - height) / 2, (1 + height) / 2),
        Image(shades(sparsity.gram_pattern, full), left, left + 1, 0, 1),
        Texts([width / 2, left + 0.5], 0, ["A", "AAᵀ"], "top_center"),
    ]
    return Figure(
        Axis(low=0, high=left + 1, hidden=True),
        Axis(low=-0.15, high=1, hidden=True),
        marks,
        "The nonzeros of A and of AAᵀ. The shade is the density.",
        equal_aspect=True,
        colour_scale=ColourScale(colours, ticks=tuple((s, percent(s * full)) for s in (0, 0.5, 1))),
    )


def density_figure(sparsity: Sparsity) -> Figure:
    """The estimate for every density of an A of this shape, and this matrix on it."""
    (m, n), d, density = sparsity.shape, sparsity.fill, sparsity.density
    # The estimate rises near 1 / √n. A power of ten keeps the axis still while d is changed.
    low = 10 ** np.floor(np.log10(min(0.3 / np.sqrt(n), d / 15 or 1)))
    across = np.geomspace(low, 1, 120)
    estimates = np.array([estimated_density(m, n, float(one)) for one in across])
    curve = Line(across, estimates, Stroke(MUTED, width=2), f"the estimate {FORMULA}")
    x = Axis(f"density d of A: here {percent(d)}", across[0], 1.3, "log", 3, notation="percent")
    lower, higher = sorted((density.estimated, density.actual))
    bottom = min(-0.12, lower - 0.33)  # with room for a text under the lower point
    y = Axis("p of AAᵀ", bottom, 1.25, ticks={0: "0", 0.5: "50 %", 1: "100 %"})
    if lower > 0 and higher < 0.08:
        y = Axis("p of AAᵀ", lower / 30, 1.5, "log", 3, notation="percent")
    summary = (
        f"The density of AAᵀ is estimated at {percent(density.estimated)}, "
        f"and is {percent(density.actual)}."
    )
    return Figure(x, y, [curve, *(_this_matrix(sparsity, x) if d else ())], summary)


def _this_matrix(sparsity: Sparsity, x: Axis) -> Iterator[Mark]:
    """The curve rises, so a text has room on the left above it, and on the right below it."""
    d, estimated, actual = sparsity.fill, sparsity.density.estimated, sparsity.density.actual
    side = "left" if x.share(d) < 0.62 else "right"  # near the right edge, the curve is level
    anchors = ["bottom_right", f"{'center' if estimated - actual > 0.15 else 'top'}_{side}"]
    if side == "right" and x.share(d) < 0.85 and not differ(actual, estimated):
        anchors[1] = "top_center"  # clear of the curve, which falls on the left
    if actual > estimated and differ(actual, estimated):
        anchors.reverse()
    space = " " if x.share(d) > 0.45 else " \n"  # near the left edge, the upper text has two lines
    texts = [("estimate", estimated), ("sampled" if sparsity.density.sampled else "actual", actual)]
    text = partial(Texts, d, size=0.86)
    yield Line([d, d], [estimated, actual], Stroke(BLUE, (2, 2), 1.2))
    yield Points(d, estimated, INK, 12, fill=PAPER)
    yield Points(d, actual, BLUE, 8)
    for (name, p), anchor in zip(texts, anchors, strict=True):
        between = space if anchor == "bottom_right" else " "
        yield text(p, f" {name}{between}{percent(p)} ", anchor, gap=2)
    if actual - sparsity.significant > 0.2:  # any nearer, and the texts would overlap
        yield Points(d, sparsity.significant, BLUE, 7, marker="square", fill=PAPER)
        yield text(sparsity.significant, " above rounding ", f"center_{side}", MUTED)
