"""What a control's new value does to the session. Controls name URL keys, and give their text."""

from collections.abc import Sequence
from typing import Any

from kaczlab.dashboard.state.session import PROBLEM, Session
from kaczlab.studies.keys import Keyed, Query, flag, read
from kaczlab.studies.settings import PARAMETER, UPLOAD, Settings

Kinds = Sequence[type[Keyed]]


def set_keys(session: Session, query: Query, kinds: Kinds) -> None:
    """Raises InputError for a bad value."""
    problem = {k: v for k, v in query.items() if k in PROBLEM or k.startswith(PARAMETER)}
    for kind in kinds:
        if changes := {k: v for k, v in query.items() if kind.owns(k) and k not in problem}:
            session.update(kind, **changes)
    if problem:
        session.propose(**_problem_changes(session, problem))


def tick(session: Session, name: str, member: str, ticked: bool, kinds: Kinds) -> None:
    """Add members, given with commas, to a key that holds a list, or remove them."""
    kind = next(kind for kind in kinds if kind.owns(name))
    members = member.split(",")
    others = [one for one in getattr(session.get(kind), name) if one not in members]
    session.update(kind, **{name: [*others, *members] if ticked else others})


def _problem_changes(session: Session, query: Query) -> dict[str, Any]:
    changes: dict[str, Any] = {k: v for k, v in query.items() if k in PROBLEM}
    if parameters := [(k.removeprefix(PARAMETER), v) for k, v in query.items() if k not in PROBLEM]:
        changes["parameters"] = (*session.wanted.parameters, *parameters)
    if "transpose" in query:  # a stored b has the wrong length for Aᵀ
        changes |= {"transpose": read("transpose", query["transpose"], flag), "rhs": Settings.rhs}
    own = session.files.problem
    if query.get("matrix", "").startswith(UPLOAD) and own is not None and own.b is not None:
        changes["rhs"] = "stored"
    return changes
