"""The URL keys of Compare that change what is drawn, and not what is computed."""

from dataclasses import dataclass
from typing import Any, Self

from kaczlab.studies.cursor import MOMENTS
from kaczlab.studies.keys import Keyed, flag, key, one_of, optional, text, whole
from kaczlab.studies.system import RAYS


@dataclass(frozen=True)
class CompareKeys(Keyed):
    """`pinned` is the query of the pinned run.

    `cursor` numbers a moment of the race, in the cost `along`; None is the end. `outer` puts the
    cursor on an outer step instead, until it is moved.
    """

    cost: str = key("inner", one_of("inner", "outer", "operations"), name="against")
    measure: str = key("residual", one_of("residual", "error", "normal"))
    log_x: bool = key(False, flag)
    pinned: str = key("", text(1000))
    details: bool = key(False, flag)
    cursor: int | None = key(None, optional(whole(0, MOMENTS - 1)))
    along: str = key("seconds", one_of("seconds", "inner", "outer"))
    outer: int | None = key(None, optional(whole(0, 1_000_000)))
    ray: int = key(RAYS // 4, whole(0, RAYS - 1))

    def changed(self, **changes: Any) -> Self:
        if self.outer is not None and changes.keys() & {"cursor", "along"}:
            changes = {"outer": None, "along": "outer", **changes}
        return super().changed(**changes)
