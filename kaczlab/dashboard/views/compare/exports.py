"""What Compare offers of a run that has ended: its files, and the Python lines that repeat it."""

from functools import partial
from typing import Any

from kaczlab.dashboard.state.downloads import Content
from kaczlab.dashboard.ui.blocks import copy_button
from kaczlab.dashboard.ui.controls import button, switch
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.compare.scene import Scene
from kaczlab.figures.files import figure_file
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.problems.writing import SUFFIXES, vector_bytes
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.convergence import convergence_panels
from kaczlab.studies.exports import records
from kaczlab.studies.exports.report import report
from kaczlab.studies.methods import LABELS

FILES = {
    "html": "Report (HTML)",
    "csv": "Histories (CSV)",
    "json": "Results (JSON)",
    "svg": "Figure (SVG)",
    "pdf": "Figure (PDF)",
}


def export_card(finished: Comparison | None, suffix: str, python: str, making: bool) -> Html:
    ready = bool(finished and finished.traces)
    files = (button(text, "compare.save", kind, disabled=not ready) for kind, text in FILES.items())
    hint = "The figure has the axes of the first two plots. The report opens with no network."
    hint = hint if ready else "The files are ready once the run has ended, or is stopped."
    downloads = (
        h("h3", "Download"),
        h("div.files.inline", files),
        h("h3", "x of one method"),
        solution_buttons(finished, suffix),
        h("p.small.muted", "Making the file…" if making else hint),
    )
    title = h("div.spread", h("h3", "The same run in Python"), copy_button("Copy", ".exports pre"))
    return h("section.exports.card", h("div", downloads), h("div", title, h("pre", python)))


def solution_buttons(finished: Comparison | None, suffix: str) -> Child:
    formats = switch("The format of x", "compare.suffix", suffix, {one: one for one in SUFFIXES})
    buttons = (
        button(LABELS[name], "compare.save_x", name, icon="download")
        for name in (finished.results if finished else ())
    )
    return h("div.solutions.inline", formats, buttons)


def race_file(race: Comparison, kind: str, scene: Scene, python: str) -> tuple[str, Content]:
    name, keys, pinned = race.summary.name, scene.keys, scene.pinned
    drawing: dict[str, Any] = {"pinned": pinned, "log_x": keys.log_x}
    if kind == "html":
        return f"{name}-report.html", partial(report, race, python, **drawing)
    if kind == "csv":
        return f"{name}-histories.csv", partial(csv_text, records.histories(race, pinned))
    if kind == "json":
        return f"{name}-results.json", partial(records.json_text, records.results(race, pinned))
    figure = partial(
        figure_file, convergence_panels(race, keys.against, keys.measure, **drawing), kind
    )
    return f"{name}-{keys.measure}.{kind}", figure


def solution_file(race: Comparison, method: str, suffix: str) -> tuple[str, Content]:
    content = partial(vector_bytes, race.results[method].x, suffix)
    return f"{race.summary.name}-x-{method}{suffix}", content
