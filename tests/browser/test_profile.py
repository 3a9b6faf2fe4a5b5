"""The Profile view in a browser."""

from playwright.sync_api import expect


def test_a_matrix_is_ticked_drawn_and_opened(visit):
    tab = visit("view=profile&matrices=graph&methods=ne-sor,gk")
    tab.wait_for_drawn("by-density", "data.x.length === 1", "points")
    tab.page.get_by_text("Choose one by one").click()
    tab.page.get_by_label("the transpose of graph").check()
    tab.wait_for_drawn("by-density", "data.x.length === 2", "points")
    assert tab.query["matrices"] == "graph,graphT"
    assert [share[-1] for share in tab.drawn("profiles")["y"]] == [1, 1]
    expect(tab.page.locator("td.cost.best")).to_have_count(2)
    tab.page.locator(".profiles").get_by_label("Save this figure").click()
    with tab.page.expect_download() as saving:
        tab.page.locator(".profiles").get_by_label("SVG for a paper").click()
    assert b"NE-SOR" in saving.value.path().read_bytes()
    expect(tab.page.locator("details.save[open]")).to_have_count(0)
    tab.page.locator(".choice td.cost").last.click()
    tab.wait_for_key("view", "compare")
    assert tab.query["matrix"] == "graphT"
