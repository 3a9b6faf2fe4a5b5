"""The performance profiles, GK over NE-SOR by the density of AAᵀ, and the table of costs."""

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.figures import show_figure, show_legend, show_table
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.figures import Look
from kaczlab.studies.profile.figures import READING, density_figure, profile_figure
from kaczlab.studies.profile.ratios import BASELINE, GREEDY
from kaczlab.studies.profile.study import Profile
from kaczlab.studies.profile.table import LEVELS, costs_table


def profiles_card(look: Look, profile: Profile, cost: str) -> Html:
    drawn = show_figure("profiles", profile_figure(profile, cost), look)
    key = h("div.small.muted", READING)
    return card("profiles", "Performance profiles", drawn, key, hint="higher is better")


def density_card(look: Look, profile: Profile, cost: str) -> Html:
    title = "GK over NE-SOR"
    if not {GREEDY, BASELINE} <= set(profile.methods):
        text = "Run GK and NE-SOR inside GMRES to see how their costs compare as AAᵀ gets denser."
        return card("by-density", title, h("p.absent.muted", text))
    figure = density_figure(profile, cost)
    drawn = show_figure("by-density", figure, look, tap="profile.tap")
    hint = "below 1, GK is cheaper"
    return card("by-density", title, drawn, hint=hint, tools=show_legend(figure))


def table_card(profile: Profile, cost: str) -> Html:
    table = costs_table(profile, cost)
    return card(
        "costs",
        "Costs",
        h("div.small.muted", table.caption),
        show_table("costs", table, "The costs", action="profile.open", hint="Open in Compare"),
        hint="click a row to open it in Compare",
        tools=h("div.key.small", (h(f"span.{level}", text) for level, text in LEVELS.items())),
    )
