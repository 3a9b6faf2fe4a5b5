"""What Compare offers of a run that has ended: its files, and the Python lines that repeat it."""

from functools import partial

from kaczlab.dashboard.state.downloads import Content
from kaczlab.dashboard.ui.blocks import copy_button
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.saving import file_button, files_menu
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.problems.writing import SUFFIXES, vector_bytes
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.exports.files import FileOptions, comparison_file
from kaczlab.studies.exports.records import histories
from kaczlab.studies.exports.snippet import python_lines
from kaczlab.studies.exports.system import matlab_bytes, numpy_bytes
from kaczlab.studies.methods import LABELS
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, system_of

_READY = "Each figure and the table has its own menu for saving, at its top right."
_NOT_READY = "The files are ready once the run has ended, or is stopped."


def export_card(state: CompareState, files: Files, making: bool) -> Html:
    race, settings, keys = state.finished, state.settings, state.keys
    code = python_lines(settings, files)
    options = FileOptions(
        keys.cost, keys.measure, keys.log_x, code=code, pinned=state.pinned, tuned=state.tuned
    )
    downloads = race and _downloads(race, options, settings, files)
    hint = "Making the file…" if making else _READY if race else _NOT_READY
    title = h("div.spread", h("h3", "The same run in Python"), copy_button("Copy", ".exports pre"))
    return h(
        "section.exports.card",
        h("div", downloads or h("h3", "Download"), h("p.small.muted", hint)),
        h("div", title, h("pre", code)),
    )


def solution_buttons(race: Comparison | None) -> Html:
    """A menu for each method's x."""
    menus = (
        (
            files_menu(
                LABELS[method],
                f"{race.summary.name}-x-{method}",
                {suffix: partial(vector_bytes, result.x, suffix) for suffix in SUFFIXES},
            )
            for method, result in race.results.items()
        )
        if race
        else None
    )
    return h("div.solutions.inline", menus)


def _downloads(race: Comparison, options: FileOptions, settings: Settings, files: Files) -> Child:
    system, content = partial(system_of, settings, files=files), partial(comparison_file, race)

    def buttons(*offered: tuple[str, str, Content]) -> Html:
        each = (file_button(text, race.summary.name + end, make) for text, end, make in offered)
        return h("div.files.inline", each)

    return (
        h("h3", "The run"),
        buttons(
            ("Report (HTML)", "-report.html", lambda: content("html", options, system().A)),
            ("Both plots (PDF)", f"-{options.measure}.pdf", lambda: content("pdf", options)),
            (
                "Histories (CSV)",
                "-histories.csv",
                lambda: csv_text(histories(race, options.pinned)),
            ),
            ("Results (JSON)", "-results.json", lambda: content("json", options)),
        ),
        h("h3", "A and b"),
        buttons(
            ("For MATLAB (.mat)", ".mat", lambda: matlab_bytes(system())),
            ("For Python (.npz)", ".npz", lambda: numpy_bytes(system())),
        ),
        h("h3", "x of one method"),
        solution_buttons(race),
    )
