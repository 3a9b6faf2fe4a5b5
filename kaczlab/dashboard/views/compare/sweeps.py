"""The tuner's sweeps over ω. If ω is set by hand the race has none, and a second job makes them."""

from functools import partial

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.views.compare.jobs import sweep_job
from kaczlab.dashboard.work.jobs import shared_key
from kaczlab.solvers.user_rules.definition import revision
from kaczlab.studies.comparison import Comparison


class Sweeps:
    """`tuned` is a race with the present settings, but in which each method chose its ω."""

    def __init__(self, session: Session) -> None:
        self.tuned: Comparison | None = None
        self._session = session
        self._runner = session.runner()
        self._complete: object = None  # all that `tuned` depends on, once it has every sweep

    def update(self, race: Comparison | None, complete: bool) -> None:
        """A race that tuned ω itself serves on when the slider is moved."""
        settings, files = self._session.settings.changed(omega=None), self._session.files
        subject = settings, files, revision()
        if self._session.settings.omega is None:
            self._runner.reset()
            self.tuned, self._complete = race, subject if complete else None
        elif subject != self._complete:
            key = shared_key(settings, settings, "sweeps")
            self._runner.follow(subject, partial(sweep_job, settings, files), key)
            self.tuned, self._complete = self._runner.report.value, None

    def cancel(self) -> None:
        self._runner.cancel()
