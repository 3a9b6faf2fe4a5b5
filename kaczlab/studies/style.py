"""One colour and one dash pattern for each method, the same on every page and in every export.

The paper's five take Okabe and Ito's colour-blind-safe hues. Every colour is held to a contrast
of 3 against both white and the dark page, and no two methods share a dash pattern.
"""

from dataclasses import dataclass

from kaczlab.solvers.methods import Group
from kaczlab.studies.methods import in_group

NEUTRAL = "#858585"  # guides and marks that belong to no method


@dataclass(frozen=True)
class Style:
    """`dash` alternates lengths of ink and of gap, in pixels; it is empty for a solid line."""

    colour: str
    dash: tuple[int, ...]


_STYLES = {
    "ne-sor": Style("#1479C2", (12, 4)),
    "k": Style("#BD8700", (2, 3)),
    "rk": Style("#C870A5", (6, 4)),
    "grk": Style("#009E73", (10, 3, 2, 3)),
    "gk": Style("#D5491A", ()),
    "auto": Style("#8A63E8", (20, 3)),
    "lsqr": Style("#7A7A7A", (4, 2)),
    "k-carry": Style("#94701C", (8, 3, 2, 3, 2, 3)),
    "sampled": Style("#1B9AB2", (14, 3, 5, 3)),
    "block": Style("#74941A", (8, 8)),
    "k-alone": Style("#A9694F", (2, 7)),
    "gk-rigid": Style("#E0457B", (5, 2, 5, 8)),
    "lstsq": Style("#5C7FA3", (18, 3, 2, 3)),
}
_FOR_USERS = (
    Style("#B04FC4", (16, 3, 2, 3, 2, 3)),
    Style("#0F8F96", (4, 3, 10, 3)),
    Style("#E0457B", (3, 3, 3, 7)),
    Style("#5B72E0", (22, 6)),
    Style("#6B8E23", (7, 2, 7, 6)),
    Style("#A9694F", (12, 3, 2, 7)),
)


def style_of(method: str) -> Style:
    """A user's rules take their styles in the order in which they were defined."""
    if method in _STYLES:
        return _STYLES[method]
    turn, place = divmod(in_group(Group.USER).index(method), len(_FOR_USERS))
    return Style(_FOR_USERS[place].colour, _FOR_USERS[place].dash + (1, 3) * turn)
