"""A page whose connection breaks, or is never made."""

import re

from playwright.sync_api import expect

from tests.browser.harness import QUICK, Tab

SOCKET = re.compile(r"/app/ws\b")


def test_a_page_goes_on_when_the_connection_breaks_inside_a_message(context, server):
    """Bokeh sends a message in three fragments, of which the header names its type."""
    lengths, cut = [], []  # for each break to come, how many fragments of a frame get through

    def relay(browser):
        passed = []

        def forward(fragment):
            if lengths and browser not in cut and (passed or "PATCH-DOC" in fragment):
                passed.append(fragment)
                if len(passed) > lengths[0]:
                    lengths.clear()
                    cut.append(browser)
                    browser.close()
            if browser not in cut:
                browser.send(fragment)

        browser.connect_to_server().on_message(forward)

    with context.new_page() as page:
        page.route_web_socket(SOCKET, relay)
        tab = Tab(page, server.url)
        tab.open(QUICK)
        for length, button, key in ((1, "outer steps", "outer"), (2, "operations", "operations")):
            tab.settle()
            lengths.append(length)
            with page.expect_console_message(lambda said: "Lost websocket" in said.text):
                page.get_by_role("slider", name="Inner tolerance η").press("ArrowRight")
            tab.press(button)
            tab.wait_for_key("against", key)
            expect(page.locator("#offline")).to_be_hidden()
        assert (len(cut), tab.faults) == (2, [])


def test_a_page_says_so_when_its_first_connection_fails(chromium, server):
    with chromium.new_page() as page:
        page.route_web_socket(SOCKET, lambda browser: browser.close())
        page.clock.install()
        Tab(page, server.url).open(QUICK)
        expect(page.locator("#offline")).to_be_hidden()
        page.clock.fast_forward(20_000)
        expect(page.get_by_role("alert").filter(has_text="reload the page")).to_be_visible()
