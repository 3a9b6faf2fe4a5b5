"""Keeps a tab's study in step with its settings."""

import time
from dataclasses import replace
from functools import partial

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.views.inside.jobs import InsideStudy, Solve, StudyRequest, study_job
from kaczlab.solvers.result import Status
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.studies.inside.keys import InsideKeys
from kaczlab.studies.inside.recording import RecordedSolve
from kaczlab.studies.settings import Settings

PATIENCE = 0.7  # seconds that a job may go on after a change, so that a drag sees some of them end


class Studies:
    """`latest` is the last study that was finished. It stays on screen until the next one is."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self.runner = session.runner()
        self.latest: InsideStudy | None = None
        self._answered: StudyRequest | None = None
        self._request: StudyRequest | None = None
        self._since = 0.0

    def update(self) -> None:
        self._take()
        wanted = self._wanted()
        if self._request and self.runner.running and time.monotonic() < self._since + PATIENCE:
            if wanted != self._request:
                self._session.animate()
            return
        if wanted != self._request:
            self._request, self._since = wanted, time.monotonic()
        job = partial(study_job, wanted, self._known(wanted))
        self._session.run(self.runner, wanted.settings, job, "inside", wanted.methods, wanted.topic)
        self._take()

    def _wanted(self) -> StudyRequest:
        """What only Compare uses is left out, so that it starts no new job."""
        keys = self._session.get(InsideKeys)
        settings = self._session.settings.changed(methods=Settings.methods, seeds=1)
        methods = () if keys.topic == "bounds" else keys.methods
        return StudyRequest(settings, self._session.files, methods, keys.topic, revision())

    def _take(self) -> None:
        report = self.runner.report
        if isinstance(report.value, InsideStudy):
            self.latest, self._answered = report.value, self._request
        elif report.done and (report.error or report.stopped):
            self.latest = None

    def _known(self, wanted: StudyRequest) -> dict[Solve, RecordedSolve]:
        """The last study's recordings, if at most its methods, topic and η were others."""
        before = self._answered
        if not (self.latest and before):
            return {}
        settings = before.settings.changed(eta=wanted.settings.eta)
        if replace(before, settings=settings, methods=wanted.methods, topic=wanted.topic) != wanted:
            return {}
        runs = filter(None, (*self.latest.recordings, self.latest.with_usual_eta))
        return {(r.method, r.eta): r for r in runs if r.result.status is not Status.STOPPED}
