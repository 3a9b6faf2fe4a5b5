"""The estimated density of AAᵀ against the actual one: the paper's figures, and ours."""

from collections.abc import Mapping
from typing import Any

from kaczlab.figures import ACCENT, GUIDE, NEUTRAL, PAPER, Axis, Figure, Line, Points
from kaczlab.figures.naming import with_names
from kaczlab.studies.formatting import percent
from kaczlab.studies.paper.findings import Facts, is_generated
from kaczlab.studies.paper.published import PUBLISHED

_SPAN = 0.008, 1.8  # of both axes: the published densities, and room for their names
_TICKS = {share / 100: f"{share} %" for share in (2, 5, 10, 20, 50, 100)}


def density_figure(ours: Mapping[str, Facts]) -> Figure:
    published = _points(PUBLISHED.facts, "paper", colour=NEUTRAL, size=12, fill=PAPER)
    figure = Figure(
        Axis("actual density of AAᵀ", *_SPAN, "log", _TICKS),
        Axis("estimated density", *_SPAN, "log", _TICKS),
        [
            published,
            _points(ours, "ours", colour=ACCENT, size=6),
            Line(_SPAN, _SPAN, GUIDE, "exact estimate"),
        ],
        "The estimated density of AAᵀ against the actual one. The table has the figures.",
    )
    return with_names(figure, published.x, published.y, list(map(_name, PUBLISHED.facts)))


def _points(facts: Mapping[str, Facts], whose: str, **look: Any) -> Points:
    tips = [
        f"{name} ({whose}): {percent(one.estimated)} estimated, {percent(one.actual)} actual"
        for name, one in facts.items()
    ]
    x, y = [one.actual for one in facts.values()], [one.estimated for one in facts.values()]
    return Points(x, y, tips=tips, label=whose, **look)


def _name(matrix: str) -> str:
    """The twelve RANDL matrices lie close together, so only the rightmost has a name."""
    if not is_generated(matrix):
        return matrix
    group = filter(is_generated, PUBLISHED.facts)
    return "RANDL" * (matrix == max(group, key=lambda other: PUBLISHED.facts[other].actual))
