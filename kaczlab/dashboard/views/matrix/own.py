"""A matrix of the visitor's own: uploaded or typed, with its b. It stays in their session."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NoReturn, TypeVar

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.ui.controls import button
from kaczlab.dashboard.ui.html import Child, Html, h, widget
from kaczlab.dashboard.work.jobs import LOCAL
from kaczlab.errors import InputError
from kaczlab.problems.limits import UPLOAD_BYTES
from kaczlab.problems.loading import load_bytes, load_vector_bytes
from kaczlab.problems.problem import Layout
from kaczlab.problems.readers.choosing import SeveralMatricesError
from kaczlab.studies.settings import UPLOAD
from kaczlab.studies.system import TYPED, TYPED_B, Files

T = TypeVar("T")

TYPED_BYTES = 20_000_000  # a message through the websocket may have 20 MiB
FORMATS = (
    "Matrix Market, Harwell-Boeing, Rutherford-Boeing, MATLAB, NumPy, a workbook or a table (CSV, "
    f"TSV, text), also compressed; up to {UPLOAD_BYTES // 10**6} MB. Nobody else sees your file, "
    "and it is gone when you close this tab."
)


@dataclass(frozen=True)
class _Input:
    """What the visitor gave, and how to read it. `part` names one matrix of several."""

    title: str
    content: bytes | str
    typed_b: str = ""
    part: str | None = None
    layout: Layout | None = None

    def read(self) -> Files | SeveralMatricesError:
        def read_A() -> Files | SeveralMatricesError:
            try:
                problem = load_bytes(self.content, self.title, self.part, layout=self.layout)
            except SeveralMatricesError as several:
                return several.with_traceback(None)
            return Files(self.title, problem, self.part, layout=self.layout)

        found = _named("A" if self.title == TYPED else self.title, read_A)
        if isinstance(found, Files) and self.typed_b.strip():
            return _named("b", partial(_with_b, found, TYPED_B, self.typed_b))
        return found


class OwnMatrix:
    def __init__(self, session: Session) -> None:
        self.session = session
        self._pieces: list[bytes] = []
        self._undecided: tuple[_Input, SeveralMatricesError] | None = None
        self._two_layouts: _Input | None = None  # the present matrix, if it reads in two ways

    def own_form(self) -> Child:
        drops = (
            _drop("matrix-file", "Drop or choose the file of A", "dialogs.upload"),
            _drop("b-file", "A second file for b (optional)", "dialogs.upload_b"),
        )
        areas = (
            _text_area("A", "A", "[1 2; 3 4], LaTeX, or a table from a spreadsheet"),
            _text_area("b", "b (optional)", "[5; 6]"),
        )
        submit = h("button.filled", "Use the typed matrix")
        size_check = widget("widgets/typed", "span", {"limit": TYPED_BYTES})
        return (
            self._undecided and _question(*self._undecided),
            h("div.pair", drops),
            h("p.small.muted", FORMATS),
            h("h3", "Or type or paste it"),
            h("form", h("div.pair", areas), submit, size_check, data_action="dialogs.typed"),
        )

    def on_upload(self, piece: dict[str, Any]) -> None:
        if file := self._receive(piece):
            self._read(_Input(*file))

    def on_upload_b(self, piece: dict[str, Any]) -> None:
        if file := self._receive(piece):
            read = partial(_named, file[0], partial(_with_b, self.session.files, *file))
            self._attempt(file[0], read, lambda files: self.session.propose(files, rhs="upload"))

    def on_typed(self, texts: dict[str, str]) -> None:
        if "size" in texts:
            self._refuse(
                f"The text is longer than {TYPED_BYTES // 10**6} MB. Save it to a file and upload "
                f"that; a file may have {UPLOAD_BYTES // 10**6} MB."
            )
        if not texts["A"].strip():
            self._refuse("Type or paste a matrix first, such as [1 2; 3 4].")
        self._read(_Input(TYPED, texts["A"], texts["b"]))

    def on_part(self, name: str) -> None:
        if self._undecided:
            self._read(replace(self._undecided[0], part=name))

    def on_layout(self, layout: Layout) -> None:
        if self._two_layouts and self._two_layouts.title == self.session.files.name:
            self._read(replace(self._two_layouts, layout=layout))

    def _receive(self, piece: dict[str, Any]) -> tuple[str, bytes] | None:
        """The file's name and content, once its last piece has come."""
        name = str(piece["name"])[:255]
        pieces, self._pieces = [*(self._pieces if piece["start"] else []), piece["data"]], []
        held = sum(map(len, pieces))
        if (size := max(held, piece["size"])) > UPLOAD_BYTES:
            limit = f"{UPLOAD_BYTES / 1e6:,.0f} MB"
            self._refuse(f"“{name}” has {size / 1e6:,.1f} MB; an upload may have {limit}.")
        if held < size:
            self._pieces = pieces
            return None
        return name, b"".join(pieces)

    def _refuse(self, reason: str) -> NoReturn:
        """An earlier input that is still loading ends, or its outcome would replace the notice."""
        self.session.dismiss()
        raise InputError(reason)

    def _read(self, given: _Input) -> None:
        self._attempt(given.title, given.read, partial(self._use, given))

    def _attempt(self, title: str, read: Callable[[], T], then: Callable[[T], object]) -> None:
        self.session.attempt(LOCAL.run(f"Reading {title}", lambda _: read()), then)

    def _use(self, given: _Input, files: Files | SeveralMatricesError) -> None:
        if isinstance(files, SeveralMatricesError):
            self._undecided = given, files
            return
        assert files.problem is not None
        self._undecided, self._two_layouts = None, given if files.problem.layout else None
        rhs = "generated" if files.problem.b is None else "stored"
        changes = {"transpose": False, "rhs": rhs if files.b is None else "upload"}
        linked = self.session.awaited(files.name) if files.b is None else {}
        self.session.propose(files, matrix=UPLOAD + files.name, **changes | linked)


def _with_b(files: Files, title: str, data: bytes | str) -> Files:
    b, notes, labels = load_vector_bytes(data)
    return replace(files, b=b, b_name=title, b_notes=notes, b_labels=labels)


def _named(title: str, read: Callable[[], T]) -> T:
    try:
        return read()
    except InputError as error:
        raise InputError(f"{title}: {error}") from None


def _question(given: _Input, several: SeveralMatricesError) -> Html:
    question = h("p", h("b", given.title), " holds several matrices. Which is A?")
    buttons = (button(str(choice), "dialogs.part", choice.name) for choice in several.choices)
    return h("div.question", question, h("div.inline", buttons))


def _drop(name: str, prompt: str, action: str) -> Html:
    data = {"prompt": prompt, "action": action, "limit": UPLOAD_BYTES}
    return widget("widgets/upload", f"label.{name}.drop", data)


def _text_area(name: str, label: str, example: str) -> Html:
    """No `maxlength`: a browser would cut a longer paste without a word."""
    area = h("textarea", name=name, placeholder=example, rows=5, spellcheck="false")
    return h("label", label, area)
