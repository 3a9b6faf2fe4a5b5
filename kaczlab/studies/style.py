"""One stroke for each method, the same on every page and in every export.

The paper's five take Okabe and Ito's colour-blind-safe hues. Every colour is held to a contrast
of 3 against both white and the dark page, and no two iterations share a dash pattern. An
iteration that runs alone has the colour and dash that it has inside GMRES, on a thinner line with
hollow circles.
"""

from dataclasses import replace

from kaczlab.figures import Stroke
from kaczlab.solvers.methods import METHODS, Group
from kaczlab.studies.methods import in_group

_BUILT_IN = {
    "ne-sor": Stroke("#1479C2", (12, 4)),
    "k": Stroke("#BD8700", (2, 3)),
    "rk": Stroke("#C870A5", (6, 4)),
    "grk": Stroke("#009E73", (10, 3, 2, 3)),
    "gk": Stroke("#D5491A", ()),
    "auto": Stroke("#8A63E8", (20, 3)),
    "lsqr": Stroke("#7A7A7A", (4, 2)),
    "k-carry": Stroke("#94701C", (8, 3, 2, 3, 2, 3)),
    "sampled": Stroke("#1B9AB2", (14, 3, 5, 3)),
    "block": Stroke("#74941A", (8, 8)),
    "gk-rigid": Stroke("#E0457B", (5, 2, 5, 8)),
    "lstsq": Stroke("#5C7FA3", (18, 3, 2, 3)),
    "shuffled": Stroke("#A9694F", (2, 6)),
    "symmetric": Stroke("#6F6FD8", (9, 2, 9, 6)),
    "cimmino": Stroke("#B8576B", (16, 7)),
    "averaged": Stroke("#3F8F3F", (3, 2, 3, 2, 11, 2)),
    "momentum": Stroke("#C93FC9", (26, 3, 3, 3)),
    "cgmn": Stroke("#2F8080", (7, 2)),
    "rek": Stroke("#8A5FB8", (13, 3, 2, 3, 2, 3, 2, 3)),
}
_FOR_USERS = (
    Stroke("#B04FC4", (16, 3, 2, 3, 2, 3)),
    Stroke("#0F8F96", (4, 3, 10, 3)),
    Stroke("#E0457B", (3, 3, 3, 7)),
    Stroke("#5B72E0", (22, 6)),
    Stroke("#6B8E23", (7, 2, 7, 6)),
    Stroke("#A9694F", (12, 3, 2, 7)),
)


def style_of(method: str) -> Stroke:
    """A user's methods and variants take their strokes in the order of their definition."""
    known = METHODS.get(method)
    family = known.family if known else method
    stroke = _BUILT_IN.get(family) or _for_user(family)
    return stroke if family == method else replace(stroke, width=1.6, marker="circle")


def _for_user(family: str) -> Stroke:
    own = [name for name in (*in_group(Group.USER), family) if name not in _BUILT_IN]
    turn, place = divmod(own.index(family), len(_FOR_USERS))
    return replace(_FOR_USERS[place], dash=_FOR_USERS[place].dash + (1, 3) * turn)
