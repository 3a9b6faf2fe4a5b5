"""A profile as a file."""

from collections.abc import Iterator
from math import inf
from typing import Any

from kaczlab.figures.files import FIGURE_KINDS, figure_file
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.figures.renderers.latex import table_latex
from kaczlab.studies.comparison_text import options_line
from kaczlab.studies.exports import html
from kaczlab.studies.exports.records import json_text, results
from kaczlab.studies.profile.figures import READING, density_figure, profile_figure
from kaczlab.studies.profile.ratios import density_points
from kaczlab.studies.profile.study import Entry, Profile
from kaczlab.studies.profile.table import LEVELS, Outcome, costs_table, outcomes


def profile_file(
    profile: Profile, cost: str, kind: str, size: str = "paper", code: str = ""
) -> str | bytes:
    """`kind` is a suffix. `code` is the command that repeats the run, for the report."""
    if kind in FIGURE_KINDS:
        return figure_file(profile_figure(profile, cost), kind, size)
    if kind == "tex":
        return table_latex(costs_table(profile, cost))
    if kind == "json":
        return json_text(
            one for entry in profile.entries if entry.race for one in results(entry.race)
        )
    if kind == "csv":
        return csv_text(cost_records(profile, cost))
    title = f"Ax = b on {len(profile.entries)} matrices"
    return html.page(title, [options_line(profile.options)], _sections(profile, cost), code)


def cost_records(profile: Profile, cost: str) -> list[dict[str, Any]]:
    """One for each matrix and method. A failure has the ratio inf, and no cost."""
    pairs = ((entry, one) for entry in profile.entries for one in outcomes(profile, entry, cost))
    return [_record(entry, outcome, cost) for entry, outcome in pairs]


def _sections(profile: Profile, cost: str) -> Iterator[tuple[str, str]]:
    curves = html.figure(profile_figure(profile, cost))
    yield "Performance profiles", curves + html.muted(f"Higher is better. {READING}")
    key = "".join(f'<span class="{level}">{text}</span>' for level, text in LEVELS.items())
    link = html.csv_link("The table as CSV", "profile.csv", cost_records(profile, cost))
    costs = html.table(costs_table(profile, cost))
    yield "Costs", f'<div class="profile">{costs}<p>{key}</p></div>{link}'
    if density_points(profile, cost):
        yield "GK over NE-SOR, by the density of AAᵀ", html.figure(density_figure(profile, cost))
    if notes := list(profile.notes()):
        yield "How the matrices were read", html.notes_html(notes)


def _record(entry: Entry, outcome: Outcome, cost: str) -> dict[str, Any]:
    rows, cols = entry.race.summary.shape if entry.race else (None, None)
    least, largest = outcome.spread or (outcome.cost, outcome.cost)
    costs = {cost: outcome.cost, f"least_{cost}": least, f"largest_{cost}": largest}
    return {
        **{"matrix": entry.name, "rows": rows, "cols": cols, "gram_density": entry.density},
        **{"method": outcome.method, "status": outcome.status},
        **{name: _number(value) for name, value in costs.items()},
        "ratio": outcome.ratio,
    }


def _number(value: float | None) -> float | None:
    if value is None or value == inf:
        return None
    return int(value) if value.is_integer() else value
