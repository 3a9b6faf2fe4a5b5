"""A profile as a table: each method's cost on each matrix, and the remarks below."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import inf

from kaczlab.figures import Cell, Column, Row, Table
from kaczlab.solvers.user_rules.steps import python_note
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import standing
from kaczlab.studies.formatting import MISSING, count, duration, listing, percent, small
from kaczlab.studies.methods import LABELS
from kaczlab.studies.profile.ratios import BASELINE, COSTS, GREEDY, over_best
from kaczlab.studies.profile.study import Entry, Profile
from kaczlab.studies.style import style_of

FAILED = "fails"
LEVELS = {  # a cell's colour
    "best": "best",
    "near": "up to 2 × the best",
    "middle": "up to 5 ×",
    "far": "over 5 ×",
    "failed": "does not converge",
}
_GOALS = {
    "residual": "a residual of {}",
    "error": "an error of {}",
    "discrepancy": "the noise level",
}
_BOUNDS = 1, 2, 5
_SPELLINGS: dict[str, Callable[[float], str]] = {
    "inner": count,
    "operations": small,
    "seconds": duration,
}


@dataclass(frozen=True)
class Outcome:
    """One method on one matrix. `cost` is None until it has ended, and infinite if it failed.

    `ratio` is its cost over the best, and None until all methods have ended on this matrix.
    `spread` is the least and the largest cost over the seeds, where they differ.
    """

    method: str
    status: str
    text: str
    cost: float | None = None
    ratio: float | None = None
    spread: tuple[float, float] | None = None

    @property
    def level(self) -> str | None:
        """A key of LEVELS."""
        if self.cost == inf:
            return "failed"
        return None if self.ratio is None else list(LEVELS)[bisect_left(_BOUNDS, self.ratio)]

    @property
    def factor(self) -> str:
        if self.ratio is None or self.ratio == inf:
            return ""
        if self.ratio == 1:
            return "best"
        return f"{self.ratio:,.{2 if self.ratio < 1.1 else 1 if self.ratio < 10 else 0}f} ×"


def costs_table(profile: Profile, cost: str) -> Table:
    """A row's key is the place of its matrix among the entries."""
    columns = [
        Column("matrix", left=True),
        *(Column(title, tone="minor muted") for title in ("size", "density of AAᵀ")),
        *(Column(LABELS[name], tone="cost", stroke=style_of(name)) for name in profile.methods),
    ]
    rows = [
        Row(
            [
                entry.name,
                *_facts(entry),
                *(_cell(one, cost) for one in outcomes(profile, entry, cost)),
            ],
            key=str(place),
        )
        for place, entry in enumerate(profile.entries)
    ]
    footer = [Row([name, "", "", *texts]) for name, texts in totals(profile, cost).items()]
    return Table(
        columns, rows, footer=footer, caption=_caption(profile, cost), notes=remarks(profile, cost)
    )


def _spelled(value: float, cost: str) -> str:
    return FAILED if value == inf else _SPELLINGS[cost](value)


def outcomes(profile: Profile, entry: Entry, cost: str) -> list[Outcome]:
    if entry.race is None:
        status = "not read" if entry.error else "waiting" if profile.current else "not run"
        return [Outcome(method, status, MISSING) for method in profile.methods]
    return [_outcome(entry.race, method, cost, entry.complete) for method in profile.methods]


def _facts(entry: Entry) -> list[str]:
    """The size of A, and the density of AAᵀ."""
    if entry.race is None or entry.density is None:
        return ["not read" if entry.error else MISSING, MISSING]
    return ["{:,} × {:,}".format(*entry.race.summary.shape), percent(entry.density)]


def totals(profile: Profile, cost: str) -> dict[str, list[str]]:
    """For each method, on how many of the complete matrices it converged and was best."""
    rows = [outcomes(profile, entry, cost) for entry in profile.entries if entry.complete]
    columns = [[row[k].ratio for row in rows] for k in range(len(profile.methods))]
    return {
        "converged on": [f"{len(rows) - one.count(inf)} of {len(rows)}" for one in columns],
        "best on": [f"{one.count(1)} of {len(rows)}" for one in columns],
    }


def _caption(profile: Profile, cost: str) -> str:
    name = COSTS[cost] + ", with tuning and AAᵀ," * (cost == "seconds")
    medians = f" A random method has the median of {profile.seeds} seeds." * (profile.seeds > 1)
    goal = _GOALS[profile.stop].format(small(profile.options.rtol))
    return f"The {name} to reach {goal}.{medians}"


def remarks(profile: Profile, cost: str) -> list[tuple[str, str]]:
    """What the table cannot show: whom it is about, and its text."""
    subjects: dict[str, dict[str, None]] = {}
    for entry in profile.entries:
        for subject, text in _remarks_on(profile, entry, cost):
            subjects.setdefault(text, {})[subject] = None
    return [(listing(list(names)), text) for text, names in subjects.items()]


def _cell(outcome: Outcome, cost: str) -> Cell:
    failed, spread = outcome.cost == inf, outcome.spread
    how = "error" if outcome.status == "failed" else outcome.status
    return Cell(
        outcome.text,
        None if failed else outcome.cost,
        detail=how if failed else outcome.factor,
        spread=spread and (_spelled(spread[0], cost), _spelled(spread[1], cost)),
        best=outcome.ratio == 1,
        tone=outcome.level or "",
    )


def _outcome(race: Comparison, method: str, cost: str, complete: bool) -> Outcome:
    status = standing(race, method)
    if not race.has_outcome(method):
        return Outcome(method, status, "…" if method in race.unfinished else MISSING)
    value, costs = race.cost(method, cost), race.costs(method, cost)
    ratio = over_best(race, value, cost) if complete else None
    spread = (min(costs), max(costs)) if min(costs) < max(costs) else None
    return Outcome(method, status, _spelled(value, cost), value, ratio, spread)


def _remarks_on(profile: Profile, entry: Entry, cost: str) -> Iterator[tuple[str, str]]:
    if entry.error:
        yield entry.name, f"Not counted. {entry.error}"
    elif not (entry.complete or profile.current):
        yield entry.name, "Stopped before all methods had ended, and not counted."
    if (race := entry.race) is None:
        return
    yield from ((entry.name, cause) for cause in race.failures.values())
    for method, result in race.results.items():
        if note := python_note(result.message):
            yield LABELS[method], note
        yield from ((f"{LABELS[method]} on {entry.name}", warning) for warning in result.warnings)
        if cost == "inner" and result.converged and result.outer and not result.inner:
            yield LABELS[method], "It can solve with no inner step. Compare it by another cost."
    if entry.complete and race.needs_least_squares:
        yield entry.name, "Ax = b has no solution for this b."
    elif entry.complete and all(_fails(race, method) for method in (GREEDY, BASELINE)):
        yield entry.name, "GK and NE-SOR both fail, so the plot by density has no point."


def _fails(race: Comparison, method: str) -> bool:
    return method in race.methods and race.cost(method, "inner") == inf
