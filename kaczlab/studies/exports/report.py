"""A comparison as one HTML page that holds all it shows."""

from collections.abc import Iterator
from functools import partial

from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import facts, options_line
from kaczlab.studies.convergence import convergence_panels
from kaczlab.studies.exports import html
from kaczlab.studies.exports.records import histories
from kaczlab.studies.exports.results import results_table
from kaczlab.studies.methods import LABELS
from kaczlab.studies.pictures import picture_figures
from kaczlab.studies.sparsity import Sparsity, density_figure, explanation, patterns_figure, payoff
from kaczlab.studies.sweep import sweep_figure


def report(
    race: Comparison,
    code: str = "",
    *,
    pinned: Comparison | None = None,
    tuned: Comparison | None = None,
    sparsity: Sparsity | None = None,
    log_x: bool = False,
) -> str:
    """`code` is the Python or the command that repeats the run."""
    lines = [" · ".join(facts(race.summary)), options_line(race.options), *race.summary.notes]
    if pinned:
        system = [pinned.summary.name, *facts(pinned.summary), options_line(pinned.options)]
        lines.append(f"The pinned run: {' · '.join(system)}")
    sections = [*_convergence(race, pinned, log_x), *_causes(race, tuned or race, sparsity)]
    return html.page(f"Ax = b on {race.summary.name}", lines, sections, code)


def _convergence(
    race: Comparison, pinned: Comparison | None, log_x: bool
) -> Iterator[tuple[str, str]]:
    yield "Results", html.table(results_table(race, pinned))
    panels = partial(convergence_panels, race, "inner", pinned=pinned, log_x=log_x)
    link = html.csv_link("The histories as CSV", "histories.csv", histories(race, pinned))
    yield "Residual", html.figure(*panels("residual")) + link
    if any(trace.error is not None for trace in race.traces):
        yield "Error", html.figure(*panels("error"))
    if (phantom := race.summary.image) is not None:
        solutions = {LABELS[name]: result.x.real for name, result in race.results.items()}
        greys = {
            name: x.reshape(phantom.shape) / phantom.max()
            for name, x in {"Phantom": phantom, **solutions}.items()
        }
        yield "x as a picture", html.figure(*picture_figures(greys))


def _causes(
    race: Comparison, tuned: Comparison, sparsity: Sparsity | None
) -> Iterator[tuple[str, str]]:
    if any(len(trace.sweep) for trace in tuned.traces):
        hint = html.muted("● marks the tuner’s choice. A band spans a random method’s ten sweeps.")
        yield "Tuning ω", html.figure(sweep_figure(tuned, race.options.omega)) + hint
    if sparsity:
        figures = html.figure(patterns_figure(sparsity), density_figure(sparsity))
        said = explanation(sparsity), payoff(sparsity.density, race.results)
        yield "The cost of AAᵀ", figures + html.notes_html(("", text) for text in said)
