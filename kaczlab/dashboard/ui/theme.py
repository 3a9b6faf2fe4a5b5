"""How figures look, in both themes and in a presentation. The page's look is in static/styles."""

from typing import Any

from bokeh.core.properties import value
from bokeh.models import (
    BasicTicker,
    BoxZoomTool,
    CustomJSTicker,
    CustomJSTickFormatter,
    GlyphRenderer,
    HoverTool,
    Plot,
)
from bokeh.plotting import figure

from kaczlab.figures import Look as PlainLook

FONT = "Roboto, sans-serif"


class Look(PlainLook):
    @property
    def ink(self) -> str:
        return "#f2f2f2" if self.dark else "#202020"

    @property
    def muted(self) -> str:
        return "#b4b4b4" if self.dark else "#5c5c5c"

    @property
    def paper(self) -> str:
        return "#121212" if self.dark else "#ffffff"

    @property
    def accent(self) -> str:
        return "#7db8ea" if self.dark else "#1b4f7c"

    def text(self, share: float = 0.92, prefix: str = "") -> dict[str, Any]:
        """Bokeh's properties for text of this share of the page's size."""
        size = f"{round(share * self.text_size)}px"
        font = FONT if prefix else value(FONT)  # a glyph would take it for the name of a column
        values = {"font": font, "font_size": size, "color": self.ink, "font_style": "normal"}
        return {f"{prefix}text_{name}": one for name, one in values.items()}

    def figure(
        self, x_label: str = "", y_label: str = "", zoom: bool = True, **more: Any
    ) -> figure:
        """A figure that fills its box. With `zoom` a mouse drags to zoom, and double-clicks back.

        Its axes are named "x-axis" and "y-axis".
        """
        plot = figure(tools=[BoxZoomTool()] if zoom else [], active_drag=None, **more)
        for axis, name, label in ((plot.xaxis, "x-axis", x_label), (plot.yaxis, "y-axis", y_label)):
            axis.name, axis.axis_label = name, label or None
        for axis, grid, kind in (
            (plot.xaxis, plot.xgrid, more.get("x_axis_type")),
            (plot.yaxis, plot.ygrid, more.get("y_axis_type")),
        ):
            if kind == "log":  # Bokeh's own ticks fail on less than two powers of ten
                ticker = CustomJSTicker(major_code="return tickRules.logarithmic(cb_data)")
                axis.ticker = grid.ticker = ticker
            axis.formatter = tick_labels("powerOfTen" if kind == "log" else "short")
        self.apply(plot)
        return plot

    def apply(self, plot: Plot) -> None:
        """Style a figure, also one that HoloViews has made."""
        plot.update(sizing_mode="stretch_both", toolbar_location=None, title=None)
        plot.update(background_fill_color=None, border_fill_color=None, outline_line_color=None)
        plot.min_border_right = self.text_size
        for grid in plot.grid:
            grid.update(grid_line_color=self.ink, grid_line_alpha=0.13)
        for axis in plot.axis:
            axis.update(**self.text(1, "axis_label_"), **self.text(prefix="major_label_"))
            axis.update(major_label_text_color=self.muted, axis_line_color=None)
            axis.update(major_tick_line_color=None, minor_tick_line_color=None)
            axis.update(major_tick_out=0, minor_tick_out=0, axis_label_standoff=4)


def tick_labels(rule: str) -> CustomJSTickFormatter:
    """By a function of static/widgets/ticks.js."""
    return CustomJSTickFormatter(code=f"return tickRules.{rule}(tick, ticks)")


def whole_numbers(axis: Any, grid: Any, about: int = 6) -> None:
    """For an axis of counts, with about so many ticks."""
    axis.ticker = grid.ticker = BasicTicker(min_interval=1, desired_num_ticks=about)


def add_tooltip(plot: Plot, renderers: list[GlyphRenderer], text: str, **options: Any) -> None:
    """`text` names columns as @name. Their values are shown as text."""
    tip = f'<span style="color: #202020">{text}</span>'
    plot.add_tools(HoverTool(renderers=renderers, tooltips=tip, **options))


def show_if_wider(renderer: GlyphRenderer, pixels: float) -> None:
    """Hide labels while the plot is too narrow for them."""
    renderer.tags = ["least width", pixels]
