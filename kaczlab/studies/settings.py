"""One frozen value for a comparison. It gives the URL and, being hashable, is the cache key."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, Self

from kaczlab.common.wording import PAGE
from kaczlab.errors import InputError
from kaczlab.problems.collection import is_name
from kaczlab.problems.gallery import GALLERY, PAPER_MATRICES
from kaczlab.solvers.methods import Group
from kaczlab.solvers.options import Options
from kaczlab.studies import keys
from kaczlab.studies.keys import Keyed, Query, flag, key, number, one_of, optional, whole
from kaczlab.studies.methods import LABELS, LOOPS, in_group, in_loop, known_name, loops_of

TIME_LIMIT = 60.0  # CPU seconds for one solve from the page
MEMORY_LIMIT = 500_000_000  # bytes for the bases and the rows of AAᵀ of one comparison
MOST_SEEDS = 25
STOPS = ("residual", "error", "discrepancy")  # the tests that can end a solve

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


def method_names(written: str) -> tuple[str, ...]:
    """A comma-separated set of methods, returned in the order of their table."""
    named = {known_name(name) for name in written.split(",") if name.strip()}
    if None in named:
        raise ValueError(f"a list drawn from {', '.join(LABELS)}")
    return tuple(name for name in LABELS if name in named)


def without_absent_rules(query: Query, name: str) -> tuple[Query, list[str]]:
    """The query without the rules under this key that are not loaded, and a notice on them."""
    listed = [method.strip() for method in query.get(name, "").split(",") if method.strip()]
    if not (absent := [method for method in listed if not known_name(method)]):
        return query, []
    notice = (
        f"The link names “{', '.join(absent)[:60]}”, which is no method or rule on this server, "
        "so it is left out. To load a rule, start the server with --rules FILE."
    )
    others = {other: value for other, value in query.items() if other != name}
    kept = ",".join(method for method in listed if method not in absent)
    return others | ({name: kept} if kept else {}), [notice]


@dataclass(frozen=True)
class Settings(Keyed):
    """The problem, the methods and their options. None for ω or ℓmax means that it is tuned.

    `matrix="illc1850T"` is taken as `matrix="illc1850", transpose=True`. `parameters` holds
    (key, value) pairs for a gallery matrix; those at their defaults are dropped. `seed` fixes b
    and the noise, and a random method runs with `seeds` seeds from that one on.

    `methods` is always the list that runs. A `loop` that is given replaces each method by its twin
    inside GMRES, by its twin alone, or by both. Afterwards `loop` says which of these the list is;
    it is None for a mixture, and for the usual case, inside GMRES.
    """

    matrix: str = key("tomography", matrix_name)
    parameters: tuple[tuple[str, float], ...] = ()
    transpose: bool = key(False, flag)
    rhs: str = key("generated", one_of("generated", "stored", "upload"))
    noise: float = key(0.0, number(0, 1))
    seed: int = key(0, whole(0, 2**32 - 1))
    seeds: int = key(1, whole(1, MOST_SEEDS))
    methods: tuple[str, ...] = key(in_group(Group.PAPER), method_names)
    loop: str | None = key(None, optional(one_of(*LOOPS)))
    eta: float = key(Options.eta, number(0, 1, strict=True))
    omega: float | None = key(None, optional(number(0, 2, strict=True)))
    max_inner: int | None = key(None, optional(whole(1, 100_000_000)))
    beta: int = key(Options.sample, whole(1, 100_000))
    stop: str = key(STOPS[0], one_of(*STOPS))
    rtol: float = key(Options.rtol, number(1e-16, 0.1))
    maxiter: int = key(Options.maxiter, whole(1, 20_000))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.matrix not in _LISTED and self.matrix.removesuffix("T") in _LISTED:
            object.__setattr__(self, "matrix", self.matrix.removesuffix("T"))
            object.__setattr__(self, "transpose", True)
        object.__setattr__(self, "parameters", self._checked_parameters())
        if self.loop:
            listed = keys.spell(in_loop(self.methods, self.loop))
            object.__setattr__(self, "methods", method_names(listed))
        object.__setattr__(self, "loop", None if (loop := self.shown_loop) == "gmres" else loop)

    @classmethod
    def from_query(cls, query: Query) -> tuple[Self, list[str]]:
        query, absent = without_absent_rules(query, "methods")
        settings, notices = super().from_query(query)
        for name, written in query.items():
            if name.startswith(PARAMETER):
                try:
                    settings = settings.with_parameter(name.removeprefix(PARAMETER), written)
                except InputError as error:
                    notices.append(keys.defaulted(error))
        return settings, absent + notices

    def to_query(self) -> dict[str, str]:
        query = super().to_query()
        query.pop("matrix", None)
        if self.loop:
            query["methods"] = keys.spell(self._iterations)
            if self._iterations == Settings.methods:
                del query["methods"]
        suffix = "T" if self.matrix in _LISTED and query.pop("transpose", "") else ""
        parameters = {PARAMETER + name: keys.spell(value) for name, value in self.parameters}
        return {"matrix": self.matrix + suffix, **parameters, **query}

    def spelled(self) -> dict[str, str]:
        entry = GALLERY.get(self.matrix)
        defaults = {one.key: one.default for one in entry.parameters} if entry else {}
        values = defaults | dict(self.parameters)
        listed = {"methods": self._iterations, "loop": self.shown_loop}
        more = listed | {PARAMETER + name: value for name, value in values.items()}
        return super().spelled() | {name: keys.spell(value) for name, value in more.items()}

    @classmethod
    def owns(cls, name: str) -> bool:
        return name.startswith(PARAMETER) or super().owns(name)

    def changed(self, **changes: Any) -> Self:
        """A copy with changes. What belonged to the old matrix does not carry over to a new one."""
        if changes.get("matrix", self.matrix) != self.matrix:
            changes = {"parameters": (), "transpose": False, "rhs": "generated", **changes}
        if "methods" in changes and "loop" not in changes:
            # The new list says how its methods run, unless none of them has a twin.
            new = replace(self, **changes, loop=None)
            return replace(new, loop=self.loop) if len(loops_of(new.methods)) > 1 else new
        return replace(self, **changes)

    def with_parameter(self, name: str, value: float | str) -> Self:
        return self.changed(parameters=(*self.parameters, (name, value)))

    @property
    def shown_loop(self) -> str | None:
        """The one of LOOPS that describes the methods, or None for a mixture."""
        return self.loop or next(iter(loops_of(self.methods)), None)

    @property
    def _iterations(self) -> tuple[str, ...]:
        """With a `loop`, a link names each pair of twins once."""
        return in_loop(self.methods, "gmres") if self.loop else self.methods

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
            wording=PAGE,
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
