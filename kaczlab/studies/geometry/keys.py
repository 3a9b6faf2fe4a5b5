"""The URL keys of a system in two unknowns, and of the walk through it."""

from dataclasses import dataclass
from math import hypot
from typing import Self

from kaczlab.solvers.methods import METHODS, Outer, twin
from kaczlab.studies.geometry.presets import PRESETS
from kaczlab.studies.keys import Keyed, Query, flag, key, number, one_of, optional, whole
from kaczlab.studies.methods import known_name
from kaczlab.studies.settings import without_absent_rules

MOST_LINES = 8
MOST_STEPS = 100
LARGEST = 1e6
SHORTEST_ROW = 1e-3


def iterations() -> tuple[str, ...]:
    """Those that can run alone, by the name that twins share."""
    return tuple(dict.fromkeys(m.family for m in METHODS.values() if m.outer is Outer.ALONE))


def method_of(iteration: str, gmres: bool) -> str:
    """An iteration that has no place inside GMRES runs alone in any case."""
    return (gmres and twin(iteration, Outer.GMRES)) or twin(iteration, Outer.ALONE) or iteration


def _numbers(written: str, wanted: str) -> tuple[float, ...]:
    try:
        return tuple(map(number(-LARGEST, LARGEST), written.replace(",", " ").split()))
    except ValueError:
        raise ValueError(f"{wanted}, none beyond ±{LARGEST:,.0f}") from None


def equations(written: str) -> tuple[float, ...]:
    wanted = f"three numbers a, b, c for each of 1 to {MOST_LINES} equations ax + by = c"
    values = _numbers(written, wanted)
    if len(values) % 3 or not 1 <= len(values) // 3 <= MOST_LINES:
        raise ValueError(wanted)
    if min(map(hypot, values[::3], values[1::3])) < SHORTEST_ROW:
        raise ValueError(f"equations ax + by = c with (a, b) at least {SHORTEST_ROW} long")
    return values


def point(written: str) -> tuple[float, ...]:
    wanted = "two numbers x, y"
    if len(values := _numbers(written, wanted)) != 2:
        raise ValueError(wanted)
    return values


def some_rules(written: str) -> tuple[str, ...]:
    """A twin's name stands for its iteration: `gmres` chooses between the two."""
    named = {known_name(name) for name in written.split(",") if name.strip()}
    families = {METHODS[name].family if name in METHODS else name for name in named}
    if not (families and families <= set(iterations())):
        raise ValueError("at least one iteration that can run alone, such as k, gk or cimmino")
    return tuple(name for name in iterations() if name in families)


@dataclass(frozen=True)
class GeometryKeys(Keyed):
    """None leaves `lines` and `start` to the preset, `relaxation` to the page's ω or else 1,
    and puts the cursor, `step`, at the end. `inner` is ℓmax inside GMRES."""

    preset: str = key(next(iter(PRESETS)), one_of(*PRESETS))
    lines: tuple[float, ...] | None = key(None, optional(equations))
    start: tuple[float, ...] | None = key(None, optional(point))
    rules: tuple[str, ...] = key(("k",), some_rules)
    relaxation: float | None = key(None, optional(number(0, 2, strict=True)))
    gmres: bool = key(False, flag)
    inner: int = key(3, whole(1, 24))
    steps: int = key(24, whole(1, MOST_STEPS))
    step: int | None = key(None, optional(whole(0, MOST_STEPS)))
    curve: str = key("residual", one_of("residual", "error"))

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, list[str]]:
        query, absent = without_absent_rules(query, "rules")
        keys, notices = super().from_query(query)
        return keys, absent + notices

    @property
    def coefficients(self) -> tuple[float, ...]:
        return self.lines or PRESETS[self.preset].lines

    @property
    def x0(self) -> tuple[float, ...]:
        return self.start or PRESETS[self.preset].start
