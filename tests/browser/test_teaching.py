"""Each link of the lecture plan, on a projector: what the lecturer points at is on the screen."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from kaczlab.dashboard.views.lessons.course import built_in
from kaczlab.studies.keys import decode
from tests.dashboard.plan import LINKS

SUBJECTS = {
    "compare": [".by-work .plot"],
    "geometry": [".picture", ".transport"],
    "inside": [".idea h2", ".exhibit > *", ".reading"],
    "parameters": [".map .plot"],
    "paper": [".view.paper tr:nth-child(2)"],
}
PARTS = {
    "work": ".by-work .plot",
    "time": ".by-time .plot",
    "sweep": ".sweep .plot",
    "gram": ".gram .plot",
    "visits": ".visits .plot",
    "table": "tr[data-row]",
    "cursor": ".playback",
    "pictures": ".frames figure",
    "formula": ".formula .term",
    "bars": ".bars .cell",
    "curve": ":is(.curve > svg, .outer .plot)",
    "algorithm": ".algorithm button",
    "picture": ".exhibit",
}
# The selectors that find nothing, or something that the screen or a box around it cuts off.
NOT_ON_SCREEN = """selectors => selectors.filter((selector) => {
    const found = [...document.querySelectorAll(selector)].filter((one) => one.checkVisibility())
    const boxesAround = (one) => !one ? [] : [
        ...(getComputedStyle(one).overflow === "visible" ? [] : [one.getBoundingClientRect()]),
        ...boxesAround(one.parentElement),
    ]
    const isCut = (one) => {
        const {left, top, right, bottom} = one.getBoundingClientRect()
        const screen = new DOMRect(0, 0, innerWidth, innerHeight)
        return [screen, ...boxesAround(one.parentElement)].some((box) =>
            Math.max(box.left - left, box.top - top, right - box.right, bottom - box.bottom) > 1)
    }
    return !found.length || found.some(isCut)
})"""


def screens(search):
    """The queries that a link leads through, each with the selectors of its subject."""
    query = decode(search)
    if query["view"] != "lessons":
        subject = SUBJECTS[query["view"]]
        if query.get("matrix") == "tomography":
            subject = [*subject, ".frames img"]
        if query["view"] == "geometry":
            subject = [*subject, *(PARTS[name] for name in ("formula", "bars", "curve"))]
        yield search, subject
        return
    for number, part in enumerate(built_in()[query["lesson"]].parts, 1):
        if number < int(query.get("part", 1)):
            continue
        place, beside = f"{search}&part={number}", SUBJECTS[part.view] * (part.view != "compare")
        wrong = part.answer % len(part.choices) + 1
        tried = [".try"] * bool(part.controls or part.link)
        asked = "", part.before, [".options"]  # as the link opens it
        answered = f"&guess={wrong}", part.after, [".task", *tried, ".lessons footer"]
        for guess, setup, text in (
            (asked, answered) if number == int(query.get("part", 1)) else (answered,)
        ):
            yield place + guess, [*text, *beside, *(PARTS[name] for name in setup.plots)]


@pytest.mark.parametrize("half", [0, 1])
def test_every_link_has_its_subject_on_a_projectors_screen(visit, half):
    tab, missing = visit("view=lessons"), {}
    tab.page.set_viewport_size({"width": 1280, "height": 720})
    for _, link in LINKS[half::2]:
        for search, subject in screens(urlsplit(link).query):
            tab.go(search if "present=1" in search else f"{search}&present=1")
            if "view=parameters" not in search:  # a map is drawn whole at once, and filled slowly
                tab.settle()
            for selector in subject:
                expect(tab.page.locator(selector).first).to_be_attached()
            tab.page.evaluate("new Promise((drawn) => requestAnimationFrame(drawn))")
            if cut := tab.page.evaluate(NOT_ON_SCREEN, subject):
                missing[search] = cut
    assert missing == {}
    tab.page.set_viewport_size({"width": 1280, "height": 200})
    assert tab.page.evaluate(NOT_ON_SCREEN, ["main", "h1"]) == ["main"]
