"""The two plots of convergence: against a count, and against time."""

from kaczlab.dashboard.ui.blocks import card
from kaczlab.dashboard.ui.controls import switch
from kaczlab.dashboard.ui.figures import show_figure
from kaczlab.dashboard.ui.html import Html
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.figures import ACCENT, Rule, Stroke
from kaczlab.studies.convergence import convergence_figure
from kaczlab.studies.keys import encode

COSTS = {"inner": "inner steps", "outer": "outer steps", "operations": "operations"}
MEASURES = {"residual": "residual", "error": "error", "normal": "Aᵀr"}


def by_work(state: CompareState) -> Html:
    choice = switch("The measure of work", "against", state.keys.cost, COSTS)
    return _card(state, "by-work", "Convergence by work", state.keys.cost, choice)


def by_time(state: CompareState) -> Html:
    choice = switch("The measure of convergence", "measure", state.keys.measure, MEASURES)
    return _card(state, "by-time", "Convergence by time", "seconds", choice)


def _card(state: CompareState, name: str, title: str, cost: str, choice: Html) -> Html:
    race, measure, cursor = state.shown, state.keys.measure, state.cursor
    figure = convergence_figure(
        race, cost, measure, pinned=state.pinned, log_x=state.keys.log_x, whole=state.race
    )
    if cursor.cost == cost and cursor.spent:
        figure = figure.with_marks(Rule(x=cursor.spent, stroke=Stroke(ACCENT, width=1.2)))
    subject = encode(state.settings.to_query()), cost, measure
    changes = (text for trace in (race.traces if race else ()) for _, text in trace.changes)
    kinds = ", ".join(dict.fromkeys(text.partition(":")[0].lower() for text in changes))
    drawn = show_figure(name, figure, state.look, subject=subject)
    return card(name, title, drawn, hint=kinds and f"◇ {kinds}", tools=choice)
