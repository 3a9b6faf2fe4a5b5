"""A system Ax = b ready to be solved, and what is measured on an x off the clock."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from scipy.linalg import norm
from scipy.sparse import csr_array

from kaczlab.common.arrays import Array
from kaczlab.errors import InputError
from kaczlab.problems.gallery import GALLERY
from kaczlab.problems.loading import load_named
from kaczlab.problems.problem import Labels, Layout, Problem, RightHandSide
from kaczlab.problems.rhs import right_hand_side
from kaczlab.solvers.core.inputs import precision_of
from kaczlab.solvers.options import Options
from kaczlab.studies.settings import STOPS, Settings

REFERENCE_LIMIT = 5_000_000  # the largest m·n for which A⁺b is computed, by a dense SVD
HEAD = 8  # entries that a summary keeps of b and of A⁺b
RAYS = 24  # rows that a summary keeps, where x is a picture
TYPED, TYPED_B = "typed matrix", "the typed text"  # in place of the names of files
NO_REFERENCE = f"The error needs A⁺b, which is computed up to m × n = {REFERENCE_LIMIT:,}."
NO_NOISE = "The discrepancy principle needs a noise level, and no noise was added to b."


@dataclass(frozen=True, eq=False)
class Ray:
    """A row of A where x is a picture: the `pixels` that it crosses, and its length in each."""

    row: int
    pixels: Array
    lengths: Array


@dataclass(frozen=True, eq=False)
class Summary:
    """What there is to say about a system without holding on to it.

    `floor` is the least relative residual that any x has, where A⁺b is known. `b_head` and
    `reference_head` are the first entries of b and of A⁺b. If x is a picture, `rays` has some
    rows of A.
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
    noise_level: float = 0.0
    rays: tuple[Ray, ...] = ()
    reference_name: str = "A⁺b"


@dataclass(frozen=True, eq=False)
class StudiedSystem:
    """`origin` says in words where b came from. `reference` is A⁺b, once `with_reference` ran.

    `noise` is the ε that was asked for, and `noise_level` is the ‖noise‖ / ‖b‖ that it gave.
    """

    problem: Problem
    b: Array
    origin: str
    noise: float = 0.0
    reference: Array | None = None
    noise_level: float = 0.0
    reference_name: str = "A⁺b"

    @classmethod
    def of(
        cls, problem: Problem, origin: str, *, seed: int, noise: float, stored: bool
    ) -> "StudiedSystem":
        """With the b of `right_hand_side`."""
        b = right_hand_side(problem, seed=seed, noise=noise, stored=stored)
        exact = right_hand_side(problem, seed=seed, stored=stored) if noise else b
        return cls(problem, b, origin, noise, noise_level=_relative(b - exact, b))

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

    def with_reference(self) -> "StudiedSystem":
        """The system with A⁺b, if it is small enough. This can take a few seconds."""
        if not self.has_room_for_reference:
            return self
        rcond = precision_of(self.A) * max(self.A.shape)
        # NumPy's lstsq, unlike SciPy's, lets other threads run meanwhile.
        with np.errstate(over="ignore"):  # of the squared residual, which is not used
            return replace(self, reference=np.linalg.lstsq(self.A.toarray(), self.b, rcond)[0])

    def obstacle_to(self, stop: str) -> str:
        """Why a solve of this system cannot end by this test; empty if it can."""
        if stop == "error" and not self.has_room_for_reference:
            return NO_REFERENCE
        return NO_NOISE if stop == "discrepancy" and not self.noise_level else ""

    def stopping(self, stop: str, options: Options) -> tuple[Options, Array | None]:
        """The options and the `x_true` with which a solve ends by this test, one of STOPS."""
        if stop not in STOPS:
            raise InputError(f"stop must be one of {', '.join(STOPS)}, not {stop!r}.")
        if obstacle := self.obstacle_to(stop):
            raise InputError(obstacle)
        if stop == "error":
            return options, (self.with_reference() if self.reference is None else self).reference
        noisy = stop == "discrepancy"
        return replace(options, noise_level=self.noise_level) if noisy else options, None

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
            noise_level=self.noise_level,
            reference_name=self.reference_name,
            notes=((entry.notice,) if entry else ()) + self.problem.notes,
            floor=None if self.reference is None else self.measure(self.reference)[0],
            image=self.problem.image,
            rays=() if self.problem.image is None else _rays(self.A),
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
    b_labels: Labels = ()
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
) -> StudiedSystem:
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
    return StudiedSystem.of(
        problem, origin, seed=settings.seed, noise=settings.noise, stored=stored
    )


def _with_uploaded_b(problem: Problem, files: Files) -> tuple[Problem, str]:
    if files.b is None:
        raise InputError("This run needs a file with its right-hand side b.")
    given = RightHandSide(files.b, files.b_notes, files.b_labels)
    return problem.with_rhs(given, files.b_name), f"b from {files.b_name}"


def _rays(A: csr_array) -> tuple[Ray, ...]:
    """Evenly spaced among the longer half of the rows: the short ones only cut a corner."""
    lengths = np.diff(A.indptr)
    long = np.flatnonzero(lengths >= np.median(lengths))
    rows = np.unique(long[((np.arange(RAYS) + 0.5) / RAYS * len(long)).astype(int)])
    entries = (slice(A.indptr[row], A.indptr[row + 1]) for row in rows)
    return tuple(
        Ray(int(row), A.indices[part].copy(), np.abs(A.data[part]))
        for row, part in zip(rows, entries, strict=True)
    )


def _norm(vector: Array) -> float:
    return float(norm(vector, check_finite=False))


def _relative(vector: Array, whole: Array) -> float:
    return _norm(vector) / (_norm(whole) or 1.0)
