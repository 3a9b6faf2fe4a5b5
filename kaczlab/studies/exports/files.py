"""A comparison as a file of each kind."""

from dataclasses import dataclass

from scipy.sparse import csr_array

from kaczlab.figures.files import FIGURE_KINDS, figure_file
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.figures.renderers.latex import table_latex
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import options_line
from kaczlab.studies.convergence import convergence_panels
from kaczlab.studies.exports import records
from kaczlab.studies.exports.report import report
from kaczlab.studies.exports.results import results_table
from kaczlab.studies.sparsity import measure_sparsity

KINDS = (*FIGURE_KINDS, "tex", "csv", "json", "html")


@dataclass(frozen=True)
class FileOptions:
    """The first four are for figures. `code` repeats the run, and is shown in a report."""

    cost: str = "inner"
    measure: str = "residual"
    log_x: bool = False
    size: str = "paper"
    code: str = ""
    pinned: Comparison | None = None
    tuned: Comparison | None = None  # has the sweeps over ω, if the race had ω set by hand


def comparison_file(
    race: Comparison, kind: str, options: FileOptions, A: csr_array | None = None
) -> str | bytes:
    """`kind` is one of KINDS. Only a report uses A."""
    pinned, log_x = options.pinned, options.log_x
    if kind in FIGURE_KINDS:
        panels = convergence_panels(race, options.cost, options.measure, pinned=pinned, log_x=log_x)
        return figure_file(panels, kind, options.size)
    if kind == "tex":
        caption = f"{race.summary.name} · {options_line(race.options)}."
        return table_latex(results_table(race, pinned, caption))
    if kind == "csv":
        return csv_text(records.results(race, pinned))
    if kind == "json":
        return records.json_text(records.results(race, pinned))
    *_, sparsity = [None] if A is None else measure_sparsity(A)
    return report(
        race, options.code, tuned=options.tuned, sparsity=sparsity, pinned=pinned, log_x=log_x
    )
