"""The table of results, as in the paper, and in words why a method did not converge."""

from html import escape

from kaczlab.dashboard.compare.scene import Scene
from kaczlab.dashboard.markup import html, method_name
from kaczlab.dashboard.session import Session
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import COLUMNS, cells, remarks, status
from kaczlab.studies.trace import Trace


class ResultTable:
    def __init__(self, _: Session) -> None:
        self.layout = html(css_class="results")

    def draw(self, scene: Scene) -> None:
        race, ended = scene.race, scene.ended
        self.layout.object = _table(race, ended) + _remarks(race) if race and race.traces else ""


def _table(race: Comparison, ended: bool) -> str:
    head = '<th class="left">method</th><th class="left">status</th>'
    head += "".join(f'<th title="{hint}">{name}</th>' for name, hint in COLUMNS.items())
    fastest = race.fastest if len(race.traces) > 1 else None
    rows = "".join(_row(trace, trace.method == fastest, ended) for trace in race.traces)
    return f'<div class="scroll"><table><tr>{head}</tr>{rows}</table></div>'


def _row(trace: Trace, fastest: bool, ended: bool) -> str:
    if trace.result:
        state = status(trace.result) + (" ★ fastest" if fastest else "")
    else:
        state = "stopped" if ended else "running" if trace.progress else "waiting"
    return (
        f'<tr class="{"best" if fastest else ""}" data-method="{trace.method}">'
        f'<td class="left">{method_name(trace.method)}</td><td class="left status">{state}</td>'
        f"{''.join(f'<td>{cell}</td>' for cell in cells(trace))}</tr>"
    )


def _remarks(race: Comparison) -> str:
    return "".join(
        f'<p class="small"><b>{escape(who)}:</b> {escape(text)}</p>' for who, text in remarks(race)
    )
