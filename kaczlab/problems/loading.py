"""One way in for every matrix."""

import os
from collections.abc import Callable
from pathlib import Path

from scipy.io import loadmat

from kaczlab.errors import InputError
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES, generate
from kaczlab.problems.problem import Problem, canonical


def load_named(
    name: str, *, progress: Callable[[int, int | None], object] | None = None, **parameters: float
) -> Problem:
    """A matrix of the gallery or the paper; a final T transposes it."""
    stem = name.removesuffix("T")
    if stem in GALLERY:
        return generate(name, **parameters)
    paths = [Path(f) / f"{stem}.mat" for f in os.environ.get("KACZLAB_DATA", "").split(os.pathsep)]
    if stem not in PAPER_MATRICES or not (found := [path for path in paths if path.is_file()]):
        raise InputError(f"There is no matrix {name!r} at hand.")
    struct = loadmat(found[0], simplify_cells=True)["Problem"]
    problem = Problem(canonical(struct["A"]), struct.get("b"), stem).without_empty_lines()
    return problem if name == stem else problem.transposed()


load = load_named
