"""A matrix of the visitor's own: uploaded or typed, with its b. It stays in their session."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from html import escape
from typing import TypeVar

import panel_material_ui as pmui

from kaczlab.dashboard.controls import button
from kaczlab.dashboard.elements import Choices, FileDrop
from kaczlab.dashboard.jobs import LOCAL
from kaczlab.dashboard.markup import box, html, row
from kaczlab.dashboard.session import Session
from kaczlab.errors import InputError
from kaczlab.problems.choosing import SeveralMatricesError
from kaczlab.problems.limits import UPLOAD_BYTES
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from kaczlab.studies.settings import UPLOAD
from kaczlab.studies.system import TYPED, TYPED_B, Files

T = TypeVar("T")

FORMATS = (
    "Matrix Market, Harwell-Boeing, Rutherford-Boeing, MATLAB, NumPy or a table (CSV, TSV, text), "
    f"also compressed; up to {UPLOAD_BYTES // 10**6} MB. Nobody else sees your file, and it is "
    "gone when you close this tab."
)


class OwnMatrix:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._undecided = "", b""  # the name and content of a file that holds several matrices
        self._choices = Choices(self._chosen, visible=False)
        drop_A = self._drop("Drop or choose the file of A", self._take_matrix, "3", "matrix-file")
        drop_b = self._drop("A second file for b (optional)", self._take_b, "2", "b-file")
        self._A = _text_area("A", "[1 2; 3 4], or a table from a spreadsheet", "3")
        self._b = _text_area("b (optional)", "[5; 6]", "2")
        self.layout = box(
            self._choices,
            row(drop_A, drop_b, css="align-items: stretch; gap: 10px;"),
            html(f'<p class="small muted">{FORMATS}</p><h3>Or type or paste it</h3>'),
            row(self._A, self._b, css="align-items: start; gap: 10px;", margin=(8, 0, 10, 0)),
            button("Use the typed matrix", self._take_typed, variant="contained"),
        )

    def _drop(self, prompt: str, take: Callable, share: str, css_class: str) -> FileDrop:
        place = {"styles": {"flex": f"{share} 1 14em"}, "css_classes": [css_class]}
        return FileDrop(take, self._session.refuse, prompt=prompt, **place)

    def _take_matrix(self, title: str, data: bytes, name: str | None = None) -> None:
        def read() -> Files | SeveralMatricesError:
            try:
                return Files(title, load_bytes(data, title, name), name)
            except SeveralMatricesError as several:
                return several.with_traceback(None)

        def offer(found: Files | SeveralMatricesError) -> None:
            if isinstance(found, Files):
                self._use(found)
            else:
                self._undecided = title, data
                self._choices.param.update(content=_question(title, found), visible=True)

        self._read(title, read, offer)

    def _chosen(self, name: str) -> None:
        self._take_matrix(*self._undecided, name)

    def _take_b(self, title: str, data: bytes) -> None:
        read = partial(_with_b, self._session.files, title, data)
        self._read(title, read, lambda files: self._session.propose(files, rhs="upload"))

    def _take_typed(self) -> None:
        A, b = (area.value_input or area.value for area in (self._A, self._b))

        def read() -> Files:
            files = Files(TYPED, _named("A", lambda: load_bytes(A, TYPED)))
            return _named("b", lambda: _with_b(files, TYPED_B, b)) if b.strip() else files

        if A.strip():
            self._read("", read, self._use)
        else:
            self._session.refuse("Type or paste a matrix first, such as [1 2; 3 4].")

    def _read(self, title: str, read: Callable[[], T], then: Callable[[T], object]) -> None:
        reading = LOCAL.run(f"Reading {title or 'the text'}", lambda _: _named(title, read))
        self._session.attempt(reading, then)

    def _use(self, files: Files) -> None:
        assert files.problem is not None
        self._undecided, self._choices.visible = ("", b""), False
        rhs = "generated" if files.problem.b is None else "stored"
        changes = {"transpose": False, "rhs": rhs if files.b is None else "upload"}
        linked = self._session.awaited(files.name) if files.b is None else {}
        self._session.propose(files, matrix=UPLOAD + files.name, **changes | linked)


def _with_b(files: Files, title: str, data: bytes | str) -> Files:
    b, notes = load_vector_bytes(data)
    return replace(files, b=b, b_name=title, b_notes=notes)


def _named(title: str, read: Callable[[], T]) -> T:
    try:
        return read()
    except InputError as error:
        raise InputError(f"{title}: {error}" if title else str(error)) from None


def _question(title: str, several: SeveralMatricesError) -> str:
    buttons = "".join(
        f'<button value="{escape(choice.name)}">{escape(str(choice))}</button>'
        for choice in several.choices
    )
    question = f"<p><b>{escape(title)}</b> holds several matrices. Which is A?</p>"
    return f'{question}<div class="chips">{buttons}</div>'


def _text_area(label: str, example: str, share: str) -> pmui.TextAreaInput:
    return pmui.TextAreaInput(
        label=label,
        placeholder=example,
        rows=5,
        max_length=2_000_000,
        margin=0,
        sizing_mode="stretch_width",
        styles={"flex": f"{share} 1 14em"},
        sx={"& textarea": {"fontFamily": "monospace", "whiteSpace": "pre"}},
    )
