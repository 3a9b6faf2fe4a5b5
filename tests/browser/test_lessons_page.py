"""A reader predicts, and the real view beside the text shows what happens."""

from playwright.sync_api import expect

from kaczlab.dashboard.ui.html import join
from kaczlab.dashboard.ui.tex import formula
from kaczlab.dashboard.views.lessons import text
from kaczlab.dashboard.views.lessons.course import read_course
from kaczlab.dashboard.views.lessons.keys import LessonKeys

TYPESET_ALL = """html => {
    const {tex2svg} = Bokeh.require("models/text/mathjax/index")
    const sheets = new DOMParser().parseFromString(html, "text/html")
    const scripts = [...sheets.querySelectorAll("[data-name=tex]")]
    const formulas = scripts.map((script) => JSON.parse(script.text))
    return formulas.filter((tex) => /merror|fill="red"/.test(tex2svg(tex).outerHTML))
}"""


def test_predict_then_show(visit):
    tab, course = visit("view=lessons"), read_course()
    page = tab.page
    page.get_by_role("button", name=course.lessons["4"].title).click()
    tab.wait_for_key("lesson", "4")
    expect(page.locator(".tex.display svg")).to_be_visible()
    expect(page.locator(".picture figcaption")).to_contain_text("residual")
    expect(page.get_by_label("GMRES step")).not_to_be_checked()
    expect(page.locator(".task")).to_have_count(0)

    page.get_by_role("button", name="About ten").click()
    expect(page.locator(".verdict .right")).to_contain_text("The answer: Two")
    expect(page.get_by_label("GMRES step")).to_be_checked()
    expect(page.locator(".picture figcaption")).to_contain_text("solved")
    task, picture = (page.locator(name).bounding_box() for name in (".task", ".picture"))
    assert task["x"] + task["width"] < picture["x"] and task["y"] < picture["y"] + picture["height"]

    page.get_by_label("GMRES step").uncheck()
    page.get_by_role("button", name="Reset controls").click()
    expect(page.get_by_label("GMRES step")).to_be_checked()

    page.get_by_role("button", name="Next part").click()
    page.get_by_role("button", name="A thousand times less").click()
    expect(page.locator(".verdict .right")).to_contain_text("Right")
    expect(page.locator("[data-row=k]")).to_contain_text("converged")
    expect(page.locator("[data-row=k-alone]")).not_to_contain_text("converged")
    assert (tab.query["methods"], tab.query["loop"]) == ("k", "both")

    page.locator(".try input").press("Home")
    tab.wait_for_key("matrix.kappa", "1")
    expect(page.locator("[data-row=k-alone]")).to_contain_text("converged")
    page.go_back()
    expect(page.get_by_label("GMRES step")).to_be_checked()

    counts = {name: len(lesson.parts) for name, lesson in course.lessons.items()}
    places = (LessonKeys(n, 1 + part, guess=0) for n in counts for part in range(counts[n]))
    sheets = join((text.lesson(course, place, None) for place in places), formula(r"\nosuchmacro"))
    assert page.evaluate(TYPESET_ALL, str(sheets)) == [r"\nosuchmacro"]
