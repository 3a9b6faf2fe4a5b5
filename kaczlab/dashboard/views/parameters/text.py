"""The parameter map in words: a cell, the tuner's gap, and how much each parameter matters."""

from kaczlab.solvers.result import Status
from kaczlab.studies.formatting import count, duration, small
from kaczlab.studies.parameter_map import MapCell, ParameterMap, Point

COST_NAMES = {"operations": "operations", "inner": "inner steps", "seconds": "CPU time"}
LEAST = {"operations": "fewest operations", "inner": "fewest inner steps", "seconds": "least time"}
NOTICEABLE = 1.05  # the least ratio of two costs that the text calls a difference
_FAILURES = {
    Status.MAXITER: "out of outer steps",
    Status.TIME_LIMIT: "out of time",
}


def brief(value: float, cost: str) -> str:
    """At most five characters, to fit into a cell."""
    if cost == "seconds":
        return f"{1000 * value:.0f}ms" if value < 0.9995 else f"{value:.1f}s"
    rounded = float(f"{value:.3g}")
    units = (1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")
    size, unit = next((pair for pair in units if rounded >= pair[0]), (1, ""))
    return f"{rounded / size:.3g}{unit}"


def amount(cell: MapCell, cost: str) -> str:
    if cell.given_up:
        operations = brief(cell.operations, "operations")
        return f"stopped after {operations} operations, with the residual {small(cell.residual)}"
    if not cell.converged:
        why = _FAILURES.get(cell.status, cell.status)
        return f"no convergence ({why}; residual {small(cell.residual)})"
    if cost == "seconds":
        return duration(cell.seconds)
    number = count(cell.inner) if cost == "inner" else brief(cell.operations, cost)
    return f"{number} {COST_NAMES[cost]}"


def place(point: Point) -> str:
    return f"η = {point[0]:g}, ω = {point[1]:g}"


def tip(point: Point, cell: MapCell | None, cost: str) -> str:
    return f"{place(point)}\n{amount(cell, cost) if cell else 'not computed'}"


def gap(chart: ParameterMap, cost: str, eta: float) -> str:
    """The tuner's ω against the best at this η, which the user sets, and the best of the map."""
    choice, of_row, of_map = chart.choice(eta), chart.best(cost, eta), chart.best(cost)
    if of_map is None or choice is None:
        return ""
    if of_row is None:
        return f"No ω has converged at η = {eta:g}: another η is needed."
    if not choice.converged:
        return f"The tuner’s ω does not converge, while ω = {of_row.omega:g} does."
    mine, least = choice.cost(cost), of_map.cost(cost)
    if mine <= least:
        return "The tuner’s ω gives the best cell of the whole map."
    at = f"At η = {eta:g}, " * (len(chart.etas) > 1)
    said = f"{at}{'the' if at else 'The'} tuner’s ω " + (
        "is the best."
        if mine <= of_row.cost(cost)
        else f"costs {_more(mine, of_row.cost(cost))} the best ω, which is {of_row.omega:g}."
    )
    if of_row.cost(cost) <= least:
        return said
    return f"{said} It costs {_more(mine, least)} the best cell, which has η = {of_map.eta:g}."


def outer_work(chart: ParameterMap, cost: str, eta: float) -> str:
    """A count of inner steps leaves out the outer steps, which can be most of the work."""
    choice, best = chart.choice(eta), chart.best(cost)
    if cost != "inner" or not (choice and choice.converged and best):
        return ""
    if (ratio := best.operations / choice.operations) < NOTICEABLE or best.outer <= choice.outer:
        return ""
    return (
        f"But ☆ is not the cheapest: it takes {count(best.outer)} outer steps in place of "
        f"{count(choice.outer)}, and {ratio:.1f} times the operations."
    )


def sensitivity(chart: ParameterMap, cost: str, eta: float) -> str:
    row = [chart.cells[point] for point in chart.points if point[0] == eta and point in chart.cells]
    bests = [cell for other in chart.etas if (cell := chart.best(cost, other))]
    costs, sentences = [cell.cost(cost) for cell in row if cell.converged], []
    if len(costs) > 1 and min(costs) > 0:
        at = f"At η = {eta:g}, " * (len(chart.etas) > 1)
        sentences.append(f"{at}ω {_changes(costs)}{_left_out(len(costs), len(row))}.")
    costs = [cell.cost(cost) for cell in bests]
    if len(costs) > 1 and min(costs) > 0:
        rows = len({other for other, _ in chart.cells})
        sentences.append(
            f"With the best ω for each, η {_changes(costs)}{_left_out(len(costs), rows)}."
        )
    return " ".join(sentences)


def _left_out(finished: int, tried: int) -> str:
    return f", among the {finished} of {tried} values that converged" * (finished < tried)


def _changes(costs: list[float]) -> str:
    factor = max(costs) / min(costs)
    if factor < NOTICEABLE:
        return "hardly changes the cost"
    return f"changes the cost by a factor of {factor:,.1f}"


def _more(cost: float, least: float) -> str:
    if cost >= 2 * least > 0:
        return f"{cost / least:,.1f} times as much as"
    share = 100 * (cost / least - 1) if least else 0
    return f"{share:.0f} % more than" if share >= 1 else "under 1 % more than"
