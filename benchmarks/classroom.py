"""A class on one server, over loopback: python -m benchmarks.classroom

It needs the dev extras, takes about five minutes, and ends with status 1 on a miss.
"""

import argparse
import asyncio
import signal
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from statistics import median

import psutil

import kaczlab
from benchmarks.measuring import heading, row
from kaczlab.studies.keys import decode
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of
from tests.browser.harness import ENDLESS, KACZLAB_SERVE, PANEL_SERVE, Server, running_server
from tests.browser.visitor import Visitor

MATRICES = (
    "random",
    "graph",
    "convection-diffusion",
    "blocks",
    "nearly-parallel",
    "tomography&matrix.size=24&matrix.angles=36",
)
COMMANDS = {"panel serve": PANEL_SERVE, "kaczlab serve": KACZLAB_SERVE}
LONGEST_MEDIAN = 10  # seconds to the first curves, for a class on the first screen
SETTLING = 60  # seconds: Bokeh keeps a session for up to 32 s after its tab has closed


def problem(number: int) -> str:
    """No two are equal, so that the cache spares no solve."""
    return f"matrix={MATRICES[number % len(MATRICES)]}&seed={number}"


async def visit(server: Server, query: str) -> Visitor:
    visitor = Visitor(f"{server.url}/app?{query}")
    await visitor.arrive()
    await visitor.wait_for("done")
    return visitor


def together(server: Server, queries: Sequence[str]) -> list[Visitor]:
    """All arrive at the same moment, and nobody leaves before the last has an answer."""

    async def crowd() -> list[Visitor]:
        visitors = await asyncio.gather(*(visit(server, query) for query in queries))
        for visitor in visitors:
            visitor.leave()
        return visitors

    return asyncio.run(crowd())


def is_right(visitor: Visitor) -> bool:
    """Whether the page's table has the outcome and the counts that the library gives here."""
    settings, _ = Settings.from_query(decode(visitor.url.partition("?")[2]))
    system = system_of(settings)
    for method in settings.methods:
        result = kaczlab.solve(system.A, system.b, method, seed=settings.seed)
        status, *counts = visitor.table[method]
        if (status == "converged", *counts) != (result.converged, result.outer, result.inner):
            return False
    return True


def waits(title: str, visitors: Sequence[Visitor]) -> None:
    columns = ([one.waited[name] for one in visitors] for name in ("page", "curves", "done"))
    row([title, *(f"{median(seconds):.1f} / {max(seconds):.1f}" for seconds in columns)])


def megabytes(server: Server, after: float = 0) -> float:
    time.sleep(after)
    return psutil.Process(server.process.pid).memory_info().rss / 1e6


async def interrupt(server: Server) -> float:
    visitor = Visitor(f"{server.url}/app?{ENDLESS}")
    await visitor.arrive()
    await visitor.wait_for("curves")
    began = time.monotonic()
    server.process.send_signal(signal.SIGINT)
    server.process.wait(60)
    return time.monotonic() - began


def measure(command: str, server: Server, size: int) -> list[tuple[str, str, bool]]:
    for query in ("", *map(problem, range(size, size + len(MATRICES)))):
        together(server, [query])
    warm = megabytes(server)

    title = f"{command}: seconds of waiting, median / longest"
    heading(title, ["visitors", "page", "first curves", "done"])
    waits("one, on a problem of their own", together(server, [problem(size + len(MATRICES))]))
    waits(f"{size} at once, on the first screen", same := together(server, [""] * size))
    own = together(server, [problem(number) for number in range(size)])
    waits(f"{size} at once, each on their own problem", own)
    peak, left = megabytes(server), time.monotonic()
    right = sum(map(is_right, own))
    after = megabytes(server, max(0, SETTLING - (time.monotonic() - left)))
    print(f"\nMemory: {warm:.0f} MB warm, {peak:.0f} MB with the class, {after:.0f} MB after it.")

    curves = median(visitor.waited["curves"] for visitor in same)
    rebuilt = sum(visitor.rebuilt for visitor in same + own)
    stop = asyncio.run(interrupt(server))
    errors = server.log.read_text().count("Traceback")
    return [
        (f"first screen within {LONGEST_MEDIAN} s", f"{curves:.1f} s", curves <= LONGEST_MEDIAN),
        ("no session built again", str(rebuilt), not rebuilt),
        ("right answers", f"{right} of {size}", right == size),
        ("no server error", str(errors), not errors),
        ("Ctrl-C in a solve within 2 s", f"{stop:.1f} s", stop <= 2),
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30, help="at once (default 30)")
    size, all_met = parser.parse_args().visitors, True
    for command, arguments in COMMANDS.items():
        with tempfile.TemporaryDirectory() as name, running_server(Path(name), arguments) as server:
            checks = measure(command, server, size)
            if "Traceback" in (log := server.log.read_text()):
                print(log, file=sys.stderr)
        heading(f"{command}: targets", ["target", "measured", "met"])
        for target, measured, met in checks:
            row([target, measured, "yes" if met else "NO"])
            all_met &= met
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
