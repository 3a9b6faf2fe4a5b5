"""The Python lines that repeat a comparison, through the public interface alone."""

from dataclasses import asdict

from kaczlab.problems.gallery import GALLERY
from kaczlab.solvers.options import Options
from kaczlab.studies.runners import LEAST_SQUARES
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files

_REPORT = "result.method, result.status, result.outer, result.inner"


def python_lines(settings: Settings, files: Files | None = None) -> str:
    """They leave `A`, `b` and the list `results` behind, and read uploads by their names."""
    b_file = files.b_name if files else ""
    head = ["import numpy as np", "import kaczlab"]
    parts = head, _matrix(settings, b_file) + _right_hand_side(settings, b_file), _solves(settings)
    return "\n\n".join("\n".join(lines) for lines in parts) + "\n"


def _matrix(settings: Settings, b_file: str) -> list[str]:
    arguments = [repr(settings.uploaded or settings.matrix)]
    arguments += [f"{key}={value!r}" for key, value in settings.parameters]
    if settings.rhs == "upload" and not settings.transpose:
        arguments.append(f"rhs={b_file!r}")
    return [
        f"problem = kaczlab.load({', '.join(arguments)})",
        "A = problem.A" + ".T.tocsr()" * settings.transpose,
    ]


def _right_hand_side(settings: Settings, b_file: str) -> list[str]:
    entry = GALLERY.get(settings.matrix)
    if settings.rhs == "upload" and settings.transpose:  # `load` would hold b against A, not Aᵀ
        b = f"kaczlab.load({b_file!r}).A.toarray().ravel()"
    elif settings.rhs != "generated":
        b = "problem.b"
    elif entry and entry.image and not settings.transpose:
        b = "A @ problem.image.ravel()"
    else:
        b = "A @ for_x.standard_normal(A.shape[1])"
    lines = [f"b = {b}"]
    if settings.noise:
        lines.append(f"b = b * (1 + {settings.noise!r} * for_noise.uniform(-1, 1, b.size))")
    if settings.noise or b.startswith("A @ for_x"):
        lines.insert(0, f"for_x, for_noise = np.random.default_rng({settings.seed}).spawn(2)")
    return lines


def _solves(settings: Settings) -> list[str]:
    options, usual = asdict(settings.options()), asdict(Options())
    limits = {name: options.pop(name) for name in ("time_limit", "memory")}
    chosen = {k: v for k, v in options.items() if k in ("eta", "seed") or v != usual[k]}
    lines = [
        f"limits = dict({_keywords(limits)})  # the dashboard's",
        f"options = dict({_keywords(chosen)}, **limits)",
        f"methods = {[name for name in settings.methods if name != LEAST_SQUARES]!r}",
        "results = [kaczlab.solve(A, b, name, **options) for name in methods]",
    ]
    if LEAST_SQUARES in settings.methods:
        ends = _keywords({"rtol": settings.rtol, "maxiter": settings.maxiter})
        lines.append(f"results.append(kaczlab.lstsq(A, b, {ends}, **limits))")
    return [*lines, "for result in results:", f"    print({_REPORT})"]


def _keywords(values: dict[str, float]) -> str:
    return ", ".join(f"{name}={value:_}" for name, value in values.items())
