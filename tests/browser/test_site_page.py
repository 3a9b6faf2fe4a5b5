"""A published site, with no Kaczlab server: from a file, and from a plain web host."""

import re
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from urllib.parse import quote

import pytest
from playwright.sync_api import expect

import kaczlab
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of
from tests.browser.harness import PATIENCE, Tab

DEAD = "main :is([data-tap], [data-drag], .needs-server, [data-action^='compare.'], [type=text])"


@pytest.fixture
def tab(context, site):
    with context.new_page() as page:
        tab = Tab(page, site.as_uri(), "index.html")
        yield tab
    assert tab.faults == []


def test_a_lesson_has_its_answer_its_controls_and_an_answer_sheet(tab):
    page = tab.page
    tab.open("")
    page.get_by_role("button", name="How far should a step go?").click()
    tab.press("It falls")
    expect(page.locator(".verdict")).to_contain_text("The answer: It rises ✗ Your guess: It falls")
    expect(page.locator(DEAD)).to_have_count(0)

    page.get_by_role("slider", name="Relaxation ω").press("ArrowLeft")
    tab.wait_for_key("omega", "1.5")
    system = system_of(Settings(matrix="graph", parameters=(("size", 8),)))
    steps = kaczlab.solve(system.A, system.b, "k", omega=1.5).inner
    for _ in ("as it was set", "from its link"):
        expect(page.locator("tr[data-row=k]")).to_contain_text(f"{steps:,}")
        expect(page.locator(".verdict .wrong")).to_be_visible()
        page.reload()
    tab.press("Dark theme")
    expect(page.locator("html.dark")).to_be_attached()
    tab.press("Reset controls")
    tab.wait_for_key("omega", None)

    tab.press("Ask again")
    tab.press("It rises")
    tab.press("All")
    page.get_by_label("Your name").fill("A <b> student")
    with page.expect_download() as saving:
        tab.press("Save the answer sheet")
    sheet = saving.value.path().read_text("utf-8")
    assert "Name: A <b> student" in sheet and "Guess: It falls (wrong)" in sheet
    page.go_back()
    expect(page.locator(".verdict")).to_contain_text("Right")

    tab.open("lesson=relaxation&guess=0&omega=1.3")
    expect(page.locator(".notice")).to_contain_text("nearest")
    assert tab.query["omega"] == "1.2"


def test_each_view_steps_and_plays(tab):
    page = tab.page
    tab.open("lesson=relaxation&part=2&step=1")
    expect(page.locator(".transport .count")).to_contain_text("step 1 ")
    page.keyboard.press("ArrowRight")
    tab.wait_for_key("step", "2")
    page.get_by_label("System").select_option("fan")
    tab.wait_for_key("preset", "fan")
    expect(page.locator(".picture .badge")).to_have_count(7)
    expect(page.locator("[data-gesture]")).to_have_count(0)

    tab.press("Next lesson →")
    tab.wait_for_key("lesson", "steps")
    for key, line in (("ArrowRight", "rows"), ("Space", "z"), ("End", "x")):
        # Playback moves on by itself, so the wait begins before the key is pressed.
        with page.expect_navigation(url=re.compile(f"[?&]line={line}(&|$)")):
            page.keyboard.press(key)
    expect(page.locator(DEAD)).to_have_count(0)

    page.get_by_role("tab", name="Compare").click()
    tab.wait_for_key("view", "compare")
    tab.settle()
    whole = tab.drawn("by-work")["x"][-1][-1]
    page.keyboard.press("Home")
    tab.wait_for_key("cursor", "0")
    page.keyboard.press("End")
    tab.wait_for_key("cursor", None)
    page.keyboard.press("ArrowLeft")
    tab.wait_for_drawn("by-work", f"data.x.at(-1).at(-1) > 0 && data.x.at(-1).at(-1) < {whole}")
    expect(page.locator(DEAD)).to_have_count(0)


def test_it_works_under_any_path_of_a_host_and_fits_a_phone(chromium, site):
    handler = partial(SimpleHTTPRequestHandler, directory=site.parent)
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), handler) as host,
        chromium.new_context(**phone) as on,
    ):
        Thread(target=host.serve_forever, daemon=True).start()
        on.set_default_timeout(PATIENCE)
        tab = Tab(on.new_page(), f"http://127.0.0.1:{host.server_port}/{quote(site.name)}", "")
        tab.open("")
        for place in ("view=lessons", "lesson=relaxation&guess=1", "view=compare"):
            tab.go(place)
            tab.settle()
            assert tab.page.evaluate("document.documentElement.scrollWidth") == 360, place
        expect(tab.page.locator(".plot canvas").first).to_be_visible()
        host.shutdown()
    assert tab.faults == []
