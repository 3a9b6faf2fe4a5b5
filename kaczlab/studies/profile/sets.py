"""The sets of matrices that have a name."""

import os
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES


def _both_ways(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(name + suffix for name in names for suffix in ("", "T"))


_RANDL = [name for name in GALLERY if name.startswith("RANDL")]
GENERATED = _both_ways(name for name in GALLERY if name not in _RANDL)
# Links name the sets, so a matrix that joins the gallery does not join them.
SETS = {
    "small": (  # the paper's five methods take a few seconds on these
        *("random", "graph", "graphT", "convection-diffusion"),
        *("nearly-parallelT", "badly-scaled", "blocks", "blocksT"),
    ),
    "gallery": _both_ways(
        [
            "random",
            "tomography",
            "graph",
            "convection-diffusion",
            "nearly-parallel",
            "badly-scaled",
            "blocks",
        ]
    ),
    "paper": _both_ways(PAPER_MATRICES),
    "randl": _both_ways(_RANDL),
}


def expanded(names: Iterable[str]) -> list[str]:
    """Each set replaced by its matrices, and each matrix once."""
    return list(dict.fromkeys(one for name in names for one in SETS.get(name, [name])))


def named_sources(written: Iterable[str]) -> dict[str, str]:
    """For names of sets, matrices and files: each matrix's name in a table, and its source.

    A file that has the name of a set is that file. A file is shown without its folder, unless
    another matrix would then have the same name.
    """
    is_file = os.path.isfile  # unlike Path.is_file, it never raises
    sources = expanded(
        f".{os.sep}{one}" if one in SETS and is_file(one) else one for one in written
    )
    names = {source: Path(source).name if is_file(source) else source for source in sources}
    uses = Counter(names.values())
    return {name if uses[name] == 1 else source: source for source, name in names.items()}


def abridged(names: Iterable[str]) -> list[str]:
    """The reverse of `expanded`: a set's name in place of its matrices, if all are there."""
    left, sets = list(dict.fromkeys(names)), []
    for name, members in sorted(SETS.items(), key=lambda item: -len(item[1])):
        if set(members) <= set(left):
            sets.append(name)
            left = [one for one in left if one not in members]
    return sets + left
