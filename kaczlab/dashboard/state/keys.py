"""The URL keys of the page itself."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, flag, key, one_of

# In the order of the tabs
VIEW_NAMES = ("compare", "geometry", "inside", "parameters", "profile", "paper", "lessons")


@dataclass(frozen=True)
class PageKeys(Keyed):
    view: str = key(VIEW_NAMES[0], one_of(*VIEW_NAMES))
    theme: str = key("default", one_of("default", "dark"))
    present: bool = key(False, flag)
