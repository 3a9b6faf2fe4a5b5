"""A reader predicts, and the real view beside the text shows what happens."""

from playwright.sync_api import expect

from kaczlab.dashboard.lessons import words
from kaczlab.dashboard.lessons.catalogue import LESSONS
from kaczlab.dashboard.lessons.keys import LessonKeys

TYPESET_ALL = """html => {
    const {tex2svg} = Bokeh.require("models/text/mathjax/index")
    const sheets = new DOMParser().parseFromString(html, "text/html")
    const formulas = [...sheets.querySelectorAll(".tex")]
    const broken = (tex) => /merror|fill="red"/.test(tex2svg(tex).outerHTML)
    return formulas.map((formula) => formula.textContent).filter(broken)
}"""


def test_predict_then_show(visit):
    tab = visit("view=lessons")
    page = tab.page
    page.get_by_role("button", name=LESSONS[4].title).click()
    tab.wait_for_key("lesson", "4")
    expect(page.locator("div.tex svg")).to_be_visible()
    expect(page.locator(".picture figcaption")).to_contain_text("residual")
    expect(page.get_by_label("GMRES step")).not_to_be_checked()
    expect(page.locator(".task")).to_have_count(0)

    page.get_by_role("button", name="About ten").click()
    expect(page.locator(".options .right")).to_contain_text("The answer: Two")
    expect(page.get_by_label("GMRES step")).to_be_checked()
    expect(page.locator(".picture figcaption")).to_contain_text("solved")
    text, picture = (page.locator(name).bounding_box() for name in (".task", ".picture"))
    assert text["x"] + text["width"] < picture["x"] and text["y"] < picture["y"] + picture["height"]

    page.get_by_label("GMRES step").uncheck()
    page.get_by_role("button", name="Put them back").click()
    expect(page.get_by_label("GMRES step")).to_be_checked()

    page.get_by_role("button", name="Next part").click()
    page.get_by_role("button", name="A thousand times less").click()
    expect(page.locator(".options .right")).to_contain_text("Right")
    expect(page.locator(".results [data-method=k]")).to_contain_text("converged")
    expect(page.locator(".results [data-method=k-alone]")).to_contain_text("out of steps")
    assert tab.query["methods"] == "k,k-alone"

    page.set_viewport_size({"width": 1440, "height": 560})
    tab.go("view=lessons&lesson=7&guess=0&own=1&matrix=random&methods=k")
    expect(page.get_by_role("heading", name="Row visits")).to_be_visible()
    page.locator(".main-scroll").evaluate("page => page.scrollTo(0, page.scrollHeight)")
    expect(page.locator(".system")).not_to_be_in_viewport()
    expect(page.get_by_role("heading", name=LESSONS[7].title)).to_be_in_viewport()

    places = (LessonKeys(n, part, guess=0) for n in LESSONS for part in (1, 2, 3))
    planted = r'<i class="tex">\nosuchmacro</i>'
    sheets = "".join(map(words.lesson, places)) + planted
    assert page.evaluate(TYPESET_ALL, sheets) == [r"\nosuchmacro"]
