"""The controls that a task asks for. They stand under it, as a presentation has no sidebar."""

from collections.abc import Sequence

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.controls import keys_button, menu, slider
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.ui.tex import prose
from kaczlab.dashboard.views.lessons.lesson import ALL_KINDS, Part
from kaczlab.dashboard.views.matrix.picker import parameter_slider
from kaczlab.dashboard.views.settings import FIELDS, SLIDERS, setting
from kaczlab.problems.gallery import GALLERY
from kaczlab.solvers.methods import Group
from kaczlab.studies.methods import LABELS, in_group
from kaczlab.studies.settings import PARAMETER, Settings

SETTINGS = ("omega", "loop", "stop", *SLIDERS, *FIELDS)  # the keys that `setting` has a control for
CAPTIONS = {"matrix": "Matrix A", "beside": "Compare with", "methods": "Methods", "start": "Start"}
CAPTIONS |= {name: label for name, (label, _) in FIELDS.items()}
MOST_INNER = ("auto", "10", "100", "1000", "10000")  # on a static site, where none can be typed


def control_names(view: str) -> list[str]:
    """The keys that have a control. Any other key gets a list, if the part has its `values`."""
    parameters = {PARAMETER + one.key for entry in GALLERY.values() for one in entry.parameters}
    return [*SETTINGS, "matrix", *sorted(parameters), *["beside"] * (view == "inside")]


def matrices_with(parameter: str) -> list[str]:
    return [
        name
        for name, entry in GALLERY.items()
        if any(PARAMETER + one.key == parameter for one in entry.parameters)
    ]


def controls(part: Part, session: Session) -> Child:
    link = keys_button(prose(part.link.label), part.link.query) if part.link else None
    drawn = [_control(name, part, session) for name in part.controls]
    return any([*drawn, link]) and h("div.try", drawn, link)


def _control(name: str, part: Part, session: Session) -> Child:
    """A parameter has no control while the matrix lacks it."""
    settings, listed = session.wanted, part.values.get(name, ())
    if name.startswith(PARAMETER):
        parameters = GALLERY[settings.matrix].parameters if settings.matrix in GALLERY else ()
        return [parameter_slider(settings, p) for p in parameters if PARAMETER + p.key == name]
    if name == "seed":
        return slider("Seed", name, settings.seed, range(10))
    if name in SETTINGS and not (name in FIELDS and session.recorded):
        return setting(settings, name)
    usual = {
        "matrix": tuple(GALLERY),
        "beside": ("", *in_group(Group.PAPER), "gk-rigid"),
        "max_inner": MOST_INNER,
    }
    kind = next(kind for kind in ALL_KINDS if kind.owns(name))
    keys = settings if kind is Settings else session.get(kind)
    return _list(name, keys.spelled()[name], listed or usual.get(name, ()))


def _list(name: str, value: str, values: Sequence[str]) -> Html:
    texts = {one: _text(name, one) for one in (values if value in values else (value, *values))}
    return menu(CAPTIONS.get(name, name), name, value, {"": texts})


def _text(name: str, value: str) -> str:
    if name == "matrix":
        return GALLERY[value].label if value in GALLERY else value.rpartition(":")[2]
    if name == "start":
        return f"({value.replace(',', ', ').replace('-', '−')})" if "," in value else "as given"
    return ", ".join(LABELS.get(one, one) for one in value.split(",")) or "no other"
