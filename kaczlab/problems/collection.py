"""The SuiteSparse Matrix Collection: in the KACZLAB_DATA folders, in the cache, or downloaded."""

import os
import re
from contextlib import suppress
from functools import lru_cache
from math import inf
from pathlib import Path

from platformdirs import user_cache_path

from kaczlab.errors import InputError
from kaczlab.problems.download import Progress, Stopped, download
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.problems.index import Record, read_index
from kaczlab.problems.limits import DEFAULT_LIMITS, Limits
from kaczlab.problems.readers.files import read_problem

_LIVE_URL = "https://sparse.tamu.edu"
_INDEX = "ssstats.csv"
_NAME = re.compile(r"\w[\w-]{0,59}/\w[\w-]{0,79}", re.ASCII)
_SETTINGS = ("KACZLAB_DATA", "KACZLAB_CACHE")
_SUFFIXES = (".mat", ".tar.gz", ".mtx", ".mtx.gz", ".rb")

Range = tuple[float, float]


def is_name(name: str) -> bool:
    """Whether this has the form GROUP/NAME. With no dot in it, it cannot leave a folder."""
    return bool(_NAME.fullmatch(name))


def cache_folder() -> Path:
    chosen = os.environ.get("KACZLAB_CACHE")
    return Path(chosen).expanduser() if chosen else user_cache_path("kaczlab", appauthor=False)


def at_hand(name: str) -> bool:
    """Whether the gallery's, the paper's or the collection's matrix loads with no download."""
    if name.removesuffix("T") in GALLERY:
        return True
    full = _full_name(name)
    return is_name(full) and _on_disk(full) is not None


def paper_matrices_at_hand() -> frozenset[str]:
    """Quick enough for every frame of a page: files are looked for only after a folder changed."""
    return _paper_matrices_at_hand(tuple(map(_changed_at, _watched(*map(os.getenv, _SETTINGS)))))


def fetch(
    name: str,
    progress: Progress | None = None,
    stopped: Stopped | None = None,
    limits: Limits = DEFAULT_LIMITS,
) -> Path:
    """The file of one of the paper's matrices or of GROUP/NAME, downloaded if it is not at hand."""
    full = _full_name(name)
    if name.removesuffix("T") in GALLERY:
        raise InputError(f"{name} is generated, and needs no download.")
    if not is_name(full):
        raise InputError(f"{name[:80]!r} is neither a matrix of the paper nor a GROUP/NAME.")
    if found := _on_disk(full):
        return found
    for record in _namesakes(full.partition("/")[2]):
        if record.name == full:
            limits.check_matrix(record.rows, record.cols, record.nonzeros)

    def check(path: Path) -> None:
        with path.open("rb") as stream:
            read_problem(stream, full, None, limits)

    target = cache_folder() / f"{full}.mat"
    download(f"{_base_url()}/mat/{full}.mat", target, check, limits, progress, stopped)
    return target


def called(name: str) -> str | Path | None:
    """What a NAME without its group stands for: the index's GROUP/NAME, or a file at hand."""
    names = [record.name for record in _namesakes(name)]
    if len(names) > 1:
        raise InputError(f"The collection has several matrices called {name}: {', '.join(names)}.")
    return names[0] if names else _first_file([name + suffix for suffix in _SUFFIXES])


def index_at_hand() -> bool:
    return _index_on_disk() is not None


def fetch_index(
    progress: Progress | None = None, stopped: Stopped | None = None, *, refresh: bool = False
) -> Path:
    """The index's file, which `search` needs; `refresh` downloads it even if it is at hand."""
    if not refresh and (found := _index_on_disk()):
        return found
    url, target = f"{_base_url()}/files/{_INDEX}", cache_folder() / _INDEX
    download(url, target, read_index, Limits(bytes=50_000_000), progress, stopped)
    return target


def search(
    words: str = "",
    *,
    kind: str = "",
    rows: Range = (0, inf),
    cols: Range = (0, inf),
    nonzeros: Range = (0, inf),
) -> list[Record]:
    """The index's matrices with all the words in their name or kind, the smallest first.

    This never downloads: without the index it finds nothing.
    """
    wanted = words.lower().split()
    found = [
        record
        for record in _records()
        if all(word in f"{record.name} {record.kind}".lower() for word in wanted)
        and kind in ("", record.kind)
        and rows[0] <= record.rows <= rows[1]
        and cols[0] <= record.cols <= cols[1]
        and nonzeros[0] <= record.nonzeros <= nonzeros[1]
    ]
    return sorted(found, key=lambda record: (record.nonzeros, record.name))


def kinds() -> list[str]:
    return sorted({record.kind for record in _records()}, key=str.lower)


def _base_url() -> str:
    return (os.environ.get("KACZLAB_COLLECTION_URL") or _LIVE_URL).rstrip("/")


def _full_name(name: str) -> str:
    return PAPER_MATRICES.get(name.removesuffix("T"), name)


def _folders() -> list[Path]:
    listed = filter(None, os.environ.get("KACZLAB_DATA", "").split(os.pathsep))
    return [*(Path(folder).expanduser() for folder in listed), cache_folder()]


@lru_cache(maxsize=1)
def _paper_matrices_at_hand(_versions: object) -> frozenset[str]:
    return frozenset(filter(at_hand, PAPER_MATRICES))


@lru_cache(maxsize=1)
def _watched(*_settings: str | None) -> list[Path]:
    groups = {"", *(name.partition("/")[0] for name in PAPER_MATRICES.values())}
    return [folder / group for folder in _folders() for group in sorted(groups)]


def _changed_at(folder: Path) -> tuple[Path, int | None]:
    try:
        return folder, folder.stat().st_mtime_ns
    except OSError:
        return folder, None


def _first_file(names: list[str]) -> Path | None:
    paths = (folder / name for folder in _folders() for name in names)
    return next(filter(os.path.isfile, paths), None)


def _on_disk(full: str) -> Path | None:
    """GROUP/NAME.mat; or NAME.mat, unless the index has that name in another group."""
    name = full.partition("/")[2]
    found = _first_file([stem + suffix for stem in (full, name) for suffix in _SUFFIXES])
    if found and any(record.name != full for record in _namesakes(name)):
        return _first_file([full + suffix for suffix in _SUFFIXES])
    return found


def _namesakes(name: str) -> list[Record]:
    return [record for record in _records() if record.name.endswith(f"/{name}")]


def _records() -> tuple[Record, ...]:
    path = _index_on_disk()
    return read_index(path) if path else ()


def _index_on_disk() -> Path | None:
    """The cache comes first here, since a refreshed index lands there."""
    for folder in reversed(_folders()):
        with suppress(OSError, InputError):
            read_index(folder / _INDEX)
            return folder / _INDEX
    return None
