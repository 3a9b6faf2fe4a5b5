"""`kaczlab fetch`."""

import threading
from argparse import Namespace
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from kaczlab.commands.terminal import BAD_INPUT, DONE, ProgressLine, print_error, print_text
from kaczlab.errors import InputError
from kaczlab.problems import collection
from kaczlab.problems.gallery import PAPER_MATRICES
from kaczlab.studies.waiting import as_they_end

_AT_ONCE = 7  # the paper's real matrices and the index


def run(arguments: Namespace) -> int:
    jobs, stop, status = _jobs(arguments), threading.Event(), DONE
    outcomes = []
    # At the same time, so that with no network the timeouts do not add up.
    with ProgressLine("Looking for the files") as line, ThreadPoolExecutor(_AT_ONCE) as pool:
        try:
            for name, job in jobs.items():
                outcomes.append(pool.submit(job, line.download(name), stop.is_set))
            list(as_they_end(outcomes))
        finally:
            stop.set()
    for name, outcome in zip(jobs, outcomes, strict=True):
        try:
            print_text(f"{name} is on this computer: {outcome.result()}")
        except InputError as error:
            print_error(str(error))
            status = BAD_INPUT
    return status


def _jobs(arguments: Namespace) -> dict[str, Callable[..., Path]]:
    everything = not (arguments.names or arguments.index)
    names = PAPER_MATRICES if everything else arguments.names
    jobs = {name: partial(collection.fetch, name) for name in names}
    if everything or arguments.index:
        jobs["The index"] = partial(collection.fetch_index, refresh=arguments.index)
    return dict(jobs)
