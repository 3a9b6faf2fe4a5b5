"""The URL keys of a place inside a solve. The system and the options are the page's."""

from dataclasses import dataclass
from typing import Self

from kaczlab.studies.inside.recording import MOST_ROWS, MOST_STEPS
from kaczlab.studies.keys import Keyed, Query, key, number, one_of, optional, whole
from kaczlab.studies.methods import LABELS, known_name
from kaczlab.studies.settings import without_absent_rules

TOPICS = ("step", "row-space", "eigenvalues", "error", "bounds")
LINES = ("v", "rows", "stop", "z", "w", "h", "y", "x")  # of one outer step, by what each makes
LARGEST_SHIFT = 3.0


def method_name(written: str) -> str:
    if (name := known_name(written)) is None:
        raise ValueError(f"one of {', '.join(LABELS)}")
    return name


def _other_method(written: str) -> str:
    """Empty for none, since "auto" is a method."""
    return written and method_name(written)


@dataclass(frozen=True)
class InsideKeys(Keyed):
    """The method `shown`, and perhaps one `beside` it, at `line` of outer step `k`.

    `picks` is how many of its row steps are drawn.
    `shift` moves the weight of z number `weight` (None: the newest), in the unit of `MovedWeight`.
    `null` adds to x a vector of the null space, of so many times its length.
    """

    topic: str = key(TOPICS[0], one_of(*TOPICS))
    shown: str = key("gk", method_name)
    beside: str = key("", _other_method)
    k: int = key(1, whole(1, MOST_STEPS))
    line: str = key(LINES[0], one_of(*LINES))
    picks: int = key(12, whole(1, MOST_ROWS))
    weight: int | None = key(None, optional(whole(1, MOST_STEPS)))
    shift: float = key(0.0, number(-LARGEST_SHIFT, LARGEST_SHIFT))
    null: float = key(0.0, number(-1, 1))

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, list[str]]:
        query, first = without_absent_rules(query, "shown")
        query, second = without_absent_rules(query, "beside")
        keys, notices = super().from_query(query)
        return keys, first + second + notices

    @property
    def methods(self) -> tuple[str, ...]:
        return (self.shown,) if self.beside in ("", self.shown) else (self.shown, self.beside)
