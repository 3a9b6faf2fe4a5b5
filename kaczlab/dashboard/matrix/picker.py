"""The matrix in the sidebar: which one, its parameters, its transpose, and its b."""

from functools import partial

import numpy as np
from panel.viewable import Viewable

from kaczlab.dashboard.controls import Slider, button, checkbox, menu
from kaczlab.dashboard.markup import box, row
from kaczlab.dashboard.matrix.dialogs import Dialogs
from kaczlab.dashboard.session import Session
from kaczlab.problems.collection import at_hand
from kaczlab.problems.entry import Parameter
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.studies.settings import UPLOAD, Settings

Groups = dict[str, dict[str, str]]  # under each heading, the text for each value


class MatrixPicker:
    """`layout` belongs in the sidebar, and `dialogs` where a closed sidebar cannot hide it."""

    def __init__(self, session: Session) -> None:
        self._session = session
        hint = "Generated matrices need no network. The others are downloaded once."
        self._choice = menu("Matrix A", hint, self._chosen)
        self._transpose = checkbox(
            "Transpose",
            "Solve with Aᵀ: a tall system becomes a wide one.",
            lambda on: session.propose(transpose=on, rhs="generated"),
        )
        self._parameters = box()
        self._sliders: dict[Parameter, Slider] = {}
        dialogs = Dialogs(session)
        self.dialogs = dialogs.layout
        half = {"flex": "1 1 auto"}
        sources = row(
            button("Your own…", dialogs.open_own, icon="upload_file", styles=half),
            button("Collection…", dialogs.open_collection, icon="search", styles=half),
            margin=(2, 0, 6, 0),
        )
        self.layout = box(self._choice.widget, sources, self._parameters, self._transpose.widget)
        session.watch(Settings, self._follow)

    def _chosen(self, name: str) -> None:
        own = self._session.files.problem
        stored = name.startswith(UPLOAD) and own is not None and own.b is not None
        self._session.propose(matrix=name, rhs="stored" if stored else "generated")

    def _follow(self, settings: Settings) -> None:
        self._choice.set(settings.matrix, groups=_listed(self._matrices(settings)))
        self._transpose.set(settings.transpose)
        entry = GALLERY.get(settings.matrix)
        parameters = entry.parameters if entry else ()
        if tuple(self._sliders) != parameters:
            self._sliders = {parameter: self._slider(parameter) for parameter in parameters}
            self._parameters.objects = [slider.widget for slider in self._sliders.values()]
        for parameter, slider in self._sliders.items():
            slider.set(dict(settings.parameters).get(parameter.key, parameter.default))

    def _slider(self, parameter: Parameter) -> Slider:
        moved = partial(self._moved, parameter.key)
        zero = "full" if parameter.key == "rank" else "0"
        return Slider(parameter.label, parameter.help, _stops(parameter), moved, zero)

    def _matrices(self, settings: Settings) -> Groups:
        groups: Groups = {}
        if name := self._session.files.name:
            groups["Your own"] = {UPLOAD + name: name}
        for entry in GALLERY.values():
            groups.setdefault(f"Generated: {entry.group.lower()}", {})[entry.name] = entry.label
        for name in PAPER_MATRICES:
            state = "at hand" if at_hand(name) else "to be downloaded"
            groups.setdefault(f"The paper’s: {state}", {})[name] = name
        if not any(settings.matrix in group for group in groups.values()):
            groups["From the collection"] = {settings.matrix: settings.matrix}
        return groups

    def _moved(self, name: str, value: float) -> None:
        self._session.propose(parameters=(*self._session.wanted.parameters, (name, value)))


def right_hand_side(session: Session) -> Viewable:
    """The choice of where b comes from."""
    hint = "A generated b lies in the range of A. Add a file for b under “Your own”."
    tie = menu("Right-hand side b", hint, lambda rhs: session.propose(rhs=rhs))

    def follow(settings: Settings) -> None:
        sources = {"generated": "Generated: b = A·x", "stored": "From the matrix’s own file"}
        if name := session.files.b_name:
            sources["upload"] = f"From {name}"
        tie.set(settings.rhs, groups=_listed({"": sources}))

    session.watch(Settings, follow)
    return tie.widget


def _listed(groups: Groups) -> list[list]:
    return [[heading, [list(pair) for pair in texts.items()]] for heading, texts in groups.items()]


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
