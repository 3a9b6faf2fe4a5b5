"""The Python lines that repeat a comparison, through the public interface alone."""

from dataclasses import asdict

from kaczlab.problems.gallery import GALLERY
from kaczlab.solvers.options import Options
from kaczlab.studies.runners import LEAST_SQUARES
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files

_REPORT = "result.method, result.status, result.outer, result.inner"
_OF_LEAST_SQUARES = ("rtol", "maxiter", "time_limit", "memory")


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
    methods = [name for name in settings.methods if name != LEAST_SQUARES]
    chosen = [name for name in options if name in ("eta", "seed") or options[name] != usual[name]]
    lines = [
        f"options = dict({_keywords(options, chosen)})",
        f"methods = {methods!r}",
        "results = [kaczlab.solve(A, b, method, **options) for method in methods]",
    ]
    if LEAST_SQUARES in settings.methods:
        keywords = _keywords(options, list(_OF_LEAST_SQUARES))
        lines.append(f"results.append(kaczlab.lstsq(A, b, {keywords}))")
    return [*lines, "for result in results:", f"    print({_REPORT})"]


def _keywords(options: dict[str, float], names: list[str]) -> str:
    spelled = {name: f"{options[name]:_}" for name in names}
    return ", ".join(f"{name}={value}" for name, value in spelled.items())
