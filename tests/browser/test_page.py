"""What holds in every view: for a screen reader, on a phone, with the keyboard and with Back."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from kaczlab.dashboard.state.keys import VIEW_NAMES
from tests.browser.harness import PATIENCE, Tab

SMALL = "matrix=tomography&matrix.size=8&matrix.angles=8&methods=ne-sor,gk"
PLACES = [*(f"view={name}&{SMALL}" for name in VIEW_NAMES), "lesson=1&guess=1"]


def serious_findings(page):
    found = Axe().run(page).response["violations"]
    return [
        (one["id"], one["nodes"][0]["html"][:150], one["nodes"][0]["failureSummary"])
        for one in found
        if one["impact"] in ("serious", "critical") or one["id"] == "page-has-heading-one"
    ]


@pytest.mark.parametrize("theme", ["default", "dark"])
def test_axe_has_no_serious_finding(visit, theme):
    tab, findings = visit(SMALL), {}
    for place in PLACES:
        tab.go(f"{place}&theme={theme}")
        tab.settle()
        findings[place] = serious_findings(tab.page)
    tab.go(f"{SMALL}&theme={theme}")
    for dialog in ("Your own…", "Collection…"):
        tab.press(dialog)
        expect(tab.page.get_by_role("dialog")).to_be_visible()
        findings[dialog] = serious_findings(tab.page)
        tab.page.keyboard.press("Escape")
    assert {place: found for place, found in findings.items() if found} == {}


def test_on_a_phone_all_fits_across_and_a_swipe_on_a_plot_scrolls(chromium, server):
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
    with chromium.new_context(**phone) as context:
        context.set_default_timeout(PATIENCE)
        tab = Tab(page := context.new_page(), server.url)
        tab.open(SMALL)
        tab.settle()
        for button in page.locator("header button:not(.skip)").all():
            expect(button).to_be_in_viewport(ratio=0.99)

        box = page.locator(".plot").first.bounding_box()
        touch = context.new_cdp_session(page)
        for step, kind in enumerate(["touchStart", *["touchMove"] * 8]):
            finger = {"x": box["x"] + 150, "y": box["y"] + 150 - 15 * step}
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        page.wait_for_function("scrollY > 50")

        for place in PLACES:
            tab.go(place)
            tab.settle()
            assert page.evaluate("document.documentElement.scrollWidth") == 360, place
        assert tab.faults == []


def test_run_is_a_few_tabs_away_and_back_undoes_each_move(visit):
    tab = visit(SMALL)
    page = tab.page
    for key in ("Tab", "Enter", "Tab"):  # the first stop skips to the view
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Run")).to_be_focused()

    page.get_by_role("slider", name="Inner tolerance η").press("ArrowRight")
    tab.wait_for_key("eta", "0.2")
    page.get_by_role("tab", name="Lessons").click()
    page.locator(".lessons button", has_text="One projection").first.click()
    tab.wait_for_key("lesson", "1")
    page.locator("[data-action='lessons.go'][value*='guess=']").first.click()
    page.locator("[data-action='lessons.go'][value*='part=2']").first.click()
    tab.wait_for_key("part", "2")
    for name, value in (("part", None), ("lesson", None), ("view", "compare")):
        page.go_back()
        tab.wait_for_key(name, value)
        tab.settle()
    assert tab.query["eta"] == "0.2"
    expect(page.get_by_role("tab", name="Compare")).to_have_attribute("aria-selected", "true")
