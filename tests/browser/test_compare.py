"""The Compare view in Chromium. A page is slow to load, so each test does several things."""

from playwright.sync_api import expect

from tests.browser.harness import ENDLESS

SMALL = "matrix=tomography&matrix.size=12&matrix.angles=20"
PAPER = ["ne-sor", "k", "rk", "grk", "gk"]


def test_the_first_screen_races_five_methods_on_four_plots(visit):
    tab = visit()
    page = tab.page
    tab.wait_until_done()
    expect(page.locator(".results .status", has_text="converged")).to_have_count(5)
    expect(page.locator(".results .best")).to_contain_text("★ fastest")
    expect(page.locator(".payoff")).to_contain_text("Storing AAᵀ")
    for source in ("by-work", "by-time"):
        curves = tab.data(source)
        assert curves["method"] == PAPER
        assert all(y[0] == 1 and y[-1] <= 1e-6 for y in curves["y"])
    assert len(tab.data("sweep-choices")["x"]) == 5
    assert len(tab.data("sweep-bands")["x"]) == 2  # RK and GRK
    assert len(tab.data("patterns")["image"]) == 2
    plots = [plot.bounding_box() for plot in page.locator(".bk-Figure").all()]
    assert len(plots) == 4
    assert all(box["height"] > 100 and box["y"] + box["height"] < 900 for box in plots)

    expect(page.locator(".pictures img")).to_have_count(6)
    page.get_by_role("slider", name="Outer step").fill("1")
    tab.wait_for_key("outer", "1")
    expect(page.locator(".pictures figcaption", has_text="step 1 ·")).to_have_count(5)

    tab.press("Row visits and inner lengths")
    tab.wait_for_data("visits", "data.method.length === 5")
    tab.wait_for_data("lengths", "data.method.length === 5")
    lengths, caps = tab.data("lengths"), tab.data("caps")
    assert all(max(ell) <= cap[0] for ell, cap in zip(lengths["y"], caps["y"], strict=True))

    tab.go("view=lessons&lesson=8")  # empties plots and moves them, in one frame
    expect(page.locator(".system")).not_to_contain_text("tomography")
    expect(page.locator(".pictures")).to_be_hidden()

    page.get_by_role("button", name="Presentation").click()
    expect(page.locator(".system")).to_have_css("font-size", "20px")
    expect(page.get_by_label("Matrix A")).not_to_be_in_viewport()


def test_curves_grow_until_stopped_or_changed(visit):
    tab = visit(ENDLESS)
    page = tab.page
    tab.wait_for_data("by-work", "data.x[0]?.length > 2")
    reached = tab.data("by-work")["x"][0][-1]
    tab.wait_for_data("by-work", f"data.x[0].at(-1) > {reached}")
    expect(page.locator(".runners")).to_contain_text("step")

    tab.press("Stop")
    expect(page.locator(".activity")).to_have_text("Stopped")
    expect(page.locator(".results .status")).to_have_text("stopped")
    expect(page.get_by_role("button", name="Stop")).to_be_disabled()
    assert tab.data("by-work")["x"][0][-1] > reached

    tab.press("Run")
    expect(page.locator(".activity")).to_contain_text("Running")
    tab.wait_for_data("by-work", "data.x[0]?.length > 2")
    page.evaluate(
        """() => {
            const source = Bokeh.documents[0].get_model_by_name("by-work")
            window.frames_seen = []
            source.properties.data.change.connect(() => frames_seen.push([...source.data.method]))
        }"""
    )
    tab.go(f"{SMALL}&methods=gk")
    tab.wait_until_done()
    frames = page.evaluate("frames_seen")
    fresh = frames[frames.index(["gk"]) :]
    assert ["k-alone"] not in fresh
    assert tab.data("by-work")["method"] == ["gk"]


def test_the_url_holds_the_whole_state_and_tabs_are_independent(visit):
    tab = visit(f"{SMALL}&methods=gk,ne-sor&eta=7&seed=3")
    page = tab.page
    expect(page.locator(".notices")).to_contain_text("eta must be a number")
    assert (tab.query["seed"], tab.query["methods"], tab.query.get("eta")) == (
        "3",
        "ne-sor,gk",
        None,
    )
    tab.press("Dismiss")
    expect(page.locator(".notices")).to_be_hidden()

    tab.wait_until_done()
    pinned = tab.data("by-work")["y"]
    tab.press("Pin")
    page.get_by_role("slider", name="Inner tolerance η").press("ArrowRight")
    tab.wait_for_key("eta", "0.2")
    page.get_by_label("Tune ω for each method").uncheck()
    tab.wait_for_key("omega", "1")
    page.locator("input[value=rk]").check()
    tab.press("outer steps")
    tab.wait_for_key("against", "outer")
    tab.wait_for_data("by-work", "data.method.length === 3 && data.y.every(y => y.at(-1) < 1e-6)")
    assert tab.data("by-work-pinned")["y"] == pinned
    curves = tab.data("by-work")

    twin = visit(page.evaluate("location.search")[1:])
    twin.wait_until_done()
    twin.wait_for_data("by-work-pinned", "data.method.length === 2")
    assert twin.query == tab.query
    assert twin.data("by-work") == curves
    assert twin.data("by-work-pinned")["y"] == pinned

    twin.go(f"{SMALL}&methods=gk&noise=0.1&measure=normal")
    expect(twin.page.locator(".warning")).to_contain_text("Ax = b has no solution")
    twin.press("Add least squares")
    expect(twin.page.locator("[data-method=lstsq] .status")).to_contain_text("converged")
    assert twin.data("by-work")["y"][-1][-1] <= 1e-6
    assert tab.data("by-work") == curves
    assert "noise" not in tab.query
