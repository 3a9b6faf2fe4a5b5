"""The convergence curves of a comparison as plain arrays, for any plotting library."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from kaczlab.arrays import Array
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import labelled_methods

SHOWN = 1e-17, 1e12  # zero vanishes on a logarithmic axis, and 1e305 ruins it
_MOST_POINTS = 400  # of a band

Points = tuple[Array, Array]


@dataclass(frozen=True, eq=False)
class Curve:
    """One method's line. Over several seeds it is their median.

    `band` is (x, least, largest) over the seeds, and `marks` is (x, y, texts) for the restarts
    and new stages of a single run. Each is empty where it does not apply.
    """

    method: str
    label: str
    pinned: bool
    x: Array
    y: Array
    band: tuple[Array, Array, Array]
    marks: tuple[Array, Array, Sequence[str]]


def curves(
    race: Comparison,
    against: str,
    measure: str,
    pinned: Comparison | None = None,
    *,
    log_x: bool = False,
) -> list[Curve]:
    """The race's curves, and then the pinned run's. `log_x` leaves out the points at x = 0."""
    found, none = [], np.empty(0)
    for source, method, label, is_pinned in labelled_methods(race, pinned):
        runs = source.runs(method)
        lines = [_shown(*run.curve(against, measure), log_x) for run in runs]
        if len(lines) > 1 and all(len(x) for x, _ in lines):
            line, band = _median_and_band(lines)
            marks: tuple[Array, Array, Sequence[str]] = none, none, ()
        else:
            line, band = lines[0], (none, none, none)
            x, y, texts = runs[0].marks(against, measure)
            marks = x, np.clip(y, *SHOWN), texts
        found.append(Curve(method, label, is_pinned, *line, band, marks))
    return found


def _shown(x: Array, y: Array, log_x: bool) -> Points:
    kept = x > 0 if log_x else slice(None)
    return x[kept], np.clip(y[kept], *SHOWN)


def _median_and_band(lines: list[Points]) -> tuple[Points, tuple[Array, Array, Array]]:
    """A run that has ended keeps its last value. The median ends where the median run does."""
    end = np.median([x[-1] for x, _ in lines])
    places = np.unique(np.concatenate([x for x, _ in lines]))
    drops = np.concatenate([x[1:][np.diff(x) == 0] for x, _ in lines])  # as at the end of tuning
    kept = [end, places[-1], *drops, *np.nextafter(drops, 0)]
    places = np.union1d(places[:: 1 + len(places) // _MOST_POINTS], kept)
    heights = np.exp([np.interp(places, x, np.log(y)) for x, y in lines])
    line = places[places <= end], np.median(heights, axis=0)[places <= end]
    return line, (places, heights.min(axis=0), heights.max(axis=0))
