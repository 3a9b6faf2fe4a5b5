"""How figures look, in both themes and in a presentation.

The Material page colours axes, grids and titles in the browser, and sizes their type relative to
the page's. What is left to do here is the size of lines and markers.
"""

from collections.abc import Callable
from typing import Any

from bokeh.models import CustomJS, CustomJSTickFormatter, GlyphRenderer, Plot
from bokeh.plotting import figure

_POWER_OF_TEN = """
const power = Math.log10(tick)
const whole = (value) => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9
if (!ticks.every(whole)) return String(Number(tick.toPrecision(3)))
if (Math.round(power) === 0) return "1"
return "10" + [...String(Math.round(power))].map(c => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
"""
_SHORT = """
const [size, unit] = [[1e12, "T"], [1e9, "G"], [1e6, "M"], [1e3, "k"]].find(
  ([size]) => Math.abs(tick) >= size) ?? [1, ""]
return Number((tick / size).toPrecision(6)) + unit
"""


class Look:
    def __init__(self) -> None:
        self.dark = False
        self.presenting = False
        self._watchers: list[Callable[[Look], object]] = []

    @property
    def scale(self) -> float:
        """The factor on the size of lines and markers."""
        return 1.8 if self.presenting else 1.0

    @property
    def text_size(self) -> int:
        """In pixels. The shell hands it to all text and every figure, as CSS variables."""
        return 20 if self.presenting else 14

    @property
    def ink(self) -> str:
        return "#f2f2f2" if self.dark else "#202020"

    def set(self, dark: bool, presenting: bool) -> None:
        if (dark, presenting) != (self.dark, self.presenting):
            self.dark, self.presenting = dark, presenting
            for callback in self._watchers:
                callback(self)

    def watch(self, callback: Callable[["Look"], object]) -> None:
        """Call back now, and whenever the theme or the presentation switch changes."""
        self._watchers.append(callback)
        callback(self)

    def figure(self, **options: Any) -> figure:
        """A Bokeh figure that fills its box. Drag to zoom, and double-click to see all again."""
        defaults = {"sizing_mode": "stretch_both", "toolbar_location": None, "tools": "box_zoom"}
        plot = figure(**defaults | {"outline_line_color": None} | options)
        plot.js_on_event("doubletap", _reset(plot))
        self.adopt(plot)
        return plot

    def adopt(self, plot: Plot) -> None:
        """Let a figure made elsewhere, by `hv.render` for one, follow the presentation switch."""
        # The type grows by itself; a new border makes Bokeh lay the figure out again.
        self.watch(lambda _: plot.update(min_border_right=14 if self.presenting else 10))

    def scaled(self, renderer: GlyphRenderer, **sizes: float) -> GlyphRenderer:
        """Keep sizes, such as `line_width=2`, in step with the presentation switch."""
        self.watch(lambda _: renderer.glyph.update(**{k: v * self.scale for k, v in sizes.items()}))
        return renderer


def powers_of_ten() -> CustomJSTickFormatter:
    """10⁻⁶ for a log axis."""
    return CustomJSTickFormatter(code=_POWER_OF_TEN)


def short_numbers() -> CustomJSTickFormatter:
    """250k and 1.5M for counts."""
    return CustomJSTickFormatter(code=_SHORT)


def _reset(plot: Plot) -> CustomJS:
    return CustomJS(args={"plot": plot}, code="plot.reset.emit()")
