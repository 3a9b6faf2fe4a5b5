"""The class of each view, and all kinds of URL keys."""

from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.views.base import View
from kaczlab.dashboard.views.compare.view import CompareView
from kaczlab.dashboard.views.geometry.view import GeometryView
from kaczlab.dashboard.views.inside.view import InsideView
from kaczlab.dashboard.views.lessons.view import LessonsView
from kaczlab.dashboard.views.paper.view import PaperView
from kaczlab.dashboard.views.parameters.view import ParametersView
from kaczlab.dashboard.views.profile.view import ProfileView
from kaczlab.studies.keys import Keyed
from kaczlab.studies.settings import Settings

VIEWS: dict[str, type[View]] = {
    "compare": CompareView,
    "geometry": GeometryView,
    "inside": InsideView,
    "parameters": ParametersView,
    "profile": ProfileView,
    "paper": PaperView,
    "lessons": LessonsView,
}
KINDS: tuple[type[Keyed], ...] = (PageKeys, Settings, *(view.keys for view in VIEWS.values()))
