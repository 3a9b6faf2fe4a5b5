from kaczlab.studies.parameter_map import ETAS

ON_SCREEN = """([x, y]) => {
    const map = document.querySelector("[data-figure=parameter-map]").bokeh.roots()[0]
    const view = Bokeh.index.find_one(map)
    const {left, top} = view.canvas_view.el.getBoundingClientRect()
    return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
}"""


def test_a_click_on_the_map_opens_that_run_and_back_returns(visit):
    tab = visit("view=parameters&method=k&matrix=graph&matrix.size=3")
    tab.settle()
    tab.page.mouse.click(*tab.page.evaluate(ON_SCREEN, [1.3, ETAS.index(0.02)]))
    tab.wait_for_key("view", "compare")
    assert {"methods": "k", "eta": "0.02", "omega": "1.3"}.items() <= tab.query.items()
    tab.page.go_back()
    tab.wait_for_drawn("parameter-map", "data.left.length > 100", "boxes")
