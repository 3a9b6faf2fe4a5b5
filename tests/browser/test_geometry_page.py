"""Geometry under a mouse and a keyboard. What it draws is held against the solver's record."""

import re

import pytest
from playwright.sync_api import expect

from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.geometry.walks import record
from kaczlab.studies.settings import Settings

SUM_ENDS_ON_THE_SOLUTION = """() => {
    const tip = document.querySelector(".z1 .weighted + .tip").getAttribute("d").split("L")[1]
    const target = document.querySelector(".picture .target")
    return tip === `${target.getAttribute("cx")} ${target.getAttribute("cy")}`
}"""


def recorded(tab):
    return record(GeometryKeys.from_query(tab.query)[0], Settings())


def rest_at(tab, step):
    expect(tab.page.locator(".count")).to_contain_text(f"step {step} of")


def result_shown(tab, rule="k"):
    entries = tab.page.locator(f".equation[data-rule={rule}] .result .vector > span")
    return [float(text.replace("−", "-")) for text in entries.all_text_contents()]


def drag(tab, gesture, row, right, down):
    """Take hold of a grip and move it. The button stays down."""
    grip = tab.page.locator(f".grips [data-gesture={gesture}][data-row='{row}']").first
    grip.hover()
    box = grip.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.page.mouse.down()
    tab.page.mouse.move(x + right, y + down, steps=4)


def drop(tab, name):
    before = tab.query.get(name)
    tab.page.mouse.up()
    script = "([name, before]) => new URLSearchParams(location.search).get(name) !== before"
    tab.page.wait_for_function(script, arg=[name, before])


def test_dragging_and_typing_change_the_system(visit):
    tab = visit("view=geometry")
    page, caption = tab.page, tab.page.locator(".picture figcaption")
    rest_at(tab, 24)
    expect(page.locator(".leg")).to_have_count(24)
    first, opening = recorded(tab), caption.inner_text()

    drag(tab, "start", 0, 330, 20)
    expect(caption).not_to_have_text(opening)  # the solver answers while the button is down
    assert "start" not in tab.query
    drop(tab, "start")
    moved = recorded(tab)
    assert moved.x0[0] > first.x0[0] + 2 and moved.x0[1] < first.x0[1]
    expect(page.get_by_label("Start, x₁")).to_have_value(f"{moved.x0[0]:g}")

    drag(tab, "turn", 1, 0, -40)
    drop(tab, "lines")
    turned = recorded(tab)
    assert turned.consistent and turned.target == pytest.approx(first.target)
    assert [(turned.A[i] == first.A[i]).all() for i in range(3)] == [True, False, True]

    expect(page.get_by_label("System")).to_have_value("")
    drag(tab, "slide", 2, 40, 40)
    drop(tab, "lines")
    assert (recorded(tab).A == turned.A).all() and not recorded(tab).consistent
    expect(page.locator(".note")).to_contain_text("no solution")

    field = page.get_by_label("Equation 1, right-hand side")
    field.fill("<b>many")
    field.press("Enter")
    expect(page.locator(".notice")).to_contain_text("lines must be three numbers")
    expect(field).to_have_value("1.2")

    page.get_by_label("System").select_option("orthogonal")
    expect(caption).to_contain_text("solved in 2 steps")
    assert not {"lines", "start"} & tab.query.keys()
    page.get_by_role("button", name="Add an equation").click()
    expect(page.locator(".picture .line")).to_have_count(3)
    page.get_by_label("Relaxation ω").fill("1.5")
    tab.wait_for_key("relaxation", "1.5")
    expect(page.locator(".term.omega")).to_contain_text("1.5")


def test_one_cursor_under_the_keys_and_in_the_link(visit):
    tab = visit("view=geometry&preset=fan&rules=rk,grk&steps=6&step=0")
    page = tab.page
    expect(page.locator(".count")).to_have_text("step 0 of 6")
    for key in ("ArrowRight", "PageDown", "ArrowRight", "PageUp"):
        page.keyboard.press(key)
    tab.wait_for_key("step", "2")
    rest_at(tab, 2)  # the URL names the step before the cursor has reached it
    expect(page.locator(".picture[data-rule=grk] .leg")).to_have_count(2)
    for rule, walk in recorded(tab).walks.items():
        move, cells = walk.moves[2], f".cell[data-rule={rule}]"
        assert result_shown(tab, rule) == pytest.approx(move.x, abs=0.006)
        for marked in (f"{cells}.chosen", f".picture[data-rule={rule}] .badge.next"):
            expect(page.locator(marked)).to_have_attribute("data-row", str(move.row))
        expect(page.locator(f"{cells} .odds")).to_have_text([f"{p:.0%}" for p in move.odds])
        curve = page.locator(f".curve [data-rule={rule}] .series")
        expect(curve).to_have_attribute("d", re.compile("^M[^L]+L[^L]+L[^L]+$"))
    expect(page.locator(".threshold")).to_have_count(7)

    page.get_by_role("button", name="GK", exact=True).click()
    tab.wait_for_key("rules", "rk,grk,gk")
    expect(page.locator(".picture")).to_have_count(3)
    expect(page.locator(".equation[data-rule=gk] .omega")).to_be_visible()
    shown = page.locator(".formula").inner_text()
    page.reload()
    rest_at(tab, 2)
    expect(page.locator(".formula")).to_have_text(shown, use_inner_text=True)

    play = page.get_by_role("button", name="Play or pause")
    page.keyboard.press("Space")
    rest_at(tab, 6)
    expect(play).to_have_attribute("aria-pressed", "false")
    tab.wait_for_key("step", None)
    page.keyboard.press("Home")
    tab.wait_for_key("step", "0")

    tab.go("view=geometry&preset=inconsistent&rules=rk&steps=100&step=0")
    expect(page.locator(".count")).to_have_text("step 0 of 100")
    page.keyboard.press("Space")
    expect(page.locator(".leg").nth(1)).to_be_attached()
    page.keyboard.press("Space")
    expect(play).to_have_attribute("aria-pressed", "false")
    page.wait_for_function("() => Number(new URLSearchParams(location.search).get('step')) > 0")
    rest_at(tab, tab.query["step"])

    page.get_by_label("GMRES step").check()
    expect(page.locator(".picture[data-rule=rk] .unaided")).to_have_count(1)
    expect(page.locator(".picture[data-rule=rk] .outer").first).to_be_visible()

    tab.go("view=geometry&gmres=1&step=7")
    rest_at(tab, 7)
    first, second = recorded(tab).walks["k"].moves[7].weights
    names = [f"{first:.3g} z₁", "z₁", f"{second:.3g} z₂", "z₂"]
    expect(page.locator(".picture :is(.z0, .z1) text")).to_have_text(names)
    page.wait_for_function(SUM_ENDS_ON_THE_SOLUTION)
    expect(page.locator(".picture .shifted")).to_have_count(3)
    page.keyboard.press("End")
    expect(page.locator(".picture figcaption")).to_contain_text("solved in 2 GMRES steps")
    page.get_by_label("Show another method").select_option("cimmino")
    tab.wait_for_key("rules", "k,cimmino")
    expect(page.locator(".picture[data-rule=cimmino] .leg").first).to_be_attached()
