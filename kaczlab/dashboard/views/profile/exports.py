"""The files of a profile, and the command that repeats it."""

import shlex
from collections.abc import Sequence
from functools import partial

from kaczlab.dashboard.ui.blocks import copy_button
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.dashboard.ui.saving import file_button
from kaczlab.studies.exports.snippet import changed_options, users_among
from kaczlab.studies.keys import spell
from kaczlab.studies.profile.exports import profile_file
from kaczlab.studies.profile.study import Profile
from kaczlab.studies.settings import Settings

FILES = {"html": "Report (HTML)", "csv": "Costs and ratios (CSV)"}


def export_card(profile: Profile, cost: str, command: str, making: bool) -> Html:
    ready, content = profile.races and not profile.current, partial(profile_file, profile, cost)
    files = (
        file_button(
            text, f"profile-{cost}.{kind}", partial(content, kind, code=command), disabled=not ready
        )
        for kind, text in FILES.items()
    )
    hint = "Each figure and the table has its own menu for saving, at its top right."
    hint = hint if ready else "The files are ready once the run has ended, or is stopped."
    said = h("p.small.muted", "Making the file…" if making else hint)
    title = h("h3", "The same run as a command"), copy_button("Copy", ".exports pre")
    return h(
        "section.exports.card",
        h("div", h("h3", "Download"), h("div.inline", files), said),
        h("div", h("div.spread", title), h("pre", command)),
    )


def command_line(matrices: Sequence[str], settings: Settings, cost: str) -> str:
    flags = changed_options(settings)
    del flags["memory"]  # it has no flag
    flags |= {"methods": settings.methods, "rhs": "generated", "cost": cost}
    for name in ("seeds", "noise", "stop"):
        if getattr(settings, name) != getattr(Settings, name):
            flags[name] = getattr(settings, name)
    if users_among(settings.methods):
        flags["rules"] = "RULES.py"
    words = (word for k, v in flags.items() for word in (f"--{k.replace('_', '-')}", spell(v)))
    return shlex.join(["kaczlab", "compare", *matrices, *words])
