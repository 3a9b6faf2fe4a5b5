"""The cursor of a finished race: where it stands, and the controls that move it."""

from bisect import bisect_right
from dataclasses import dataclass

from kaczlab.dashboard.ui.controls import playback, slider, switch
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.dashboard.views.compare.keys import CompareKeys
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.cursor import moments
from kaczlab.studies.formatting import count, duration

COSTS = {"seconds": "by time", "inner": "by inner steps", "outer": "by outer steps"}


@dataclass(frozen=True)
class Cursor:
    """`place` is an index of the `moments`, or None for the end. A running race has no moments."""

    cost: str
    moments: tuple[float, ...] = ()
    place: int | None = None

    @classmethod
    def of(cls, finished: Comparison | None, keys: CompareKeys) -> "Cursor":
        if finished is None or not finished.results:
            return cls(keys.along)
        if keys.outer is None:
            amounts = moments(finished, keys.along)
            is_inside = keys.cursor is not None and keys.cursor < len(amounts)
            return cls(keys.along, tuple(amounts), keys.cursor if is_inside else None)
        amounts = moments(finished, "outer")
        amounts[place := bisect_right(amounts, keys.outer) - 1] = keys.outer
        return cls("outer", tuple(amounts), place)

    @property
    def spent(self) -> float | None:
        return None if self.place is None else self.moments[self.place]

    def text(self, amount: float) -> str:
        if not amount:
            return "the start"
        if self.cost == "seconds":
            return duration(amount)
        return f"{count(amount)} {self.cost} step{'s' * (amount != 1)}"


def cursor_bar(cursor: Cursor, *, with_choice: bool = True) -> Html:
    """It is there while the race runs too, so that the plots do not move when that ends."""
    stops: dict[int | None, str] = dict(enumerate(map(cursor.text, cursor.moments)))
    stops[None] = "the end" if cursor.moments else "now"
    return h(
        "div.cursor-bar",
        playback(slider("The race at", "cursor", cursor.place, stops, live=True), len(stops) > 1),
        with_choice and switch("How the cursor moves", "along", cursor.cost, COSTS),
    )
