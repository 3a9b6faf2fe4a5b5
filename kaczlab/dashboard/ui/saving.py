"""Menus and buttons that save what the page shows. Their HTML carries what they save."""

from collections.abc import Callable, Mapping, Sequence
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
    stem: str
    contents: Mapping[str, Content]  # by suffix

    def file(self, choice: str) -> tuple[str, Content]:
        return self.stem + choice, self.contents[choice]


def figure_menu(name: str, figures: Panels | Callable[[], Panels]) -> Html:
    """For a picture that a script draws, a function can describe it when it is asked for."""
    return offering(_figure_menu(name), {name: _FigureOffer(name, figures)})


def table_menu(name: str, table: Table) -> Html:
    choices = (_choice(text, kind, name, kind="text") for kind, text in _TABLE_CHOICES.items())
    return offering(_menu(_opener("Save this table"), choices), {name: _TableOffer(name, table)})


def file_button(label: Child, name: str, content: Content, **options: Any) -> Html:
    """`content` is called on another thread, after a click. `options` are those of `button`."""
    return offering(_choice(label, "", name, **options), {name: _FileOffer(name, {"": content})})


def files_menu(label: str, stem: str, contents: Mapping[str, Content]) -> Html:
    """One thing in several formats. `contents` is by suffix, such as ".csv"."""
    choices = (_choice(suffix, suffix, stem, kind="text") for suffix in contents)
    menu = _menu(h("summary.named", icon("download"), label), choices)
    return offering(menu, {stem: _FileOffer(stem, contents)})


@lru_cache(maxsize=128)
def _figure_menu(name: str) -> Html:
    choices: list[Child] = []
    for size in SIZES:
        choices.append(h("span.muted", f"For a {size}"))
        for kind in FIGURE_KINDS:
            spoken = f"{kind.upper()} for a {size}"
            choices.append(
                _choice(kind.upper(), f"{size}.{kind}", name, kind="text", aria_label=spoken)
            )
    return _menu(_opener("Save this figure"), choices)


def _opener(label: str) -> Html:
    return h("summary", icon("download"), title=label, aria_label=label)


def _menu(opener: Html, choices: Child) -> Html:
    return h("details.save.needs-server", opener, h("span.choices", choices), name="save")


def _choice(label: Child, choice: str, name: str, **options: Any) -> Html:
    return button(label, "page.save", f"{choice} {name}", **options)
