"""Warnings for an x that is A⁺b for A as it is stored, but rests on the rounding in A."""

import numpy as np

from kaczlab.solvers.core.matrix import EPS, norm
from kaczlab.solvers.core.run import Run

_NOTICEABLE = 1e-6  # of ‖x‖
_MOST_NAMED = 5  # columns in a message


def rounding_level(shape: tuple[int, ...], precision: float) -> float:
    """The share of ‖A‖ below which a singular value may be rounding.

    In double precision it is NumPy's. In single precision that would take most of the digits, so
    it is SciPy's ε, with a margin for entries that were computed and not just rounded.
    """
    return 4 * precision if precision > EPS else EPS * max(shape)


def warn_of_rounding(run: Run, direction: bool) -> None:
    """`direction` says that x is already known to rest on one that is at the level of rounding."""
    A, x, precision = run.A, run.x, run.system.precision
    level, lengths = rounding_level((A.m, A.n), precision), np.sqrt(A.column_norms2)
    if run.options.rcond is not None or run.system.damp(run.options.damp) > level * lengths.max():
        return
    short = np.flatnonzero((lengths <= level * lengths.max()) & (abs(x) > _NOTICEABLE * norm(x)))
    if len(short):
        several, share = len(short) > 1, lengths[short].max() / lengths.max()
        listed = ", ".join(map(str, short[:_MOST_NAMED])) + ", …" * (len(short) > _MOST_NAMED)
        cause = (
            f"x rests on column{'s' * several} {listed} of A (counted from 0), which "
            f"{'are at most' if several else 'is'} {share:.0e} times as long as the longest and "
            "may be only rounding."
        )
    elif direction or (x.any() and norm(run.system.b - run.r) <= level * norm(x * lengths)):
        single = " in single precision" * (precision > EPS)
        cause = (
            f"x rests on a direction in which A is near the level of rounding{single}, so the "
            "last digits of A decide much of x."
        )
    else:
        return
    example = 1e-5 if precision > EPS else max(1e-12, 10 ** np.ceil(np.log10(10 * level)))
    advice = run.options.wording.advice(
        f"set {{rcond}} to {example:.0e} or more to drop what is that small",
        "add {damp}",
        "rescale A if its small entries are meant",
    )
    run.warn(f"{cause} {advice}")
