"""A system Ax = b ready to be solved, and what is measured on an x off the clock."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.linalg import norm
from scipy.sparse import csr_array

from kaczlab.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.gallery import GALLERY
from kaczlab.problems.loading import load_named
from kaczlab.problems.problem import Layout, Problem
from kaczlab.problems.rhs import right_hand_side
from kaczlab.studies.settings import Settings

REFERENCE_LIMIT = 5_000_000  # the largest m·n for which A⁺b is computed, by a dense SVD
HEAD = 8  # entries that a summary keeps of b and of A⁺b
TYPED, TYPED_B = "typed matrix", "the typed text"  # in place of the names of files


@dataclass(frozen=True, eq=False)
class Summary:
    """What there is to say about a system without holding on to it.

    `floor` is the least relative residual that any x has, where A⁺b is known. `b_head` and
    `reference_head` are the first entries of b and of A⁺b.
    """

    name: str
    shape: tuple[int, int]
    nonzeros: int
    is_complex: bool
    origin: str
    noise: float
    notes: tuple[str, ...]
    floor: float | None
    image: Array | None
    b_head: Array
    reference_head: Array | None


@dataclass(frozen=True, eq=False)
class System:
    """`origin` says in words where b came from. `reference` is A⁺b, once `with_reference` ran."""

    problem: Problem
    b: Array
    origin: str
    noise: float = 0.0
    reference: Array | None = None

    @property
    def A(self) -> csr_array:
        return self.problem.A

    @property
    def is_complex(self) -> bool:
        return bool(np.iscomplexobj(self.A) or np.iscomplexobj(self.b))

    @property
    def has_room_for_reference(self) -> bool:
        m, n = self.A.shape
        return m * n <= REFERENCE_LIMIT

    def with_reference(self) -> "System":
        """The system with A⁺b, if it is small enough. This can take a few seconds."""
        if not self.has_room_for_reference:
            return self
        # NumPy's lstsq, unlike SciPy's, lets other threads run meanwhile.
        with np.errstate(over="ignore"):  # of the squared residual, which is not used
            return replace(self, reference=np.linalg.lstsq(self.A.toarray(), self.b)[0])

    def measure(self, x: Array) -> tuple[float, float, float]:
        """‖r‖ / ‖b‖, ‖x − A⁺b‖ / ‖A⁺b‖ (NaN without a reference) and ‖Aᵀr‖ / ‖Aᵀb‖."""
        scale = _norm(self.b) or 1.0  # keeps Aᵀb finite when A and b are both huge
        with np.errstate(all="ignore"):
            r, b = (self.b - self.A @ x) / scale, self.b / scale
            normal = _relative(r.conj() @ self.A, b.conj() @ self.A)
            if self.reference is None:
                return _norm(r), np.nan, normal
            return _norm(r), _relative(x - self.reference, self.reference), normal

    def picture(self, x: Array) -> Array | None:
        """x in the shape of the problem's picture, if there is one."""
        image = self.problem.image
        if image is None:
            return None
        return np.clip(x.real, -1e4, 1e4).reshape(image.shape).astype(np.float16)

    def summary(self) -> Summary:
        entry = GALLERY.get(self.problem.name)
        return Summary(
            name=self.problem.name,
            shape=self.A.shape,
            nonzeros=self.A.nnz,
            is_complex=self.is_complex,
            origin=self.origin,
            noise=self.noise,
            notes=((entry.notice,) if entry else ()) + self.problem.notes,
            floor=None if self.reference is None else self.measure(self.reference)[0],
            image=self.problem.image,
            b_head=self.b[:HEAD].copy(),
            reference_head=None if self.reference is None else self.reference[:HEAD].copy(),
        )


@dataclass(frozen=True, eq=False)
class Files:
    """What one visitor has uploaded: a matrix and a right-hand side, with their files' names.

    `part` names the matrix that was chosen in a file of several, and `layout` how it was read.
    """

    name: str = ""
    problem: Problem | None = None
    part: str | None = None
    b: Array | None = None
    b_name: str = ""
    b_notes: tuple[str, ...] = ()
    layout: Layout | None = None
    token: object = field(default_factory=object, init=False)  # names these files in a cache


def problem_of(settings: Settings, files: Files | None = None) -> Problem:
    """The matrix that the settings name."""
    if settings.uploaded is None:
        parameters: dict[str, Any] = dict(settings.parameters)
        problem = load_named(settings.matrix, **parameters)
    elif files and files.problem and files.name == settings.uploaded:
        problem = files.problem
    else:
        raise InputError(f"This run needs the file “{settings.uploaded}”.")
    return problem.transposed() if settings.transpose else problem


def system_of(
    settings: Settings, problem: Problem | None = None, files: Files | None = None
) -> System:
    """The system that the settings describe, on `problem` if that is loaded already."""
    problem = problem or problem_of(settings, files)
    if settings.rhs == "upload":
        problem, origin = _with_uploaded_b(problem, files or Files())
    elif settings.rhs == "stored":
        origin = "b from the matrix’s file"
    elif problem.image is None:
        origin = f"b = A·randn, seed {settings.seed}"
    else:
        origin = "b = A·picture"
    stored = settings.rhs != "generated"
    b = right_hand_side(problem, seed=settings.seed, noise=settings.noise, stored=stored)
    return System(problem, b, origin, settings.noise)


def _with_uploaded_b(problem: Problem, files: Files) -> tuple[Problem, str]:
    if files.b is None:
        raise InputError("This run needs a file with its right-hand side b.")
    if files.b.size != problem.A.shape[0]:
        raise InputError(
            f"The b from {files.b_name} has {files.b.size:,} entries, "
            f"but {problem.name} has {problem.A.shape[0]:,} rows."
        )
    notes = (*problem.notes, *(f"{files.b_name}: {note}" for note in files.b_notes))
    return replace(problem, b=files.b, notes=notes), f"b from {files.b_name}"


def _norm(vector: Array) -> float:
    return float(norm(vector, check_finite=False))


def _relative(vector: Array, whole: Array) -> float:
    return _norm(vector) / (_norm(whole) or 1.0)
