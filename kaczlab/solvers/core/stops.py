"""The tests that can end a solve: the residual, the discrepancy principle, and the error."""

from dataclasses import dataclass, replace

from kaczlab.common.arrays import Array
from kaczlab.solvers.core.matrix import norm
from kaczlab.solvers.options import Options

# Morozov's discrepancy principle stops at ‖b − Ax‖ ≤ τ‖noise‖, for a τ slightly above 1.
DISCREPANCY_FACTOR = 1.02
_LEAST_RESIDUAL = 1e-14  # the methods go on to this residual while the error is too large


@dataclass(frozen=True, eq=False)
class ErrorStop:
    """‖x − x_true‖ ≤ rtol ‖x_true‖, in the units of the `System`."""

    x_true: Array
    rtol: float

    def error(self, x: Array) -> float:
        """Relative to x_true, unless that is zero."""
        return norm(x - self.x_true) / (norm(self.x_true) or 1.0)

    def holds(self, x: Array) -> bool:
        return self.error(x) <= self.rtol


def for_the_methods(options: Options, stops_on_error: bool) -> Options:
    """The methods know only the residual. They get the `rtol` that serves the chosen test."""
    if stops_on_error:
        return replace(options, rtol=min(_LEAST_RESIDUAL, options.rtol), noise_level=0.0)
    discrepancy = DISCREPANCY_FACTOR * options.noise_level
    if discrepancy > options.rtol:
        return replace(options, rtol=discrepancy)
    return replace(options, noise_level=0.0) if discrepancy else options
