"""Tomography's rows as rays, and a vector with an entry for each row as a sinogram."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from kaczlab.common.arrays import Array
from kaczlab.problems.gallery import GALLERY
from kaczlab.problems.generators.tomography import rays
from kaczlab.studies.settings import Settings


@dataclass(frozen=True, eq=False)
class Scan:
    """Row i is the ray of view `views[i]`, at `offsets[i]` pixels from the picture's centre."""

    size: int
    angles: int
    views: Array
    offsets: Array

    def sinogram(self, v: Array) -> Array:
        """A column for each angle and a row for each offset; NaN where a ray misses the picture."""
        table = np.full((self._levels.max() + 1, self.angles), np.nan)
        table[self._levels, self.views] = v.real
        return table

    def places(self, rows: Array) -> Array:
        """Where these rays lie in a sinogram, as x + iy in the unit square, y upwards."""
        down = (self._levels[rows] + 0.5) / (self._levels.max() + 1)
        return (self.views[rows] + 0.5) / self.angles + 1j * (1 - down)

    @property
    def _levels(self) -> Array:
        return (self.offsets - self.offsets.min()).round().astype(int)

    def segments(self, rows: Array) -> tuple[Array, Array]:
        """Where these rays enter and leave the picture, as x + iy in the unit square, y upwards."""
        normal = np.exp(1j * np.pi * self.views[rows] / self.angles)
        foot, along = self.offsets[rows] / self.size * normal, 1j * normal
        with np.errstate(divide="ignore"):  # a ray parallel to two sides never meets them
            sides = [
                np.sort([(side - part(foot)) / part(along) for side in (-0.5, 0.5)], axis=0)
                for part in (np.real, np.imag)
            ]
        enter, leave = np.maximum(sides[0][0], sides[1][0]), np.minimum(sides[0][1], sides[1][1])
        centre = 0.5 + 0.5j
        return centre + foot + enter * along, centre + foot + leave * along


def scan_of(settings: Settings) -> Scan | None:
    if settings.matrix != "tomography" or settings.transpose:
        return None
    chosen = GALLERY["tomography"].settings(dict(settings.parameters))
    return _scan(int(chosen["size"]), int(chosen["angles"]))


@lru_cache(maxsize=4)
def _scan(size: int, angles: int) -> Scan:
    return Scan(size, angles, *rays(size, angles))
