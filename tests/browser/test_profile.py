"""The Profile view in a browser."""

from playwright.sync_api import expect


def test_a_matrix_is_ticked_drawn_and_opened(visit):
    tab = visit("view=profile&matrices=graph&methods=ne-sor,gk")
    tab.wait_for_data("by-density", "data.x.length === 1")
    tab.page.get_by_text("Choose one by one").click()
    tab.page.get_by_label("the transpose of graph").check()
    tab.wait_for_data("by-density", "data.x.length === 2")
    assert tab.query["matrices"] == "graph,graphT"
    assert [share[-1] for share in tab.data("profiles")["y"]] == [1, 1]
    expect(tab.page.locator("td.cost.best")).to_have_count(2)
    tab.page.locator("td.cost").last.click()
    tab.wait_for_key("view", "compare")
    assert tab.query["matrix"] == "graphT"
