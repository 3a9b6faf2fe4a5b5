"""One colour and one dash pattern for each method, the same on every page and in every export.

The paper's five take Okabe and Ito's colour-blind-safe hues. Every colour is held to a contrast
of 3 against both white and the dark page, and no two methods share a dash pattern.
"""

from dataclasses import dataclass
from zlib import crc32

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
_SPARE_COLOURS = ("#B04FC4", "#3F8F4F", "#C2603F", "#5B72E0")


def style_of(method: str) -> Style:
    """A method that is not listed above gets a style that depends on its name alone."""
    code = crc32(method.encode())
    spare = Style(_SPARE_COLOURS[code % len(_SPARE_COLOURS)], (3 + code % 11, 5, 3, 5))
    return _STYLES.get(method, spare)
