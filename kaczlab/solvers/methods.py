"""The table of methods. The picker, the legend, the command line and the tests all read it.

A method is an inner iteration and an outer loop. Each iteration is listed once, inside GMRES, and
its twin that runs alone follows from that.
"""

from collections.abc import Callable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import Any, Self

from kaczlab.errors import InputError
from kaczlab.solvers.auto.plan import auto
from kaczlab.solvers.core.run import Run
from kaczlab.solvers.events import Steps
from kaczlab.solvers.inner.averaged import Averaged
from kaczlab.solvers.inner.base import Inner
from kaczlab.solvers.inner.block import GreedyBlock
from kaczlab.solvers.inner.cimmino import Cimmino
from kaczlab.solvers.inner.extended import Extended
from kaczlab.solvers.inner.kaczmarz import Kaczmarz
from kaczlab.solvers.inner.momentum import Momentum
from kaczlab.solvers.inner.nesor import NeSor
from kaczlab.solvers.inner.projections import Projections, Sweeps
from kaczlab.solvers.inner.rules.base import Rule
from kaczlab.solvers.inner.rules.cyclic import Carried, Cyclic
from kaczlab.solvers.inner.rules.greedy import Greedy
from kaczlab.solvers.inner.rules.greedy_randomized import GreedyRandomized
from kaczlab.solvers.inner.rules.randomized import Randomized
from kaczlab.solvers.inner.rules.sampled import Sampled
from kaczlab.solvers.inner.rules.shuffled import Shuffled
from kaczlab.solvers.inner.rules.symmetric import Symmetric
from kaczlab.solvers.outer.alone import alone
from kaczlab.solvers.outer.loops import fixed_gmres, flexible_gmres
from kaczlab.solvers.outer.lsqr import lsqr
from kaczlab.solvers.outer.symmetric_cg import cgmn
from kaczlab.solvers.result import Status

ALONE_SUFFIX = "-alone"
MakeInner = Callable[[Run], Inner]


class Group(StrEnum):
    PAPER = "The paper’s five methods"
    MORE = "Other methods"
    DEMONSTRATION = "Counterexamples"
    USER = "Your methods"
    ALONE = "Without GMRES"  # the twin of each iteration in the other groups


class Outer(StrEnum):
    GMRES = "gmres"
    ALONE = "alone"
    OTHER = "other"


@dataclass(frozen=True)
class Method:
    """`name` is for programs and links, `label` for legends, and `full_name` spells it out."""

    name: str
    label: str
    full_name: str
    description: str
    group: Group
    run: Callable[[Run], Steps[Status]]
    _: KW_ONLY
    outer: Outer = Outer.OTHER
    inner_alone: MakeInner | None = None  # the iteration of its twin, if it has one
    rule: type[Rule] | None = None  # what picks each row
    single_rows: bool = False  # whether z is just the projections that an observer is told of
    random: bool = False
    uses_gram: bool = False
    has_omega: bool = False

    @property
    def family(self) -> str:
        """The name that twins share."""
        return self.name.removesuffix(ALONE_SUFFIX) if self.group is Group.ALONE else self.name

    @cached_property
    def alone(self) -> Self:
        """The same iteration with no GMRES around it."""
        if self.outer is Outer.ALONE:
            return self
        if (make := self.inner_alone) is None:
            raise InputError(f"“{self.name}” has no inner iteration that could run alone.")
        return replace(
            self,
            name=self.name + ALONE_SUFFIX,
            label=f"{self.label} alone",
            full_name=f"{self.full_name}, without GMRES",
            description=_ALONE.get(make, self.description),
            group=Group.ALONE,
            run=lambda run: alone(run, make(run)),
            outer=Outer.ALONE,
            inner_alone=None,
            uses_gram=self.rule is not None and self.rule.reads_residual,
        )

    def with_twin(self) -> Iterator[Self]:
        yield self
        if self.inner_alone:
            yield self.alone


def of_iteration(make: MakeInner, *, random: bool = False, **fields: Any) -> dict[str, Any]:
    """The fields of a method that runs this iteration inside flexible AB-GMRES."""
    return {
        "run": lambda run: flexible_gmres(run, make(run)),
        "outer": Outer.GMRES,
        "inner_alone": make,
        "random": random,
        "has_omega": True,
    } | fields


def of_rule(rule: type[Rule], **fields: Any) -> dict[str, Any]:
    """The same for a row rule. Inside GMRES it keeps the residual, for η; alone only to read it."""

    def make(run: Run) -> Inner:
        return Kaczmarz(run, rule)

    def make_alone(run: Run) -> Inner:
        return make(run) if rule.reads_residual else Projections(run, rule(run, run.A.dtype))

    of_rows = {"rule": rule, "single_rows": True, "uses_gram": True, "inner_alone": make_alone}
    return of_iteration(make, random=rule.random, **of_rows | fields)


def _of_sweeps(rule: type[Rule]) -> dict[str, Any]:
    return of_iteration(
        lambda run: Sweeps(run, rule), random=rule.random, rule=rule, single_rows=True
    )


PAPER, MORE, DEMONSTRATION, USER, _ = Group
_ALONE: dict[MakeInner, str] = {NeSor: "Cyclic sweeps. Alone, NE-SOR, K and K carried are equal."}

# fmt: off
_LISTED = (
    Method("ne-sor", "NE-SOR", "Successive over-relaxation on the normal equations",
           "A fixed number of cyclic sweeps, inside AB-GMRES.", PAPER,
           **of_iteration(NeSor, single_rows=True, run=lambda run: fixed_gmres(run, NeSor(run)))),
    Method("k", "K", "Cyclic Kaczmarz",
           "The rows in turn, from the first in every outer step.", PAPER,
           **of_rule(Cyclic, inner_alone=NeSor)),
    Method("rk", "RK", "Randomized Kaczmarz",
           "A random row, by its squared norm.", PAPER, **of_rule(Randomized)),
    Method("grk", "GRK", "Greedy randomized Kaczmarz",
           "A random row among the farthest.", PAPER, **of_rule(GreedyRandomized)),
    Method("gk", "GK", "Greedy Kaczmarz",
           "The row with the largest residual.", PAPER, **of_rule(Greedy)),
    Method("auto", "Auto", "Automatic choice",
           "The method that is expected to be fastest on this matrix.", MORE, auto),
    Method("lsqr", "LSQR", "The Krylov method of Paige and Saunders",
           "The reference: Krylov steps with no inner iteration.", MORE, lsqr),
    Method("cgmn", "CGMN", "Conjugate gradients on symmetric sweeps",
           "CG in place of GMRES, so that no basis is stored.", MORE, cgmn),
    Method("rek", "REK", "Randomized extended Kaczmarz",
           "Column steps remove the noise from b, so it reaches A⁺b. It runs alone.", MORE,
           lambda run: alone(run, Extended(run), least_squares=True),
           outer=Outer.ALONE, random=True),
    Method("k-carry", "K carried", "Cyclic Kaczmarz, continued",
           "The rows in turn, from where the last outer step ended.", MORE,
           **of_rule(Carried, inner_alone=NeSor)),
    Method("shuffled", "Shuffled", "Kaczmarz with shuffled sweeps",
           "Each sweep in a new random order.", MORE, **_of_sweeps(Shuffled)),
    Method("symmetric", "Symmetric", "Symmetric Kaczmarz",
           "A sweep down the rows, and one back up.", MORE, **_of_sweeps(Symmetric)),
    Method("sampled", "Sampled", "Sampled greedy Kaczmarz",
           "The largest residual of β random rows.", MORE, **of_rule(Sampled)),
    Method("block", "Block", "Greedy block Kaczmarz",
           "One step along all of GRK's candidate rows.", MORE, **of_iteration(GreedyBlock)),
    Method("cimmino", "Cimmino", "Cimmino’s method",
           "One step along the mean of all projections.", MORE, **of_iteration(Cimmino)),
    Method("averaged", "Averaged", "Averaged block Kaczmarz",
           "One step along the mean of β random projections.", MORE,
           **of_iteration(Averaged, random=True)),
    Method("momentum", "Momentum", "Averaged block Kaczmarz with momentum",
           "The averaged step, made orthogonal to the last one.", MORE,
           **of_iteration(Momentum, random=True)),
    Method("gk-rigid", "GK rigid", "Greedy Kaczmarz in standard GMRES",
           "GK inside a GMRES that is not flexible.", DEMONSTRATION,
           **of_rule(Greedy, inner_alone=None,
                     run=lambda run: fixed_gmres(run, Kaczmarz(run, Greedy)))),
)
# fmt: on

# A user's methods join the table when they are defined, so read it anew each time.
METHODS = {one.name: one for method in _LISTED for one in method.with_twin()}


def twin(name: str, outer: Outer) -> str | None:
    """The method with the same iteration and this outer loop, which may be the one named."""
    family = METHODS[name].family
    candidates = (METHODS.get(family), METHODS.get(family + ALONE_SUFFIX))
    return next((m.name for m in candidates if m and (m.family, m.outer) == (family, outer)), None)


def method_named(method: str | Method) -> Method:
    if isinstance(method, Method):
        return method
    if callable(method):
        name = getattr(method, "__name__", "function")
        raise InputError(
            f"To use “{name}” as a method, put @kaczlab.row_rule or @kaczlab.iteration before it."
        )
    named = {name.lower(): name for name in METHODS}
    if not isinstance(method, str) or method.lower() not in named:
        raise InputError(f"There is no method {method!r}. {choices()}")
    return METHODS[named[method.lower()]]


def choices() -> str:
    names = ", ".join(name for name, method in METHODS.items() if method.group is not Group.ALONE)
    return f"Choose from {names}. An inner iteration also runs alone, as in gk{ALONE_SUFFIX}."
