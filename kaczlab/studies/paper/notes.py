"""What a reader has to know beside a table of the paper."""

from kaczlab.problems.gallery import PAPER_MATRICES
from kaczlab.studies.formatting import listing
from kaczlab.studies.paper.experiments import NOISY, SUBSTITUTE, Experiment, Kind, Plan
from kaczlab.studies.paper.findings import is_generated, matrix_of

_TIMES = (
    "The paper’s times are MATLAB’s, on a 1.8 GHz Core i5-8265U: compare them with each other, "
    "not with ours. Both include tuning and AAᵀ."
)
_RANDL = (
    "The RANDL matrices are ours: the paper’s were never published. They have the same size, "
    "density and κ. Their singular values, uniform in [1/κ, 1], are inferred from the paper’s "
    "counts."
)
_NOISE = (
    "The paper shows this experiment only in plots: no method converges, and the least "
    "‖Aᵀr‖ / ‖Aᵀb‖ rises with ε. Our solver stops as “inconsistent” once it has shown that no "
    "x reaches the tolerance.",
    "The error is ‖x − A⁺b‖ / ‖A⁺b‖ for the noisy b. So x is measured against the "
    "least-squares solution of the noisy system, and not against the solution without noise.",
)
_SUBSTITUTED = (
    f"The paper uses {NOISY}, which is missing here, so {SUBSTITUTE} replaces it until "
    f"“kaczlab fetch {NOISY.removesuffix('T')}” has run."
)


def caveats(experiment: Experiment) -> list[str]:
    """Why our column may differ from the paper's."""
    matrices = set(map(matrix_of, experiment.tasks))
    if experiment.kind is Kind.NOISE:
        return [*_NOISE, _SUBSTITUTED] if SUBSTITUTE in matrices else [*_NOISE]
    applies = {_TIMES: experiment.kind is Kind.RESULTS, _RANDL: any(map(is_generated, matrices))}
    return [note for note in applies if applies[note]]


def missing_matrices(plan: Plan, *names: str) -> list[str]:
    """What these experiments lack, each matrix once and with no final T."""
    used = map(matrix_of, plan.tasks(*names))
    return list(dict.fromkeys(name.removesuffix("T") for name in used if name in plan.missing))


def missing_note(plan: Plan, *names: str) -> str:
    """What these experiments lack, and how to get it."""
    if not (lacking := missing_matrices(plan, *names)):
        return ""
    entries = listing([f"{name} ({PAPER_MATRICES[name]})" for name in lacking])
    return (
        f"Missing: {entries}, of the SuiteSparse Matrix Collection. With a network, run "
        f"“kaczlab fetch {' '.join(lacking)}”. Without one, put the .mat files from "
        "sparse.tamu.edu into a folder that KACZLAB_DATA names."
    )
