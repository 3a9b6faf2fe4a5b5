"""Menus and buttons that save what the page shows. Their HTML carries what they save."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any, TypeAlias

from kaczlab.dashboard.state.downloads import Content
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Child, Html, h, offering
from kaczlab.dashboard.ui.icons import icon
from kaczlab.figures import Figure, Table
from kaczlab.figures.files import FIGURE_KINDS, SIZES, TABLE_WRITERS, figure_file

Panels: TypeAlias = Figure | Sequence[Figure]

_TABLE_CHOICES = {"csv": "CSV", "tex": "LaTeX"}


@dataclass(frozen=True)
class _FigureOffer:
    name: str
    description: Panels | Callable[[], Panels]

    def file(self, choice: str) -> tuple[str, Content]:
        size, kind = choice.split(".")
        figures = self.description() if callable(self.description) else self.description
        name = self.name + "-slide" * (size == "slide")
        return f"{name}.{kind}", partial(figure_file, figures, kind, size)


@dataclass(frozen=True)
class _TableOffer:
    name: str
    description: Table

    def file(self, choice: str) -> tuple[str, Content]:
        return f"{self.name}.{choice}", partial(TABLE_WRITERS[choice], self.description)


@dataclass(frozen=True)
class _FileOffer:
    name: str
    content: Content

    def file(self, choice: str) -> tuple[str, Content]:
        return self.name, self.content


def figure_menu(name: str, figures: Panels | Callable[[], Panels]) -> Html:
    """For a picture that a script draws, a function can describe it when it is asked for."""
    return offering(_menu(name, "figure"), {name: _FigureOffer(name, figures)})


def table_menu(name: str, table: Table) -> Html:
    return offering(_menu(name, "table"), {name: _TableOffer(name, table)})


def file_button(label: Child, name: str, content: Content, **options: Any) -> Html:
    """`content` is called on another thread, after a click. `options` are those of `button`."""
    return offering(_choice(label, "file", name, **options), {name: _FileOffer(name, content)})


@lru_cache(maxsize=128)
def _menu(name: str, what: str) -> Html:
    choices: list[Child] = []
    if what == "table":
        choices += [_choice(text, kind, name, kind="text") for kind, text in _TABLE_CHOICES.items()]
    for size in SIZES * (what == "figure"):
        choices.append(h("span.muted", f"For a {size}"))
        for kind in FIGURE_KINDS:
            spoken = f"{kind.upper()} for a {size}"
            choices.append(
                _choice(kind.upper(), f"{size}.{kind}", name, kind="text", aria_label=spoken)
            )
    label = f"Save this {what}"
    opener = h("summary", icon("download"), title=label, aria_label=label)
    return h(
        "details.save.needs-server", opener, h(f"span.choices.of-{what}", choices), name="save"
    )


def _choice(label: Child, choice: str, name: str, **options: Any) -> Html:
    return button(label, "page.save", f"{choice} {name}", **options)
