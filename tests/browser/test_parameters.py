from playwright.sync_api import expect

import kaczlab
from kaczlab.studies.parameter_map import ETAS
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of

QUERY = {
    "matrix": "random",
    "matrix.rows": "30",
    "matrix.cols": "60",
    "matrix.density": "0.3",
    "maxiter": "25",
}
ON_SCREEN = """([x, y]) => {
    const view = Bokeh.index.find_one(Bokeh.documents[0].get_model_by_name("map"))
    const {left, top} = view.canvas_view.el.getBoundingClientRect()
    return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
}"""


def test_the_map_fills_and_a_click_opens_that_run_in_compare(visit):
    tab = visit("view=parameters&method=k&" + "&".join(map("=".join, QUERY.items())))
    page, findings = tab.page, tab.page.locator(".map-findings")
    expect(page.locator(".map-activity")).to_have_text("Done: 133 of 133 cells")
    cells, failures = tab.data("map-cells"), tab.data("map-failures")
    assert failures["x"] and len(cells["x"]) + len(failures["x"]) == 133
    assert tab.data("map-marks")["marker"] == ["circle"] * len(ETAS) + ["star"]

    system = system_of(Settings.from_query(QUERY)[0])
    tuned = kaczlab.solve(system.A, system.b, "k", maxiter=25)
    expect(findings).to_contain_text(f"η = 0.1, ω = {tuned.omega:g}, {tuned.inner:,} inner steps")
    page.get_by_role("button", name="CPU time").click()
    tab.wait_for_key("cost", "seconds")
    tab.wait_for_data("map-cells", "data.label.every((label) => label.endsWith('s'))")

    page.mouse.click(*page.evaluate(ON_SCREEN, [1.3, ETAS.index(0.02)]))
    tab.wait_for_key("view", "compare")
    assert {"methods": "k", "eta": "0.02", "omega": "1.3"}.items() <= tab.query.items()
    clicked = kaczlab.solve(system.A, system.b, "k", eta=0.02, omega=1.3, maxiter=25)
    expect(page.locator(".results [data-method=k]")).to_contain_text(f"{clicked.inner:,}")
    assert (
        f"{clicked.inner:,} inner steps"
        == cells["amount"][cells["place"].index("η = 0.02, ω = 1.3")]
    )

    times = tab.data("map-cells")["amount"]
    page.go_back()
    tab.wait_for_key("view", "parameters")
    expect(findings).to_be_visible()
    assert tab.data("map-cells")["amount"] == times
