"""The cost of one method over a grid of η and ω, coarse first, and what the tuner picks on it.

A cell is the solve that Compare runs with the same η and ω, so the two give the same counts.
"""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import inf

from kaczlab.solvers.api import iterate
from kaczlab.solvers.events import OuterStep
from kaczlab.solvers.inner.tuning import OMEGAS
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result, Status
from kaczlab.studies.methods import Stopped
from kaczlab.studies.system import System

ETAS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
COSTS = ("inner", "operations", "seconds")

HOPELESS = 8  # a cell is given up at this multiple of the fewest operations so far,
TRIFLE = 2e8  # though never before so many, nor while it could still be the best by some cost
CELL_SECONDS = 15.0
MAP_SECONDS = 180.0
MESHES = ((3, 4), (1, 4), (1, 2), (1, 1))  # the strides in rows and columns, pass by pass
NOTHING_CONVERGES = (
    "no cell of the first, coarse pass converged. Try another method, more outer steps or a looser "
    "tolerance; with noise in b, there may be no solution"
)

Point = tuple[float, float]  # η, ω


def mapped_methods() -> tuple[str, ...]:
    """Those with an η and an ω, a user's rules among them."""
    return tuple(name for name in METHODS if name not in ("auto", "lsqr"))


@dataclass(frozen=True)
class Cell:
    """One solve. A hopeless one has the status `STOPPED`. Its costs include finding ℓmax."""

    eta: float
    omega: float
    status: Status
    outer: int
    inner: int
    operations: float
    seconds: float
    residual: float

    @property
    def converged(self) -> bool:
        return self.status is Status.CONVERGED

    @property
    def given_up(self) -> bool:
        return self.status is Status.STOPPED

    def cost(self, kind: str) -> float:
        return getattr(self, kind) if self.converged else inf


@dataclass(frozen=True)
class ParameterMap:
    """The map so far. `tuned` has the tuner's ω for each η. `cut_short` says why cells are left."""

    method: str
    etas: tuple[float, ...]
    omegas: tuple[float, ...] = tuple(OMEGAS.tolist())
    cells: Mapping[Point, Cell] = field(default_factory=dict)
    tuned: Mapping[float, float] = field(default_factory=dict)
    cut_short: str = ""

    @property
    def points(self) -> list[Point]:
        return [(eta, omega) for eta in self.etas for omega in self.omegas]

    @property
    def filled(self) -> int:
        return sum(point in self.cells for point in self.points)

    def best(self, cost: str, eta: float | None = None) -> Cell | None:
        """The cheapest cell that converged, of the whole map or of one η."""
        cells = (cell for cell in self.cells.values() if cell.converged and eta in (None, cell.eta))
        return min(cells, key=lambda cell: cell.cost(cost), default=None)

    def choice(self, eta: float) -> Cell | None:
        """The solve with the tuner's ω, which for a random rule may lie between two columns."""
        return self.cells.get((eta, self.tuned[eta])) if eta in self.tuned else None


def blank_map(method: str, eta: float) -> ParameterMap:
    """An η that is not among the usual ones gets a row of its own."""
    return ParameterMap(method, tuple(sorted({*ETAS, eta})))


def coarse_first(chart: ParameterMap) -> list[list[Point]]:
    """The grid in passes of ever finer mesh, each from the paper's η and ω = 1 outwards."""
    row, column = chart.etas.index(Options.eta), chart.omegas.index(1.0)
    offsets = {(e, w): (chart.etas.index(e) - row, chart.omegas.index(w) - column)
               for e, w in chart.points}  # fmt: skip
    outwards = sorted(offsets, key=lambda point: sum(map(abs, offsets[point])))
    return [
        [
            point
            for point in outwards
            if offsets[point][0] % rows == offsets[point][1] % columns == 0
        ]
        for rows, columns in MESHES
    ]


def fill_map(
    system: System, method: str, options: Options, stopped: Stopped = lambda: False
) -> Iterator[ParameterMap | None]:
    """Yield the map after each solve, and None as a sign of life in between."""
    survey = _Survey(system, options, stopped, blank_map(method, options.eta))
    yield survey.chart
    for points in coarse_first(survey.chart):
        for eta, omega in points:
            yield from survey.visit(eta, omega)
            if stopped():
                return
            if survey.seconds > MAP_SECONDS:
                yield replace(survey.chart, cut_short=f"a map gets {MAP_SECONDS:.0f} s of CPU time")
                return
        if survey.chart.best("inner") is None:
            yield replace(survey.chart, cut_short=NOTHING_CONVERGES)
            return


class _Survey:
    def __init__(
        self, system: System, options: Options, stopped: Stopped, chart: ParameterMap
    ) -> None:
        self.chart = chart
        self.seconds = 0.0
        self._system = system
        self._options = replace(options, time_limit=CELL_SECONDS)
        self._stopped = stopped
        self._asked: set[float] = set()

    def visit(self, eta: float, omega: float) -> Iterator[ParameterMap | None]:
        """Fill one cell and, on the first visit to its row, the tuner's cell too."""
        yield from self._fill(eta, omega)
        if eta not in self._asked:
            self._asked.add(eta)
            tuning_only = replace(self._options, eta=eta, omega=None, maxiter=1)
            result = yield from self._solve(tuning_only, {})
            if result.omega is not None:
                self.chart = replace(self.chart, tuned={**self.chart.tuned, eta: result.omega})
                yield from self._fill(eta, result.omega)

    def _fill(self, eta: float, omega: float) -> Iterator[ParameterMap | None]:
        if (eta, omega) not in self.chart.cells:
            options = replace(self._options, eta=eta, omega=omega)
            result = yield from self._solve(options, self._budget())
            if self._stopped():
                return
            counts = result.outer, result.inner, float(result.history.operations[-1])
            cell = Cell(eta, omega, result.status, *counts, result.seconds, result.residual)
            self.chart = replace(self.chart, cells={**self.chart.cells, (eta, omega): cell})
        yield self.chart

    def _budget(self) -> dict[str, float]:
        """A solve is hopeless once it has passed all of these costs."""
        least = {cost: cell.cost(cost) for cost in COSTS if (cell := self.chart.best(cost))}
        return least and least | {"operations": max(HOPELESS * least["operations"], TRIFLE)}

    def _solve(self, options: Options, budget: dict[str, float]) -> Generator[None, None, Result]:
        hopeless = False
        A, b, method = self._system.A, self._system.b, self.chart.method

        def stopped() -> bool:
            return hopeless or self._stopped()

        for event in iterate(A, b, method, options, stopped=stopped):
            if budget and isinstance(event, OuterStep):
                hopeless = all(getattr(event, cost) > most for cost, most in budget.items())
            yield None
        assert isinstance(event, Result)
        self.seconds += event.seconds
        return event
