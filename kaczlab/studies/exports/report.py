"""A comparison as one HTML page that holds all it shows."""

from collections.abc import Iterator
from functools import partial
from html import escape

from kaczlab.arrays import Array
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import facts, options_line
from kaczlab.studies.exports import html
from kaczlab.studies.exports.figure import convergence_figure, picture, tuning_figure
from kaczlab.studies.exports.records import histories
from kaczlab.studies.exports.spreadsheet import csv_text
from kaczlab.studies.methods import LABELS


def report(
    race: Comparison, code: str = "", *, pinned: Comparison | None = None, log_x: bool = False
) -> str:
    """`code` is the Python or the command that repeats the run."""
    lines = [" · ".join(facts(race.summary)), options_line(race.options), *race.summary.notes]
    if pinned:
        system = [pinned.summary.name, *facts(pinned.summary), options_line(pinned.options)]
        lines.append(f"The pinned run: {' · '.join(system)}")
    sections = _sections(race, code, pinned, log_x)
    return html.page(f"Ax = b on {race.summary.name}", lines, sections)


def _sections(
    race: Comparison, code: str, pinned: Comparison | None, log_x: bool
) -> Iterator[tuple[str, str]]:
    yield "Results", html.results_table(race, pinned)
    figure = partial(convergence_figure, race, "svg", pinned=pinned, log_x=log_x)
    table = csv_text(histories(race, pinned)).encode(errors="replace")
    link = html.download("The histories as CSV", "histories.csv", table, "text/csv")
    yield "Residual", html.plot(figure(), "The residual by work and time") + f"<p>{link}</p>"
    if any(trace.error is not None for trace in race.traces):
        yield "Error", html.plot(figure(measure="error"), "The error by work and time")
    if any(len(trace.sweep) for trace in race.traces):
        hint = html.muted("● marks the choice. A band spans a random method’s ten sweeps.")
        yield "Tuning ω", html.plot(tuning_figure(race, "svg"), "The sweeps over ω") + hint
    if race.summary.image is not None:
        yield "x as a picture", _pictures(race, race.summary.image)
    if code:
        yield "To repeat this run", f"<pre>{escape(code)}</pre>"


def _pictures(race: Comparison, phantom: Array) -> str:
    solutions = [(LABELS[name], result.x.real) for name, result in race.results.items()]
    frames = []
    for name, values in [("Phantom", phantom), *solutions]:
        source = html.address(picture(values.reshape(phantom.shape), phantom.max()), "image/png")
        caption = f"<figcaption>{escape(name)}</figcaption>"
        frames.append(f'<figure><img alt="" src="{source}">{caption}</figure>')
    return f'<div class="frames">{"".join(frames)}</div>'
