"""Systems in two unknowns that are worth looking at."""

from dataclasses import dataclass

Pair = tuple[float, float]


@dataclass(frozen=True)
class Preset:
    """`lines` holds a, b and c of each equation ax + by = c, one after another."""

    label: str
    notice: str
    lines: tuple[float, ...]
    start: Pair


def _through(point: Pair, *rows: Pair) -> tuple[float, ...]:
    x, y = point
    return tuple(float(value) for a, b in rows for value in (a, b, round(a * x + b * y, 9)))


PRESETS = {
    "zigzag": Preset(
        "Three lines",
        "Each equation is a line, and a step drops the point onto one. Drag the start, or a line.",
        _through((3, 1.5), (-0.1, 1), (-0.5, 1.1), (-0.9, 0.9)),
        (-4.2, 3),
    ),
    "fan": Preset(
        "A fan of seven",
        "In the order given, the next line is always a neighbour: the least useful choice.",
        _through(
            (0.4, -0.3),
            *((0, 1), (-0.43, 0.9), (-0.78, 0.62), (-0.97, 0.22)),
            *((0.97, 0.22), (0.78, 0.62), (0.43, 0.9)),
        ),
        (-4, 2),
    ),
    "orthogonal": Preset(
        "Orthogonal",
        "A step onto one line leaves the distance to the other as it is, so ω = 1 needs two.",
        _through((1.5, 1), (2, 1), (-1, 2)),
        (-2, -3),
    ),
    "nearly-parallel": Preset(
        "Nearly parallel",
        "In a narrow wedge a step gains almost nothing. Raise ω, or add the outer GMRES step.",
        _through((3.5, 1.5), (-0.3, 1), (-0.5, 1)),
        (-4, 2),
    ),
    "badly-scaled": Preset(
        "Badly scaled",
        "Equations 1 and 2 are multiplied by 20. No line moves, but RK and GK all but forget 3.",
        _through((2.5, 1), (-4, 20), (-9, 20), (1, 0.3)),
        (-4, 2.5),
    ),
    "one-equation": Preset(
        "One equation",
        "Every point of the line is a solution. From the origin, the step finds the shortest.",
        (1.0, 2.0, 5.0),
        (0, 0),
    ),
    "inconsistent": Preset(
        "Inconsistent",
        "No point lies on all three lines. The steps settle into a loop, which a small ω shrinks.",
        (0.0, 1.0, -2.0, 0.9, 0.5, 1.8, -0.8, 0.6, 1.8),
        (4, 3),
    ),
}
