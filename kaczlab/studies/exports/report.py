"""A comparison as one HTML page that holds all it shows, and needs no script and no network."""

from base64 import b64encode
from collections.abc import Iterator
from html import escape
from importlib.resources import files

from kaczlab.arrays import Array
from kaczlab.studies import comparison_text
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.exports.figure import convergence_figure, picture, tuning_figure
from kaczlab.studies.exports.spreadsheet import csv_text, histories
from kaczlab.studies.formatting import count, small
from kaczlab.studies.methods import LABELS
from kaczlab.studies.trace import Trace

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{name} · Kaczlab</title>
<style>{style}</style>
<h1>Ax = b on {name}</h1>
{head}
{sections}
</html>
"""


def report(race: Comparison, recipe: str = "") -> str:
    """`recipe` is the code or the command that repeats the run."""
    lines = [" · ".join(comparison_text.facts(race.summary)), _options(race), *race.summary.notes]
    return _PAGE.format(
        name=escape(race.summary.name),
        style=files(__package__).joinpath("report.css").read_text(encoding="utf-8"),
        head="".join(f'<p class="muted">{escape(line)}</p>' for line in lines),
        sections="\n".join(
            f"<section><h2>{title}</h2>{body}</section>" for title, body in _sections(race, recipe)
        ),
    )


def _sections(race: Comparison, recipe: str) -> Iterator[tuple[str, str]]:
    yield "Results", _table(race)
    data = _address(csv_text(histories(race)).encode(), "text/csv")
    link = f'<p><a download="histories.csv" href="{data}">The histories as CSV</a></p>'
    yield "Residual", _plot(convergence_figure(race, "svg"), "The residual by work and time") + link
    if any(trace.error is not None for trace in race.traces):
        errors = convergence_figure(race, "svg", measure="error")
        yield "Error", _plot(errors, "The error by work and time")
    if any(len(trace.sweep) for trace in race.traces):
        hint = '<p class="muted">● the choice; bands span a random method’s ten sweeps.</p>'
        yield "Tuning ω", _plot(tuning_figure(race, "svg"), "The sweeps over ω") + hint
    if race.summary.image is not None:
        yield "x as a picture", _pictures(race, race.summary.image)
    if recipe:
        yield "To repeat this run", f"<pre>{escape(recipe)}</pre>"


def _options(race: Comparison) -> str:
    options = race.options
    return (
        f"η = {options.eta:.3g} · "
        + ("ω tuned" if options.omega is None else f"ω = {options.omega:.3g}")
        + (" · ℓmax tuned" if options.max_inner is None else f" · ℓmax = {options.max_inner:,}")
        + f" · tolerance {small(options.rtol)} · at most {count(options.maxiter)} outer steps"
        + f" · seed {options.seed}"
    )


def _table(race: Comparison) -> str:
    head = "".join(
        f'<th title="{hint}">{name}</th>' for name, hint in comparison_text.COLUMNS.items()
    )
    fastest = race.fastest if len(race.traces) > 1 else None
    rows = "".join(_row(trace, trace.method == fastest) for trace in race.traces)
    remarks = (
        f"<p><b>{escape(who)}:</b> {escape(say)}</p>" for who, say in comparison_text.remarks(race)
    )
    table = f"<table><tr><th>method</th><th>status</th>{head}</tr>{rows}</table>"
    return f'<div class="scroll">{table}</div>{"".join(remarks)}'


def _row(trace: Trace, fastest: bool) -> str:
    status = comparison_text.status(trace.result) if trace.result else "stopped"
    texts = LABELS[trace.method], status + " ★ fastest" * fastest, *comparison_text.cells(trace)
    cells = "".join(f"<td>{escape(text)}</td>" for text in texts)
    return f'<tr class="best">{cells}</tr>' if fastest else f"<tr>{cells}</tr>"


def _pictures(race: Comparison, phantom: Array) -> str:
    solutions = {LABELS[name]: result.x.real for name, result in race.results.items()}
    frames = []
    for name, values in {"Phantom": phantom, **solutions}.items():
        source = _address(picture(values.reshape(phantom.shape), phantom.max()), "image/png")
        frames.append(
            f'<figure><img alt="" src="{source}"><figcaption>{name}</figcaption></figure>'
        )
    return f'<div class="frames">{"".join(frames)}</div>'


def _plot(svg: bytes, description: str) -> str:
    return f'<img alt="{description}" src="{_address(svg, "image/svg+xml")}">'


def _address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{b64encode(content).decode()}"
