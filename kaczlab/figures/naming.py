"""Names beside the points of a figure, wherever they cover no other name or point."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from kaczlab.figures.figure import Figure
from kaczlab.figures.look import MUTED
from kaczlab.figures.marks import Texts

# A letter's width and a line's height, as shares of a plot that is half as wide as a laptop.
_LETTER, _LINE = 0.0145, 0.05
_LEAST_WIDTH = 25  # in heights of the type: in a narrower plot the names would overlap


def with_names(figure: Figure, x: ArrayLike, y: ArrayLike, names: Sequence[str]) -> Figure:
    """Each name stands to the right of its point, or else to the left, or else is left out."""
    places = list(zip(figure.axes[0].share(x), figure.axes[1].share(y), strict=True))
    taken = [(across, across, up) for across, up in places]
    chosen: dict[int, list[int]] = {1: [], -1: []}
    for index, (name, (across, up)) in enumerate(zip(names, places, strict=True)):
        for side in chosen if name else ():
            left, right = sorted(across + side * _LETTER * np.array([1, len(name) + 1]))
            covers = (a < right and left < b and abs(up - height) < _LINE for a, b, height in taken)
            if left >= 0 and right <= 1 and not any(covers):
                taken.append((left, right, up))
                chosen[side].append(index)
                break
    texts = (
        Texts(
            np.asarray(x, float)[indices],
            np.asarray(y, float)[indices],
            [names[index] for index in indices],
            "center_left" if side > 0 else "center_right",
            MUTED,
            size=0.8,
            gap=8,
            least_width=_LEAST_WIDTH,
        )
        for side, indices in chosen.items()
    )
    return figure.with_marks(*texts)
