"""The parameter map in words: a cell, the tuner's gap, and how much each parameter matters."""

from kaczlab.solvers.result import Status
from kaczlab.studies.formatting import count, duration, small
from kaczlab.studies.parameter_map import Cell, ParameterMap

COST_NAMES = {"inner": "inner steps", "operations": "operations", "seconds": "CPU time"}
_FAILURES = {
    Status.STOPPED: "stopped, as it costs far more than the best",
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


def amount(cell: Cell, cost: str) -> str:
    if not cell.converged:
        why = _FAILURES.get(cell.status, cell.status)
        return f"no convergence ({why}; residual {small(cell.residual)})"
    if cost == "seconds":
        return duration(cell.seconds)
    number = count(cell.inner) if cost == "inner" else brief(cell.operations, cost)
    return f"{number} {COST_NAMES[cost]}"


def place(cell: Cell) -> str:
    return f"η = {cell.eta:g}, ω = {cell.omega:g}"


def gap(chart: ParameterMap, cost: str, eta: float) -> str:
    """The tuner's choice at this η, against the best of its row and the best of the map."""
    choice, of_row, of_map = chart.choice(eta), chart.best(cost, eta), chart.best(cost)
    if of_map is None or choice is None:
        return ""
    if of_row is None:
        return f"No ω has converged at η = {eta:g}: another η is needed."
    if not choice.converged:
        return f"The tuner’s choice does not converge, while ω = {of_row.omega:g} does."
    mine = choice.cost(cost)
    if mine <= of_map.cost(cost):
        return "The tuner’s choice is the best of the whole map."
    whole = f"{_more(mine, of_map.cost(cost))} the best of the map"
    if mine <= of_row.cost(cost):
        return f"The tuner found the best ω for its η, yet that costs {whole}, which has another η."
    if of_row is of_map:
        return f"The tuner’s choice costs {whole}, which has the same η."
    return (
        f"The tuner’s choice costs {whole}, and {_more(mine, of_row.cost(cost))} the best ω for "
        f"its own η, which is {of_row.omega:g}."
    )


def sensitivity(chart: ParameterMap, cost: str, eta: float) -> str:
    row = [chart.cells[point] for point in chart.points if point[0] == eta and point in chart.cells]
    bests = [cell for other in chart.etas if (cell := chart.best(cost, other))]
    costs, sentences = [cell.cost(cost) for cell in row if cell.converged], []
    if len(costs) > 1 and min(costs) > 0:
        failed = len(row) - len(costs)
        sentences.append(
            f"At η = {eta:g}, ω {_changes(costs)}"
            + (f", leaving out {failed} of {len(row)} that never finished." if failed else ".")
        )
    costs = [cell.cost(cost) for cell in bests]
    if len(costs) > 1 and min(costs) > 0:
        sentences.append(f"With the best ω for each, η {_changes(costs)}.")
    return " ".join(sentences)


def _changes(costs: list[float]) -> str:
    factor = max(costs) / min(costs)
    if factor < 1.05:
        return "hardly changes the cost"
    return f"changes the cost by a factor of {factor:,.1f}"


def _more(cost: float, least: float) -> str:
    if cost >= 2 * least > 0:
        return f"{cost / least:,.1f} times as much as"
    share = 100 * (cost / least - 1) if least else 0
    return f"{share:.0f} % more than" if share >= 1 else "under 1 % more than"
