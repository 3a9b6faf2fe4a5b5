"""What Compare says in text above its plots: the system, and who is doing what."""

from html import escape

from kaczlab.dashboard.markup import method_name, progress
from kaczlab.dashboard.pool import Report, Waiting
from kaczlab.solvers.events import Phase
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import facts, status
from kaczlab.studies.formatting import count, duration, small
from kaczlab.studies.system import Summary
from kaczlab.studies.trace import Trace


def system_line(summary: Summary) -> str:
    return f"<b>{escape(summary.name)}</b> · {escape(' · '.join(facts(summary)))}"


def notes(summary: Summary) -> str:
    return f'<div class="small muted">{escape(" ".join(summary.notes))}</div>'


def activity(report: Report, race: Comparison | None) -> str:
    """The state of the whole run, in a few words."""
    if report.error:
        return "Failed"
    if report.waiting:
        return progress(report.waiting)
    if report.stopped:
        return "Stopped"
    if race is None:
        return progress(Waiting("Starting"))
    finished, total = len(race.results), len(race.traces)
    if not total:
        return "Tick a method to start a race"
    if finished < total or not report.done:
        shared = f", taking turns with {report.sharing - 1} others" if report.sharing else ""
        verb = "Replaying" if report.done else "Running"
        return progress(Waiting(f"{verb}{shared}", finished / total))
    earlier = "This run had been computed before. Its times are those measured then."
    return f'<span title="{earlier}">Done (replayed)</span>' if report.cached else "Done"


def legend(race: Comparison, stopped: bool) -> str:
    entries = (
        f'<span>{method_name(trace.method)} <span class="muted small">'
        f"{'stopped' if stopped and not trace.result else _doing(trace)}</span>"
        f"{' ★' * (trace.method == race.fastest and len(race.traces) > 1)}</span>"
        for trace in race.traces
    )
    return f'<div class="runner-list">{"".join(entries)}</div>'


def _doing(trace: Trace) -> str:
    if result := trace.result:
        return duration(result.seconds) if result.converged else status(result)
    state = trace.progress
    if state is None:
        return "waiting its turn"
    if state.phase is Phase.ITERATING and len(trace.steps):
        last = trace.steps[-1]
        return f"step {count(last['outer'])}, {small(last['residual'])}"
    return state.phase + ("" if state.fraction is None else f" {100 * state.fraction:.0f} %")
