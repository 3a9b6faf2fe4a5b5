"""`kaczlab.RaceViewer` in a browser: in the example app, and in JupyterLab."""

import json
import os
import re

from playwright.sync_api import expect

from tests.browser.harness import APP, running_server

EXAMPLE = APP.with_name("examples") / "viewer_app.py"
CELL = """import kaczlab, panel as pn
pn.extension(inline=True)
viewer = kaczlab.RaceViewer([[1, 2, 3], [4, 5, 7]], [1, 2], ["k"])
kaczlab.solve([[1, 2]], [1], "k")  # meanwhile the race ends, before the browser has drawn it
pn.Column(pn.widgets.MultiSelect.from_param(viewer.param.methods), viewer)"""
SOME_STEPS = re.compile(r"'ne-sor': [1-9]\d*, 'rk': [1-9]\d*, 'gk': [1-9]")
LABELS = """(wanted) => globalThis.Bokeh?.documents?.some(
    (one) => String(one.get_model_by_name("lines")?.data.label.filter(Boolean)) === wanted)"""


def offline_page(context):
    """Panel asks its CDN for some stylesheets. Those requests must not leave the browser."""
    page = context.new_page()
    page.route(re.compile(r"^https?://(?!localhost[:/])"), lambda route: route.abort())
    return page


def test_the_example_app_follows_its_widgets(context, isolated, tmp_path):
    serve = ("-m", "panel", "serve", str(EXAMPLE), "--address", "127.0.0.1", "--port")
    with running_server(tmp_path, serve) as server, offline_page(context) as page:
        page.goto(f"{server.url}/viewer_app")
        steps = page.locator("pre")
        expect(steps).to_have_text(SOME_STEPS)
        page.wait_for_function(LABELS, arg="NE-SOR,RK,GK")
        before = steps.text_content()
        page.locator(".noUi-base").click()
        expect(steps.filter(has_not_text=before)).to_have_text(SOME_STEPS)
        expect(page.locator("tr[data-row] .status")).to_contain_text(["converged"] * 3)
        assert "Traceback" not in server.log.read_text()


def test_it_works_in_a_cell_of_jupyterlab(context, isolated, tmp_path, monkeypatch):
    cell = {"cell_type": "code", "id": "a", "source": CELL, "metadata": {}, "outputs": []}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = {"cells": [cell | {"execution_count": None}], "metadata": kernel}
    (tmp_path / "race.ipynb").write_text(
        json.dumps(notebook | {"nbformat": 4, "nbformat_minor": 5})
    )
    for folder in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(folder, str(tmp_path / folder))
    token = os.urandom(16).hex()
    lab = ("-m", "jupyterlab", "--no-browser", "--allow-root", f"--IdentityProvider.token={token}")
    lab += (
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--ip=127.0.0.1",
        "--port",
    )
    with running_server(tmp_path, lab) as server, offline_page(context) as page:
        page.goto(f"{server.url}/lab/tree/race.ipynb?token={token}")
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.locator(".jp-Cell .cm-content").click()
        page.keyboard.press("Control+Enter")
        expect(page.locator("tr[data-row=k] .status")).to_contain_text("converged")
        page.locator(".jp-OutputArea select").select_option(label="GK")
        expect(page.locator("tr[data-row=gk] .status")).to_contain_text("converged")
        page.wait_for_function(LABELS, arg="GK")
