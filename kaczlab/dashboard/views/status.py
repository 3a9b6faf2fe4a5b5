"""The line at the top of a view: which system it shows, and how its job stands."""

from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.work.pool import Report
from kaczlab.studies.comparison_text import facts
from kaczlab.studies.system import Summary


def status_line(summary: Summary | None, activity: Child, *buttons: Child) -> Html:
    return titled_line(system_facts(summary), activity, buttons)


def titled_line(title: Child, activity: Child, *buttons: Child) -> Html:
    return h("div.status-line", title, h("div.actions", h("span.activity", activity), buttons))


def system_facts(summary: Summary | None, *more: str) -> Html:
    if summary is None:
        return h("div.system")
    texts = (h("b", summary.name), " · ", " · ".join([*facts(summary), *more]))
    return h("div.system", texts)


def sharing(report: Report) -> str:
    """The end of a sentence on a job that runs."""
    return f", taking turns with {report.sharing - 1} others" if report.sharing else ""
