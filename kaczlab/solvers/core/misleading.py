"""Warnings for an x that meets the tolerance, and yet is not what its reader takes it for."""

import numpy as np

from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.core.run import Run

_ROUNDING_ERRORS = 10  # b counts as rounding while so many rounding errors of Ax can make it up


def warn_if_misleading(run: Run, method: str) -> None:
    """For a solve that has met the test of its residual."""
    if run.A.m and run.system.b.any():
        _warn_of_short_rows(run, method)
        _warn_of_rounding(run)


def _warn_of_short_rows(run: Run, method: str) -> None:
    """Rows of different lengths always cost some digits. The warning begins at half of them."""
    scale, options = run.A.row_scale, run.options
    residual = norm(scale * run.r) / norm(scale * run.system.b)
    if residual > np.sqrt(options.rtol):
        remedies = ["scale each equation to length 1", "lower {rtol}"]
        remedies += ["use {auto}"] * (method != "auto")
        run.warn(
            "The short rows are not solved: the tolerance is met only because the long rows make "
            f"up ‖b‖. With each row scaled to length 1, the residual is {residual:.1e}. "
            + options.wording.advice(*remedies)
        )


def _warn_of_rounding(run: Run) -> None:
    system = run.system
    longest_row, length = np.sqrt(run.A.norms2.max()), norm(run.x - system.x0)
    gain = max(system.size, norm(run.A.times(system.x0)) if system.x0.any() else 0.0)
    if gain <= _ROUNDING_ERRORS * system.precision * longest_row * length:
        precision = "single" if system.precision > 1e-10 else "double"
        run.warn(
            f"x rests on a direction in which A is at the level of rounding in {precision} "
            f"precision: ‖A‖‖x‖ is {longest_row * length / gain:.0e} times ‖b‖ or more. "
            + run.options.wording.advice(
                "use {lstsq} with {rcond} to drop that direction",
                "rescale A if its small entries are meant",
            )
        )
