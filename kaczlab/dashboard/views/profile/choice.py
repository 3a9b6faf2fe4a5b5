"""The choice of matrices, in the sidebar."""

from collections.abc import Collection, Sequence
from functools import lru_cache

from kaczlab.dashboard.ui.controls import button, checkbox, field, fold, switch
from kaczlab.dashboard.ui.html import Child, Html, h, join
from kaczlab.dashboard.views.profile.keys import ProfileKeys
from kaczlab.problems import collection
from kaczlab.problems.gallery import PAPER_MATRICES
from kaczlab.studies.keys import spell
from kaczlab.studies.profile.sets import GENERATED, SETS, expanded

SET_NAMES = {"small": "Small", "gallery": "Gallery", "paper": "Paper", "randl": "RANDL"}
GROUPS = {
    "Generated": GENERATED,
    "The paper’s": SETS["paper"],
    "Of the paper’s RANDL kind": SETS["randl"],
}
SHOWN = 8  # matrices that a search lists


def matrix_choice(keys: ProfileKeys, own: str, words: str) -> Html:
    """`own` names the visitor's matrix, if there is one. `words` is a search of the collection."""
    chosen = expanded(keys.matrices)
    added = [name for name in chosen if collection.is_name(name)]
    absent = frozenset(name for name in PAPER_MATRICES if not collection.at_hand(name))
    hint = "Each is downloaded once. Words search the index, if it is on this computer."
    search = field("Name or words", "profile.words", words, hint, data_live=True)
    return h(
        "div.profile-choice",
        h("h3", "Matrices"),
        switch("A set of matrices", "matrices", spell(keys.matrices), SET_NAMES),
        own and checkbox(f"With {own}", "with_own", keys.with_own),
        fold("Choose one by one", _groups(frozenset(chosen), absent)),
        fold("Add from the collection", search, _found(words, added), is_open=bool(added)),
    )


@lru_cache(maxsize=32)
def _groups(chosen: frozenset[str], absent: frozenset[str]) -> Html:
    return join(_group(title, names, chosen, absent) for title, names in GROUPS.items())


def _group(
    title: str, names: Sequence[str], chosen: Collection[str], absent: Collection[str]
) -> Html:
    """`names` has each matrix and then its transpose."""
    rows = (
        h(
            "div.both",
            _box(name, name, chosen),
            name in absent and h("span.muted.small", "to download"),
            _box(("T", h("span.unseen", f", the transpose of {name}")), transposed, chosen),
        )
        for name, transposed in zip(names[::2], names[1::2], strict=True)
    )
    return h("fieldset", h("legend", title, " (T: transposed)"), rows)


def _found(words: str, added: Sequence[str]) -> Child:
    records = collection.search(words) if words else []
    sizes = {one.name: f"{one.rows:,} × {one.cols:,}" for one in records[:SHOWN]}
    typed = [words] if collection.is_name(words) and not records else []
    rows = [
        h("div.both", _box(name, name, added), h("span.muted.small", sizes.get(name)))
        for name in dict.fromkeys([*sizes, *typed, *added])
    ]
    if not collection.index_at_hand():
        get = button("Download the index", "profile.index", icon="download")
        return rows, h("p.small.muted", "With no index, type a whole GROUP/NAME."), get
    if len(records) > SHOWN:
        return h("p.small.muted", f"The {SHOWN} smallest of {len(records):,}:"), rows
    return words and not (records or typed) and h("p.small.muted", "No matrix fits."), rows


def _box(label: Child, name: str, chosen: Collection[str]) -> Html:
    return checkbox(label, "profile.choose", name in chosen, on=f"+{name}", off=f"-{name}")
