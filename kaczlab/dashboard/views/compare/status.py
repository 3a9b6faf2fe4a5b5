"""What Compare says above its plots: how the run stands, the legend, and what to try."""

import re
from math import inf

from kaczlab.dashboard.ui.blocks import method_name, notice, progress
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.status import sharing
from kaczlab.dashboard.work.pool import Report, Waiting
from kaczlab.solvers.events import Phase
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import standing
from kaczlab.studies.formatting import count, duration, small
from kaczlab.studies.system import REFERENCE_LIMIT, Summary
from kaczlab.studies.trace import Trace


def activity(report: Report, race: Comparison | None) -> Child:
    """The state of the whole run, in a few words."""
    if report.error:
        return "Failed"
    if report.waiting:
        return progress(report.waiting)
    if report.stopped:
        return "Stopped"
    if race is None:
        return progress(Waiting("Starting"))
    if not race.traces:
        return "Tick a method to start a race"
    if race.unfinished or not report.done:
        verb = "Replaying" if report.done else "Running"
        verb = "Compiling, on the first start only" if race.waiting else verb
        return progress(
            Waiting(verb + sharing(report), 1 - len(race.unfinished) / len(race.traces))
        )
    earlier = "This run had been computed before. Its times are those measured then."
    return h("span", "Done (replayed)", title=earlier) if report.cached else "Done"


def notes(summary: Summary) -> str:
    """Where a reader names its keyword `layout`, the page has a switch."""
    return re.sub(r'use layout="\w+"', "use the switch below", " ".join(summary.notes))


def legend(race: Comparison | None) -> Html:
    if race is None:
        return h("div.legend")
    fastest = race.fastest if len(race.traces) > 1 else None
    entries = (
        h(
            "span",
            method_name(trace.method),
            " ",
            h("span.muted.small", _doing(race, trace)),
            trace.method == fastest and h("span", " ★", title="The fastest"),
        )
        for trace in race.traces
    )
    return h("div.legend", entries)


def advice(report: Report, race: Comparison | None, measure: str) -> Child:
    text = report.error or (race and _warning(race, measure))
    offer = bool(race and race.needs_least_squares) and button(
        "Add least squares", "compare.add_least_squares", kind="filled"
    )
    return h("div.advice", notice(text), offer) if text else None


def _warning(race: Comparison, measure: str) -> str:
    floor = race.summary.floor
    if race.needs_least_squares and floor is not None:
        return f"Ax = b has no solution: no x has a residual below {small(floor)}."
    if race.needs_least_squares:
        return "Ax = b may have no solution. Least squares still finds A⁺b."
    if floor is None and measure == "error":
        return f"The error needs A⁺b, which is computed up to m × n = {REFERENCE_LIMIT:,}."
    return ""


def _doing(race: Comparison, trace: Trace) -> str:
    method, state = trace.method, trace.progress
    if method not in race.unfinished:
        seconds = race.cost(method, "seconds")
        return duration(seconds) if seconds < inf else standing(race, method)
    if state is None or trace.result:
        return standing(race, method)
    if state.phase is Phase.ITERATING and len(trace.steps):
        last = trace.steps[-1]
        return f"step {count(last['outer'])}, {small(last['residual'])}"
    return state.phase + ("" if state.fraction is None else f" {100 * state.fraction:.0f} %")
