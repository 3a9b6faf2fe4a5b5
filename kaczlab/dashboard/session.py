"""Everything that one tab knows. Widgets and the URL write to it, and views read from it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import panel as pn
import param

from kaczlab.dashboard.errands import Waits
from kaczlab.dashboard.jobs import get_system
from kaczlab.dashboard.look import Look
from kaczlab.dashboard.pool import POOL, Pool, Report
from kaczlab.dashboard.runner import Poller
from kaczlab.dashboard.views import VIEWS
from kaczlab.errors import InputError
from kaczlab.studies.keys import Keyed, Query, encode, flag, key, one_of
from kaczlab.studies.methods import Stopped
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files

K = TypeVar("K", bound=Keyed)
T = TypeVar("T")

PROBLEM = ("matrix", "parameters", "transpose", "rhs")
FALLBACKS = {
    "rhs": "b is generated",
    "parameters": "The matrix has its default parameters",
    "matrix": "The default matrix is shown",
}


@dataclass(frozen=True)
class PageKeys(Keyed):
    view: str = key(next(iter(VIEWS)), one_of(*VIEWS))
    theme: str = key("default", one_of("default", "dark"))
    present: bool = key(False, flag)


class Session(param.Parameterized):
    """Holds one value of each `Keyed` class, read from the link when it is first asked for."""

    search = param.String(doc="The whole state, as the query of a URL.")
    notices = param.List(doc="Sentences on what could not be done, until the next change.")
    loading = param.Parameter(None, doc="What a proposed problem is waiting for, if anything.")
    loaded = param.Event(doc="A proposed problem has been taken.")

    def __init__(self, query: Query, pool: Pool = POOL) -> None:
        super().__init__()
        self.files = Files()
        self.poller = Poller(pool, pn.state.curdoc)
        self.runner = self.poller.runner
        self._unread = dict(query)
        self._between = False
        self._linked: Settings | None = None  # what the link asked for, if it needs files
        self._values: dict[type[Keyed], Keyed] = {}
        self._watchers: list[tuple[type[Keyed], Callable[[Any], object]]] = []
        self._loader = self.runner(self._heard)
        self._then: Callable[[Any], object] | None = None  # what is to follow the loader's job
        self._proposed: tuple[Settings, Files] | None = None
        self.look = Look()
        self.watch(PageKeys, lambda page: self.look.set(page.theme == "dark", page.present))
        self._do_without_missing_files()

    @property
    def settings(self) -> Settings:
        return self.get(Settings)

    @property
    def wanted(self) -> Settings:
        """The settings, with the problem that is still loading if there is one."""
        return self._proposed[0] if self._proposed else self.settings

    def get(self, kind: type[K]) -> K:
        if kind not in self._values:
            self._values[kind], notices = kind.from_query(self._unread)
            self._unread = {
                name: text for name, text in self._unread.items() if not kind.owns(name)
            }
            self.notices = [*self.notices, *notices]
            self._publish()
        return self._values[kind]  # type: ignore[return-value]

    def watch(self, kind: type[K], callback: Callable[[K], object]) -> None:
        """Call back with the value now, and after every change."""
        self._watchers.append((kind, callback))
        callback(self.get(kind))

    def put(self, value: Keyed) -> None:
        if value != self.get(type(value)):
            self._values[type(value)] = value
            self._publish()
            self._announce(type(value))

    def update(self, kind: type[Keyed], **changes: Any) -> None:
        """Change some keys on the visitor's behalf. A bad value is refused with a notice."""
        try:
            value = self.get(kind).changed(**changes)
        except InputError as error:
            self.refuse(str(error), kind)
        else:
            self.notices = []
            self.put(value)

    def load(self, query: Query, *kinds: type[Keyed]) -> None:
        """Set these kinds of keys as a link would: what it leaves out goes back to its default."""
        for kind in kinds:
            value, notices = kind.from_query(query)
            self.notices = [*self.notices, *notices]
            self.put(value)

    def restore(self, query: Query) -> None:
        """Go back to an earlier URL of this tab."""
        self._give_up()
        with self._one_step():
            kinds = list(reversed(self._values))
            owned = {name for name in query for kind in kinds if kind.owns(name)}
            self._unread = {name: text for name, text in query.items() if name not in owned}
            self.notices = []
            self.load(query, *kinds)

    def open(self, view: str, *values: Keyed) -> None:
        """Go to a view with these values, as in `open("compare", settings)`."""
        with self._one_step():
            for value in values:
                self.put(value)
            self.update(PageKeys, view=view)

    def propose(self, files: Files | None = None, **changes: Any) -> None:
        """Change the problem once it has loaded. If it does not, the present one stays."""
        files = files or (self._proposed[1] if self._proposed else self.files)
        try:
            wanted = self.wanted.changed(**changes)
        except InputError as error:
            self.refuse(str(error))
        else:
            self.attempt(get_system(wanted, files), lambda _: self._take(wanted, files))
            self._proposed = wanted, files

    def attempt(self, steps: Waits[T], then: Callable[[T], object]) -> None:
        """Do something slow towards a new problem, with progress, and a notice if it fails."""

        def job(_: Stopped) -> Iterator[Any]:
            yield (yield from steps)

        self._then, self._proposed, self.notices = then, None, []
        self._loader.start(job)

    def refuse(self, reason: str, kind: type[Keyed] = Settings) -> None:
        self.notices = [reason]
        self._announce(kind)  # puts the controls back

    def dismiss(self) -> None:
        """Clear the notices, and give up a problem that is still loading."""
        self._give_up()
        self.notices = []
        self._announce(Settings)

    def awaited(self, file_name: str) -> dict[str, Any]:
        """How the link that opened this tab used a file of this name, if it did."""
        if self._linked is None or self._linked.uploaded != file_name:
            return {}
        rhs = {} if self._linked.rhs == "stored" else {"rhs": "generated"}
        return {"transpose": self._linked.transpose, **rhs}

    def fall_back(self, reason: str) -> bool:
        """Give up one part of a problem that could not be made, if any is left to give up."""
        for name, what in FALLBACKS.items():
            if getattr(self.settings, name) != (default := getattr(Settings, name)):
                self.notify(f"{what} instead. {reason}")
                self.put(self.settings.changed(**{name: default}))
                return True
        return False

    def notify(self, text: str) -> None:
        if text not in self.notices:
            self.notices = [*self.notices, text]

    def _heard(self, report: Report) -> None:
        self.loading = report.waiting
        if report.done:
            then = self._then
            self._give_up()
            if report.error:
                self.refuse(report.error)
            elif then:
                then(report.value)

    def _give_up(self) -> None:
        self._loader.cancel()
        self._loader.report = Report(done=True)  # the last one may hold a whole matrix
        self._then = self._proposed = self.loading = None

    def _take(self, wanted: Settings, files: Files) -> None:
        """Other settings may have changed while the problem was loading."""
        self.files = files
        problem = {name: getattr(wanted, name) for name in PROBLEM}
        self._values[Settings] = self.settings.changed(**problem)
        self._publish()
        self._announce(Settings)  # even if equal: this may be another file of the same name
        self.param.trigger("loaded")

    def _announce(self, kind: type[Keyed]) -> None:
        with pn.io.hold():
            for watched, callback in list(self._watchers):
                if watched is kind:
                    callback(self._values[kind])

    @contextmanager
    def _one_step(self) -> Iterator[None]:
        """The states between two URLs must not enter the browser's history."""
        outer, self._between = self._between, True
        try:
            yield
        finally:
            self._between = outer
            self._publish()

    def _publish(self) -> None:
        if self._between:
            return
        query = {"view": self.get(PageKeys).view}
        for value in self._values.values():
            query |= value.to_query()
        self.search = "?" + encode(query | self._unread)

    def _do_without_missing_files(self) -> None:
        linked = self.settings
        if linked.needs_files:
            what = "b from a file" if linked.uploaded is None else f"the file “{linked.uploaded}”"
            what += " and b from a second one" * (linked.rhs == "upload" and bool(linked.uploaded))
            self._linked = linked
            matrix = linked.matrix if linked.uploaded is None else Settings.matrix
            self.put(linked.changed(matrix=matrix, rhs="generated"))
            self.notify(
                f"This link is to a run on {what}, which a link cannot hold: the file is needed. "
                "Load it under “Your own”. Until then, a generated problem is shown."
            )
