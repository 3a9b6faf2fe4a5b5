"""python -m benchmarks.data: download the real matrices that the tests and benchmarks use.

They come from the SuiteSparse Matrix Collection (Davis and Hu, ACM TOMS 38(1), 2011, CC BY 4.0),
and are looked for in the folders of KACZLAB_DATA, in the download cache, and in ../shared.
"""

import sys
from pathlib import Path

from kaczlab import cli
from kaczlab.problems import collection

SHARED = Path(__file__).resolve().parents[2] / "shared"
FETCH = "python -m benchmarks.data"

# The six reference problems: three of the paper's matrices, and their transposes.
REFERENCE = ("illc1850", "illc1850T", "Maragal_3", "Maragal_3T", "Maragal_4", "Maragal_4T")

_GROUPS = {
    "HB": ("ash219", "illc1033", "illc1850", "well1850", "west0479", "young1c"),
    "JGD_BIBD": ("bibd_16_8",),
    "JGD_Relat": ("relat4",),
    "JGD_Taha": ("abtaha2",),
    "LPnetlib": ("lp_afiro", "lp_e226"),
    "Luong": ("photogrammetry",),
    "Meszaros": ("crew1", "df2177"),
    "NYPA": ("Maragal_1", "Maragal_3", "Maragal_4", "Maragal_6"),
    "Pajek": ("WorldCities",),
    "Pereyra": ("landmark",),
    "vanHeukelum": ("cage5",),
}
_PROGRAMS = ("D2Q06C", "DFL001", "FIT2P", "GREENBEA", "PILOT87", "QAP12", "STOCFOR3")

# Each maps a short name to the collection's GROUP/NAME. The tests need only the first.
REAL = {name: f"{group}/{name}" for group, names in _GROUPS.items() for name in names}
HARD = {name: f"LPnetlib/lp_{name.lower()}" for name in _PROGRAMS} | {
    "Franz6": "JGD_Franz/Franz6",
    "bayer10": "Grund/bayer10",
    "gemat1": "HB/gemat1",
    "nnc1374": "HB/nnc1374",
    "rajat01": "Rajat/rajat01",
}


class MissingDataError(Exception):
    """A file is in none of the folders."""


def matrix_file(name: str) -> Path:
    """The file of a matrix in REAL or HARD. Nothing is downloaded."""
    full = (REAL | HARD)[name]
    if collection.at_hand(full):
        return collection.fetch(full)
    return _in_shared("hard" if name in HARD else "matrices", name)


def index_file() -> Path:
    """The collection's list of its matrices."""
    if collection.index_at_hand():
        return collection.fetch_index()
    return _in_shared("matrices", "ssstats")


def _in_shared(folder: str, name: str) -> Path:
    for path in (SHARED / folder).glob(f"{name}[._]*"):
        return path
    raise MissingDataError(f"{name} is not on this computer: run `{FETCH}`, or set KACZLAB_DATA.")


def fetch() -> int:
    return cli.main(["fetch", "--index", *(REAL | HARD).values()])


if __name__ == "__main__":
    sys.exit(fetch())
