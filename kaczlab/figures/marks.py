"""What a figure shows. Places are in the units of its axes, and sizes in pixels of the page.

A mark with a `label` is in the legend. A field with a value for each point also takes one for all.
"""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from kaczlab.common.arrays import Array
from kaczlab.figures.look import INK, MUTED

Marker = Literal["circle", "diamond", "square", "star", "triangle", "inverted_triangle"]
Strings: TypeAlias = str | Sequence[str]


@dataclass(frozen=True)
class Stroke:
    """`dash` alternates lengths of ink and of gap. A `marker` stands, hollow, along the line."""

    colour: str = INK
    dash: tuple[int, ...] = ()
    width: float = 2.6
    alpha: float = 1
    marker: Marker | None = None

    def faint(self, alpha: float = 0.3) -> "Stroke":
        return replace(self, alpha=alpha)


GUIDE = Stroke(MUTED, (4, 3), 1.1)


@dataclass(frozen=True, eq=False)
class Line:
    """NaN leaves a gap. On the page, the pointer shows the `label` and the nearest point."""

    x: ArrayLike
    y: ArrayLike
    stroke: Stroke = Stroke()
    label: str = ""


@dataclass(frozen=True, eq=False)
class Rule:
    """A line across the whole figure, at this `x` or at this `y`."""

    _: KW_ONLY
    x: float | None = None
    y: float | None = None
    stroke: Stroke = GUIDE
    label: str = ""


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves."""

    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str
    alpha: float = 0.18
    label: str = ""


@dataclass(frozen=True, eq=False)
class Area:
    """A filled polygon, with an `outline` of this width."""

    x: ArrayLike
    y: ArrayLike
    colour: str
    alpha: float = 0.18
    outline: float = 0
    label: str = ""


@dataclass(frozen=True, eq=False)
class Points:
    """`fill` is the colour inside, if it differs; PAPER makes a point hollow."""

    x: ArrayLike
    y: ArrayLike
    colour: Strings = INK
    size: ArrayLike = 7
    _: KW_ONLY
    marker: Marker = "circle"
    fill: str | None = None
    alpha: float = 1
    tips: Strings = ""
    label: str = ""


@dataclass(frozen=True, eq=False)
class Boxes:
    """Rectangles: bars, or the cells of a heat map. With a `hatch` they are not filled."""

    left: ArrayLike
    right: ArrayLike
    bottom: ArrayLike
    top: ArrayLike
    colour: Strings
    alpha: ArrayLike = 1
    _: KW_ONLY
    hatch: Literal["/", "."] | None = None
    outlined: bool = False
    tips: Strings = ""
    label: str = ""

    @classmethod
    def bars(
        cls,
        x: ArrayLike,
        heights: ArrayLike,
        colour: Strings,
        *,
        base: float = 0,
        width: float = 0.8,
        **more: Any,
    ) -> "Boxes":
        return cls(np.subtract(x, width / 2), np.add(x, width / 2), base, heights, colour, **more)


@dataclass(frozen=True, eq=False)
class Image:
    """`values` has its first row at the top, and takes its colours from the figure's scale."""

    values: Array
    left: float
    right: float
    bottom: float
    top: float


@dataclass(frozen=True, eq=False)
class Texts:
    """`anchor` is the corner or side of a text that lies at its point, `gap` pixels away.

    It is "center", or a pair such as "top_left", "center_right" or "bottom_center". `size` is a
    share of the usual size. The page hides the texts while the plot is narrower than
    `least_width` times the height of its type; a file makes them smaller.
    """

    x: ArrayLike
    y: ArrayLike
    texts: Strings
    anchor: str = "center"
    colour: Strings = INK
    _: KW_ONLY
    size: float = 0.92
    gap: float = 4
    least_width: float = 0

    @property
    def sides(self) -> tuple[str, str]:
        """The anchor's vertical and horizontal part."""
        vertical, _, horizontal = self.anchor.partition("_")
        return vertical, horizontal or "center"

    @property
    def offset(self) -> tuple[float, float]:
        """To the right, and upwards."""
        away = {"left": self.gap, "bottom": self.gap, "right": -self.gap, "top": -self.gap}
        vertical, horizontal = self.sides
        return away.get(horizontal, 0), away.get(vertical, 0)


Mark: TypeAlias = Image | Boxes | Band | Area | Rule | Line | Points | Texts  # from back to front

# The fields that hold places along each axis.
X_FIELDS, Y_FIELDS = ("x", "left", "right"), ("y", "low", "high", "bottom", "top")


def places(mark: Mark, fields: Sequence[str]) -> dict[str, Array]:
    found = {name: getattr(mark, name, None) for name in fields}
    return {name: np.asarray(value, float) for name, value in found.items() if value is not None}


def columns(*fields: Any) -> tuple[Array, ...]:
    """These fields of one mark, each with a value for every point."""
    return tuple(np.broadcast_arrays(*map(np.atleast_1d, fields)))
