"""What Compare points out about a run, each time with the remedy one click away."""

from collections.abc import Iterator, Mapping

from kaczlab.dashboard.ui.blocks import notice
from kaczlab.dashboard.ui.controls import keys_button
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.compare.state import CompareState
from kaczlab.studies.comparison import Comparison
from kaczlab.studies.comparison_text import warnings
from kaczlab.studies.formatting import count, small
from kaczlab.studies.keys import spell
from kaczlab.studies.methods import LEAST_SQUARES
from kaczlab.studies.slowness import reason_for_slowness
from kaczlab.studies.system import NO_NOISE, NO_REFERENCE


def alerts(state: CompareState, error: str | None, remedies: bool) -> Iterator[Html]:
    """What a reader must know before trusting the plots. A lesson offers its own remedies."""
    if error:
        yield _alert(error)
    if (race := state.race) is None:
        return
    if race.stop != state.settings.stop:
        cause = NO_REFERENCE if state.settings.stop == "error" else NO_NOISE
        yield _alert(f"{cause} The methods stop on the residual instead.")
    elif race.summary.floor is None and state.keys.measure == "error":
        yield _alert(NO_REFERENCE)
    if race.needs_least_squares:
        yield _no_solution(race, remedies)
    for who, text in warnings(race):
        yield _alert(f"{who}: {text}")


def slowness(state: CompareState) -> Child:
    """Once ℓmax has been raised, the same line offers the way back."""
    if (race := state.finished) is None or race.needs_least_squares:
        return None
    if reason := reason_for_slowness(race, state.tuned):
        return h("div.slowness", h("span", reason.text), _remedy(reason.remedy, reason.changes))
    if (cap := state.settings.max_inner) is None:
        return None
    text = f"ℓmax is set to {count(cap)} for every method."
    return h("div.slowness", h("span", text), _remedy("Tune ℓmax", {"max_inner": None}))


def _no_solution(race: Comparison, remedies: bool) -> Html:
    if (floor := race.summary.floor) is None:
        text = "Ax = b may have no solution. Least squares still finds A⁺b."
    else:
        text = f"Ax = b has no solution: no x has a residual below {small(floor)}."
    add = _remedy("Add least squares", {"methods": (*race.methods, LEAST_SQUARES)})
    stop = _remedy("Stop at the noise level", {"stop": "discrepancy"})
    return _alert(text, remedies and (add, bool(race.summary.noise_level) and stop))


def _alert(text: str, *remedies: Child) -> Html:
    return h("div.advice", notice(text), remedies)


def _remedy(label: str, changes: Mapping[str, object]) -> Html:
    return keys_button(label, {name: spell(value) for name, value in changes.items()})
