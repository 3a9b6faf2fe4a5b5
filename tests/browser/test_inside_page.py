"""Inside under a keyboard and a mouse."""

from playwright.sync_api import expect


def test_the_keys_the_curve_and_the_link_move_one_cursor(visit):
    tab = visit("view=inside&matrix.size=8&matrix.angles=5&maxiter=8")
    page, lit = tab.page, tab.page.locator(".algorithm [aria-current]")
    expect(page.get_by_alt_text("A sinogram").first).to_be_visible()
    for key in ("ArrowRight", "PageDown", "Shift+ArrowRight", "PageUp"):
        page.keyboard.press(key)
    expect(page.locator(".idea h2")).to_have_text("Row steps on Az = v2 build z")
    tab.settle()
    assert (tab.query["k"], tab.query["line"]) == ("2", "rows")
    page.get_by_label("Row steps", exact=True).fill("2")
    expect(page.locator(".rays path")).to_have_count(3)

    curve = page.locator(".outer .plot")
    box = curve.bounding_box()
    curve.click(position={"x": box["width"] - 8, "y": 0.6 * box["height"]})
    tab.wait_for_key("k", "8")
    page.get_by_role("button", name="y minimises").click()
    page.get_by_label("Move it by").fill("40")
    expect(page.locator(".reading")).to_contain_text("gives 1.41 times that")

    page.keyboard.press("Home")
    expect(lit).to_have_attribute("value", "v")
    page.keyboard.press("Space")
    expect(lit).not_to_have_attribute("value", "v")
    page.keyboard.press("Space")
    tab.settle()
    expect(lit).to_have_attribute("value", tab.query.get("line", "v"))
