"""`lstsq` where A is singular, or singular to rounding, against SciPy."""

import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np
import scipy.linalg
from scipy.sparse.linalg import aslinearoperator, lsqr

import kaczlab
from benchmarks.measuring import heading, milliseconds, race, row
from benchmarks.systems import system, with_singular_values
from kaczlab.common.arrays import Array, MatrixLike

_SLACK = 0.01  # seconds that are taken off our time in a ratio, since nobody notices so little


def hard_fits() -> None:
    with warnings.catch_warnings(action="ignore", category=scipy.linalg.LinAlgWarning):
        _small()
    _operators()
    _many_null_vectors()


def _small() -> None:
    titles = ["matrix", "lstsq", "scipy.linalg.lstsq", "ratio, less 10 ms", "status"]
    heading("lstsq on small singular matrices, ms", titles)
    for name, given, A in _small_problems():
        b = np.random.default_rng(1).standard_normal(len(A))
        contenders = partial(kaczlab.lstsq, given, b), partial(scipy.linalg.lstsq, A, b)
        ours, theirs = race(dict(zip(titles[1:], contenders, strict=False))).values()
        ratio = max(ours.seconds - _SLACK, 0) / theirs.seconds
        status = ours.value.status + ", with a warning" * bool(ours.value.warnings)
        row(
            [name, milliseconds(ours.seconds), milliseconds(theirs.seconds), f"{ratio:.1f}", status]
        )


def _small_problems() -> Iterator[tuple[str, MatrixLike, Array]]:
    """Each as we are given it, and as SciPy is."""
    places = np.arange(300)
    full = {
        "Hilbert, 30": scipy.linalg.hilbert(30),
        "Hilbert, 200": scipy.linalg.hilbert(200),
        "Vandermonde, 500 × 40": np.vander(np.linspace(0, 10, 500), 40),
        "Gaussian blur, 300": np.exp(-(((places[:, None] - places) / 6) ** 2)),
        "σ from 1 to 1e-20, 600 × 400": with_singular_values(np.geomspace(1, 1e-20, 400), 600, 400),
        "rank 100, 150 × 250": with_singular_values(np.geomspace(1, 1e-8, 100), 150, 250),
    }
    for name, A in full.items():
        yield name, A, A
    for angles in (20, 40):
        rays = kaczlab.load("tomography", angles=angles).A
        yield f"tomography operator, {angles} angles", aslinearoperator(rays), rays.toarray()


def _operators() -> None:
    titles = ["shape", "lstsq", "its error", "SciPy's lsqr", "its error", "ratio"]
    heading("lstsq on an operator of rank 20, ms", titles)
    for shape in ((1000, 300), (4000, 1500)):
        A = with_singular_values(np.geomspace(1, 0.1, 20), *shape)
        b, operator = np.random.default_rng(1).standard_normal(len(A)), aslinearoperator(A)
        exact = scipy.linalg.lstsq(A, b, cond=1e-10, lapack_driver="gelsy")[0]
        contenders = {"ours": partial(_ours, operator, b), "lsqr": partial(_lsqr, operator, b)}
        timed, cells = race(contenders), []
        for seconds, x in timed.values():
            error = np.linalg.norm(x - exact) / np.linalg.norm(exact)
            cells += [milliseconds(seconds), f"{error:.0e}"]
        ratio = timed["ours"].seconds / timed["lsqr"].seconds
        row([f"{shape[0]} × {shape[1]}", *cells, f"{ratio:.1f}"])


def _ours(A: MatrixLike, b: Array) -> Array:
    return kaczlab.lstsq(A, b).x


def _lsqr(A: MatrixLike, b: Array) -> Array:
    return lsqr(A, b)[0]


def _many_null_vectors() -> None:
    A, b = system("Maragal_6")
    result = kaczlab.lstsq(A, b * np.random.default_rng(1).uniform(0.99, 1.01, len(b)))
    print(
        f"\nMaragal_6 with 1 % noise: {result.status} in {result.seconds:.0f} s, of which "
        f"{result.gram_seconds:.0f} s to factorise and "
        f"{np.diff(result.history.seconds)[-1]:.0f} s to check x and make it the shortest."
    )
