"""The Python lines that repeat a comparison, through the public interface alone."""

from collections.abc import Iterable
from math import prod
from typing import Any

from kaczlab.problems.gallery import GALLERY
from kaczlab.problems.problem import Problem
from kaczlab.solvers.core.stops import DISCREPANCY_FACTOR
from kaczlab.solvers.methods import METHODS, Group
from kaczlab.solvers.options import Options
from kaczlab.studies.given import GIVEN
from kaczlab.studies.methods import LEAST_SQUARES, in_group, is_random
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import TYPED, TYPED_B, Files

LITERAL_ENTRIES = 2500  # of a typed matrix; a larger one is read from a file
_STOPS = {
    "residual": "",
    "error": 'options["x_true"] = np.linalg.lstsq(A.toarray(), b)[0]',
    "discrepancy": "noise_level = np.linalg.norm(b - exact) / np.linalg.norm(b)\n"
    f'options["rtol"] = {DISCREPANCY_FACTOR} * noise_level  # the discrepancy principle',
}
_REPORT = "result.method, result.status, result.outer, result.inner"


def python_lines(settings: Settings, files: Files | None = None) -> str:
    """They leave `A`, `b` and the list `results` behind, and read uploads by their names."""
    files, imports = files or Files(), ["import numpy as np"]
    typed = files.problem if settings.uploaded == TYPED else None
    if settings.uploaded == GIVEN:
        system = _given(settings)
    elif typed and prod(typed.A.shape) <= LITERAL_ENTRIES:
        imports.append("import scipy")
        system = _written_out(settings, typed, files)
    else:
        system = _loaded(settings, files)
    parts = [*imports, "import kaczlab"], system + _noise(settings), _solves(settings)
    return "\n\n".join("\n".join(filter(None, lines)) for lines in parts) + "\n"


def changed_options(settings: Settings) -> dict[str, Any]:
    """The keywords of `solve` that differ from their defaults."""
    options, usual = vars(settings.options()), vars(Options())
    return {k: v for k, v in options.items() if v != usual[k] and k != "wording"}


def users_among(methods: Iterable[str]) -> list[str]:
    """The user's own methods that these are, or are the twins of."""
    families = dict.fromkeys(METHODS[name].family for name in methods if name in METHODS)
    return [name for name in families if name in in_group(Group.USER)]


def _given(settings: Settings) -> list[str]:
    return [
        "# A and b are what you gave to explore.",
        "A = A.T" * settings.transpose,
        _drawn(settings) * (settings.rhs == "generated"),
    ]


def _written_out(settings: Settings, typed: Problem, files: Files) -> list[str]:
    A = (typed.A.T if settings.transpose else typed.A).toarray()
    rows = ",\n".join(f"    {row}" for row in A.tolist())
    b = {"stored": typed.b, "upload": files.b}.get(settings.rhs)
    given = _drawn(settings) if b is None else f"b = np.array({b.tolist()})"
    return [f"A = scipy.sparse.csr_array([\n{rows},\n])", given]


def _loaded(settings: Settings, files: Files) -> list[str]:
    arguments = [repr(settings.uploaded or settings.matrix)]
    if settings.uploaded and files.part:
        arguments.append(repr(files.part))
    if settings.uploaded and files.layout:
        arguments.append(f"layout={files.layout!r}")
    arguments += [f"{key}={value!r}" for key, value in settings.parameters]
    entry, b = GALLERY.get(settings.matrix), "b = problem.b"
    if settings.rhs == "generated":
        has_picture = entry and entry.image and not settings.transpose
        b = "b = A @ problem.image.ravel()" if has_picture else _drawn(settings)
    elif settings.rhs == "upload" and settings.transpose:  # `load` would hold b against A, not Aᵀ
        b = f"b = kaczlab.load({files.b_name!r}).A.toarray().ravel()"
    elif settings.rhs == "upload":
        arguments.append(f"rhs={files.b_name!r}")
    pasted = settings.uploaded == TYPED or (settings.rhs == "upload" and files.b_name == TYPED_B)
    return [
        "# First save what you typed, under the names below." * pasted,
        f"problem = kaczlab.load({', '.join(arguments)})",
        "A = problem.A" + ".T.tocsr()" * settings.transpose,
        b,
    ]


def _drawn(settings: Settings) -> str:
    return f"{_generator(settings, 0)}\nb = A @ rng.standard_normal(A.shape[1])"


def _noise(settings: Settings) -> list[str]:
    noisy = f"b = b * (1 + {settings.noise!r} * rng.uniform(-1, 1, b.size))"
    kept = "exact = b" * (settings.stop == "discrepancy")
    return [_generator(settings, 1), kept, noisy] if settings.noise else []


def _generator(settings: Settings, stream: int) -> str:
    return f"rng = np.random.default_rng({settings.seed}).spawn(2)[{stream}]"


def _solves(settings: Settings) -> list[str]:
    changed = changed_options(settings)
    limits = {name: changed.pop(name) for name in ("time_limit", "memory")}
    chosen = {"eta": settings.eta, "seed": settings.seed} | changed
    own = users_among(settings.methods)
    lines = [
        f"# First define or import your {', '.join(own)}." * bool(own),
        f"limits = dict({_keywords(limits)})  # the dashboard's",
        f"options = dict({_keywords(chosen)}, **limits)",
        _STOPS[settings.stop],
        f"methods = {[name for name in settings.methods if name != LEAST_SQUARES]!r}",
    ]
    if settings.seeds > 1 and any(map(is_random, settings.methods)):
        lines.append(f"race = kaczlab.compare(A, b, methods, seeds={settings.seeds}, **options)")
        lines.append("results = [result for runs in race.runs.values() for result in runs]")
    else:
        lines.append("results = [kaczlab.solve(A, b, name, **options) for name in methods]")
    if LEAST_SQUARES in settings.methods:
        ends = _keywords({"rtol": settings.rtol, "maxiter": settings.maxiter})
        lines.append(f"results.append(kaczlab.lstsq(A, b, {ends}, **limits))")
    return [*lines, "for result in results:", f"    print({_REPORT})"]


def _keywords(values: dict[str, float]) -> str:
    return ", ".join(f"{name}={value:_}" for name, value in values.items())
