"""The matrix in the sidebar: which one, its parameters, its transpose, and its b."""

from functools import partial

import numpy as np
import panel_material_ui as pmui
from panel.viewable import Viewable

from kaczlab.dashboard.controls import WIDE, Slider, Tie, checkbox, menu
from kaczlab.dashboard.markup import box
from kaczlab.dashboard.session import Session
from kaczlab.problems.entry import Parameter
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.studies.settings import Settings


class MatrixPicker:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._choice = menu("Matrix A", "", self._chosen)
        self._transpose = checkbox("Transpose", "", lambda on: session.propose(transpose=on))
        self._parameters = box()
        self._sliders: dict[Parameter, Slider] = {}
        self.dialogs = box()
        self.layout = box(self._choice.widget, self._parameters, self._transpose.widget)
        session.watch(Settings, self._follow)

    def _chosen(self, name: str) -> None:
        self._session.propose(matrix=name)

    def _follow(self, settings: Settings) -> None:
        names = [*GALLERY, *PAPER_MATRICES, settings.matrix]
        self._choice.set(settings.matrix, groups=[["", [[name, name] for name in names]]])
        self._transpose.set(settings.transpose)
        entry = GALLERY.get(settings.matrix)
        parameters = entry.parameters if entry else ()
        if tuple(self._sliders) != parameters:
            self._sliders = {
                one: Slider(one.label, one.help, _stops(one), partial(self._moved, one.key))
                for one in parameters
            }
            self._parameters.objects = [slider.widget for slider in self._sliders.values()]
        for parameter, slider in self._sliders.items():
            slider.set(dict(settings.parameters).get(parameter.key, parameter.default))

    def _moved(self, name: str, value: float) -> None:
        self._session.propose(parameters=(*self._session.settings.parameters, (name, value)))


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


def right_hand_side(session: Session) -> Viewable:
    """The choice of where b comes from."""
    options = {
        "Generated: b = A·x": "generated",
        "From the matrix’s own file": "stored",
        "From a second file": "upload",
    }
    select = pmui.Select(label="Right-hand side b", options=options, **WIDE | {"margin": (8, 0)})
    tie = Tie(select, lambda rhs: session.propose(rhs=rhs))
    session.watch(Settings, lambda settings: tie.set(settings.rhs))
    return select
