"""The reader's place in a solve, an outer step and a line of it, and the ways to move it."""

import time
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kaczlab.dashboard.views.inside.algorithm import fullest
from kaczlab.dashboard.views.inside.jobs import InsideStudy
from kaczlab.studies.inside.keys import LINES, InsideKeys

SECONDS = {"line": 1.6, "rows": 4.0, "step": 0.5}  # for which each is shown while playing


@dataclass(frozen=True)
class LineCursor:
    """`steps` are the outer steps to stop at. With no `lines`, it moves by whole steps."""

    steps: tuple[int, ...]
    lines: tuple[str, ...]

    @classmethod
    def of(cls, study: InsideStudy) -> "LineCursor":
        """Those of the longest run. Of a run that is too large to record, all of them."""
        runs = study.recordings
        longest = max(runs, key=lambda run: run.result.outer, default=None)
        steps = (longest.steps or range(1, longest.result.outer + 1)) if longest else ()
        return cls(tuple(steps) or (1,), tuple(fullest(runs)) if study.topic == "step" else ())

    def placed(self, keys: InsideKeys) -> InsideKeys:
        """The nearest place that this solve has."""
        ahead = (line for line in LINES[LINES.index(keys.line) :] if line in self.lines)
        return keys.changed(k=self.steps[self._index(keys.k)], line=next(ahead, keys.line))

    def moved(self, keys: InsideKeys, move: str) -> InsideKeys:
        """A move is "first", "last", or a number of lines or steps, as in "-1 step"."""
        keys, lines = self.placed(keys), self.lines or (keys.line,)
        last = len(self.steps) * len(lines) - 1
        place = self._index(keys.k) * len(lines) + lines.index(keys.line)
        if move in ("first", "last"):
            place = last * (move == "last")
        else:
            number, unit = move.split()
            wanted = place + int(number) * (len(lines) if unit == "step" else 1)
            place = wanted if 0 <= wanted <= last else place
        step, line = divmod(place, len(lines))
        return keys.changed(k=self.steps[step], line=lines[line], weight=None, shift=0)

    def is_last(self, keys: InsideKeys) -> bool:
        here, end = self.placed(keys), self.moved(keys, "last")
        return (here.k, here.line) == (end.k, end.line)

    def _index(self, k: int) -> int:
        return max(bisect_right(self.steps, k) - 1, 0)


def spread(steps: Sequence[int], chosen: int) -> list[int]:
    """Stops for a slider: all of a short run, and of a long one ever fewer towards its end."""
    places = np.geomspace(1, len(steps), 160).round().astype(int) - 1
    return sorted({chosen, *steps[:40], *(steps[place] for place in places)})


class Player:
    """Moves a cursor by the clock."""

    def __init__(self) -> None:
        self._arrived: float | None = None

    @property
    def playing(self) -> bool:
        return self._arrived is not None

    def play(self) -> None:
        self._arrived = time.monotonic()

    def pause(self) -> None:
        self._arrived = None

    def advance(self, cursor: LineCursor, keys: InsideKeys) -> InsideKeys:
        if self._arrived is None or self._share(cursor, keys) < 1:
            return keys
        keys = cursor.moved(keys, "1 line")
        self._arrived = None if cursor.is_last(keys) else time.monotonic()
        return keys

    def picks(self, cursor: LineCursor, keys: InsideKeys, length: int) -> int:
        """How many row steps to draw. While it plays, they run from one to all `length`."""
        if self._arrived is None or keys.line != "rows":
            return keys.picks
        return round(max(length, 1) ** min(1.1 * self._share(cursor, keys), 1))

    def _share(self, cursor: LineCursor, keys: InsideKeys) -> float:
        shown = "step" if not cursor.lines else "rows" if keys.line == "rows" else "line"
        return (time.monotonic() - (self._arrived or 0)) / SECONDS[shown]
