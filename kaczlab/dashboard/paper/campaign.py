"""One visitor's run through the paper's experiments, as small jobs that all visitors share."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from kaczlab.dashboard.errands import Errands
from kaczlab.dashboard.jobs import get_kernels
from kaczlab.dashboard.pool import WORKERS, Report, Waiting
from kaczlab.dashboard.runner import Runner
from kaczlab.dashboard.session import Session
from kaczlab.studies.methods import Stopped
from kaczlab.studies.paper.findings import Case, Findings, Task, matrix_of
from kaczlab.studies.paper.measuring import RUNS, measure, prepare
from kaczlab.studies.paper.tables import group_of
from kaczlab.studies.settings import Settings

Batch = tuple[Task, ...]  # on one matrix

# Their own line, so that a row of SVDs does not keep other visitors' matrices from loading.
_BENCHES = Errands(at_once=1, cache_bytes=60_000_000)


class Campaign:
    """`found` keeps the findings of each mode. `changed` is called whenever there is news."""

    def __init__(self, session: Session, changed: Callable[[], object]) -> None:
        self.found = dict.fromkeys(RUNS, Findings())
        self.error = ""
        self._changed = changed
        self._mode = "quick"
        self._asked: Sequence[Task] = ()
        self._queue: list[Batch] = []
        self._lanes = [session.runner(partial(self._heard, lane)) for lane in range(WORKERS)]

    @property
    def running(self) -> bool:
        return any(lane.running for lane in self._lanes)

    @property
    def left(self) -> list[Task]:
        """What this run is still to find."""
        found = self.found[self._mode]
        return [task for task in self._asked if task not in found] if self.running else []

    @property
    def state(self) -> Waiting:
        reports = [lane.report for lane in self._lanes if lane.running]
        done, total = len(self._asked) - len(self.left), len(self._asked)
        text = f"{done} of {total}"
        if reports and all(report.waiting for report in reports):
            text += f": {reports[0].waiting.text}"  # type: ignore[union-attr]
        elif sharing := max((report.sharing for report in reports), default=0):
            text += f", taking turns with {sharing - 1} others"
        return Waiting(text, done / max(total, 1))

    def start(self, tasks: Sequence[Task], mode: str) -> None:
        self._mode, self._asked, self.error = mode, tasks, ""
        self._queue = [tuple(batch) for _, batch in groupby(tasks, group_of)]
        for lane in self._lanes:
            lane.cancel()
            self._next(lane)
        self._changed()

    def stop(self) -> None:
        for lane in self._lanes:
            lane.cancel()
        self._changed()

    def _next(self, lane: Runner) -> None:
        if self._queue:
            batch, runs = self._queue.pop(0), RUNS[self._mode]
            lane.start(partial(_job, batch, runs), ("paper", batch, runs))

    def _heard(self, lane: int, report: Report) -> None:
        self.found[self._mode] |= report.value or Findings()
        self.error = report.error or self.error
        if report.done:
            self._next(self._lanes[lane])
        self._changed()


def _job(batch: Batch, runs: int, stopped: Stopped) -> Iterator[Any]:
    matrix, found = matrix_of(batch[0]), Findings()
    bench = yield from _BENCHES.run(f"Preparing {matrix}", lambda _: prepare(matrix), matrix)
    yield from get_kernels(task.method for task in batch if isinstance(task, Case))
    for task in batch:
        found |= yield from measure(task, bench, runs, Settings().options(), stopped)
        yield found
