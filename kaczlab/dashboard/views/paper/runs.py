"""One visitor's run through the paper's experiments, as small jobs that all visitors share."""

from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import groupby
from operator import or_
from typing import Any

from kaczlab.dashboard.state.session import Session
from kaczlab.dashboard.views.status import sharing
from kaczlab.dashboard.work.background import Background
from kaczlab.dashboard.work.kernels import get_kernels
from kaczlab.dashboard.work.pool import WORKERS, Parts, Waiting
from kaczlab.studies.methods import Stopped
from kaczlab.studies.paper.findings import Case, Findings, Task, group_of, matrix_of
from kaczlab.studies.paper.measuring import RUNS, measure, prepare
from kaczlab.studies.settings import Settings

Batch = tuple[Task, ...]  # on one matrix

# A thread of their own, so that a row of SVDs does not keep other visitors' matrices from loading.
_PREPARED = Background(at_once=1, cache_bytes=60_000_000)


class Runs:
    """`found` keeps the findings of each mode."""

    def __init__(self, session: Session) -> None:
        self.found = dict.fromkeys(RUNS, Findings())
        self.error = ""
        self.mode = "quick"
        self._asked: Sequence[Task] = ()
        self._queue: list[Batch] = []
        self._runners = [session.runner() for _ in range(WORKERS)]

    @property
    def running(self) -> bool:
        return any(runner.running for runner in self._runners)

    @property
    def left(self) -> list[Task]:
        """What this run is still to find."""
        found = self.found[self.mode]
        return [task for task in self._asked if task not in found] if self.running else []

    @property
    def state(self) -> Waiting:
        reports = [runner.report for runner in self._runners if runner.running]
        waits = [report.waiting.text for report in reports if report.waiting]
        done, total = len(self._asked) - len(self.left), len(self._asked)
        why = f": {waits[0]}" if len(waits) == len(reports) else max(map(sharing, reports))
        return Waiting(f"{done} of {total}{why}", done / max(total, 1))

    def start(self, tasks: Sequence[Task], mode: str) -> None:
        self.stop()
        self.mode, self._asked, self.error = mode, tasks, ""
        self._queue = [tuple(batch) for _, batch in groupby(tasks, group_of)]

    def stop(self) -> None:
        self._queue = []
        self.update()
        for runner in self._runners:
            runner.reset()

    def update(self) -> None:
        """Take in what has been found, and give each idle runner the next batch."""
        for runner in self._runners:
            while True:
                self.found[self.mode] |= runner.report.value or Findings()
                self.error = runner.report.error or self.error
                if runner.running or not self._queue:
                    break
                batch, runs = self._queue.pop(0), RUNS[self.mode]
                runner.start(partial(_job, batch, runs), ("paper", batch, runs))


def _job(batch: Batch, runs: int, stopped: Stopped) -> Iterator[Any]:
    """Each task is a part, so that the last batch, or the only one, still has every worker."""
    matrix = matrix_of(batch[0])
    prepared = yield from _PREPARED.run(f"Preparing {matrix}", lambda _: prepare(matrix), matrix)
    yield from get_kernels(task.method for task in batch if isinstance(task, Case))
    found = dict.fromkeys(batch, Findings())  # each part writes to its own key

    def joined() -> Findings:
        return reduce(or_, found.values())

    def part(task: Task) -> Iterator[Findings | None]:
        found[task] = yield from measure(task, prepared, runs, Settings().options(), stopped)
        yield joined()

    yield Parts([part(task) for task in batch])
    yield joined()
