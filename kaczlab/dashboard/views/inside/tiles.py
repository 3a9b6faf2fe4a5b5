"""Vectors as small pictures, which can stand in a row like the terms of an equation.

In tomography z and x are pictures and v is a sinogram. Any other vector has a bar for each entry.
"""

from collections.abc import Callable, Sequence

import numpy as np

from kaczlab.arrays import Array
from kaczlab.dashboard.ui.blocks import picture
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.symbols import maths
from kaczlab.studies.inside.scan import Scan

MOST_BARS = 300
MOST_RAYS = 40  # the latest are drawn
_NEGATIVE = np.array([0.15, 0.6, 1.0])  # the colour of −1. That of 0 is black, and of 1 white.


def key(scan: Scan | None, is_complex: bool) -> str:
    if scan:
        return "White is positive, blue is negative. A sinogram has a column for each angle."
    return "A vector has one bar for each entry" + ("’s real part." if is_complex else ".")


def of_rows(scan: Scan | None, v: Array, top: float = 0, picked: Array | None = None) -> Html:
    """A vector with an entry for each row of A. `top` is the largest size that is told apart."""
    top = top or largest(scan, v)
    if scan is None:
        return _bars(v, top)
    table = scan.sinogram(v)
    dots = picked is not None and _dots(scan.places(picked[-MOST_RAYS:]))
    return h("div.canvas.square", _image(table, top, "A sinogram"), dots)


def of_columns(scan: Scan | None, z: Array, top: float = 0, picked: Array | None = None) -> Html:
    """A vector with an entry for each unknown."""
    top = top or largest(scan, z)
    if scan is None:
        return _bars(z, top)
    rays = picked is not None and _rays(*scan.segments(picked[-MOST_RAYS:]))
    return h("div.canvas.square", _image(z.real.reshape(scan.size, -1), top, "A picture"), rays)


def empty(scan: Scan | None) -> Html:
    return h("div.canvas.empty.square" if scan else "div.canvas.empty")


def tile(canvas: Html, name: str, detail: str = "", *, newest: bool = False) -> Html:
    caption = h("figcaption", h("b", maths(name)), detail and h("span.muted", maths(detail)))
    return h("figure.tile.newest" if newest else "figure.tile", canvas, caption)


def row(*terms: Html | str, kind: str = "large", places: int = 0) -> Html:
    """Tiles, and signs such as "+" between them. There is room for at least `places` tiles."""
    tiles = sum(isinstance(term, Html) for term in terms)
    children = (term if isinstance(term, Html) else h("span.sign", term) for term in terms)
    counts = f"--tiles: {max(tiles, places)}; --signs: {len(terms) - tiles}"
    return h(f"div.tiles.{kind}", children, style=counts)


def some_of(steps: Sequence[int], most: int, draw: Callable[[int], Html]) -> list[Html | str]:
    """The tiles of the first steps and of the last, with dots wherever some are left out."""
    shown = steps if len(steps) <= most else [*steps[: most - 1], steps[-1]]
    terms: list[Html | str] = []
    for before, k in zip([shown[0] - 1, *shown], shown, strict=False):
        terms += ["⋯"] * (k > before + 1) + [draw(k)]
    return terms


def largest(scan: Scan | None, vector: Array) -> float:
    """In a picture a few pixels may be cut off at full colour, or the rest would hardly show."""
    sizes = abs(np.nan_to_num(vector.real))
    return float(np.quantile(sizes, 0.997 if scan else 1, method="higher") or sizes.max() or 1)


def _image(table: Array, top: float, description: str) -> Html:
    levels = np.clip(np.nan_to_num(table) / top, -1, 1)[..., None]
    return picture(np.where(levels < 0, -levels * _NEGATIVE, levels), description)


def _bars(vector: Array, top: float) -> Html:
    """Where entries outnumber the bars, a bar spans the least and the largest of several."""
    levels = 48 * np.clip(np.nan_to_num(vector.real) / top, -1, 1)
    starts = np.linspace(0, len(levels), min(len(levels), MOST_BARS), endpoint=False).astype(int)
    high = np.maximum(np.maximum.reduceat(levels, starts), 0)
    low = np.minimum(np.minimum.reduceat(levels, starts), 0)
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
        aria_label=f"The {len(vector):,} entries of a vector",
    )
    return h("div.canvas", drawn)


def _rays(starts: Array, ends: Array) -> Html:
    pairs = zip(starts, ends, strict=True)
    return _marks("rays", [f"M{_point(start)}L{_point(end)}" for start, end in pairs])


def _dots(places: Array) -> Html:
    return _marks("dots", [f"M{_point(at)}h0" for at in places])


def _marks(kind: str, paths: list[str]) -> Html:
    """The older a mark, the fainter."""
    fades = np.linspace(1, 0.3, MOST_RAYS)[: len(paths)][::-1]
    marks: Child = (h("path", d=d, opacity=f"{a:.2f}") for d, a in zip(paths, fades, strict=True))
    return h(f"svg.{kind}", marks, viewBox="0 0 100 100", aria_hidden=True)


def _point(at: complex) -> str:
    return f"{100 * at.real:.1f} {100 * (1 - at.imag):.1f}"
