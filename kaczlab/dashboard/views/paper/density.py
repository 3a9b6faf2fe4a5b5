"""The estimated density of AAᵀ against the actual one: the paper's figures, and ours."""

from collections.abc import Mapping

from bokeh.models import ColumnDataSource, FixedTicker, Range1d
from bokeh.plotting import figure

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.ui.plot import plot
from kaczlab.dashboard.ui.theme import Look, add_tooltip, show_if_wider
from kaczlab.studies.formatting import percent
from kaczlab.studies.paper.findings import Facts, is_generated
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.style import NEUTRAL

OURS = "#1479C2"
SPAN = 1.2, 160  # per cent
CROWDED = ("genT", "Maragal_3T", "Maragal_4", "Maragal_5T")  # their names stand to the left
TICKS = [2, 5, 10, 20, 50, 100]


def density_card(look: Look, facts: Mapping[str, Facts]) -> Html:
    label = "The estimated density of AAᵀ against the actual one. The table has the figures."
    drawn = plot(_figure, look, label=label, data={"density-ours": _columns(facts, "ours")})
    hint = "○ published, ● ours; on the dashed line the estimate is exact"
    return card("density", "Estimated against actual", drawn, hint=hint)


def _figure(look: Look) -> figure:
    drawn = look.figure(
        "actual density",
        "estimated density",
        x_range=Range1d(*SPAN),
        y_range=Range1d(*SPAN),
        x_axis_type="log",
        y_axis_type="log",
    )
    drawn.axis.major_label_overrides = {tick: f"{tick} %" for tick in TICKS}
    drawn.axis.ticker = drawn.grid.ticker = FixedTicker(ticks=TICKS)
    drawn.line(SPAN, SPAN, color=NEUTRAL, line_dash="dashed")
    published = ColumnDataSource(_columns(PUBLISHED.facts, "paper"), name="density-paper")
    ours = ColumnDataSource(_columns({}, "ours"), name="density-ours")
    ring = {"size": 12 * look.scale, "line_width": 1.5 * look.scale, "line_color": NEUTRAL}
    rings = drawn.scatter("x", "y", source=published, fill_alpha=0, **ring)
    dots = drawn.scatter("x", "y", source=ours, color=OURS, size=6 * look.scale)
    beside = {"text_align": "side", "x_offset": "offset", "text_baseline": "middle"}
    show_if_wider(drawn.text("x", "y", "label", source=published, **beside, **look.text(0.8)), 640)
    add_tooltip(drawn, [rings, dots], "@tip")
    return drawn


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
    """The twelve RANDL matrices lie close together, so only the rightmost has a label."""
    if not is_generated(name):
        return name
    group = filter(is_generated, PUBLISHED.facts)
    return "RANDL" * (name == max(group, key=lambda other: PUBLISHED.facts[other].actual))
