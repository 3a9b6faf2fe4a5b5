"""Where x is a picture: the phantom, a row of A as a ray through it, and each method's x."""

from collections.abc import Mapping

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.figures import Axis, ColourScale, Figure, Image
from kaczlab.studies.system import Ray

_GREYS = ColourScale(tuple("#" + f"{level:02X}" * 3 for level in range(256)))
_RAY_COLOUR = np.array([1, 0.76, 0])  # yellow, which shows on black and on grey


def picture_figures(pictures: Mapping[str, Array]) -> list[Figure]:
    """A panel for each title. Its picture has greys from 0 to 1."""
    side = Axis(low=0, high=1, hidden=True)
    return [
        Figure(
            side,
            side,
            [Image(greys.astype(float), 0, 1, 0, 1)],
            title,
            title=title,
            equal_aspect=True,
            colour_scale=_GREYS,
        )
        for title, greys in pictures.items()
    ]


def with_ray(greys: Array, ray: Ray) -> Array:
    """In RGB. A pixel is coloured in proportion to the row's entry for it."""
    weights = np.zeros(greys.size)
    weights[ray.pixels] = ray.lengths / ray.lengths.max()
    weights = weights.reshape(*greys.shape, 1)
    return (1 - weights) * greys[..., None] + weights * _RAY_COLOUR


def distance(picture: Array, phantom: Array) -> float:
    return float(np.linalg.norm(picture - phantom) / np.linalg.norm(phantom))
