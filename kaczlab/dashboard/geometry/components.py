"""The two parts of the view that live in the browser. Their code is in `scripts`."""

from base64 import b64encode
from collections.abc import Callable
from importlib.resources import files
from typing import Any, ClassVar

import param
from panel.custom import JSComponent

from kaczlab.dashboard.markup import TEXT_CSS

_HERE = files("kaczlab.dashboard.geometry")
_CSS = _HERE.joinpath("geometry.css").read_text(encoding="utf-8")
# Panel serves one script a component, so the modules travel inside the import map.
_MODULES = {
    f"geometry/{script.name}": "data:text/javascript;base64,"
    + b64encode(script.read_bytes()).decode()
    for script in _HERE.joinpath("scripts").iterdir()
    if script.name.endswith(".js")
}

Heard = Callable[[str, dict[str, Any]], object]


class _Component(JSComponent):
    """`heard` is told of each change of keys that the reader makes, after its cause."""

    _importmap: ClassVar[Any] = {"imports": _MODULES}

    def __init__(self, heard: Heard, **params: Any) -> None:
        sheets = [TEXT_CSS, _CSS]
        super().__init__(margin=0, sizing_mode="stretch_width", stylesheets=sheets, **params)
        self._heard = heard

    def _handle_msg(self, message: dict[str, Any]) -> None:
        self._heard(message["cause"], message["changes"])


class GeometryStage(_Component):
    """The pictures, the bars, the formula and the curve, with the controls that a lecture needs."""

    menu = param.String(doc="The presets and the rules, as JSON.")
    scene = param.String(doc="The recorded walks, as JSON; empty until there are any.")
    step = param.Integer(None, allow_None=True, doc="Where the cursor rests; None is the end.")
    parts = param.List(doc="Which of note, bars, formula and curve to show; nothing is all.")
    dark = param.Boolean()

    _esm = 'import {stage} from "geometry/stage.js"; export const render = stage'


class EquationEditor(_Component):
    """The system and the start point, as numbers to type over."""

    scene = param.String()
    most = param.Integer()

    _esm = 'import {equations} from "geometry/equations.js"; export const render = equations'
