"""One way in for every matrix: by name, by path, or as the bytes of an upload."""

import difflib
import io
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from kaczlab.errors import InputError
from kaczlab.problems import collection
from kaczlab.problems.download import Progress, Stopped
from kaczlab.problems.gallery import GALLERY, GALLERY_LIMITS, PAPER_MATRICES, generate
from kaczlab.problems.limits import DEFAULT_LIMITS, PAGE_LIMITS, UPLOAD_BYTES, Limits
from kaczlab.problems.problem import LAYOUTS, Layout, Problem, RightHandSide
from kaczlab.problems.readers.core.streams import Stream
from kaczlab.problems.readers.files import read_problem, read_rhs

Source = str | os.PathLike[str]


def load(
    source: Source,
    name: str | None = None,
    *,
    rhs: Source | None = None,
    layout: Layout | None = None,
    limits: Mapping[str, float] | None = None,
    progress: Progress | None = None,
    **parameters: float,
) -> Problem:
    """A matrix `.A`, with its right-hand side `.b` (or None), its `.name` and `.notes`.

    The notes say what was skipped or assumed. Bad input raises `InputError`, a `ValueError`.

    Parameters
    ----------
    source
        A name from the gallery or the paper, where a final T transposes; the SuiteSparse
        collection's GROUP/NAME; or the path of a file, whose content tells its format.
    name
        Which matrix to take from a file that holds several. Without it, the error lists them.
    rhs
        The path of a second file, which holds b. Of several right-hand sides, `.b` is the first
        and `.B` has them all. Where both files name their rows, b is put in the order of A.
    layout
        "triplets" if each line of a table gives row, column and value, or "dense" if it is a row
        of the matrix. By default, what the file shows itself to be.
    limits
        Changes to any of {"entries": 5e7, "dimension": 1e7, "bytes": 2e9}.
    progress
        Gets the bytes received and their total (or None) while a download runs.
    parameters
        Those of a gallery matrix, such as size=64 for "tomography".
    """
    bounds = DEFAULT_LIMITS.changed(limits)
    problem = load_within(bounds, source, name, layout, progress, parameters)
    return problem if rhs is None else with_rhs_file(problem, rhs, bounds, several=True)


def load_within(
    limits: Limits,
    source: Source,
    name: str | None,
    layout: Layout | None,
    progress: Progress | None,
    parameters: dict[str, Any],
) -> Problem:
    """As `load`, with no second file."""
    _check_layout(layout)
    found = _resolved(source)
    if isinstance(found, Path):
        _refuse_parameters(found.name, parameters)
        with _opened(found) as stream:
            return read_problem(stream, found.name, name, limits, layout)
    if name is not None:
        raise InputError(f"A name picks one matrix from a file, but {found} is not a file.")
    if layout is not None:
        raise InputError(f"A layout says how to read a file, but {found} is not a file.")
    return _named(found, limits, progress, None, parameters)


def load_named(
    name: str,
    *,
    limits: Limits | None = None,
    progress: Progress | None = None,
    stopped: Stopped | None = None,
    **parameters: float,
) -> Problem:
    """A matrix of the gallery, the paper or the collection: never a path or an address."""
    if not (_listed(name) or collection.is_name(name)):
        raise InputError(f"There is no matrix {name[:80]!r} in the gallery or the collection.")
    entries = (GALLERY_LIMITS if _listed(name) in GALLERY else PAGE_LIMITS).entries
    limits = limits or replace(PAGE_LIMITS, entries=entries)
    return _named(name, limits, progress, stopped, parameters)


def load_bytes(
    data: bytes | str,
    title: str,
    name: str | None = None,
    *,
    layout: Layout | None = None,
    limits: Limits = PAGE_LIMITS,
) -> Problem:
    """The problem in an upload or in typed text. `title` becomes its name, and is only that."""
    _check_layout(layout)
    return read_problem(_uploaded(data), title, name, limits, layout)


def load_vector_bytes(data: bytes | str, *, limits: Limits = PAGE_LIMITS) -> RightHandSide:
    """The right-hand side in an upload or in typed text."""
    return read_rhs(_uploaded(data), limits, several=False)


def with_rhs_file(problem: Problem, source: Source, limits: Limits, *, several: bool) -> Problem:
    """The problem with the b that a second file holds."""
    path = _path(source)
    with _opened(path) as stream:
        given = read_rhs(stream, limits, several=several)
    return problem.with_rhs(given, path.name)


def _listed(name: str) -> str | None:
    """The gallery's or the paper's name that this one is, or is the transpose of."""
    stem = name.removesuffix("T")
    return stem if stem in GALLERY or stem in PAPER_MATRICES else None


def _resolved(source: Source) -> str | Path:
    """A name, or the path of a file. The gallery comes first, and the collection last."""
    if isinstance(source, str) and _listed(source):
        return source
    path = _path(source)
    if not isinstance(source, str) or os.path.isfile(path):  # noqa: PTH113, as it never raises
        return path
    if collection.is_name(source):
        return source
    if "://" in source:
        raise InputError(f"{source} is an address: download the file, or give its GROUP/NAME.")
    if not collection.is_name(f"group/{source}") or os.path.exists(path):  # noqa: PTH110
        return path
    if found := collection.called(source):
        return found
    close = difflib.get_close_matches(source, [*GALLERY, *PAPER_MATRICES], n=1)
    hint = f"did you mean {close[0]}?" if close else f"the gallery has {', '.join(GALLERY)}."
    raise InputError(f"There is no file or matrix called {source!r}; {hint}")


def _named(
    name: str,
    limits: Limits,
    progress: Progress | None,
    stopped: Stopped | None,
    parameters: dict[str, Any],
) -> Problem:
    listed = _listed(name)
    if listed in GALLERY:
        return generate(name, limits=limits, **parameters)
    _refuse_parameters(name, parameters)
    with _opened(collection.fetch(name, progress, stopped, limits)) as stream:
        problem = read_problem(stream, listed or name, None, limits)
    if listed is None:
        return problem
    if listed == "gen":  # the collection stores the transpose of the paper's
        problem = replace(problem.transposed(), name=listed)
    problem = problem.without_empty_lines()
    return problem if name == listed else problem.transposed()


def _check_layout(layout: object) -> None:
    if layout is not None and not (isinstance(layout, str) and layout in LAYOUTS):
        raise InputError(f'The layout must be "dense" or "triplets", not {layout!r:.80}.')


def _refuse_parameters(name: str, parameters: Mapping[str, float]) -> None:
    if parameters:
        raise InputError(f"{name} has no parameter {next(iter(parameters))!r}.")


def _path(source: Source) -> Path:
    if not isinstance(source, str | os.PathLike) or not str(source) or "\0" in str(source):
        raise InputError(f"A matrix is given by its name or its path, not as {source!r:.80}.")
    return Path(os.path.expanduser(source))  # noqa: PTH111, as it never raises


@contextmanager
def _opened(path: Path) -> Iterator[Stream]:
    """The file, with its name before any complaint about it."""
    try:
        with path.open("rb") as stream:
            yield stream
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except InputError as error:
        error.args = (f"{path.name}: {error}",)
        raise


def _uploaded(data: bytes | str) -> Stream:
    if isinstance(data, str):
        data = data.encode(errors="replace")
    if len(data) > UPLOAD_BYTES:
        raise InputError(f"The file is past the limit of {UPLOAD_BYTES // 10**6} MB for an upload.")
    return io.BytesIO(data)
