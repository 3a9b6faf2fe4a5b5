"""Minimum-norm solutions of Ax = b by flexible AB-GMRES with Kaczmarz-type inner iterations.

The public interface is the names in ``__all__``, and `RaceViewer`, which is left out of that list
because it loads Panel. Every module below this one is internal.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from kaczlab.errors import InputError

if TYPE_CHECKING:
    from kaczlab.dashboard.explore import explore
    from kaczlab.library.profiles import profile
    from kaczlab.library.race import compare
    from kaczlab.library.viewer import RaceViewer as RaceViewer
    from kaczlab.problems.loading import load
    from kaczlab.solvers.api import lstsq, solve
    from kaczlab.solvers.events import OuterStep, Progress, TuningPoint
    from kaczlab.solvers.gram.density import gram_density
    from kaczlab.solvers.inner.preconditioner import ne_sor_preconditioner
    from kaczlab.solvers.result import Result, Status
    from kaczlab.solvers.user_rules.definition import iteration, row_rule

__all__ = [
    "InputError",
    "OuterStep",
    "Progress",
    "Result",
    "Status",
    "TuningPoint",
    "compare",
    "explore",
    "gram_density",
    "iteration",
    "load",
    "lstsq",
    "ne_sor_preconditioner",
    "profile",
    "row_rule",
    "solve",
]

# Imported on first use, so that `kaczlab --help` does not wait for SciPy and Numba.
_HOMES = {
    "OuterStep": "solvers.events",
    "Progress": "solvers.events",
    "Race": "library.race",  # not public: pickled races ask for it, as kaczlab.race.Race
    "RaceViewer": "library.viewer",
    "Result": "solvers.result",
    "Status": "solvers.result",
    "TuningPoint": "solvers.events",
    "compare": "library.race",
    "explore": "dashboard.explore",
    "gram_density": "solvers.gram.density",
    "iteration": "solvers.user_rules.definition",
    "load": "problems.loading",
    "lstsq": "solvers.api",
    "ne_sor_preconditioner": "solvers.inner.preconditioner",
    "profile": "library.profiles",
    "row_rule": "solvers.user_rules.definition",
    "solve": "solvers.api",
}
sys.modules["kaczlab.race"] = sys.modules[__name__]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'kaczlab' has no attribute {name!r}")
    return getattr(import_module(f"kaczlab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "RaceViewer"]
