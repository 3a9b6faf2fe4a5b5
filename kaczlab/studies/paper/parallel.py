"""Tasks on every core. The kernels release the GIL, and each solve reads its own thread's clock."""

from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numba
from threadpoolctl import threadpool_limits

from kaczlab.solvers.events import finish
from kaczlab.solvers.options import Options
from kaczlab.studies.paper.findings import Findings, Task, matrix_of
from kaczlab.studies.paper.measuring import measure, prepare
from kaczlab.studies.waiting import as_they_end


def run_all(tasks: Sequence[Task], runs: int) -> Generator[tuple[Task, Findings], None, None]:
    """Yield each task with what it found, as it ends. Closing the generator stops the work."""
    stop = Event()
    workers = ThreadPoolExecutor(numba.config.NUMBA_DEFAULT_NUM_THREADS)  # type: ignore[attr-defined]

    def work(task: Task) -> Findings:
        ready = prepared[matrix_of(task)].result()
        return finish(measure(task, ready, runs, Options(), stop.is_set))  # type: ignore[arg-type]

    with threadpool_limits(1, user_api="blas"):
        try:
            # The matrices enter the queue first, so no task waits for one that cannot start.
            matrices = dict.fromkeys(map(matrix_of, tasks))
            prepared = {name: workers.submit(prepare, name) for name in matrices}
            futures = {workers.submit(work, task): task for task in tasks}
            for future in as_they_end(futures):
                yield futures[future], future.result()
        finally:
            stop.set()
            workers.shutdown(cancel_futures=True)
