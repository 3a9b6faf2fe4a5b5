"""The URL keys of the parameter map."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, key, one_of, optional
from kaczlab.studies.parameter_map import COSTS, MAPPED
from kaczlab.studies.settings import Settings


@dataclass(frozen=True)
class MapKeys(Keyed):
    """With no `method`, the map takes the first that is ticked in Compare."""

    method: str | None = key(None, optional(one_of(*MAPPED)))
    cost: str = key("inner", one_of(*COSTS))

    def method_for(self, settings: Settings) -> str:
        return self.method or next((name for name in MAPPED if name in settings.methods), MAPPED[0])
