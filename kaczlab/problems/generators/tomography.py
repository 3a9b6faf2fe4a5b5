"""Parallel-beam tomography: a row holds the lengths of one ray inside each pixel."""

import numpy as np
from scipy.sparse import csr_array, vstack

from kaczlab.common.arrays import Array

# A head in the manner of Shepp and Logan: grey level, centre, half axes, tilt in degrees.
# Later ellipses paint over earlier ones.
_ELLIPSES = (
    (1.00, 0.00, 0.00, 0.76, 0.94, 0),
    (0.35, 0.00, -0.01, 0.66, 0.84, 0),
    (0.05, 0.25, 0.04, 0.13, 0.34, -18),
    (0.05, -0.25, 0.04, 0.16, 0.40, 18),
    (0.65, 0.00, 0.52, 0.21, 0.19, 0),
    (0.90, 0.00, -0.14, 0.07, 0.07, 0),
    (0.80, -0.22, -0.58, 0.09, 0.06, -25),
    (0.80, 0.00, -0.64, 0.05, 0.05, 0),
    (0.80, 0.20, -0.58, 0.06, 0.09, -25),
)
_SAMPLES = 4  # per pixel and axis, for smooth edges


def phantom(size: int) -> Array:
    """The picture, with grey levels from 0 to 1 and its top row first."""
    fine = size * _SAMPLES
    axis = (2 * np.arange(fine) + 1) / fine - 1
    points = axis - 1j * axis[:, None]
    picture = np.zeros((fine, fine))
    for grey, x, y, width, height, tilt in _ELLIPSES:
        turned = (points - complex(x, y)) * np.exp(-1j * np.radians(tilt))
        picture[np.hypot(turned.real / width, turned.imag / height) <= 1] = grey
    return picture.reshape(size, _SAMPLES, size, _SAMPLES).mean(axis=(1, 3))


def tomography(size: int, angles: int) -> csr_array:
    """Rays one pixel apart, at angles spread over half a turn; only rays that hit are kept."""
    A = _all_rays(size, angles)
    return A[np.flatnonzero(np.diff(A.indptr))]


def rays(size: int, angles: int) -> tuple[Array, Array]:
    """For each row: the number of its angle, and its signed distance from the centre in pixels."""
    offsets = _offsets(size)
    views, places = divmod(np.flatnonzero(np.diff(_all_rays(size, angles).indptr)), offsets.size)
    return views, offsets[places]


def _all_rays(size: int, angles: int) -> csr_array:
    return vstack([_view(size, np.pi * k / angles) for k in range(angles)], format="csr")


def _offsets(size: int) -> Array:
    margin = size // 4 + 1  # reaches the corners
    return np.arange(-margin, size + margin) - (size - 1) / 2


def _view(size: int, angle: float) -> csr_array:
    """Cut each ray at every grid line; the middle of a piece tells its pixel."""
    grid = np.arange(size + 1) - size / 2
    offsets = _offsets(size)[:, None]
    x, y = offsets * np.cos(angle), offsets * np.sin(angle)
    dx, dy = -np.sin(angle), np.cos(angle)
    crossings = [(grid - start) / step for start, step in ((x, dx), (y, dy)) if abs(step) > 1e-12]
    cuts = np.sort(np.hstack(crossings))
    lengths, middles = np.diff(cuts), (cuts[:, 1:] + cuts[:, :-1]) / 2
    across = np.floor(size / 2 + x + middles * dx)
    down = np.floor(size / 2 - y - middles * dy)
    inside = (np.minimum(across, down) >= 0) & (np.maximum(across, down) < size) & (lengths > 1e-9)
    pixels = (down * size + across)[inside].astype(np.int32)
    rays = np.nonzero(inside)[0]
    return csr_array((lengths[inside], (rays, pixels)), shape=(offsets.size, size * size))
