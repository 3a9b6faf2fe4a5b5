"""The cost of one method over a grid of η and ω, coarse first, and what the tuner picks on it.

A cell is the solve that Compare runs with the same η and ω, so the two give the same counts.
"""

from collections.abc import Generator, Iterator, Mapping
from dataclasses import dataclass, field, replace
from math import inf
from threading import Lock

from kaczlab.common.arrays import Array
from kaczlab.solvers.api import iterate
from kaczlab.solvers.core.observer import Observer
from kaczlab.solvers.events import OuterStep
from kaczlab.solvers.inner.tuning import OMEGAS
from kaczlab.solvers.methods import METHODS, Outer
from kaczlab.solvers.options import Options
from kaczlab.solvers.result import Result, Status
from kaczlab.studies.methods import Stopped
from kaczlab.studies.system import StudiedSystem

ETAS = (0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)
COSTS = ("operations", "inner", "seconds")

# A cell is given up at this multiple of the fewest operations so far. The colours end there too.
LARGEST_RATIO = 4
# It is never given up before so many operations, which take about 0.1 s, nor while it could
# still be the best by some cost.
FREE_OPERATIONS = 3e8
CELL_SECONDS = 15.0
MAP_SECONDS = 180.0
MESHES = ((3, 6), (1, 6), (1, 3), (1, 1))  # the strides in rows and columns, pass by pass
NOTHING_CONVERGES = (
    "no cell of the first, coarse pass converged. Try another method, more outer steps or a looser "
    "tolerance; with noise in b, there may be no solution"
)

Point = tuple[float, float]  # η, ω
Solving = Iterator["ParameterMap | None"]  # yields the map after a solve, and None in between


def mapped_methods() -> tuple[str, ...]:
    """Those that have an ω, a user's among them."""
    return tuple(name for name, method in METHODS.items() if method.has_omega)


@dataclass(frozen=True)
class MapCell:
    """One solve, with the cost of finding ℓmax. If it was given up, its status is `STOPPED`."""

    eta: float
    omega: float
    status: Status
    outer: int
    inner: int
    operations: float
    seconds: float
    residual: float

    @property
    def point(self) -> Point:
        return self.eta, self.omega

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
    cells: Mapping[Point, MapCell] = field(default_factory=dict)
    tuned: Mapping[float, float] = field(default_factory=dict)
    cut_short: str = ""

    @property
    def points(self) -> list[Point]:
        return [(eta, omega) for eta in self.etas for omega in self.omegas]

    @property
    def filled(self) -> int:
        return sum(point in self.cells for point in self.points)

    def best(self, cost: str, eta: float | None = None) -> MapCell | None:
        """The cheapest cell that converged, of the whole map or of one η."""
        cells = (cell for cell in self.cells.values() if cell.converged and eta in (None, cell.eta))
        return min(cells, key=lambda cell: cell.cost(cost), default=None)

    def choice(self, eta: float) -> MapCell | None:
        """The solve with the tuner's ω, which for a random rule may lie between two columns."""
        return self.cells.get((eta, self.tuned[eta])) if eta in self.tuned else None


def blank_map(method: str, eta: float) -> ParameterMap:
    """An η that is not among the usual ones gets a row of its own.

    Without GMRES, η only bears on the tuning of ω. The map then has that one row.
    """
    if METHODS[method].outer is not Outer.GMRES:
        return ParameterMap(method, (eta,))
    return ParameterMap(method, tuple(sorted({*ETAS, eta})))


def coarse_first(chart: ParameterMap) -> list[list[Point]]:
    """The grid in passes of ever finer mesh, each from the paper's η and ω = 1 outwards."""
    row = chart.etas.index(Options.eta) if len(chart.etas) > 1 else 0
    column = chart.omegas.index(1.0)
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


class Survey:
    """Fills a map in stages. The solves of one stage may run at the same time, on any threads."""

    def __init__(
        self,
        system: StudiedSystem,
        method: str,
        options: Options,
        stopped: Stopped = lambda: False,
        x_true: Array | None = None,
    ) -> None:
        self.chart = blank_map(method, options.eta)
        self._system, self._stopped, self._x_true = system, stopped, x_true
        self._options = replace(options, time_limit=CELL_SECONDS)
        self._lock = Lock()
        self._seconds = 0.0
        self._budget: dict[str, float] = {}  # a cell is given up once it is past all of these
        self._fixed_caps: dict[float, int | None] = {}  # by η: ℓmax, where η has no other effect

    def stages(self) -> Iterator[list[Solving]]:
        """Each stage must have ended before the next is asked for."""
        for mesh in coarse_first(self.chart):
            etas = dict.fromkeys(eta for eta, _ in mesh)
            yield [self._tune(eta) for eta in etas if eta not in self._fixed_caps]
            wanted = dict.fromkeys(map(self._equal_solves, [*mesh, *self.chart.tuned.items()]))
            yield [self._fill(equal) for equal in wanted if set(equal) - self.chart.cells.keys()]
            if self._stopped():
                return
            if self._seconds > MAP_SECONDS and self.chart.filled < len(self.chart.points):
                reason = f"a map gets {MAP_SECONDS:.0f} s of CPU time"
                self.chart = replace(self.chart, cut_short=reason)
                return
            if self.chart.best("inner") is None:
                self.chart = replace(self.chart, cut_short=NOTHING_CONVERGES)
                return

    def _equal_solves(self, point: Point) -> tuple[Point, ...]:
        """Without flexible GMRES, η only sets ℓmax. Rows with one ℓmax then share their solves."""
        eta, omega = point
        if (cap := self._fixed_caps.get(eta)) is None:
            return (point,)
        return tuple((other, omega) for other in self._fixed_caps if self._fixed_caps[other] == cap)

    def _tune(self, eta: float) -> Solving:
        """One outer step shows the tuner's ω and ℓmax, and whether GMRES is flexible."""
        loop = _OuterLoop()
        options = replace(self._options, eta=eta, omega=None, maxiter=1)
        if result := (yield from self._solve(options, observer=loop)):
            with self._lock:
                self._fixed_caps[eta] = None if loop.flexible else result.max_inner
                if result.omega is not None:
                    self.chart = replace(self.chart, tuned={**self.chart.tuned, eta: result.omega})
        yield self.chart

    def _fill(self, points: tuple[Point, ...]) -> Solving:
        """The tuner's cells are never given up, as the text compares them with the best."""
        eta, omega = points[0]
        cell = self.chart.cells.get(points[0])  # that of a row which was begun earlier
        may_give_up = not any(self.chart.tuned.get(other) == omega for other, _ in points)
        options = replace(self._options, eta=eta, omega=omega)
        if cell is None and (result := (yield from self._solve(options, may_give_up))):
            counts = result.outer, result.inner, float(result.history.operations[-1])
            cell = MapCell(eta, omega, result.status, *counts, result.seconds, result.residual)
        if cell:
            self._add({point: replace(cell, eta=point[0]) for point in points})
        yield self.chart

    def _add(self, cells: dict[Point, MapCell]) -> None:
        with self._lock:
            self.chart = chart = replace(self.chart, cells={**self.chart.cells, **cells})
            if least := {cost: cell.cost(cost) for cost in COSTS if (cell := chart.best(cost))}:
                most = max(LARGEST_RATIO * least["operations"], FREE_OPERATIONS)
                self._budget = least | {"operations": most}

    def _solve(
        self, options: Options, may_give_up: bool = False, observer: Observer | None = None
    ) -> Generator[None, None, Result | None]:
        """None if the map was stopped, or has used up its time."""
        if self._stopped() or self._seconds > MAP_SECONDS:
            return None
        given_up = False
        A, b, method = self._system.A, self._system.b, self.chart.method
        events = iterate(
            A,
            b,
            method,
            options,
            stopped=lambda: given_up or self._stopped(),
            observer=observer,
            x_true=self._x_true,
        )
        for event in events:
            if may_give_up and isinstance(event, OuterStep) and (budget := self._budget):
                given_up = all(getattr(event, cost) > most for cost, most in budget.items())
            yield None
        assert isinstance(event, Result)
        with self._lock:
            self._seconds += event.seconds
        return None if self._stopped() else event


class _OuterLoop(Observer):
    flexible = True

    def cycle(self, x0: Array, flexible: bool) -> None:
        self.flexible = flexible
