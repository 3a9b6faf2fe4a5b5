"""A comparison as one HTML page that holds all it shows."""

from collections.abc import Iterator
from functools import partial

from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import facts, options_line
from kaczlab.studies.convergence import convergence_panels
from kaczlab.studies.exports import html
from kaczlab.studies.exports.records import histories
from kaczlab.studies.exports.results import results_table
from kaczlab.studies.sparsity import Sparsity


def report(
    race: Comparison,
    code: str = "",
    *,
    pinned: Comparison | None = None,
    sparsity: Sparsity | None = None,
    log_x: bool = False,
) -> str:
    """`code` is the Python or the command that repeats the run."""
    lines = [" · ".join(facts(race.summary)), options_line(race.options), *race.summary.notes]
    if pinned:
        system = [pinned.summary.name, *facts(pinned.summary), options_line(pinned.options)]
        lines.append(f"The pinned run: {' · '.join(system)}")
    sections = _sections(race, pinned, sparsity, log_x)
    return html.page(f"Ax = b on {race.summary.name}", lines, sections, code)


def _sections(
    race: Comparison, pinned: Comparison | None, sparsity: Sparsity | None, log_x: bool
) -> Iterator[tuple[str, str]]:
    yield "Results", html.table(results_table(race, pinned))
    panels = partial(convergence_panels, race, "inner", pinned=pinned, log_x=log_x)
    link = html.csv_link("The histories as CSV", "histories.csv", histories(race, pinned))
    yield "Residual", html.figure(*panels("residual")) + link
    if any(trace.error is not None for trace in race.traces):
        yield "Error", html.figure(*panels("error"))
