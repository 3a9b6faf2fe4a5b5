"""One visit to the first screen, beside one to an empty Panel page: python -m benchmarks.visit

It needs the dev extras and Chromium. Each visit begins with an empty browser cache.
"""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from playwright.sync_api import Browser

from benchmarks.measuring import heading, row, times
from tests.browser.harness import APP, PANEL_SERVE, Server, running_browser, running_server

ROUNDS = 5  # and one before them, in which the first screen is computed
STAY = 5  # seconds after the first curves, so that the page can finish
COSTS = "seconds to the first curves", "CPU seconds of the server", "CPU seconds of the page"
EMPTY = "import panel\n\npanel.pane.HTML('').servable()\n"
DRAWN = "window.Bokeh?.documents.some((one) => one.is_idle)"
CURVES = """window.Bokeh?.documents.some((one) =>
    one.is_idle && one.get_model_by_name("lines")?.data.x.some((x) => x.length > 20))"""


def costs(browser: Browser, server: Server, shown: str) -> tuple[float, float, float]:
    process = psutil.Process(server.process.pid)
    with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        cpu_before, start = sum(process.cpu_times()[:2]), time.monotonic()
        page.goto(f"{server.url}/app", wait_until="commit")
        page.wait_for_function(shown, timeout=0, polling=50)
        seconds = time.monotonic() - start
        page.wait_for_timeout(1000 * STAY)
        page.wait_for_selector("#page[data-busy]", state="detached", timeout=0)
        metrics = tools.send("Performance.getMetrics")["metrics"]
        in_page = next(one["value"] for one in metrics if one["name"] == "TaskDuration")
        return seconds, sum(process.cpu_times()[:2]) - cpu_before, in_page


def main() -> None:
    with TemporaryDirectory() as one, TemporaryDirectory() as other:
        Path(one, "app.py").write_text(EMPTY)
        serve_empty = [word.replace(str(APP), "app.py") for word in PANEL_SERVE]
        with (
            running_server(Path(one), serve_empty) as empty,
            running_server(Path(other)) as ours,
            running_browser() as browser,
        ):
            rounds = [
                (costs(browser, empty, DRAWN), costs(browser, ours, CURVES))
                for _ in range(1 + ROUNDS)
            ]
    heading(f"One visit, the median of {ROUNDS}", ["cost", "empty page", "Kaczlab", "ratio"])
    for name, (least, cost) in zip(COSTS, np.median(rounds[1:], axis=0).T, strict=True):
        row([name, f"{least:.2f}", f"{cost:.2f}", times(cost / least)])


if __name__ == "__main__":
    main()
