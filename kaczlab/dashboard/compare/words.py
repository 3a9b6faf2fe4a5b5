"""What Compare says in text: the system, who is doing what, and the table of results."""

from html import escape

from kaczlab.dashboard.markup import method_name, progress
from kaczlab.dashboard.pool import Report, Waiting
from kaczlab.solvers.events import Phase
from kaczlab.solvers.result import Status
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.formatting import MISSING, count, duration, listing, percent, small
from kaczlab.studies.runners import LABELS
from kaczlab.studies.system import Summary
from kaczlab.studies.trace import Trace

COLUMNS = ("outer", "inner", "ω", "ℓmax", "time", "of it tuning", "of it AAᵀ", "residual", "error")
OUTCOMES = {Status.MAXITER: "out of steps", Status.TIME_LIMIT: "out of time"}


def system_line(summary: Summary) -> str:
    m, n = summary.shape
    facts = [
        f"{m:,} × {n:,}",
        f"{summary.nonzeros:,} nonzeros",
        "tall" if m > n else "wide" if m < n else "square",
        *(["complex"] if summary.is_complex else []),
        summary.origin,
        *([f"noise {percent(summary.noise)}"] if summary.noise else []),
    ]
    return f"<b>{escape(summary.name)}</b> · {escape(' · '.join(facts))}"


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
    return "Done (times from an earlier run)" if report.cached else "Done"


def legend(race: Comparison, stopped: bool) -> str:
    entries = (
        f'<span>{method_name(trace.method)} <span class="muted small">'
        f"{'' if trace.result or stopped else _doing(trace)}</span></span>"
        for trace in race.traces
    )
    return f'<div class="legend">{"".join(entries)}</div>'


def table(race: Comparison, stopped: bool) -> str:
    head = '<th class="left">method</th><th class="left">status</th>'
    head += "".join(f"<th>{name}</th>" for name in COLUMNS)
    fastest = race.fastest if len(race.traces) > 1 else None
    rows = "".join(_row(trace, trace.method == fastest, stopped) for trace in race.traces)
    return f'<div class="scroll"><table><tr>{head}</tr>{rows}</table></div>{_remarks(race)}'


def _doing(trace: Trace) -> str:
    state = trace.progress
    if state is None:
        return "waiting its turn"
    if state.phase is Phase.ITERATING and len(trace.steps):
        last = trace.steps[-1]
        return f"outer step {count(last['outer'])}, {small(last['residual'])}"
    return state.phase + ("" if state.fraction is None else f" {100 * state.fraction:.0f} %")


def _row(trace: Trace, fastest: bool, stopped: bool) -> str:
    if result := trace.result:
        status = OUTCOMES.get(result.status, result.status) + (" ★ fastest" if fastest else "")
        omega = MISSING if result.omega is None else f"{result.omega:.3g}"
        parts = (result.seconds, result.tuning_seconds, result.gram_seconds)
        times = [duration(part) if part else MISSING for part in parts]
        counts = [count(result.outer), count(result.inner), omega, count(result.max_inner)]
        cells = [*counts, *times, small(result.residual), small(trace.error)]
    else:
        status = "stopped" if stopped else "running" if trace.progress else "waiting"
        cells = [count(last[name]) for last in trace.steps[-1:] for name in ("outer", "inner")]
        cells += [MISSING] * (len(COLUMNS) - len(cells))
    return (
        f'<tr class="{"best" if fastest else ""}" data-method="{trace.method}">'
        f'<td class="left">{method_name(trace.method)}</td><td class="left">{status}</td>'
        f"{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>"
    )


def _remarks(race: Comparison) -> str:
    """Why methods did not converge, and what `auto` chose; what several have in common, once."""
    remarks: dict[str, list[str]] = {}
    for name, result in race.results.items():
        said = [result.plan] if name == "auto" else []
        if result.status not in (Status.CONVERGED, Status.STOPPED):
            said.append(result.message)
        if result.tuning.bounded:
            said.append("Tuning reached its bound before it reached η.")
        for remark in said:
            remarks.setdefault(remark, []).append(LABELS[name])
    return "".join(
        f'<p class="small"><b>{escape(listing(names))}:</b> {escape(remark)}</p>'
        for remark, names in remarks.items()
    )
