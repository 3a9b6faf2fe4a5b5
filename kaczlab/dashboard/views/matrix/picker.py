"""The matrix in the sidebar: which one, its parameters, and its transpose."""

from functools import cache, lru_cache

import numpy as np

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.controls import button, checkbox, menu, number_label, slider
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.problems.collection import paper_matrices_at_hand
from kaczlab.problems.entry import Parameter
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.studies.settings import PARAMETER, UPLOAD, Settings


def matrix_picker(session: Session) -> Html:
    """It shows the problem that is still loading, if there is one."""
    return _picker(session.wanted, session.files.name, paper_matrices_at_hand())


@lru_cache(maxsize=64)
def _picker(settings: Settings, own: str, downloaded: frozenset[str]) -> Html:
    entry = GALLERY.get(settings.matrix)
    hint = "Generated matrices need no network. The others are downloaded once."
    sources = (
        button("Your own…", "dialogs.open", "own", icon="upload"),
        button("Collection…", "dialogs.open", "collection", icon="search"),
    )
    transpose = "Solve with Aᵀ: a tall system becomes a wide one."
    return h(
        "div.picker",
        menu("Matrix A", "matrix", settings.matrix, _matrices(settings, own, downloaded), hint),
        h("div.sources", sources),
        (
            parameter_slider(settings, parameter)
            for parameter in (entry.parameters if entry else ())
        ),
        checkbox("Transpose", "transpose", settings.transpose, transpose),
    )


def parameter_slider(settings: Settings, parameter: Parameter) -> Html:
    value = dict(settings.parameters).get(parameter.key, parameter.default)
    stops = {stop: number_label(stop) for stop in sorted({*_stops(parameter), value})}
    if parameter.key == "rank":
        stops[0] = "full"
    return slider(parameter.label, PARAMETER + parameter.key, value, stops, parameter.help)


def _matrices(
    settings: Settings, own: str, downloaded: frozenset[str]
) -> dict[str, dict[str, str]]:
    groups = {"Your own": {UPLOAD + own: own}} if own else {}
    for entry in GALLERY.values():
        groups.setdefault(f"Generated: {entry.group.lower()}", {})[entry.name] = entry.label
    for name in PAPER_MATRICES:
        state = "on this computer" if name in downloaded else "to be downloaded"
        groups.setdefault(f"The paper’s: {state}", {})[name] = name
    if not any(settings.matrix in group for group in groups.values()):
        other = "From the collection" if settings.uploaded is None else "Loading"
        groups[other] = {settings.matrix: settings.uploaded or settings.matrix}
    return groups


@cache
def _stops(parameter: Parameter) -> list[float]:
    """Round values over a parameter's range: evenly spaced, or a few in each power of ten."""
    low, high = parameter.low, parameter.high
    if parameter.log or high - low > 200:
        leads = (1, 3) if low and high / low > 1e5 else (1, 1.5, 2, 3, 4, 5, 6, 8)
        powers = range(-12 if low else 0, 13)
        values = [float(f"{lead}e{power}") for power in powers for lead in leads]
    else:
        values = np.arange(low, high, 1 if parameter.integer else 0.5).tolist()
    inside = {value for value in values if low < value < high}
    stops = sorted({low, high, parameter.default, *inside})
    return [stop for stop in stops if not parameter.integer or stop == int(stop)]
