"""One real server and one Chromium for the whole session, and pages that must stay clean."""

from dataclasses import replace

import pytest

from kaczlab.dashboard.site.publishing import publish
from kaczlab.dashboard.site.sections import Section, sections
from kaczlab.dashboard.views.lessons.course import read_course
from tests.browser.harness import PATIENCE, Tab, chromium_path, running_browser, running_server
from tests.dashboard.plan import EXAMPLE

INSIDE = """
[[part]]
view = "inside"
before = { matrix = "graph", "matrix.size" = 3, omega = 1, maxiter = 1 }
values = { picks = [] }
"""


@pytest.fixture(scope="session")
def chromium():
    if chromium_path() is None:
        pytest.skip("Chromium is not on PATH, and KACZLAB_CHROMIUM does not name it")
    with running_browser() as browser:
        yield browser


@pytest.fixture(scope="session")
def server(isolated, tmp_path_factory):
    """`panel serve app.py`, with `.url` and `.log`."""
    with running_server(tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(scope="session")
def site(isolated, tmp_path_factory):
    """The folder of a small static site: two lessons of a lecturer, and a small first screen."""
    lessons, folder = tmp_path_factory.mktemp("lessons"), tmp_path_factory.mktemp("a site")
    (lessons / "relaxation.toml").write_text(EXAMPLE, "utf-8")
    (lessons / "steps.toml").write_text(INSIDE, "utf-8")
    listed, *others = sections(read_course(lessons))
    own = [replace(one, most=1) for one in others if one.link.get("lesson", "").isalpha()]
    link = {"view": "compare", "matrix.size": "8", "methods": "k", "along": "inner"}
    publish(
        folder,
        [listed, Section("Compare", link, 1, {"ray": (), "details": (), "along": ()}), *own],
        lessons,
    )
    return folder


@pytest.fixture(scope="session")
def context(chromium):
    """Shared, so that the page's scripts are fetched and compiled once."""
    context = chromium.new_context(viewport={"width": 1440, "height": 900})
    context.set_default_timeout(PATIENCE)
    return context


@pytest.fixture
def visit(context, server):
    """`visit("view=compare&eta=0.2")` opens a Tab.

    The test fails on a console error, on a request to another origin, or on a server traceback.
    """
    tabs = []
    logged = len(server.log.read_text())

    def open_tab(query=""):
        tabs.append(tab := Tab(context.new_page(), server.url))
        tab.open(query)
        return tab

    yield open_tab
    for tab in tabs:
        tab.page.close()
    assert [fault for tab in tabs for fault in tab.faults] == []
    assert "Traceback" not in server.log.read_text()[logged:]
