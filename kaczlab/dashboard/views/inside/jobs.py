"""The job behind the view: it records each method's solve, and does the dense work of a topic."""

from collections.abc import Generator, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from kaczlab.dashboard.work.background import Background, Waits
from kaczlab.dashboard.work.jobs import get_stop, get_system
from kaczlab.dashboard.work.kernels import get_kernels
from kaczlab.dashboard.work.user_code import guarded
from kaczlab.studies.inside import bounds, eigenvalues
from kaczlab.studies.inside.errors import split_error
from kaczlab.studies.inside.recording import WITHOUT_INNER, RecordedSolve, record, runs_alone
from kaczlab.studies.inside.row_space import outside_row_space
from kaczlab.studies.inside.scan import Scan, scan_of
from kaczlab.studies.inside.singular import Decomposition, decompose, why_no_decomposition
from kaczlab.studies.methods import LABELS, Stopped
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files, StudiedSystem, Summary, system_of

T = TypeVar("T")
Work = Generator[Any, None, T]

GRAM = ""  # among the findings by method, those on GMRES with B = Aᴴ

Solve = tuple[str, float]  # a method and its η

_DENSE = Background(at_once=1, cache_bytes=100_000_000)


@dataclass(frozen=True)
class StudyRequest:
    """`methods` are in the order of their panels. `rules` is the revision of users' rules."""

    settings: Settings
    files: Files
    methods: tuple[str, ...]
    topic: str
    rules: Hashable


@dataclass(frozen=True, eq=False)
class InsideStudy:
    """`findings` are the topic's, by method. `absent` says why they lack what needs an SVD.

    Where η is not the usual one, a method that is shown by itself is also run `with_usual_eta`.
    """

    topic: str
    system: StudiedSystem
    summary: Summary
    scan: Scan | None
    recordings: tuple[RecordedSolve, ...]
    findings: Mapping[str, Any] = field(default_factory=dict)
    absent: str = ""
    with_usual_eta: RecordedSolve | None = None


def study_job(
    request: StudyRequest, known: Mapping[Solve, RecordedSolve], stopped: Stopped
) -> Iterator[Any]:
    """Says in words how far it is, and ends with an `InsideStudy`. It reuses what is `known`."""
    settings, topic, methods = request.settings, request.topic, request.methods
    system = yield from get_system(settings, request.files)
    options, x_true = yield from get_stop(settings, request.files)

    def recording(method: str, eta: float) -> Work[RecordedSolve]:
        yield f"Solving with {LABELS[method]}"
        yield from get_kernels([method], is_complex=system.is_complex)
        solve = record(system, method, replace(options, eta=eta), stopped, x_true)
        solve = guarded(method, solve, stopped)
        return known.get((method, eta)) or (yield from _told(solve, LABELS[method]))

    recordings, usual = [], None
    for method in methods:
        recordings.append((yield from recording(method, settings.eta)))
    is_unusual = topic == "step" and len(methods) == 1 and settings.eta != Settings.eta
    if is_unusual and not (methods[0] in WITHOUT_INNER or runs_alone(methods[0]) or stopped()):
        usual = yield from recording(methods[0], Settings.eta)
    absent = "" if topic == "step" else why_no_decomposition(system.A.shape)
    findings = yield from _Finder(request, system, absent).findings(recordings)
    summary, scan = system.summary(), scan_of(settings)
    yield InsideStudy(topic, system, summary, scan, tuple(recordings), findings, absent, usual)


def _told(steps: Work[T], label: str) -> Work[T]:
    while True:
        try:
            step = next(steps)
        except StopIteration as end:
            return end.value
        yield f"Solving with {label}: outer step {step:,}" if isinstance(step, int) else step


class _Finder:
    def __init__(self, request: StudyRequest, system: StudiedSystem, absent: str) -> None:
        self._request, self._system, self._absent = request, system, absent
        self._settings = request.settings

    def findings(self, recordings: list[RecordedSolve]) -> Work[dict[str, Any]]:
        topic = self._request.topic
        svd = None if topic == "step" or self._absent else (yield from self._decomposition())
        if topic == "eigenvalues":
            return (yield from self._spectra(svd, recordings))
        if svd is None:
            return {}
        if topic == "bounds":
            return (yield from self._decays(svd))
        measure = self._split if topic == "error" else outside_row_space
        recorded = [one for one in recordings if one.steps]
        return (
            yield from _DENSE.run(
                "Measuring", lambda _: {one.method: measure(svd, one) for one in recorded}
            )
        )

    def _key(self, *parts: Hashable) -> Hashable:
        own = self._request.files.token if self._settings.needs_files else None
        return self._settings.matrix_key, own, parts

    def _decomposition(self) -> Waits[Decomposition]:
        text = "Computing the singular vectors of A"
        return _DENSE.run(text, lambda _: decompose(self._system.A), self._key("svd"))

    def _split(self, svd: Decomposition, recording: RecordedSolve) -> Any:
        system = self._system
        exact = system_of(self._settings.changed(noise=0), system.problem, self._request.files)
        return split_error(svd, recording, system.b, exact.b)

    def _spectra(self, svd: Decomposition | None, recordings: list[RecordedSolve]) -> Work[Any]:
        found: dict[str, eigenvalues.Spectrum | None] = {}
        if svd:
            options = self._settings.changed(eta=Settings.eta, omega=None, max_inner=None).options()
            key = self._key(self._settings.system_key, options)
            found[GRAM] = yield from _DENSE.run(
                "Solving with no inner iteration",
                lambda _: eigenvalues.without_inner_iteration(self._system, svd, options),
                key,
            )
        for recording in recordings:
            found[recording.method] = yield from self._spectrum(svd, recording)
        return found

    def _spectrum(self, svd: Decomposition | None, recording: RecordedSolve) -> Work[Any]:
        text, omega = "Computing eigenvalues", recording.result.omega
        if not (svd and omega and recording.method in eigenvalues.FIXED_B):
            return (yield from _DENSE.run(text, lambda _: eigenvalues.estimated(recording)))
        of_one = yield from _DENSE.run(
            text, lambda _: eigenvalues.of_one_sweep(self._system, svd, omega), self._key(omega)
        )
        return eigenvalues.exact(of_one, recording.result)

    def _decays(self, svd: Decomposition) -> Work[dict[str, Any]]:
        system, omega, found = self._system, self._settings.omega or 1.0, {}
        for method, bound in bounds.bounds(system.A, svd, omega).items():
            yield f"Running {LABELS[method]}"
            yield from get_kernels([method], is_complex=system.is_complex)
            steps = bounds.decay(system, svd, method, omega, self._settings.seed)
            if decay := (yield from _told(steps, LABELS[method])):
                found[method] = bound, decay
        return found
