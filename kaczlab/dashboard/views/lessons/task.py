"""The controls that a task asks for. They stand under it, as a presentation has no sidebar."""

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.controls import keys_button, menu, slider
from kaczlab.dashboard.ui.html import Child, h
from kaczlab.dashboard.views.lessons.catalogue import Part
from kaczlab.dashboard.views.matrix.picker import parameter_slider
from kaczlab.dashboard.views.settings import setting
from kaczlab.problems.gallery import GALLERY
from kaczlab.solvers.methods import Group
from kaczlab.studies.inside.keys import InsideKeys
from kaczlab.studies.methods import LABELS, in_group
from kaczlab.studies.settings import PARAMETER


def controls(part: Part, session: Session) -> Child:
    query = {name: value for name, value in part.link.items() if name != "label"}
    link = bool(query) and keys_button(part.link["label"], query)
    drawn = [_control(name, session) for name in part.controls]
    return any([*drawn, link]) and h("div.try", drawn, link)


def _control(name: str, session: Session) -> Child:
    """A parameter has no control while the matrix lacks it."""
    settings = session.wanted
    if name.startswith(PARAMETER):
        parameters = GALLERY[settings.matrix].parameters if settings.matrix in GALLERY else ()
        return [parameter_slider(settings, p) for p in parameters if PARAMETER + p.key == name]
    if name == "matrix":
        labels = {entry.name: entry.label for entry in GALLERY.values()}
        return menu(
            "Matrix A", name, settings.matrix, {"": {settings.matrix: settings.matrix} | labels}
        )
    if name == "beside":
        beside = session.get(InsideKeys).beside
        methods = {one: LABELS[one] for one in (*in_group(Group.PAPER), "gk-rigid", beside) if one}
        return menu("Beside it", name, beside, {"": {"": "no other", **methods}})
    if name == "seed":
        return slider("Seed", name, settings.seed, range(10))
    return setting(settings, name)
