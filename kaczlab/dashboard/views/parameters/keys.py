"""The URL keys of the parameter map."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, key, one_of, optional
from kaczlab.studies.parameter_map import COSTS, mapped_methods
from kaczlab.studies.settings import Settings


def _with_omega(name: str) -> str:
    if name not in mapped_methods():
        raise ValueError("a method that has an ω to choose, such as ne-sor, gk or gk-alone")
    return name


@dataclass(frozen=True)
class MapKeys(Keyed):
    """With no `method`, the map takes the first that is ticked in Compare."""

    method: str | None = key(None, optional(_with_omega))
    cost: str = key("inner", one_of(*COSTS))

    def method_for(self, settings: Settings) -> str:
        mapped = mapped_methods()
        return self.method or next((name for name in mapped if name in settings.methods), mapped[0])
