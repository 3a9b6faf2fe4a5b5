"""The URL keys of Compare that change what is drawn, and not what is computed."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, flag, key, one_of, optional, text, whole


@dataclass(frozen=True)
class CompareKeys(Keyed):
    """`pinned` is the query of the pinned run. `outer` is the pictures' step; None is the last."""

    against: str = key("inner", one_of("inner", "outer", "operations"))
    measure: str = key("residual", one_of("residual", "error", "normal"))
    log_x: bool = key(False, flag)
    pinned: str = key("", text(1000))
    details: bool = key(False, flag)
    outer: int | None = key(None, optional(whole(0, 1_000_000)))
