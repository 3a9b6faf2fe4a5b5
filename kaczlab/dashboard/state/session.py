"""Everything that one tab knows. Controls and the URL write to it, and views read from it."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar

from kaczlab.dashboard.state.keys import PageKeys
from kaczlab.dashboard.work.background import Waits
from kaczlab.dashboard.work.jobs import get_system
from kaczlab.dashboard.work.pool import POOL, Job, Pool, Visitor, Waiting
from kaczlab.dashboard.work.runner import Runner
from kaczlab.studies.keys import Keyed, Query, encode
from kaczlab.studies.methods import Stopped
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import Files

K = TypeVar("K", bound=Keyed)
T = TypeVar("T")

PROBLEM = ("matrix", "parameters", "transpose", "rhs")  # the settings that need a new system
FALLBACKS = {
    "rhs": "b is generated",
    "parameters": "The matrix has its default parameters",
    "matrix": "The default matrix is shown",
}
LOAD_IT = "Load it under “Your own”. Until then, a generated problem is shown."


class Session:
    """Holds one value of each `Keyed` class, read from the link when it is first asked for.

    `notices` are sentences on what could not be done; they stay until the next change. `links`
    counts the links that the tab has opened, and `problems` the problems that it has loaded.
    `recorded` says that its frames are written to a static site, where no server will answer.
    `lessons` is the folder of a lecturer's own lessons. `implied` has the keys that the URL leaves
    out, since the lesson that it names sets them.
    """

    def __init__(
        self,
        query: Query,
        files: Files | None = None,
        pool: Pool = POOL,
        visitor: Visitor | None = None,
        *,
        recorded: bool = False,
        lessons: Path | None = None,
    ) -> None:
        self.recorded, self.lessons = recorded, lessons
        self.implied: Query = {}
        self._uploads = files or Files()
        self._lesson_files: Files | None = None
        self.notices: list[str] = []
        self.links = self.problems = 0
        self._pool, self._visitor = pool, visitor or Visitor()
        self._runners: list[Runner] = []
        self._animated = False
        self._loader = self.runner()
        self._then: Callable[[Any], object] | None = None  # what is to follow the loader's job
        self._proposed: tuple[Settings, Files] | None = None
        self._linked: Settings | None = None  # what the link asked for, if its files are missing
        self._values: dict[type[Keyed], Keyed] = {}
        self._unread: dict[str, str] = {}  # the keys of views that have not been opened yet
        self.open_link(query)

    # The keys

    @property
    def settings(self) -> Settings:
        return self.get(Settings)

    @property
    def search(self) -> str:
        """The whole state, as the query of a URL."""
        query = {"view": self.get(PageKeys).view}
        for value in self._values.values():
            query |= value.to_query()
        query |= self._unread
        return "?" + encode({k: text for k, text in query.items() if self.implied.get(k) != text})

    def get(self, kind: type[K]) -> K:
        if kind not in self._values:
            self._values[kind], notices = kind.from_query(self._unread)
            self._unread = {k: text for k, text in self._unread.items() if not kind.owns(k)}
            self.notices += notices
        return self._values[kind]  # type: ignore[return-value]

    def put(self, *values: Keyed) -> None:
        for value in values:
            self.get(type(value))  # takes its keys out of the unread part of the link
            self._values[type(value)] = value

    def update(self, kind: type[Keyed], **changes: Any) -> None:
        """Change some keys for the visitor. A bad value raises InputError and changes nothing."""
        self.put(self.get(kind).changed(**changes))
        self.notices = []

    def load(self, query: Query, *kinds: type[Keyed]) -> None:
        """Set these kinds of keys as a link would: what it leaves out goes back to its default."""
        for kind in kinds:
            value, notices = kind.from_query(query)
            self.put(value)
            self.notices += notices

    def open_view(self, view: str, *values: Keyed) -> None:
        """Go to a view with these values, as in `open_view("compare", settings)`."""
        self.put(*values)
        self.update(PageKeys, view=view)

    def open_link(self, query: Query) -> None:
        """Replace the whole state."""
        self.dismiss()
        self.links += 1
        self._values, self._linked = {}, None
        self._unread = ({"view": "lessons"} if "lesson" in query else {}) | dict(query)
        self.get(PageKeys)
        self._do_without_missing_files()

    # Notices

    def notify(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)

    def dismiss(self) -> None:
        """Clear the notices, and cancel a problem that is still loading."""
        self._end_loading()
        self.notices = []

    # The problem

    @property
    def files(self) -> Files:
        """A lesson's, while its matrix is the chosen one. Otherwise the visitor's."""
        lesson = self._lesson_files
        return lesson if lesson and lesson.name == self.settings.uploaded else self._uploads

    @property
    def needs_uploads(self) -> bool:
        """Whether the run is on a file that only this visitor has."""
        return self.settings.needs_files and self.files is self._uploads

    def use_lesson_files(self, files: Files) -> None:
        """The visitor's own files stay. A link that has just asked for these now gets them."""
        self._lesson_files = files
        if (linked := self._linked) and linked.uploaded == files.name and linked.rhs != "upload":
            self._linked = None
            self.notices = [text for text in self.notices if not text.endswith(LOAD_IT)]
            self.put(linked)

    @property
    def wanted(self) -> Settings:
        """The settings, with the problem that is still loading if there is one."""
        problem = {name: getattr(self._proposed[0], name) for name in PROBLEM if self._proposed}
        return self.settings.changed(**problem) if problem else self.settings

    @property
    def loading(self) -> Waiting | None:
        """What a new problem is waiting for."""
        return self._loader.report.waiting

    def propose(self, files: Files | None = None, **changes: Any) -> None:
        """Change the problem once it has loaded. If it does not, the present one stays."""
        files = files or (self._proposed[1] if self._proposed else self.files)
        wanted = self.wanted.changed(**changes)
        self.attempt(get_system(wanted, files), lambda _: self._take(wanted, files))
        self._proposed = wanted, files

    def attempt(self, steps: Waits[T], then: Callable[[T], object]) -> None:
        """Do something slow towards a new problem, with progress, and a notice if it fails."""

        def job(_: Stopped) -> Iterator[Any]:
            yield (yield from steps)

        self._then, self._proposed, self.notices = then, None, []
        self._loader.start(job)

    def awaited(self, file_name: str) -> dict[str, Any]:
        """How the link that opened this tab used a file of this name, if it did."""
        if self._linked is None or self._linked.uploaded != file_name:
            return {}
        rhs = {} if self._linked.rhs == "stored" else {"rhs": "generated"}
        return {"transpose": self._linked.transpose, **rhs}

    def run(self, runner: Runner, settings: Settings, job: Job, *name: object) -> None:
        """Keep `runner` on the job that `settings` and `name` determine, for a view's `update`.

        Visitors share the job, unless it uses their files. If the problem cannot be made, one part
        of it goes back to its default, with a notice.
        """
        key = None if settings.needs_files else (settings, *name)
        runner.follow((settings, self.files, name), job, key)
        if (error := runner.report.error) and runner.report.value is None:
            self._fall_back(error)

    # The jobs

    def runner(self) -> Runner:
        self._runners.append(Runner(self._pool, self._visitor))
        return self._runners[-1]

    def animate(self) -> None:
        """Ask for one more frame, although no job may be running."""
        self._animated = True

    @property
    def busy(self) -> bool:
        """Whether the next frame may differ, even if the visitor does nothing."""
        return self._animated or bool(self._then) or any(one.running for one in self._runners)

    @property
    def crowd(self) -> int:
        """Among how many visitors the workers are divided, while this one needs them too."""
        return max((one.report.sharing for one in self._runners if one.running), default=0)

    def poll(self) -> bool:
        """Take the latest reports of all jobs, and say whether there is anything new to draw."""
        news = [self._animated, *(runner.poll() for runner in self._runners)]
        self._animated = False
        if (then := self._then) and (report := self._loader.report).done:
            self._end_loading()
            if report.error:
                self.notices = [report.error]
            else:
                then(report.value)
            return True
        return any(news)

    def close(self) -> None:
        for runner in self._runners:
            runner.reset()

    def _end_loading(self) -> None:
        self._loader.reset()
        self._then = self._proposed = None

    def _take(self, wanted: Settings, files: Files) -> None:
        """Other settings may have changed while the problem was loading."""
        if files is not self._lesson_files:
            self._uploads = files
            if self._lesson_files and self._lesson_files.name == files.name:
                self._lesson_files = None
        self.put(self.settings.changed(**{name: getattr(wanted, name) for name in PROBLEM}))
        self.problems += 1

    def _fall_back(self, reason: str) -> None:
        for name, what in FALLBACKS.items():
            if getattr(self.settings, name) != (default := getattr(Settings, name)):
                self.notify(f"{what} instead. {reason}")
                self.put(self.settings.changed(**{name: default}))
                self.animate()
                return

    def _do_without_missing_files(self) -> None:
        linked = self.settings
        lacks_A = linked.uploaded not in (None, self.files.name)
        lacks_b = linked.rhs == "upload" and (lacks_A or self.files.b is None)
        if lacks_A or lacks_b:
            what = f"the file “{linked.uploaded}”" if lacks_A else "b from a file"
            what += " and b from a second one" * (lacks_A and lacks_b)
            self._linked = linked
            matrix = Settings.matrix if lacks_A else linked.matrix
            self.put(linked.changed(matrix=matrix, rhs="generated"))
            self.notify(
                f"This link is to a run on {what}, which a link cannot hold: the file is needed. "
                + LOAD_IT
            )
