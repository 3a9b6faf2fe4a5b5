"""The URL keys of the Profile view. The methods and their options are the page's."""

from dataclasses import dataclass

from kaczlab.studies.keys import Keyed, flag, key, one_of
from kaczlab.studies.profile.ratios import COSTS
from kaczlab.studies.profile.sets import SETS, abridged, expanded
from kaczlab.studies.settings import UPLOAD, matrix_name

MOST_MATRICES = 100


def matrix_names(written: str) -> tuple[str, ...]:
    names = expanded(filter(None, map(str.strip, written.split(","))))
    try:
        if len(names) > MOST_MATRICES or any(matrix_name(one).startswith(UPLOAD) for one in names):
            raise ValueError
    except ValueError:
        raise ValueError(
            f"a list of at most {MOST_MATRICES} matrices of the gallery, the paper or the "
            f"collection (GROUP/NAME), or of the sets {', '.join(SETS)}"
        ) from None
    return tuple(abridged(names))


@dataclass(frozen=True)
class ProfileKeys(Keyed):
    """`matrices` has names of matrices and of sets. `with_own` adds the visitor's own matrix."""

    matrices: tuple[str, ...] = key(("small",), matrix_names)
    with_own: bool = key(False, flag)
    cost: str = key("inner", one_of(*COSTS), name="by")
