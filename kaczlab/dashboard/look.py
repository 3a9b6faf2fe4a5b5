"""How figures look, in both themes and in a presentation.

The Material page colours axes, grids and titles in the browser, and sizes their type relative to
the page's. What is left to do here is the size of lines and markers.
"""

from collections.abc import Callable
from typing import Any

from bokeh.models import CustomJS, CustomJSTicker, CustomJSTickFormatter, GlyphRenderer, Plot
from bokeh.plotting import figure

_POWER_OF_TEN = """
const power = Math.log10(tick)
const whole = (value) => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9
const short = Number(tick.toPrecision(3))
if (!ticks.every(whole)) return short < 1e-3 ? short.toExponential() : short.toLocaleString("en", {
  maximumSignificantDigits: 3})
if (Math.round(power) === 0) return "1"
return "10" + [...String(Math.round(power))].map(c => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("")
"""
_LOG_TICKS = """
const {start, end} = cb_data, decades = Math.log10(end / start)
if (!(decades > 0 && decades < Infinity)) return []
const leads = decades < 0.6 ? [1, 1.5, 2, 3, 4, 5, 6, 8] : decades < 2.5 ? [1, 2, 5] : [1]
const stride = Math.ceil(decades / 7.5), ticks = []
const first = stride * Math.floor(Math.log10(start) / stride)
for (let power = first; 10 ** power <= end; power += stride)
  ticks.push(...leads.map((lead) => Number(`${lead}e${power}`)))
const inside = ticks.filter((tick) => start <= tick && tick <= end)
return inside.length > 1 ? inside : [0.1, 0.5, 0.9].map((share) => start * (end / start) ** share)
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
        """In pixels."""
        return 20 if self.presenting else 14

    @property
    def variables(self) -> dict[str, str]:
        """CSS variables for the page's main area. Bokeh's axes read those that begin with bk."""
        size, smaller = f"{self.text_size}px", f"{round(0.92 * self.text_size)}px"
        return {
            "--text-size": size,
            "--bk-axis-label-text-font-size": size,
            "--bk-major-label-text-font-size": smaller,
            "--bokeh-font-size": smaller,
        }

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
        close_up = CustomJS(code="cb_obj.axis_label_standoff = 4")  # Material sets it to 12
        for axis in plot.axis:
            axis.update(major_tick_out=0, minor_tick_out=0)  # and hides the ticks
            axis.js_on_change("axis_label_standoff", close_up)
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


def log_figure(look: Look, **options: Any) -> figure:
    """A figure with a logarithmic height. Bokeh's own ticks fail on less than two powers of ten."""
    plot = look.figure(y_axis_type="log", **options)
    plot.yaxis.formatter = powers_of_ten()
    plot.yaxis.ticker = plot.ygrid.ticker = CustomJSTicker(major_code=_LOG_TICKS)
    return plot


def short_numbers() -> CustomJSTickFormatter:
    """250k and 1.5M for counts."""
    return CustomJSTickFormatter(code=_SHORT)


def _reset(plot: Plot) -> CustomJS:
    return CustomJS(args={"plot": plot}, code="plot.reset.emit()")
