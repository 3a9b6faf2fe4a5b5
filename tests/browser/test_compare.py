"""The Compare view in Chromium. A page is slow to load, so each test does several things."""

from playwright.sync_api import expect

from tests.browser.harness import ENDLESS

SMALL = "matrix=tomography&matrix.size=12&matrix.angles=20"
PAPER = ["NE-SOR", "K", "RK", "GRK", "GK"]
X_AXIS = """() => {
    const page = document.querySelector("[data-figure=by-work]").bokeh
    const {x_range, below: [axis]} = page.roots()[0]
    const view = Bokeh.index.find_one(axis)
    return {end: x_range.end, ticks: view.tick_coords.major[0]}
}"""
# Bokeh begins no drag after the button has rested for 0.3 s, which it can on a busy machine.
NO_LONG_PRESS = 'Bokeh.require("core/ui_gestures").UIGestures.press_threshold = 1e9'


def curves(tab, figure="by-work"):
    """The heights of each line that has a label."""
    lines = tab.drawn(figure)
    return {label: y for label, y in zip(lines["label"], lines["y"], strict=True) if label}


def test_the_first_screen_races_five_methods_on_four_plots(visit):
    tab = visit()
    page = tab.page
    tab.settle()
    expect(page.locator(".results .status", has_text="converged")).to_have_count(5)
    expect(page.locator(".results tr.best")).to_contain_text("★ fastest")
    expect(page.locator(".payoff")).to_contain_text("Storing AAᵀ")
    expect(page.locator(".headline")).to_contain_text("Ax = b")
    for figure in ("by-work", "by-time"):
        assert list(curves(tab, figure)) == PAPER
        assert all(y[0] == 1 and y[-1] <= 1e-6 for y in curves(tab, figure).values())
    assert len(tab.drawn("omega-sweep", "points")["x"]) == 5
    assert len(tab.drawn("omega-sweep", "areas")["x"]) == 2  # RK and GRK
    plots = [plot.bounding_box() for plot in page.locator(".bk-Figure").all()]
    assert len(plots) == 4
    assert all(box["height"] > 100 and box["y"] + box["height"] < 900 for box in plots)

    whole, box = page.evaluate(X_AXIS)["end"], plots[0]
    page.evaluate(NO_LONG_PRESS)
    page.mouse.move(box["x"] + 100, box["y"] + 20)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 120, steps=3)
    page.mouse.up()
    page.wait_for_function(f"({X_AXIS})().end < {whole / 2}")
    page.mouse.dblclick(box["x"] + 150, box["y"] + 50)
    page.wait_for_function(f"({X_AXIS})().end === {whole}")

    tab.press("Row visits and inner lengths")
    tab.wait_for_drawn("row-visits", "data.x.length === 5", "areas")
    tab.wait_for_drawn("inner-lengths", "data.label.filter(Boolean).length === 5")

    page.get_by_role("button", name="Presentation").click()
    expect(page.get_by_label("Matrix A")).to_be_hidden()
    expect(page.locator(".legend").get_by_text("Greedy Kaczmarz")).to_be_visible()
    assert page.locator(".frames img").first.bounding_box()["width"] > 150
    tab.press("Raise ℓmax to m = 1,628")
    tab.wait_for_key("max_inner", "1628")

    tab.go("matrix=graph&matrix.size=3&methods=lsqr&maxiter=2&against=outer")
    tab.wait_for_drawn("by-work", "data.x.length === 3", "points")
    tab.settle()
    assert page.evaluate(X_AXIS)["ticks"] == [0, 1, 2]


def test_a_finished_race_is_played_paused_stepped_and_dragged(visit):
    tab = visit(f"{SMALL}&methods=gk&along=outer")
    page = tab.page
    tab.settle()
    for key, place in (("Home", "0"), ("PageDown", "1"), ("ArrowRight", "2"), ("PageUp", "1")):
        page.keyboard.press(key)
        tab.wait_for_key("cursor", place)
    tab.wait_for_drawn("by-work", "data.x.at(-1).length === 2")

    slider, play = page.get_by_role("slider", name="The race at"), page.locator("[data-move=play]")
    play.click()
    page.wait_for_function("new URLSearchParams(location.search).get('cursor') > 2")
    page.keyboard.press("Space")
    expect(play).to_have_attribute("aria-pressed", "false")
    tab.settle()
    assert tab.query["cursor"] == slider.input_value()

    slider.fill(near_the_end := str(int(slider.get_attribute("max")) - 2))
    tab.wait_for_key("cursor", near_the_end)
    play.click()
    expect(page.locator(".results td.status").last).to_have_text("converged")
    expect(play).to_have_attribute("aria-pressed", "false")


def test_curves_grow_until_they_are_stopped(visit):
    tab = visit(ENDLESS)
    page = tab.page
    tab.wait_for_drawn("by-work", "data.x.at(-1)?.length > 2")
    reached = tab.drawn("by-work")["x"][-1][-1]
    tab.wait_for_drawn("by-work", f"data.x.at(-1).at(-1) > {reached}")
    expect(page.locator(".legend")).to_contain_text("sweep")

    tab.press("Stop")
    expect(page.locator(".activity")).to_have_text("Stopped")
    expect(page.locator(".results td.status")).to_have_text("stopped")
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
    pinned = {f"{label} (pinned)": y for label, y in curves(tab).items()}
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
    assert list(curves(tab)) == [*pinned, "NE-SOR", "RK", "GK"]
    assert all(curves(tab)[label] == y for label, y in pinned.items())

    twin = visit(page.evaluate("location.search")[1:])
    twin.settle()
    assert twin.query == tab.query
    assert curves(twin) == curves(tab)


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
        widths = offline.evaluate("[...document.images].map((image) => image.naturalWidth)")
        assert len(widths) >= 3 and all(widths)
        assert [url for url in requests if not url.startswith("data:")] == [saved.as_uri()]
