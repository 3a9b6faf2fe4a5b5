"""The Compare view in Chromium. A page is slow to load, so each test does several things."""

from playwright.sync_api import expect

from tests.browser.harness import ENDLESS

SMALL = "matrix=tomography&matrix.size=12&matrix.angles=20"
PAPER = ["ne-sor", "k", "rk", "grk", "gk"]
X_AXIS = """() => {
    const page = Bokeh.documents.find((one) => one.get_model_by_name("by-work"))
    const {x_range, below: [axis]} = page.roots()[0]
    const view = Bokeh.index.find_one(axis)
    return {end: x_range.end, ticks: view.tick_coords.major[0]}
}"""


def test_the_first_screen_races_five_methods_on_four_plots(visit):
    tab = visit()
    page = tab.page
    tab.settle()
    expect(page.locator(".results .status", has_text="converged")).to_have_count(5)
    expect(page.locator(".results .best")).to_contain_text("★ fastest")
    expect(page.locator(".payoff")).to_contain_text("Storing AAᵀ")
    for source in ("by-work", "by-time"):
        curves = tab.data(source)
        assert curves["method"] == PAPER
        assert all(y[0] == 1 and y[-1] <= 1e-6 for y in curves["y"])
    assert len(tab.data("sweep-choices")["x"]) == 5
    assert sum(map(bool, tab.data("sweep-bands")["x"])) == 2  # RK and GRK
    assert len(tab.data("patterns")["image"]) == 2
    plots = [plot.bounding_box() for plot in page.locator(".bk-Figure").all()]
    assert len(plots) == 4
    assert all(box["height"] > 100 and box["y"] + box["height"] < 900 for box in plots)

    whole, box = page.evaluate(X_AXIS)["end"], plots[0]
    page.mouse.move(box["x"] + 100, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 120, steps=3)
    page.mouse.up()
    page.wait_for_function(f"({X_AXIS})().end < {whole / 2}")
    page.mouse.dblclick(box["x"] + 150, box["y"] + 50)
    page.wait_for_function(f"({X_AXIS})().end === {whole}")

    page.get_by_role("slider", name="Outer step").fill("1")
    tab.wait_for_key("outer", "1")
    expect(page.locator(".pictures figcaption", has_text="step 1,")).to_have_count(5)

    tab.press("Row visits and inner lengths")
    tab.wait_for_data("visits", "data.x.filter((x) => x.length).length === 5")
    tab.wait_for_data("lengths", "data.method.length === 5")
    lengths, caps = tab.data("lengths"), tab.data("caps")
    assert all(max(ell) <= cap[0] for ell, cap in zip(lengths["y"], caps["y"], strict=True))

    page.get_by_role("button", name="Presentation").click()
    expect(page.locator(".system")).to_have_css("font-size", "20px")
    expect(page.get_by_label("Matrix A")).to_be_hidden()

    tab.go("matrix=graph&matrix.size=3&methods=lsqr&maxiter=2&against=outer")
    tab.wait_for_data("by-work-points", "data.x.length === 3")
    tab.settle()
    assert page.evaluate(X_AXIS)["ticks"] == [0, 1, 2]


def test_curves_grow_until_they_are_stopped(visit):
    tab = visit(ENDLESS)
    page = tab.page
    tab.wait_for_data("by-work", "data.x[0]?.length > 2")
    reached = tab.data("by-work")["x"][0][-1]
    tab.wait_for_data("by-work", f"data.x[0].at(-1) > {reached}")
    expect(page.locator(".legend")).to_contain_text("step")

    tab.press("Stop")
    expect(page.locator(".activity")).to_have_text("Stopped")
    expect(page.locator(".results .status")).to_have_text("stopped")
    expect(page.get_by_role("button", name="Stop")).to_be_disabled()
    tab.press("Run")
    expect(page.locator(".activity")).to_contain_text("Running")


def test_controls_write_the_url_and_a_twin_tab_shows_the_same(visit):
    tab = visit(f"{SMALL}&methods=gk,ne-sor&eta=7&seed=3")
    page = tab.page
    expect(page.locator(".notices")).to_contain_text("eta must be a number")
    assert (tab.query["methods"], tab.query.get("eta")) == ("ne-sor,gk", None)
    tab.press("Dismiss")
    expect(page.locator(".notices")).to_be_hidden()

    tab.settle()
    pinned = tab.data("by-work")["y"]
    tab.press("Pin")
    page.get_by_role("slider", name="Inner tolerance η").press("ArrowRight")
    tab.wait_for_key("eta", "0.2")
    page.get_by_label("Tune ω for each method").uncheck()
    tab.wait_for_key("omega", "1")
    page.locator("[data-member=rk] input").check()
    page.get_by_text("More settings").click()
    seed = page.get_by_role("textbox", name="Seed")
    seed.fill("four")
    seed.press("Enter")
    expect(seed).to_have_value("3")
    tab.press("outer steps")
    tab.wait_for_key("against", "outer")
    tab.settle()
    assert tab.data("by-work")["method"] == ["ne-sor", "rk", "gk"]
    assert tab.data("by-work-pinned")["y"] == pinned

    twin = visit(page.evaluate("location.search")[1:])
    twin.settle()
    assert twin.query == tab.query
    assert twin.data("by-work") == tab.data("by-work")
    assert twin.data("by-work-pinned")["y"] == pinned


def test_the_report_is_saved_and_opens_with_no_network(visit, context, tmp_path):
    tab = visit("matrix=graph&matrix.size=4&methods=k,grk")
    tab.settle()
    tab.press("Export")
    with tab.page.expect_download() as pending:
        tab.press("Report (HTML)")
    assert pending.value.suggested_filename == "graph-report.html"
    pending.value.save_as(saved := tmp_path / "report.html")
    with context.new_page() as offline:
        requests = []
        offline.on("request", lambda request: requests.append(request.url))
        offline.goto(saved.as_uri())
        expect(offline.locator("tr", has_text="GRK")).to_contain_text("converged")
        assert offline.evaluate("[...document.images].map((i) => i.naturalWidth > 0)") == [True] * 3
        assert [url for url in requests if not url.startswith("data:")] == [saved.as_uri()]
