"""Reads `before` and `after` of a part: URL keys, or a link, and perhaps a matrix file."""

from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path, PurePath

from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.views.compare.view import PARTS
from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.dashboard.views.lessons.lesson import VIEW_KEYS, Setup, kinds_set_with
from kaczlab.dashboard.views.lessons.tables import Table, as_table, check_name, text, texts, within
from kaczlab.errors import InputError
from kaczlab.problems.gallery import GALLERY
from kaczlab.problems.loading import load
from kaczlab.studies.keys import Keyed, Query, decode, spell
from kaczlab.studies.settings import PARAMETER, UPLOAD, Settings, matrix_name
from kaczlab.studies.system import Files

# The parts that each view can show beside a lesson, and those that it shows if none are named
PLOTS = {
    "compare": (tuple(PARTS), ("work", "table")),
    "geometry": (("note", "bars", "formula", "curve"), ("curve",)),
    "inside": (("picture", "algorithm", "curve"), ("picture",)),
}


def linked_view(written: object) -> str:
    """The view that the link of a setup shows. One from a lesson does not say which that is."""
    view = _linked_keys(_as_fields(written)).get("view", "")
    return view if view in VIEW_KEYS else ""


def setup_fields(written: object, view: str, earlier: Table) -> Table:
    """The keys and `plots` that hold once `written` has changed the `earlier` ones."""
    fields = _as_fields(written)
    if "url" in fields:  # it holds every key, also those of the page and of views seen before
        others: list[type[Keyed]] = [
            PageKeys,
            LessonKeys,
            *(VIEW_KEYS[one] for one in VIEW_KEYS if one != view),
        ]
        linked = _linked_keys(fields).items()
        kept: Table = {k: v for k, v in linked if not any(kind.owns(k) for kind in others)}
        kept |= {"plots": earlier.get("plots", [])}
    elif fields.get("matrix", earlier.get("matrix")) != earlier.get("matrix"):
        of_matrix = (PARAMETER, "transpose", "rhs")
        kept = {name: value for name, value in earlier.items() if not name.startswith(of_matrix)}
    else:
        kept = earlier
    return kept | {name: value for name, value in fields.items() if name != "url"}


def read_setup(fields: Table, view: str, folder: Path) -> Setup:
    known, usual = PLOTS.get(view, ((), ()))
    plots = texts(fields, "plots") or usual
    with within("plots"):
        for name in plots:
            check_name(name, known, f"plot of {view} named")
    keys = {name: spell(value) for name, value in fields.items() if name != "plots"}
    query, files = _with_files(keys, folder)
    check_keys(query, kinds_set_with(view))
    return Setup(query, plots, files)


def check_keys(query: Query, kinds: Iterable[type[Keyed]]) -> None:
    """Raises InputError for a key or a value that a link would drop."""
    kinds = tuple(kinds)
    for name in query:
        if not any(kind.owns(name) for kind in kinds):
            check_name(name, [key for kind in kinds for key in kind.names()], "key")
    for kind in kinds:
        for notice in kind.from_query(query)[1]:
            cause = notice.removeprefix("In the link, ").removesuffix(" Its default is used.")
            raise InputError(cause.replace("The link", "it").replace(", so it is left out", ""))


def _as_fields(written: object) -> Table:
    return {"url": written} if isinstance(written, str) else as_table(written)


def _linked_keys(fields: Table) -> Query:
    link = text(fields, "url").partition("#")[0]
    query = link.partition("?")[2] if "?" in link else link if "=" in link else ""
    if link and not query and "://" not in link:
        raise InputError("it must be a link to the page, or a table such as { eta = 0.2 }.")
    return decode(query)


def _with_files(query: dict[str, str], folder: Path) -> tuple[Query, Files | None]:
    """A matrix that is not a known name is a file, and so is an `rhs` that is not a known word."""
    name = query.get("matrix", Settings.matrix)
    if not (name.startswith(UPLOAD) or _is_file(folder, name)):
        try:
            matrix_name(name)
            return query, None
        except ValueError:
            with within("matrix"):
                check_name(name, GALLERY, "file beside the lesson and no matrix")
    name, rhs = name.removeprefix(UPLOAD), query.get("rhs", "")
    with within("matrix"):
        matrix_file = _stamped(folder, name)
    with within("rhs"):
        if rhs == "upload":
            raise InputError('name the file of b, as in rhs = "b.csv".')
        b_file = None if rhs in ("", "generated", "stored") else _stamped(folder, rhs)
    with within("matrix or rhs" if b_file else "matrix"):
        files = _read_files(name, matrix_file, b_file)
    has_b = files.problem is not None and files.problem.b is not None
    if rhs == "stored" and not has_b:
        raise InputError(f"rhs: {name} holds no b.")
    rhs = "stored" if has_b and rhs != "generated" else "generated"
    return query | {"matrix": UPLOAD + name, "rhs": rhs}, files


def _is_file(folder: Path, name: str) -> bool:
    path = PurePath(name)
    return not path.anchor and ".." not in path.parts and (folder / path).is_file()


def _stamped(folder: Path, name: str) -> tuple[Path, int]:
    """The file, and the time of its last change."""
    if not _is_file(folder, name):
        raise InputError(f"there is no file “{name[:60]}” in the folder of the lesson.")
    return (folder / name).absolute(), (folder / name).stat().st_mtime_ns


@lru_cache(maxsize=32)
def _read_files(name: str, matrix: tuple[Path, int], b: tuple[Path, int] | None) -> Files:
    return Files(name, load(matrix[0], rhs=b and b[0]))
