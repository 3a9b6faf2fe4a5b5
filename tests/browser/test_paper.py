import json

from playwright.sync_api import expect


def test_ours_fill_in_beside_the_published_figures(visit, shared):
    tab = visit("view=paper&table=wide-full-rank")
    page = tab.page
    ne_sor = page.locator(".ledger tr", has_text="746,176")
    expect(ne_sor.locator(".ours")).to_have_text([""] * 6)
    expect(page.locator(".strip")).not_to_contain_text("holds")
    expect(page.get_by_text("The paper’s times are MATLAB’s")).to_be_visible()
    expect(page.locator(".missing")).to_contain_text("kaczlab fetch gen photogrammetry2")

    page.get_by_role("button", name="Run this table").click()
    expect(page.locator(".tables [aria-pressed=true]")).to_contain_text("5 / 5")
    page.get_by_role("button", name="The counts").click()
    expect(page.get_by_text("In 5 of 5 cases")).to_have_count(2)
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON").click()
    records = json.loads(download.value.path().read_text())
    (ours,) = (r["inner"] for r in records if r.get("paper_inner") == 746176)
    expect(ne_sor.locator(".ours").nth(1)).to_have_text(f"{ours:,}")

    ne_sor.locator(".paper").first.click()
    tab.wait_for_key("view", "compare")
    assert (tab.query["matrix"], tab.query["methods"]) == ("illc1850T", "ne-sor")
    expect(page.locator(".results [data-method=ne-sor]")).to_contain_text(f"{ours:,}")

    page.get_by_role("tab", name="Paper").click()
    page.get_by_role("button", name="Density of").click()
    tab.wait_for_data("density-paper", "data.x.length === 24")
    page.get_by_role("button", name="Run this table").click()
    tab.wait_for_data("density-ours", "data.x.length > 0")
    page.get_by_role("button", name="Stop").click()
    expect(page.locator(".paper-activity")).to_be_hidden()
    assert tab.query["table"] == "density"
