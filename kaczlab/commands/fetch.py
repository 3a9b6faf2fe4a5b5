"""Download matrices of the SuiteSparse collection, so that a lecture needs no network."""

import threading
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

from kaczlab.commands.terminal import BAD_INPUT, DONE, Ticker, complain, say
from kaczlab.errors import InputError

_AT_ONCE = 7  # the paper's matrices and the index


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="a matrix of the paper, or GROUP/NAME (default: the paper's six, and the index "
        "that the dashboard searches)",
    )
    parser.add_argument("--index", action="store_true", help="download the index anew")


def run(arguments: Namespace) -> int:
    jobs, stop, status = _jobs(arguments), threading.Event(), DONE
    outcomes = []
    # Side by side, so that with no network the timeouts do not add up.
    with Ticker("Looking for the files") as ticker, ThreadPoolExecutor(_AT_ONCE) as pool:
        try:
            for name, job in jobs.items():
                outcomes.append(pool.submit(job, ticker.download(name), stop.is_set))
            wait(outcomes)
        finally:
            stop.set()
    for name, outcome in zip(jobs, outcomes, strict=True):
        try:
            say(f"{name} is at hand: {outcome.result()}")
        except InputError as error:
            complain(str(error))
            status = BAD_INPUT
    return status


def _jobs(arguments: Namespace) -> dict[str, Callable[..., Path]]:
    from kaczlab.problems import collection  # loads SciPy, which --help must not
    from kaczlab.problems.gallery import PAPER_MATRICES

    everything = not (arguments.names or arguments.index)
    names = PAPER_MATRICES if everything else arguments.names
    jobs = {name: partial(collection.fetch, name) for name in names}
    if everything or arguments.index:
        jobs["The index"] = partial(collection.fetch_index, refresh=arguments.index)
    return dict(jobs)
