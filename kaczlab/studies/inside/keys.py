"""The URL keys of a place inside a solve. The system and the options are the page's."""

from dataclasses import dataclass

from kaczlab.studies.inside.recording import MOST_ROWS, MOST_STEPS
from kaczlab.studies.keys import Keyed, key, number, one_of, optional, whole
from kaczlab.studies.methods import LABELS, known_name

TOPICS = ("step", "row-space", "eigenvalues", "error", "bounds")
LINES = ("v", "rows", "stop", "z", "w", "h", "y", "x")  # of one outer step, by what each makes
LARGEST_SHIFT = 3.0


def method_name(written: str) -> str:
    if (name := known_name(written)) is None:
        raise ValueError(f"one of {', '.join(LABELS)}")
    return name


@dataclass(frozen=True)
class InsideKeys(Keyed):
    """The method `shown`, and perhaps one `beside` it, at `line` of outer step `k`.

    `picks` is how many of its row steps are drawn (None: all).
    `shift` moves the weight of z number `weight` (None: the newest), in the unit of `MovedWeight`.
    `null` adds to x a vector of the null space, of so many times its length.
    """

    topic: str = key(TOPICS[0], one_of(*TOPICS))
    shown: str = key("gk", method_name)
    beside: str | None = key(None, optional(method_name))
    k: int = key(1, whole(1, MOST_STEPS))
    line: str = key(LINES[0], one_of(*LINES))
    picks: int | None = key(None, optional(whole(1, MOST_ROWS)))
    weight: int | None = key(None, optional(whole(1, MOST_STEPS)))
    shift: float = key(0.0, number(-LARGEST_SHIFT, LARGEST_SHIFT))
    null: float = key(0.0, number(-1, 1))

    @property
    def methods(self) -> tuple[str, ...]:
        return (self.shown,) if self.beside in (None, self.shown) else (self.shown, self.beside)
