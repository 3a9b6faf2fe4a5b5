"""One frozen value for a comparison. It gives the URL and, being hashable, is the cache key."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, Self

from kaczlab.errors import InputError
from kaczlab.problems.collection import is_name
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.solvers.methods import Group
from kaczlab.solvers.options import Options
from kaczlab.studies import keys
from kaczlab.studies.keys import Keyed, Query, flag, key, number, one_of, optional, some_of, whole
from kaczlab.studies.methods import LABELS, in_group

TIME_LIMIT = 60.0  # CPU seconds for one solve from the page
MEMORY_LIMIT = 500_000_000  # bytes for the bases and the rows of AAᵀ of one comparison

UPLOAD = "upload:"  # matrix=upload:NAME stands for a file that only its visitor holds
PARAMETER = "matrix."  # matrix.rows=500 sets a parameter of a gallery matrix

_LISTED = {*GALLERY, *PAPER_MATRICES}


def matrix_name(written: str) -> str:
    """Names only: a visitor cannot point the server at a path or an address."""
    listed = written in _LISTED or written.removesuffix("T") in _LISTED
    uploaded = written.startswith(UPLOAD) and len(written) <= 300
    if not (listed or uploaded or is_name(written)):
        raise ValueError("a matrix of the gallery or the paper, or the collection's GROUP/NAME")
    return written


@dataclass(frozen=True)
class Settings(Keyed):
    """The problem, the methods and their options. None for ω or ℓmax means that it is tuned.

    `matrix="illc1850T"` is taken as `matrix="illc1850", transpose=True`. `parameters` holds
    (key, value) pairs for a gallery matrix; those at their defaults are dropped.
    """

    matrix: str = key("tomography", matrix_name)
    parameters: tuple[tuple[str, float], ...] = ()
    transpose: bool = key(False, flag)
    rhs: str = key("generated", one_of("generated", "stored", "upload"))
    noise: float = key(0.0, number(0, 1))
    seed: int = key(0, whole(0, 2**32 - 1))
    methods: tuple[str, ...] = key(in_group(Group.PAPER), some_of(*LABELS))
    eta: float = key(Options.eta, number(0, 1, strict=True))
    omega: float | None = key(None, optional(number(0, 2, strict=True)))
    max_inner: int | None = key(None, optional(whole(1, 100_000_000)))
    beta: int = key(Options.sample, whole(1, 100_000))
    rtol: float = key(Options.rtol, number(1e-16, 0.1))
    maxiter: int = key(Options.maxiter, whole(1, 20_000))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.matrix not in _LISTED and self.matrix.removesuffix("T") in _LISTED:
            object.__setattr__(self, "matrix", self.matrix.removesuffix("T"))
            object.__setattr__(self, "transpose", True)
        object.__setattr__(self, "parameters", self._checked_parameters())

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, list[str]]:
        settings, notices = super().from_query(query)
        for name, written in query.items():
            if name.startswith(PARAMETER):
                try:
                    settings = settings.with_parameter(name.removeprefix(PARAMETER), written)
                except InputError as error:
                    notices.append(keys.defaulted(error))
        return settings, notices

    def to_query(self) -> dict[str, str]:
        query = super().to_query()
        query.pop("matrix", None)
        suffix = "T" if self.matrix in _LISTED and query.pop("transpose", "") else ""
        parameters = {PARAMETER + name: keys.spell(value) for name, value in self.parameters}
        return {"matrix": self.matrix + suffix, **parameters, **query}

    @classmethod
    def owns(cls, name: str) -> bool:
        return name.startswith(PARAMETER) or super().owns(name)

    def changed(self, **changes: Any) -> Self:
        """A copy with changes. What belonged to the old matrix does not carry over to a new one."""
        if changes.get("matrix", self.matrix) != self.matrix:
            changes = {"parameters": (), "transpose": False, "rhs": "generated", **changes}
        return replace(self, **changes)

    def with_parameter(self, name: str, value: float | str) -> Self:
        return self.changed(parameters=(*self.parameters, (name, value)))

    @property
    def uploaded(self) -> str | None:
        """The name of the visitor's file, if the matrix comes from one."""
        return self.matrix.removeprefix(UPLOAD) if self.matrix.startswith(UPLOAD) else None

    @property
    def needs_files(self) -> bool:
        return self.uploaded is not None or self.rhs == "upload"

    @property
    def matrix_key(self) -> Hashable:
        """Equal for settings that share A."""
        return self.matrix, self.parameters, self.transpose

    @property
    def system_key(self) -> Hashable:
        """Equal for settings that share A and b."""
        return self.matrix_key, self.rhs, self.noise, self.seed

    def options(self) -> Options:
        """The solver's options, under the page's limits."""
        return Options(
            eta=self.eta,
            omega=self.omega,
            max_inner=self.max_inner,
            rtol=self.rtol,
            maxiter=self.maxiter,
            seed=self.seed,
            sample=self.beta,
            time_limit=TIME_LIMIT,
            memory=MEMORY_LIMIT,
        )

    def _checked_parameters(self) -> tuple[tuple[str, float], ...]:
        entry = GALLERY.get(self.matrix)
        known = {parameter.key: parameter for parameter in entry.parameters} if entry else {}
        checked = {}
        for name, value in dict(self.parameters).items():
            if name not in known:
                raise InputError(f"{self.matrix} has no parameter “{name[:60]}”.")
            low, high = known[name].low, known[name].high
            parse = whole(int(low), int(high)) if known[name].integer else number(low, high)
            checked[name] = keys.read(PARAMETER + name, keys.spell(value), parse)
        return tuple(sorted(pair for pair in checked.items() if pair[1] != known[pair[0]].default))
