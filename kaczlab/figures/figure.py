"""A figure: two axes, and the marks between them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from kaczlab.common.arrays import Array
from kaczlab.figures.look import PAPER
from kaczlab.figures.marks import X_FIELDS, Y_FIELDS, Image, Line, Mark, Points, Texts, places

SHOWN = 1e-17, 1e12  # zero vanishes on a logarithmic axis, and 1e305 ruins it
MARKER_SIZE = 8  # of those along a line
_MARKERS_ACROSS = 5  # along a line as long as the figure is wide
_MARGIN = 0.03  # of an axis, beyond the marks

Span = tuple[float, float]


@dataclass(frozen=True)
class Axis:
    """An end that is None follows the marks. The scale "count" is linear, with whole ticks.

    `ticks` is about how many there are, or the text for each place. The `notation` "auto" writes
    10⁻⁶ on a logarithmic axis and 250k on others, and "percent" writes 0.5 as 50 %.
    """

    label: str = ""
    low: float | None = None
    high: float | None = None
    scale: Literal["linear", "log", "count"] = "linear"
    ticks: int | Mapping[float, str] = 6
    _: KW_ONLY
    notation: Literal["auto", "plain", "percent"] = "auto"
    grid: bool = True
    hidden: bool = False

    @property
    def is_log(self) -> bool:
        return self.scale == "log"

    def spanning(self, *values: ArrayLike) -> "Axis":
        """With each open end set a little beyond these values."""
        every = self._even(np.concatenate([[], *(np.ravel(np.asarray(one)) for one in values)]))
        ends = [self._even(end) for end in (self.low, self.high) if end is not None]
        every = np.r_[every[np.isfinite(every)], ends]
        low, high = (every.min(), every.max()) if len(every) else (0, 0)
        if low == high:
            low, high = (low - 0.5, high + 0.5) if self.is_log and not ends else (low, high + 1)
        margin = _MARGIN * (high - low)
        low, high = (
            float(10**end if self.is_log else end) for end in (low - margin, high + margin)
        )
        return replace(
            self,
            low=low if self.low is None else self.low,
            high=high if self.high is None else self.high,
        )

    @property
    def span(self) -> Span:
        assert self.low is not None and self.high is not None
        return float(self.low), float(self.high)

    def share(self, values: ArrayLike) -> Array:
        """How far along the axis each value lies, from 0 to 1."""
        low, high = self._even(self.span)
        return (self._even(values) - low) / (high - low)

    def _even(self, values: ArrayLike) -> Array:
        """In units that are evenly spaced."""
        numbers = np.asarray(values, float)
        return np.log10(np.where(numbers > 0, numbers, np.nan)) if self.is_log else numbers


@dataclass(frozen=True)
class ColourScale:
    """`colours` are evenly spaced from `low` to `high`, and may be "#rrggbbaa".

    With `ticks`, which are pairs of a value and its text, the figure has a colour bar.
    """

    colours: tuple[str, ...]
    low: float = 0
    high: float = 1
    is_log: bool = False
    ticks: tuple[tuple[float, str], ...] = ()

    def levels(self, values: ArrayLike) -> Array:
        """For each value, the index of its colour."""
        axis = Axis("", self.low, self.high, "log" if self.is_log else "linear")
        levels = np.nan_to_num(axis.share(values)) * len(self.colours)
        return np.clip(levels, 0, len(self.colours) - 1).astype(np.uint8)

    def colours_of(self, values: ArrayLike) -> list[str]:
        return [self.colours[level] for level in self.levels(values)]


@dataclass(frozen=True, eq=False)
class Figure:
    """`summary` says what it shows, for a screen reader. Only a file shows the `title`.

    With `equal_aspect`, a unit is as long on one axis as on the other.
    """

    x: Axis
    y: Axis
    marks: Sequence[Mark]
    summary: str = ""
    _: KW_ONLY
    title: str = ""
    equal_aspect: bool = False
    colour_scale: ColourScale | None = None

    def with_marks(self, *marks: Mark) -> "Figure":
        return replace(self, marks=(*self.marks, *marks))

    @cached_property
    def axes(self) -> tuple[Axis, Axis]:
        """With both ends set."""
        return self._spanning(self.x, X_FIELDS), self._spanning(self.y, Y_FIELDS)

    @property
    def layers(self) -> list[Mark]:
        """What a renderer draws, from back to front: the marks, and the markers along lines."""
        kinds = get_args(Mark)
        return sorted([*self._shown, *self._markers()], key=lambda mark: kinds.index(type(mark)))

    @property
    def legend(self) -> dict[str, Mark]:
        """The first mark with each label, lines before the rest."""
        entries: dict[str, Mark] = {}
        for mark in sorted(self.marks, key=lambda mark: not isinstance(mark, Line)):
            if not isinstance(mark, Image | Texts) and mark.label:
                entries.setdefault(mark.label, mark)
        return entries

    def markers_along(self, line: Line) -> Points:
        """Evenly spaced as the line is drawn, wherever its own points lie."""
        assert line.stroke.marker
        shares = np.array([self.axes[0].share(line.x), self.axes[1].share(line.y)])
        shares = shares[:, np.isfinite(shares).all(axis=0)]
        lengths = np.r_[0, np.cumsum(np.hypot(*np.diff(shares)))]
        count = 1 + round(_MARKERS_ACROSS * min(lengths[-1], 2))
        wanted = (np.arange(count) + 0.5) / count * lengths[-1]
        x, y = (
            _at_shares(axis, np.interp(wanted, lengths, along)) if len(along) else along
            for axis, along in zip(self.axes, shares, strict=True)
        )
        stroke = line.stroke
        look: dict[str, Any] = {"marker": stroke.marker, "fill": PAPER, "alpha": stroke.alpha}
        return Points(x, y, stroke.colour, MARKER_SIZE, **look)

    @cached_property
    def _shown(self) -> list[Mark]:
        return [_clipped(mark) for mark in self.marks] if self.y.is_log else list(self.marks)

    def _markers(self) -> Iterator[Points]:
        for mark in self._shown:
            if isinstance(mark, Line) and mark.stroke.marker:
                yield self.markers_along(mark)

    def _spanning(self, axis: Axis, fields: Sequence[str]) -> Axis:
        if axis.low is not None and axis.high is not None:
            return axis
        counted = (mark for mark in self._shown if not isinstance(mark, Texts))
        return axis.spanning(*(one for mark in counted for one in places(mark, fields).values()))


def _clipped(mark: Mark) -> Mark:
    heights: dict[str, Any] = places(mark, Y_FIELDS)
    return replace(mark, **{name: np.clip(one, *SHOWN) for name, one in heights.items()})


def _at_shares(axis: Axis, shares: Array) -> Array:
    low, high = axis.span
    return low * (high / low) ** shares if axis.is_log else low + (high - low) * shares
