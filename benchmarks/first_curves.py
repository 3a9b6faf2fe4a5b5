"""The wait for the first curves in Chromium, beside that for a bare Material page."""

import time
from pathlib import Path
from statistics import median

from playwright.sync_api import BrowserContext

from tests.browser.harness import PATIENCE, Server, running_browser, running_server

ROUNDS = 5
BARE = """
import panel as pn
import panel_material_ui as pmui
from bokeh.plotting import figure

plots = [figure(height=300, sizing_mode="stretch_width") for _ in range(2)]
for plot in plots:
    plot.line([0, 1], [1, 0])
pmui.Page(title="Bare", main=[pn.Row(*plots)]).servable()
"""
PAINTED = "window.Bokeh?.documents[0]?.is_idle"
CURVES = "Bokeh.documents[0].get_model_by_name('by-work').data.x.some((x) => x.length > 2)"


def first_curves(server: Server, folder: Path) -> tuple[float, float]:
    """The median seconds for the bare page and for ours, loaded in turn from warm servers."""
    (folder := folder / "bare").mkdir()
    (folder / "app.py").write_text(BARE)
    command = ("-m", "panel", "serve", "app.py", "--address", "127.0.0.1", "--port")
    with running_server(folder, command) as bare, running_browser() as browser:
        context = browser.new_context(viewport={"width": 1440, "height": 900})
        context.set_default_timeout(PATIENCE)
        rounds = [
            (_load(context, bare, PAINTED), _load(context, server, f"{PAINTED} && {CURVES}"))
            for _ in range(1 + ROUNDS)
        ]
    return median(one for one, _ in rounds[1:]), median(other for _, other in rounds[1:])


def _load(context: BrowserContext, server: Server, ready: str) -> float:
    with context.new_page() as page:
        began = time.monotonic()
        page.goto(f"{server.url}/app", wait_until="commit")
        page.wait_for_function(f"() => {ready}")
        seconds = time.monotonic() - began
        page.wait_for_timeout(4000)  # so that the rest of this page does not slow the next
    return seconds
