"""The table of results, the rows that each method visits, and the lengths of its iterations."""

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.figures import show_figure, show_table
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.studies.exports.results import results_table
from kaczlab.studies.inner_figures import lengths_figure, visits_figure
from kaczlab.studies.keys import encode


def table(state: CompareState) -> Child:
    if state.shown is None or not state.shown.traces:
        return None
    drawn = show_table("results", results_table(state.shown, state.pinned), "Results")
    return h("section.results", drawn, data_failures=bool(state.shown.failures))


def visits(state: CompareState) -> Html:
    drawn = show_figure("row-visits", visits_figure(state.race), state.look)
    return card("visits", "Row visits", drawn, hint="how often each row was projected onto")


def lengths(state: CompareState) -> Html:
    subject = encode(state.settings.to_query())
    drawn = show_figure("inner-lengths", lengths_figure(state.race), state.look, subject=subject)
    hint = "below its faint line, ℓmax, a method reached η early"
    return card("lengths", "Inner lengths", drawn, hint=hint)
