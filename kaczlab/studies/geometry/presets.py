"""Systems in two unknowns that are worth looking at."""

from collections.abc import Mapping
from dataclasses import dataclass, field

Pair = tuple[float, float]


@dataclass(frozen=True)
class Preset:
    """`lines` holds a, b and c of each equation ax + by = c, one after another.

    `notice` is true whichever method is shown. `remarks` has more, for single iterations.
    """

    label: str
    notice: str
    lines: tuple[float, ...]
    start: Pair
    remarks: Mapping[str, str] = field(default_factory=dict)


def _through(point: Pair, *rows: Pair) -> tuple[float, ...]:
    x, y = point
    return tuple(float(value) for a, b in rows for value in (a, b, round(a * x + b * y, 9)))


PRESETS = {
    "zigzag": Preset(
        "Three lines",
        "Each equation is a line. The solution is the point that lies on all of them.",
        _through((3, 1.5), (-0.1, 1), (-0.5, 1.1), (-0.9, 0.9)),
        (-4.2, 3),
    ),
    "fan": Preset(
        "A fan of seven",
        "A step to a neighbouring line gains little, and one at a right angle gains most.",
        _through(
            (0.4, -0.3),
            *((0, 1), (-0.43, 0.9), (-0.78, 0.62), (-0.97, 0.22)),
            *((0.97, 0.22), (0.78, 0.62), (0.43, 0.9)),
        ),
        (-4, 2),
        {"k": "K always takes a neighbour."},
    ),
    "orthogonal": Preset(
        "Orthogonal",
        "A step onto one line keeps the distance to the other, so one step onto each solves it.",
        _through((1.5, 1), (2, 1), (-1, 2)),
        (-2, -3),
    ),
    "nearly-parallel": Preset(
        "Nearly parallel",
        "In a narrow wedge a projection gains almost nothing. Raise ω, or add the GMRES step.",
        _through((3.5, 1.5), (-0.3, 1), (-0.5, 1)),
        (-4, 2),
    ),
    "badly-scaled": Preset(
        "Badly scaled",
        "Equations 1 and 2 are multiplied by 20. No line moves, but their residuals grow.",
        _through((2.5, 1), (-4, 20), (-9, 20), (1, 0.3)),
        (-4, 2.5),
        {"rk": "RK almost never draws 3.", "gk": "GK rarely takes 3."},
    ),
    "one-equation": Preset(
        "One equation",
        "Every point of the line is a solution. From the origin, the steps find the shortest.",
        (1.0, 2.0, 5.0),
        (0, 0),
    ),
    "inconsistent": Preset(
        "Inconsistent",
        "No point lies on all three lines, so Ax = b has no solution.",
        (0.0, 1.0, -2.0, 0.9, 0.5, 1.8, -0.8, 0.6, 1.8),
        (4, 3),
        {
            "k": "K settles into a loop, which a small ω shrinks.",
            "rek": "REK shifts the lines until they meet, at the least-squares solution.",
        },
    ),
}
