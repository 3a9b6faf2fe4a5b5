"""A comparison as a file of each kind."""

from dataclasses import dataclass

from kaczlab.figures.files import FIGURE_KINDS, figure_file
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.figures.renderers.latex import table_latex
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import options_line
from kaczlab.studies.convergence import convergence_panels
from kaczlab.studies.exports import records
from kaczlab.studies.exports.report import report
from kaczlab.studies.exports.results import results_table
from kaczlab.studies.sparsity import Sparsity

KINDS = (*FIGURE_KINDS, "tex", "csv", "json", "html")


@dataclass(frozen=True)
class FileOptions:
    """The first four are for figures. `code` repeats the run, and is shown in a report."""

    cost: str = "inner"
    measure: str = "residual"
    log_x: bool = False
    size: str = "paper"
    code: str = ""


def comparison_file(
    race: Comparison, kind: str, options: FileOptions, sparsity: Sparsity | None = None
) -> str | bytes:
    """`kind` is one of KINDS. Only a report uses `sparsity`."""
    if kind in FIGURE_KINDS:
        panels = convergence_panels(race, options.cost, options.measure, log_x=options.log_x)
        return figure_file(panels, kind, options.size)
    if kind == "tex":
        caption = f"{race.summary.name} · {options_line(race.options)}."
        return table_latex(results_table(race, caption=caption))
    if kind == "csv":
        return csv_text(records.results(race))
    if kind == "json":
        return records.json_text(records.results(race))
    return report(race, options.code, sparsity=sparsity, log_x=options.log_x)
