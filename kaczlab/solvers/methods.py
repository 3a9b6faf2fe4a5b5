"""The table of methods. The picker, the legend, the command line and the tests all read it."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from kaczlab.errors import InputError
from kaczlab.solvers.auto.plan import auto
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.block import GreedyBlock
from kaczlab.solvers.inner.kaczmarz import Kaczmarz
from kaczlab.solvers.inner.nesor import NeSor
from kaczlab.solvers.inner.rules.base import Rule
from kaczlab.solvers.inner.rules.cyclic import Carried, Cyclic
from kaczlab.solvers.inner.rules.greedy import Greedy
from kaczlab.solvers.inner.rules.greedy_randomized import GreedyRandomized
from kaczlab.solvers.inner.rules.randomized import Randomized
from kaczlab.solvers.inner.rules.sampled import Sampled
from kaczlab.solvers.outer.loops import alone, fixed_gmres, flexible_gmres
from kaczlab.solvers.outer.lsqr import lsqr
from kaczlab.solvers.result import Status


class Group(StrEnum):
    PAPER = "The paper's five"
    MORE = "More runners"
    DEMONSTRATION = "Meant to lose"


@dataclass(frozen=True)
class Method:
    name: str
    label: str
    description: str
    group: Group
    run: Callable[[Run], Steps[Status]]
    rule: type[Rule] | None = None

    @property
    def uses_gram(self) -> bool:
        return self.rule is not None


def _flexible(name: str, label: str, description: str, group: Group, rule: type[Rule]) -> Method:
    """A row rule inside flexible AB-GMRES."""
    return Method(
        name, label, description, group, lambda run: flexible_gmres(run, Kaczmarz(run, rule)), rule
    )


PAPER, MORE, DEMONSTRATION = Group

# fmt: off
METHODS = {method.name: method for method in (
    Method("ne-sor", "NE-SOR", "A fixed number of cyclic sweeps, inside AB-GMRES.", PAPER,
           lambda run: fixed_gmres(run, NeSor(run))),
    _flexible("k", "K", "The rows in turn, from the first in every outer step.", PAPER, Cyclic),
    _flexible("rk", "RK", "A random row, by its squared norm.", PAPER, Randomized),
    _flexible("grk", "GRK", "A random row among the farthest.", PAPER, GreedyRandomized),
    _flexible("gk", "GK", "The row with the largest residual.", PAPER, Greedy),
    Method("auto", "Auto", "Whatever the cost model expects to be fastest.", MORE, auto),
    Method("lsqr", "LSQR", "The reference: Krylov steps with no inner iteration.", MORE, lsqr),
    _flexible("k-carry", "K carried", "K, with its cycle carried across steps.", MORE, Carried),
    _flexible("sampled", "Sampled", "The largest residual of β random rows.", MORE, Sampled),
    Method("block", "Block", "One step along all of GRK's candidate rows.", MORE,
           lambda run: flexible_gmres(run, GreedyBlock(run))),
    Method("k-alone", "K alone", "Cyclic sweeps with no GMRES around them.", DEMONSTRATION,
           lambda run: alone(run, NeSor(run))),
    Method("gk-rigid", "GK rigid", "GK inside a GMRES that is not flexible.", DEMONSTRATION,
           lambda run: fixed_gmres(run, Kaczmarz(run, Greedy)), Greedy),
)}
# fmt: on


def method_named(name: str) -> Method:
    if not isinstance(name, str) or name.lower() not in METHODS:
        raise InputError(f"There is no method {name!r}. Choose from {', '.join(METHODS)}.")
    return METHODS[name.lower()]
