"""The matrices that are generated, so that everything works with no network."""

from functools import partial

from kaczlab.errors import InputError
from kaczlab.problems.entry import Entry, Parameter
from kaczlab.problems.generators import grids, pitfalls
from kaczlab.problems.generators.gaussian import gaussian
from kaczlab.problems.generators.rotations import effective_rank, randl, random_matrix
from kaczlab.problems.generators.tomography import phantom, tomography
from kaczlab.problems.limits import Limits
from kaczlab.problems.problem import Problem, canonical

PAPER_MATRICES = {
    "illc1850": "HB/illc1850",
    "gen": "Meszaros/gen",  # the paper's is the transpose of the stored one
    "photogrammetry2": "Luong/photogrammetry2",
    "Maragal_3": "NYPA/Maragal_3",
    "Maragal_4": "NYPA/Maragal_4",
    "Maragal_5": "NYPA/Maragal_5",
}
GALLERY_LIMITS = Limits(entries=10_000_000)  # what a moved slider can deliver within seconds

_RANDOM, _APPLICATIONS, _PITFALLS = "Random", "Applications", "Pitfalls"
_whole = partial(Parameter, integer=True)


def _shape(rows: int, cols: int, most: int) -> tuple[Parameter, ...]:
    return (
        _whole("rows", "Rows m", "The number of equations.", rows, 2, most, log=True),
        _whole("cols", "Columns n", "The number of unknowns.", cols, 2, most, log=True),
    )


def _density(default: float) -> Parameter:
    return Parameter("density", "Density", "The share of nonzeros.", default, 1e-4, 1, log=True)


def _randl(power: int) -> Entry:
    return Entry(
        f"RANDL{power}",
        f"RANDL{power} (κ = 1e{power}, of the paper's kind)",
        _RANDOM,
        f"This has the size, density and κ = 1e{power} of the paper's RANDL{power}, which was "
        "never published. Its singular values, uniform in [1/κ, 1], are inferred from the "
        "paper's counts.",
        (),
        partial(randl, 10.0**power),
    )


_ENTRIES = (
    Entry(
        "random",
        "Random, of any size",
        _RANDOM,
        "Raise κ and the outer steps multiply, while a lower rank does no harm.",
        (
            *_shape(300, 1200, 50_000),
            _density(0.05),
            Parameter(
                "kappa",
                "Condition κ",
                "Largest over smallest singular value.",
                100,
                1,
                1e12,
                log=True,
            ),
            _whole("rank", "Rank r", "0, or more than m or n, gives full rank.", 0, 0, 50_000),
        ),
        random_matrix,
        entries=lambda rows, cols, density, rank, **_: (
            rows * cols * max(density, 1 / effective_rank(rows, cols, rank))
        ),
    ),
    Entry(
        "gaussian",
        "Gaussian entries",
        _RANDOM,
        "The entries are placed independently, as the estimate of the density of AAᵀ assumes, so "
        "here it holds.",
        (*_shape(300, 1200, 200_000), _density(0.02)),
        gaussian,
        entries=lambda rows, cols, density: rows * cols * density,
    ),
    *map(_randl, range(1, 7)),
    Entry(
        "tomography",
        "Tomography of a phantom",
        _APPLICATIONS,
        "Each row is a ray through the picture. With 25 angles or under there are fewer rays than "
        "pixels: the residual vanishes, but x is streaked.",
        (
            _whole("size", "Pixels a side", "The picture has size² unknowns.", 32, 8, 128),
            _whole("angles", "Angles", "Each adds about 1.3 × size rays.", 40, 1, 180),
        ),
        tomography,
        image=lambda size, **_: phantom(size),
    ),
    Entry(
        "graph",
        "Incidence matrix of a graph",
        _APPLICATIONS,
        "Differences along edges fix the nodes' values only up to a constant, and the shortest "
        "solution is the one with mean zero.",
        (
            _whole("size", "Nodes a side", "The graph is a size × size grid.", 24, 2, 300),
            _whole("shortcuts", "Shortcuts", "Extra edges between random nodes.", 20, 0, 10_000),
        ),
        grids.incidence,
    ),
    Entry(
        "convection-diffusion",
        "Convection-diffusion",
        _APPLICATIONS,
        "AAᵀ is almost as sparse as A, and a stronger wind makes A less symmetric but better "
        "conditioned.",
        (
            _whole("size", "Points a side", "The grid has size² unknowns.", 24, 2, 300),
            Parameter("wind", "Wind", "Convection against a diffusion of 1.", 40, 0, 1000),
        ),
        grids.convection_diffusion,
    ),
    Entry(
        "nearly-parallel",
        "Nearly parallel rows",
        _PITFALLS,
        "Projections between nearly parallel planes hardly move, so the outer iteration has to "
        "do the work.",
        (
            *_shape(100, 300, 2000),
            Parameter(
                "spread",
                "Spread θ",
                "The rows' angle to their mean, in radians.",
                0.05,
                1e-6,
                1,
                log=True,
            ),
        ),
        pitfalls.nearly_parallel,
    ),
    Entry(
        "badly-scaled",
        "Badly scaled rows",
        _PITFALLS,
        "Scaling a row does not move its plane, yet RK, which draws rows by their length, "
        "all but ignores the short ones.",
        (
            *_shape(200, 600, 20_000),
            Parameter(
                "decades",
                "Decades",
                "Powers of ten from the longest row to the shortest.",
                3,
                0,
                12,
            ),
        ),
        pitfalls.badly_scaled,
    ),
    Entry(
        "blocks",
        "Dense blocks on the diagonal",
        _PITFALLS,
        "The estimate takes the nonzeros to be scattered and foresees a nearly full AAᵀ, but rows "
        "of different blocks never meet.",
        (
            _whole("blocks", "Blocks", "AAᵀ has the density 1/blocks.", 20, 1, 200),
            _whole("size", "Rows a block", "A block has twice as many columns.", 30, 1, 150),
        ),
        pitfalls.block_diagonal,
    ),
)
GALLERY = {entry.name: entry for entry in _ENTRIES}


def generate(name: str, *, limits: Limits = GALLERY_LIMITS, **parameters: float) -> Problem:
    """The gallery's problem of that name; a final T transposes it."""
    if name not in GALLERY:
        if name.removesuffix("T") in GALLERY:
            return generate(name[:-1], limits=limits, **parameters).transposed()
        raise InputError(f"The gallery has no {name!r}, only {', '.join(GALLERY)}.")
    entry = GALLERY[name]
    settings = entry.settings(parameters)
    if entry.entries:
        limits.check_matrix(0, 0, entry.entries(**settings))
    A = canonical(entry.build(**settings))
    return Problem(A, None, name, image=entry.image(**settings) if entry.image else None)
