"""A race that was over before the visitor saw it is shown growing, by its measured times."""

import time
from functools import lru_cache

from kaczlab.studies.comparison import Comparison

FRAMES = 6  # before the finished race
LONGEST = 1.4  # seconds


class Replay:
    """It takes as long as the race did, or less. A slow browser gets fewer frames."""

    def __init__(self, race: Comparison) -> None:
        self._race = race
        self._lasts = min(LONGEST, sum(result.seconds for result in race.results.values()))
        self._began: float | None = None

    def frame(self) -> Comparison:
        """The race itself, once the replay is over."""
        if self._began is None:
            self._began = time.monotonic()
        number = 1 + int(FRAMES * (time.monotonic() - self._began) / max(self._lasts, 1e-9))
        is_over = number > FRAMES or self._lasts < LONGEST / FRAMES
        return self._race if is_over else _frame(self._race, number)


@lru_cache(maxsize=2 * FRAMES)
def _frame(race: Comparison, number: int) -> Comparison:
    """Visitors get the same objects, so that what is drawn from them is drawn once."""
    longest = max(result.seconds for result in race.results.values())
    return race.until("seconds", longest * (number / (FRAMES + 1)) ** 1.5)  # slow at the start
