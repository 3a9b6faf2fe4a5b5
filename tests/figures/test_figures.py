"""One description of a figure, in each renderer."""

import io
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image as Picture

from kaczlab.figures import (
    INK,
    PAPER,
    Area,
    Axis,
    Band,
    Boxes,
    ColourScale,
    Figure,
    Image,
    Label,
    Line,
    Look,
    Points,
    Rule,
    Stroke,
    Texts,
)
from kaczlab.figures.files import figure_file
from kaczlab.figures.naming import with_names
from kaczlab.figures.renderers.bokeh_data import plot_values
from kaczlab.figures.renderers.bokeh_plot import Structure, empty_plot
from kaczlab.figures.renderers.html import legend_html
from kaczlab.figures.renderers.matplotlib import PAPER_SIZE, SLIDE_SIZE, sheet
from kaczlab.figures.renderers.matplotlib_marks import typed

pytestmark = pytest.mark.filterwarnings("error")

RED, GREEN, BLUE, CYAN, YELLOW, PINK = (
    "#ff0000",
    "#00ff00",
    "#0000ff",
    "#00ffff",
    "#ffff00",
    "#ff00ff",
)
SCALE = ColourScale(("#000000", "#804000"), ticks=((0, "none"), (1, "all")))
EVERY_MARK = Figure(
    Axis("x", 0, 10),
    Axis("y", 0, 10, ticks={2: "two"}),
    [
        Texts(9, 9, "<$note$>", least_width=5),
        Points([1, 2], 9, [RED, INK], 20, tips=["a", "b"], label="points"),
        Line([0, 4], [7, 7], Stroke(GREEN, width=9), "<line>"),
        Rule(x=9, stroke=Stroke(BLUE, width=9)),
        Band([0, 4], 4, 6, CYAN, 1, "band"),
        Area([5, 8, 8], [5, 5, 8], YELLOW, 1),
        Boxes.bars([1, 2], [2, 3], PINK, label="bars"),
        Boxes(3, 4, 0, 1, INK, hatch="/", label="hatched"),
        Image(np.array([[1, 0], [0, 0]]), 5, 7, 0, 4),
    ],
    colour_scale=SCALE,
)


def filled(figure, look=Look()):  # noqa: B008
    plot = empty_plot(Structure.of(figure, look))
    for name, properties in plot_values(figure, look).items():
        plot.select_one({"name": name}).update(**properties)
    return lambda name: plot.select_one({"name": name}).data


def test_matplotlib_puts_each_mark_where_it_belongs():
    drawn = sheet([EVERY_MARK], PAPER_SIZE, grows=True)
    drawn.savefig(png := io.BytesIO(), format="png")
    pixels, axes = np.asarray(Picture.open(png).convert("RGB")), drawn.axes[0]
    wanted = {(1, 9): RED, (3, 7): GREEN, (9, 3): BLUE, (2, 5): CYAN, (7.5, 6): YELLOW}
    wanted |= {(2, 2.5): PINK, (1, 2.5): "#ffffff", (5.5, 3): "#804000", (5.5, 1): "#000000"}
    for place, colour in wanted.items():
        column, row = axes.transData.transform(place).astype(int)
        assert "#" + bytes(pixels[-row, column]).hex() == colour, place
    assert [text.get_text() for text in drawn.legends[0].texts] == list(EVERY_MARK.legend)


def test_bokeh_gets_each_mark_in_the_colours_and_sizes_of_the_look():
    data = filled(EVERY_MARK, Look(dark=True, presenting=True))
    assert (data("points")["colour"], data("points")["size"]) == ([RED, "#f2f2f2"], [36, 36])
    assert [list(x) for x in data("lines")["x"]] == [[9, 9], [0, 4]]
    assert [list(y) for y in data("areas")["y"]] == [[4, 4, 6, 6], [5, 5, 8]]
    assert (data("boxes")["top"], data("boxes")["hatch"]) == ([2, 3, 1], [None, None, "/"])
    assert data("images")["image"][0].tolist() == [[0, 0], [1, 0]]  # Bokeh's first row is lowest
    assert (data("texts")["text"], data("optional-texts")["text"]) == ([], ["<$note$>"])
    assert "&lt;line&gt;" in legend_html(EVERY_MARK)


def test_figures_that_differ_only_in_their_values_share_a_plot():
    one = Figure(Axis("a", 0, 1), Axis(ticks={1: "one"}), [])
    other = Figure(Axis("b"), Axis(ticks={}), [Line([1], [2]), Points(1, 2)])
    assert Structure.of(one, Look()) == Structure.of(other, Look())


@pytest.mark.parametrize("scale", ["linear", "log"])
@pytest.mark.parametrize("values", [[], [0], [3], [np.nan], [0, 1e305, np.inf], [1e-9, 2]])
def test_open_ends_hold_whatever_can_be_shown(values, scale):
    values = np.array(values, float) if scale == "log" else np.minimum(values, 1e9)
    line = Line(np.arange(len(values)), values, Stroke(marker="circle"))
    figure = Figure(Axis(), Axis(scale=scale), [line])
    low, high = figure.axes[1].span
    heights = np.concatenate([mark.y for mark in figure.layers])
    assert (0 if scale == "log" else -np.inf) < low < high < np.inf
    assert not ((heights < low) | (heights > high)).any()


def test_the_page_thins_a_long_curve_and_keeps_its_ends():
    x = np.arange(5000.0)
    curve, walk = Line(x, x), Line(np.cos(x), x)
    thin, whole = filled(Figure(Axis(), Axis(), [curve, walk]))("lines")["y"]
    assert len(thin) <= 400 and list(thin[[0, 1, -1]]) == [0, 1, 4999] and len(whole) == 5000


def test_markers_lie_evenly_on_their_line():
    line = Line([1, 2, 1e4], [1, 0.5, 1e-4], Stroke(marker="circle"))
    points = Figure(Axis(scale="log"), Axis(scale="log"), [line]).layers[-1]
    assert points.x * points.y == pytest.approx(1) and points.fill == PAPER
    assert np.diff(np.log(points.x)) == pytest.approx(np.log(1e4) / len(points.x))


def test_a_name_gives_way_to_its_neighbours():
    figure = Figure(Axis("", 0, 1), Axis("", 0, 1), [])
    right, left = with_names(
        figure, [0.5, 0.52, 0.51, 0.99], [0.5] * 3 + [0.9], ["one", "two", "hidden", "edge"]
    ).marks
    assert (right.texts, left.texts) == (["two"], ["one", "edge"])


@pytest.mark.slow
def test_files_have_the_size_of_a_paper_or_of_a_slide():
    assert ElementTree.fromstring(figure_file(EVERY_MARK, "svg")).get("width") == "468pt"
    assert Picture.open(io.BytesIO(figure_file(EVERY_MARK, "png", "slide"))).size == (1920, 1080)
    pdf = figure_file([EVERY_MARK] * 2, "pdf")
    assert pdf.startswith(b"%PDF") and b"/Type3" not in pdf and b"/FontFile2" in pdf


@pytest.mark.parametrize("size", [PAPER_SIZE, SLIDE_SIZE])
def test_a_long_legend_stays_on_the_sheet(size):
    lines = [Line([0, 1], [0, k], label=f"Heavy ball (β = 0.{k}) alone") for k in range(10)]
    drawn = sheet([Figure(Axis(), Axis(), lines)], size, grows=size is PAPER_SIZE)
    drawn.draw_without_rendering()
    legend, axes = drawn.legends[0].get_window_extent(), drawn.axes[0].get_window_extent()
    assert legend.x0 >= 0 and legend.x1 <= drawn.bbox.x1 and not legend.overlaps(axes)
    assert axes.height > 0.5 * drawn.bbox.height


@pytest.mark.parametrize(
    ("written", "plain", "in_matplotlib"),
    [
        (r"GRK, \(\theta = 0.8\)", "GRK, θ = 0.8", r"GRK, $\theta = 0.8$"),
        (r"\(p=\frac{1}{2}\) \(x_k^2\)", "p = 1/2 xₖ²", r"$p=\frac{1}{2}$ $x_k^2$"),
        (r"_$\theta$", r"_$\theta$", r" _\$\theta\$"),
        (r"\(x^\)", "x^", "x^"),
    ],
)
def test_only_what_is_marked_in_a_label_is_mathematics(written, plain, in_matplotlib):
    label = pickle.loads(pickle.dumps(Label(written)))
    assert (label, typed(label), typed(Label(label, "!"))) == (
        plain,
        in_matplotlib,
        in_matplotlib + "!",
    )
    assert "$" not in typed(written).replace(r"\$", "")
