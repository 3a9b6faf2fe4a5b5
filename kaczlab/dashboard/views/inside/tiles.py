"""Vectors as small pictures, which can stand in a row like the terms of an equation.

In tomography z and x are pictures and v is a sinogram. Any other vector has a bar for each entry.
"""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.dashboard.ui.blocks import picture
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.saving import figure_menu
from kaczlab.dashboard.views.inside.symbols import maths, unicode_maths
from kaczlab.figures import ACCENT, Axis, Boxes, ColourScale, Figure, Image, Line, Points, Stroke
from kaczlab.studies.inside.scan import Scan

MOST_BARS = 300
MOST_RAYS = 40  # the latest are drawn
_NEGATIVE = np.array([0.15, 0.6, 1.0])  # the colour of −1. That of 0 is black, and of 1 white.
_RAY = "#ffb020"  # as in inside.css


@dataclass(frozen=True, eq=False)
class Tile:
    """`vector` has an entry for each row of A, or else for each unknown. None leaves a gap.

    `top` is the largest size that is told apart, and `picked` has rows to mark.
    """

    vector: Array | None
    name: str
    detail: str = ""
    _: KW_ONLY
    of_rows: bool = False
    top: float = 0
    picked: Array | None = None
    newest: bool = False


Term = Tile | str


def key(scan: Scan | None, is_complex: bool) -> str:
    if scan:
        return "White is positive, blue is negative. A sinogram has a column for each angle."
    return "A vector has one bar for each entry" + ("’s real part." if is_complex else ".")


def row(name: str, scan: Scan | None, *terms: Term, kind: str = "large", places: int = 0) -> Html:
    """Tiles, and signs such as "+" between them. There is room for at least `places` tiles."""
    tiles = [term for term in terms if isinstance(term, Tile)]
    children = (_tile(t, scan) if isinstance(t, Tile) else h("span.sign", t) for t in terms)
    counts = f"--tiles: {max(len(tiles), places)}; --signs: {len(terms) - len(tiles)}"
    filled = [tile for tile in tiles if tile.vector is not None]
    menu = bool(filled) and figure_menu(name, lambda: [_figure(tile, scan) for tile in filled])
    return h(f"div.tiles.{kind}", children, menu, style=counts)


def some_of(steps: Sequence[int], most: int, draw: Callable[[int], Tile]) -> list[Term]:
    """The tiles of the first steps and of the last, with dots wherever some are left out."""
    shown = steps if len(steps) <= most else [*steps[: most - 1], steps[-1]]
    terms: list[Term] = []
    for before, k in zip([shown[0] - 1, *shown], shown, strict=False):
        terms += ["⋯"] * (k > before + 1) + [draw(k)]
    return terms


def largest(scan: Scan | None, vector: Array) -> float:
    """In a picture a few pixels may be cut off at full colour, or the rest would hardly show."""
    sizes = abs(np.nan_to_num(vector.real))
    return float(np.quantile(sizes, 0.997 if scan else 1, method="higher") or sizes.max() or 1)


def _tile(tile: Tile, scan: Scan | None) -> Html:
    if tile.vector is None:
        canvas = h("div.canvas.empty.square" if scan else "div.canvas.empty")
    elif scan is None:
        canvas = _bars(_levels(tile, None))
    else:
        image = picture(
            _colours(_levels(tile, scan)), "A sinogram" if tile.of_rows else "A picture"
        )
        canvas = h("div.canvas.square", image, _marks(tile, scan))
    detail = tile.detail and h("span.muted", maths(tile.detail))
    caption = h("figcaption", h("b", maths(tile.name)), detail)
    return h("figure.tile.newest" if tile.newest else "figure.tile", canvas, caption)


def _figure(tile: Tile, scan: Scan | None) -> Figure:
    assert tile.vector is not None
    title = unicode_maths(tile.name + f"\u2002({tile.detail})" * bool(tile.detail))
    if scan is None:
        starts, low, high = _spans(np.nan_to_num(tile.vector.real))
        ends = np.r_[starts[1:], len(tile.vector)]
        bars = Boxes(starts + 0.6, ends + 0.4, low, high, ACCENT)
        top = 1.04 * (tile.top or largest(None, tile.vector))
        return Figure(Axis("entry", scale="count"), Axis("", -top, top), [bars], title=title)
    marks = [
        Points(ends[0].real, ends[0].imag, _RAY, 5)
        if tile.of_rows
        else Line(ends.real, ends.imag, Stroke(_RAY, width=1))
        for ends in _marked(tile, scan)
    ]
    levels = (255 * _colours(np.linspace(-1, 1, 255))).astype(np.uint8)
    scale = ColourScale(tuple(f"#{colour.tobytes().hex()}" for colour in levels), -1, 1)
    unit, image = Axis("", 0, 1, hidden=True), Image(_levels(tile, scan), 0, 1, 0, 1)
    return Figure(unit, unit, [image, *marks], title=title, equal_aspect=True, colour_scale=scale)


def _levels(tile: Tile, scan: Scan | None) -> Array:
    """From −1 to 1, in the shape in which they are drawn."""
    assert tile.vector is not None
    values = tile.vector.real
    if scan:
        values = scan.sinogram(values) if tile.of_rows else values.reshape(scan.size, -1)
    return np.clip(np.nan_to_num(values) / (tile.top or largest(scan, tile.vector)), -1, 1)


def _colours(levels: Array) -> Array:
    levels = levels[..., None]
    return np.where(levels < 0, -levels * _NEGATIVE, levels)


def _spans(values: Array) -> tuple[Array, Array, Array]:
    """Each bar's first entry and its two ends. Where entries outnumber bars, one spans several."""
    starts = np.linspace(0, len(values), min(len(values), MOST_BARS), endpoint=False).astype(int)
    low = np.minimum(np.minimum.reduceat(values, starts), 0)
    return starts, low, np.maximum(np.maximum.reduceat(values, starts), 0)


def _bars(levels: Array) -> Html:
    starts, low, high = _spans(48 * levels)
    strokes = "".join(
        f"M{i} {-a:.1f}V{-b:.1f}" for i, (a, b) in enumerate(zip(high, low, strict=True))
    )
    drawn = h(
        "svg",
        h("path.zero", d=f"M-1 0H{len(starts)}"),
        h("path.entries.many" if len(starts) > 60 else "path.entries", d=strokes),
        viewBox=f"-1 -50 {len(starts) + 1} 100",
        preserveAspectRatio="none",
        role="img",
        aria_label=f"The {len(levels):,} entries of a vector",
    )
    return h("div.canvas", drawn)


def _marked(tile: Tile, scan: Scan) -> Array:
    """The two ends of each picked ray, as x + iy in the unit square. In a sinogram they are one."""
    if tile.picked is None:
        return np.empty((0, 2))
    rows = tile.picked[-MOST_RAYS:]
    return np.transpose([scan.places(rows)] * 2 if tile.of_rows else scan.segments(rows))


def _marks(tile: Tile, scan: Scan) -> Child:
    """The older a mark, the fainter."""
    paths = [f"M{_point(start)}L{_point(end)}" for start, end in _marked(tile, scan)]
    fades = np.linspace(1, 0.3, MOST_RAYS)[: len(paths)][::-1]
    marks = (h("path", d=d, opacity=f"{a:.2f}") for d, a in zip(paths, fades, strict=True))
    tag = "svg.dots" if tile.of_rows else "svg.rays"
    return bool(paths) and h(tag, marks, viewBox="0 0 100 100", aria_hidden=True)


def _point(at: complex) -> str:
    return f"{100 * at.real:.1f} {100 * (1 - at.imag):.1f}"
