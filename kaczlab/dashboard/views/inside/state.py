"""Everything that a topic is drawn from, and the parts that each is laid out in."""

from collections.abc import Iterable
from dataclasses import dataclass

from kaczlab.dashboard.ui.blocks import method_name
from kaczlab.dashboard.ui.figures import show_figure
from kaczlab.dashboard.ui.html import Child, Html, h
from kaczlab.dashboard.views.inside.jobs import InsideStudy
from kaczlab.dashboard.views.inside.symbols import maths
from kaczlab.figures import Figure, Look
from kaczlab.studies.inside.keys import InsideKeys
from kaczlab.studies.settings import Settings
from kaczlab.studies.style import style_of


@dataclass(frozen=True)
class InsideState:
    """While a new study is made, `study` is the last one, and `settings` are ahead of it.

    Beside a lesson, `parts` names what is shown besides the topic's own picture.
    """

    study: InsideStudy
    keys: InsideKeys
    settings: Settings
    look: Look
    parts: tuple[str, ...]

    @property
    def alone(self) -> bool:
        return len(self.study.recordings) == 1

    def shows(self, part: str) -> bool:
        return not self.parts or part in self.parts

    def show(self, name: str, figure: Figure, drag: str | None = None) -> Html:
        return show_figure(f"inside-{name}", figure, self.look, drag=drag)


def idea(title: str, sentence: Child, panels: Iterable[Child], *tools: Child) -> Html:
    """The one idea on screen: its name, what to see in it, its pictures, and what to move."""
    return h(
        "section.idea.card",
        h("h2", maths(title)),
        h("p.sentence", sentence),
        h("div.panels", panels),
        any(tools) and h("div.tools", tools),
    )


def panel(method: str | None, heading: Child, pictures: Child, reading: Child = None) -> Html:
    """One method's part of an idea. `reading` has its numbers in words."""
    return h(
        "div.panel",
        heading and h("div.heading", heading),
        h("div.exhibit", pictures),
        h("p.reading", reading),
        style=method and f"--colour: {style_of(method).colour}",
        data_method=method,
    )


def named(state: InsideState, method: str, remark: Child = None) -> Child:
    """The heading of a panel, where there are two."""
    return not state.alone and (method_name(method), remark and (" ", h("span.muted", remark)))


def nothing(why: Child) -> Html:
    """In place of a picture."""
    return h("p.nothing.muted", why)
