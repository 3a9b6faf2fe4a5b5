"""The estimated density of AAᵀ against the actual one: the paper's figures, and ours."""

from collections.abc import Mapping

from bokeh.models import ColumnDataSource, CustomJS, FixedTicker, HoverTool, Range1d

from kaczlab.dashboard.look import Look
from kaczlab.dashboard.markup import box, heading, html, plot_card
from kaczlab.studies.formatting import percent
from kaczlab.studies.paper.findings import Facts, is_generated
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.style import NEUTRAL

OURS = "#1479C2"
SPAN = 1.2, 160  # per cent
CROWDED = ("genT", "Maragal_3T", "Maragal_4", "Maragal_5T")  # their names stand to the left
TICKS = [2, 5, 10, 20, 50, 100]


class DensityPlot:
    def __init__(self, look: Look) -> None:
        log = {"x_axis_type": "log", "y_axis_type": "log"}
        plot = look.figure(x_range=Range1d(*SPAN), y_range=Range1d(*SPAN), **log)
        plot.xaxis.axis_label, plot.yaxis.axis_label = "actual density", "estimated density"
        plot.axis.major_label_overrides = {tick: f"{tick} %" for tick in TICKS}
        plot.axis.ticker = plot.grid.ticker = FixedTicker(ticks=TICKS)
        plot.line(SPAN, SPAN, color=NEUTRAL, line_dash="dashed")
        published = ColumnDataSource(_columns(PUBLISHED.facts, "paper"), name="density-paper")
        self._ours = ColumnDataSource(_columns({}, "ours"), name="density-ours")
        rings = plot.scatter("x", "y", source=published, fill_alpha=0, line_color=NEUTRAL)
        dots = plot.scatter("x", "y", source=self._ours, color=OURS)
        look.scaled(rings, size=12, line_width=1.5)
        look.scaled(dots, size=6)
        beside = {"text_align": "side", "x_offset": "offset", "text_baseline": "middle"}
        names = plot.text("x", "y", "label", source=published, **beside)
        fit = "names.visible = cb_obj.inner_width > 640"
        plot.js_on_change("inner_width", CustomJS(args={"names": names}, code=fit))
        look.watch(
            lambda _: names.glyph.update(
                text_color=look.ink, text_font_size=f"{look.text_size - 3}px"
            )
        )
        tips = '<span style="color: #202020">@tip</span>'
        plot.add_tools(HoverTool(renderers=[rings, dots], tooltips=tips))
        hint = "○ published, ● ours; on the dashed line the estimate is exact"
        title = html(heading("Estimated against actual", hint))
        self.layout = box(plot_card(title, plot, "calc(28 * var(--text-size))"))

    def draw(self, facts: Mapping[str, Facts]) -> None:
        if list(facts) != self._ours.data["name"]:
            self._ours.data = _columns(facts, "ours")


def _columns(facts: Mapping[str, Facts], whose: str) -> dict[str, list]:
    return {
        "name": list(facts),
        "label": [_label(name) for name in facts],
        "side": ["right" if name in CROWDED else "left" for name in facts],
        "offset": [-14 if name in CROWDED else 14 for name in facts],
        "x": [100 * one.actual for one in facts.values()],
        "y": [100 * one.estimated for one in facts.values()],
        "tip": [
            f"{name} ({whose}): {percent(one.estimated)} estimated, {percent(one.actual)} actual"
            for name, one in facts.items()
        ],
    }


def _label(name: str) -> str:
    """The twelve RANDL matrices lie in a heap, and the rightmost of them speaks for all."""
    if not is_generated(name):
        return name
    heap = filter(is_generated, PUBLISHED.facts)
    return "RANDL" * (name == max(heap, key=lambda other: PUBLISHED.facts[other].actual))
