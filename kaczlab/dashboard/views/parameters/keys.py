"""The URL keys of the parameter map."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, key, one_of, optional
from kaczlab.studies.parameter_map import COSTS, mapped_methods
from kaczlab.studies.settings import Settings


@dataclass(frozen=True)
class MapKeys(Keyed):
    """With no `method`, the map takes the first that is ticked in Compare."""

    method: str | None = key(None, optional(lambda name: one_of(*mapped_methods())(name)))
    cost: str = key("operations", one_of(*COSTS))

    def method_for(self, settings: Settings) -> str:
        mapped = mapped_methods()
        return self.method or next((name for name in mapped if name in settings.methods), mapped[0])
