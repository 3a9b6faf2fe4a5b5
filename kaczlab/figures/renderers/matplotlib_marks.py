"""Each kind of mark in Matplotlib. `scale` is the points for each pixel of the page."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.mathtext import MathTextParser
from matplotlib.patches import Patch

from kaczlab.common.arrays import Array
from kaczlab.figures.figure import MARKER_SIZE, Figure
from kaczlab.figures.label import in_unicode, typeset
from kaczlab.figures.look import NEUTRAL, PAPER, Look
from kaczlab.figures.marks import (
    Area,
    Band,
    Boxes,
    Image,
    Line,
    Mark,
    Points,
    Rule,
    Strings,
    Stroke,
    Texts,
    columns,
)

MARKERS = {"circle": "o", "diamond": "d", "square": "s", "star": "*", "triangle": "^"}
MARKERS["inverted_triangle"] = "v"
_SIZE_OF = {"diamond": 0.7, "star": 1.2}  # the factor that makes a marker as large as Bokeh's
_NARROWER = 0.85  # the width of the page's letters over that of Matplotlib's
_colour = Look().colour


def typed(label: str) -> str:
    """Text that Matplotlib neither reads as a formula nor hides for its first _."""
    written = typeset(label, _text, _mathematics)
    return " " * written.startswith("_") + written


def pen(stroke: Stroke, scale: float) -> dict[str, Any]:
    dashes = (0, [scale * part for part in stroke.dash]) if stroke.dash else "-"
    look = {"color": _colour(stroke.colour), "alpha": stroke.alpha}
    return look | {"linestyle": dashes, "linewidth": scale * stroke.width}


def draw_mark(axes: Axes, mark: Mark, figure: Figure, scale: float, order: int) -> None:
    match mark:
        case Image():
            assert figure.colour_scale
            pixels = _colours(figure.colour_scale.colours)[figure.colour_scale.levels(mark.values)]
            box = mark.left, mark.right, mark.bottom, mark.top
            axes.imshow(pixels, extent=box, interpolation="none", zorder=order)
        case Boxes():
            axes.add_collection(_boxes(mark, scale, order))
        case Band():
            fill: dict[str, Any] = {"color": _colour(mark.colour), "alpha": mark.alpha}
            x, low, high = columns(mark.x, mark.low, mark.high)
            axes.fill_between(x, low, high, lw=0, zorder=order, **fill)
        case Area():
            fill = {"color": _colour(mark.colour), "alpha": mark.alpha}
            axes.fill(mark.x, mark.y, lw=scale * mark.outline, zorder=order, **fill)
        case Rule(x=None):
            axes.axhline(float(mark.y or 0), zorder=order, **pen(mark.stroke, scale))
        case Rule():
            axes.axvline(float(mark.x or 0), zorder=order, **pen(mark.stroke, scale))
        case Line():
            axes.plot(mark.x, mark.y, zorder=order, **pen(mark.stroke, scale))
        case Points():
            _draw_points(axes, mark, scale, order)
        case Texts():
            _draw_texts(axes, mark, scale, order)


def legend_handle(mark: Mark, scale: float) -> Artist:
    if isinstance(mark, Line | Rule):
        marker = MARKERS.get(mark.stroke.marker or "")
        hollow: dict[str, Any] = {
            "mfc": _colour(PAPER),
            "ms": scale * MARKER_SIZE,
            "mew": 1.6 * scale,
        }
        return Line2D([], [], marker=marker, **hollow, **pen(mark.stroke, scale))
    assert isinstance(mark, Points | Band | Area | Boxes)
    colour = _colours(mark.colour)[0] if len(mark.colour) else NEUTRAL
    if isinstance(mark, Points):
        size = scale * _SIZE_OF.get(mark.marker, 1) * np.max(mark.size, initial=7)
        edge: dict[str, Any] = {
            "color": colour,
            "mfc": mark.fill and _colour(mark.fill),
            "mew": 1.6 * scale,
        }
        return Line2D([], [], linestyle="", marker=MARKERS[mark.marker], ms=size, **edge)
    if isinstance(mark, Boxes) and mark.hatch:
        return Patch(fill=False, hatch=4 * mark.hatch, color=colour, linewidth=0)
    return Patch(color=colour, alpha=np.max(mark.alpha, initial=0.1), linewidth=0)


def _colours(names: Strings) -> Array:
    return to_rgba_array([_colour(name) for name in np.atleast_1d(names)])


def _boxes(mark: Boxes, scale: float, order: int) -> PolyCollection:
    left, right, bottom, top, names, alpha = columns(
        mark.left, mark.right, mark.bottom, mark.top, mark.colour, mark.alpha
    )
    corners = list(np.transpose([[left, right, right, left], [bottom, bottom, top, top]]))
    colours = _colours(names.tolist())
    colours[:, 3] = 0.6 if mark.hatch else alpha
    look: dict[str, Any] = {"linewidths": 0.5 * scale * mark.outlined, "zorder": order}
    if mark.hatch:
        return PolyCollection(
            corners, facecolors="none", edgecolors=colours, hatch=4 * mark.hatch, **look
        )
    return PolyCollection(corners, facecolors=colours, edgecolors=NEUTRAL + "40", **look)


def _draw_points(axes: Axes, mark: Points, scale: float, order: int) -> None:
    x, y, size = columns(mark.x, mark.y, mark.size)
    if len(x):
        axes.scatter(
            x,
            y,
            (scale * _SIZE_OF.get(mark.marker, 1) * size) ** 2,
            marker=MARKERS[mark.marker],
            facecolors=_colours(mark.fill or mark.colour),
            edgecolors=_colours(mark.colour).tolist(),
            linewidths=scale * (1.6 if mark.fill else 0),
            alpha=mark.alpha,
            zorder=order,
        )


def _draw_texts(axes: Axes, mark: Texts, scale: float, order: int) -> None:
    (vertical, horizontal), (right, up) = mark.sides, mark.offset
    look: dict[str, Any] = {"va": vertical, "ha": horizontal, "textcoords": "offset points"}
    font, width = mpl.rcParams["font.size"], axes.bbox.width * 72 / axes.figure.dpi
    if mark.least_width:  # what the page would hide is made smaller
        font = min(font, _NARROWER * width / mark.least_width)
    look |= {"size": mark.size * font, "zorder": order, "in_layout": False}
    texts = np.array([mark.texts] if isinstance(mark.texts, str) else mark.texts, object)
    for x, y, text, colour in zip(*columns(mark.x, mark.y, texts, mark.colour), strict=True):
        offset = scale * right, scale * up
        axes.annotate(
            typed(text), (x, y), offset, color=_colour(colour), annotation_clip=False, **look
        )


def _text(written: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in written).replace("$", r"\$")


def _mathematics(tex: str) -> str:
    """Matplotlib knows only a part of TeX."""
    try:
        MathTextParser("path").parse(f"${tex}$")
    except ValueError:
        return _text(in_unicode(tex))
    return f"${tex}$"
