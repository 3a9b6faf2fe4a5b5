"""A run of the paper's experiments as the content of a file."""

import json

from kaczlab.figures.files import FIGURE_KINDS, figure_file
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.figures.renderers.latex import table_latex
from kaczlab.studies.paper.density import density_figure
from kaczlab.studies.paper.experiments import Plan
from kaczlab.studies.paper.findings import Findings
from kaczlab.studies.paper.records import records
from kaczlab.studies.paper.tables import experiment_table

TEXT_KINDS = "csv", "json", "tex"
KINDS = *TEXT_KINDS, *FIGURE_KINDS


def paper_text(plan: Plan, found: Findings, kind: str) -> str:
    """CSV and JSON hold the records, and LaTeX the tables."""
    if kind == "tex":
        tables = (experiment_table(plan, name, found) for name in plan.experiments)
        return "\n".join(map(table_latex, tables))
    found_records = records(plan, found)
    return csv_text(found_records) if kind == "csv" else json.dumps(found_records, indent=1) + "\n"


def paper_file(plan: Plan, found: Findings, kind: str) -> bytes:
    """A figure is that of the densities."""
    if kind in FIGURE_KINDS:
        return figure_file(density_figure(found.facts), kind)
    return paper_text(plan, found, kind).encode()
