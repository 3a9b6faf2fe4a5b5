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
    PAPER = "The paper’s five methods"
    MORE = "Other methods"
    DEMONSTRATION = "Counterexamples"
    USER = "Your rules"


@dataclass(frozen=True)
class Method:
    """`name` is for programs and links, `label` for legends, and `full_name` spells it out."""

    name: str
    label: str
    full_name: str
    description: str
    group: Group
    run: Callable[[Run], Steps[Status]]
    rule: type[Rule] | None = None

    @property
    def uses_gram(self) -> bool:
        return self.rule is not None


def flexible(
    name: str, label: str, full_name: str, description: str, group: Group, rule: type[Rule]
) -> Method:
    """A row rule inside flexible AB-GMRES."""

    def solve(run: Run) -> Steps[Status]:
        return flexible_gmres(run, Kaczmarz(run, rule))

    return Method(name, label, full_name, description, group, solve, rule)


PAPER, MORE, DEMONSTRATION, USER = Group

# A user's rules join the table when they are defined, so read it anew each time.
# fmt: off
METHODS = {method.name: method for method in (
    Method("ne-sor", "NE-SOR", "Successive over-relaxation on the normal equations",
           "A fixed number of cyclic sweeps, inside AB-GMRES.", PAPER,
           lambda run: fixed_gmres(run, NeSor(run))),
    flexible("k", "K", "Cyclic Kaczmarz",
             "The rows in turn, from the first in every outer step.", PAPER, Cyclic),
    flexible("rk", "RK", "Randomized Kaczmarz",
             "A random row, by its squared norm.", PAPER, Randomized),
    flexible("grk", "GRK", "Greedy randomized Kaczmarz",
             "A random row among the farthest.", PAPER, GreedyRandomized),
    flexible("gk", "GK", "Greedy Kaczmarz",
             "The row with the largest residual.", PAPER, Greedy),
    Method("auto", "Auto", "Automatic choice",
           "The method that is expected to be fastest on this matrix.", MORE, auto),
    Method("lsqr", "LSQR", "The Krylov method of Paige and Saunders",
           "The reference: Krylov steps with no inner iteration.", MORE, lsqr),
    flexible("k-carry", "K carried", "Cyclic Kaczmarz, continued",
             "The rows in turn, from where the last outer step ended.", MORE, Carried),
    flexible("sampled", "Sampled", "Sampled greedy Kaczmarz",
             "The largest residual of β random rows.", MORE, Sampled),
    Method("block", "Block", "Greedy block Kaczmarz",
           "One step along all of GRK's candidate rows.", MORE,
           lambda run: flexible_gmres(run, GreedyBlock(run))),
    Method("k-alone", "K alone", "Cyclic Kaczmarz without GMRES",
           "Cyclic sweeps with no GMRES around them.", DEMONSTRATION,
           lambda run: alone(run, NeSor(run))),
    Method("gk-rigid", "GK rigid", "Greedy Kaczmarz in standard GMRES",
           "GK inside a GMRES that is not flexible.", DEMONSTRATION,
           lambda run: fixed_gmres(run, Kaczmarz(run, Greedy)), Greedy),
)}
# fmt: on


def method_named(method: str | Method) -> Method:
    if isinstance(method, Method):
        return method
    if callable(method):
        name = getattr(method, "__name__", "function")
        raise InputError(f"To use “{name}” as a method, put @kaczlab.row_rule before it.")
    named = {name.lower(): name for name in METHODS}
    if not isinstance(method, str) or method.lower() not in named:
        raise InputError(f"There is no method {method!r}. Choose from {', '.join(METHODS)}.")
    return METHODS[named[method.lower()]]
