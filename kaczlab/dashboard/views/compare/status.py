"""What Compare says above its plots: what is solved, how the run stands, and the legend."""

from math import inf

from kaczlab.dashboard.ui.blocks import method_name, progress
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.status import sharing
from kaczlab.dashboard.work.pool import Report, Waiting
from kaczlab.solvers.events import Phase
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import standing, step_name
from kaczlab.studies.formatting import duration, small
from kaczlab.studies.methods import FULL_NAMES, families, runs_alone, twins
from kaczlab.studies.settings import Settings
from kaczlab.studies.trace import Trace

HOW = {
    "gmres": "Kaczmarz-type iterations inside GMRES",
    "alone": "Kaczmarz-type iterations alone, without GMRES",
    "both": "Kaczmarz-type iterations, inside GMRES and alone",
}
EARLIER = "This run had been computed before. Its times are those measured then."


def headline(settings: Settings) -> Html:
    paired = any(map(twins, settings.methods))
    how = HOW[settings.shown_loop or "both"] if paired else "iterative methods"
    return h("h2.headline", f"Solving Ax = b by {how}")


def activity(report: Report, race: Comparison | None, recorded: bool) -> Child:
    """The state of the whole run, in a few words. On a static site every run is a finished one."""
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
    if not report.done:
        verb = "Compiling, on the first start only" if race.waiting else "Running"
        share = 1 - len(race.unfinished) / len(race.traces)
        return progress(Waiting(verb + sharing(report), share))
    if recorded:
        return None
    return h("span", "Done earlier", title=EARLIER) if report.cached else "Done"


def legend(race: Comparison | None) -> Html:
    """Twins stand one above the other. Full names show only in a presentation."""
    if race is None:
        return h("div.legend")
    groups = (
        h(
            "span",
            (_entry(race, name) for name in names),
            h("span.full-name.muted", FULL_NAMES[one]),
        )
        for one, names in families(race.methods).items()
    )
    return h("div.legend", groups)


def _entry(race: Comparison, method: str) -> Html:
    star = len(race.traces) > 1 and method == race.fastest and h("b", " ★", title="The fastest")
    doing = h("span.doing.muted.small", _doing(race, race.runs(method)[0]), star)
    return h("span.entry", method_name(method), " ", doing)


def _doing(race: Comparison, trace: Trace) -> str:
    method, state = trace.method, trace.progress
    if method not in race.unfinished:
        seconds = race.cost(method, "seconds")
        return duration(seconds) if seconds < inf else standing(race, method)
    if state is None or trace.result:
        return standing(race, method)
    if state.phase is Phase.ITERATING and len(trace.steps):
        last = trace.steps[-1]
        step = step_name(race, method, last)
        # Alone, there is no room for the residual.
        return step if runs_alone(method) else f"{small(last['residual'])} at {step}"
    return state.phase + ("" if state.fraction is None else f" {100 * state.fraction:.0f} %")
