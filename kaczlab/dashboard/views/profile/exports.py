"""The files of a profile, and the command that repeats it."""

import shlex
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

from kaczlab.dashboard.state.downloads import Content
from kaczlab.dashboard.ui.blocks import copy_button
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Html, h
from kaczlab.solvers.methods import Group
from kaczlab.solvers.options import Options
from kaczlab.studies.keys import spell
from kaczlab.studies.methods import in_group
from kaczlab.studies.profile import figures
from kaczlab.studies.profile.exports import table_csv, table_latex
from kaczlab.studies.profile.ratios import density_points
from kaczlab.studies.profile.study import Profile
from kaczlab.studies.settings import Settings

FILES = {
    "table.csv": "Table (CSV)",
    "table.tex": "Table (LaTeX)",
    "profiles.pdf": "Profiles (PDF)",
    "profiles.svg": "Profiles (SVG)",
    "density.pdf": "By density (PDF)",
    "density.svg": "By density (SVG)",
    "report.html": "Report (HTML)",
}


def export_card(profile: Profile, cost: str, command: str, making: bool) -> Html:
    ready, has_points = bool(profile.races and not profile.current), density_points(profile, cost)
    files = (
        button(
            text, "profile.save", name, disabled=not ready or ("density" in name and not has_points)
        )
        for name, text in FILES.items()
    )
    hint = "The figures are 6.5 inches wide. The LaTeX table needs booktabs."
    hint = hint if ready else "The files are ready once the run has ended, or is stopped."
    said = h("p.small.muted", "Making the file…" if making else hint)
    title = h("h3", "The same run as a command"), copy_button("Copy", ".exports pre")
    return h(
        "section.exports.card",
        h("div", h("h3", "Download"), h("div.inline", files), said),
        h("div", h("div.spread", title), h("pre", command)),
    )


def profile_file(profile: Profile, name: str, cost: str, command: str) -> tuple[str, Content]:
    what, kind = name.split(".")
    content: Content
    if what == "table":
        content = partial(table_csv if kind == "csv" else table_latex, profile, cost)
    elif what == "report":
        content = partial(figures.report, profile, cost, command)
    else:
        draw = figures.profile_figure if what == "profiles" else figures.density_figure
        content = partial(draw, profile, cost, kind)
    return f"{what}-{cost}.{kind}", content


def command_line(matrices: Sequence[str], settings: Settings, cost: str) -> str:
    options, usual = asdict(settings.options()), asdict(Options())
    flags = {name: value for name, value in options.items() if value != usual[name]}
    del flags["memory"]  # it has no flag
    flags |= {"methods": settings.methods, "rhs": "generated", "cost": cost}
    for name in ("seeds", "noise"):
        if getattr(settings, name) != getattr(Settings, name):
            flags[name] = getattr(settings, name)
    if set(settings.methods) & set(in_group(Group.USER)):
        flags["rules"] = "RULES.py"
    words = (word for k, v in flags.items() for word in (f"--{k.replace('_', '-')}", spell(v)))
    return shlex.join(["kaczlab", "compare", *matrices, *words])
