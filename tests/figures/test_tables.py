"""One description of a table, in each renderer."""

import csv

import pytest
from bs4 import BeautifulSoup

from kaczlab.figures import Cell, Column, Label, Row, Stroke, Table
from kaczlab.figures.renderers.csv import csv_text, table_csv
from kaczlab.figures.renderers.html import table_html
from kaczlab.figures.renderers.latex import table_latex
from kaczlab.figures.renderers.terminal import table_text

ODD = r"=$a_b$ & <i>\(\input{x}\)"
TABLE = Table(
    [Column("name", left=True), *(Column(side, group="the error ‖e‖") for side in ("a", "b"))],
    [
        Row(["First"]),
        Row([ODD, Cell("3.2e-7", 3.21e-7, best=True), "–"], key='"1'),
        Row(
            [
                Cell(Label(r"\(\theta = 1\)"), stroke=Stroke()),
                "1e5",
                Cell("1,200", 1200.0, spread=("9", "2,000")),
            ]
        ),
    ],
    footer=[Row(["sum", "1", "2"])],
    caption="Errors.",
    notes=[("x", "two\nlines")],
)


def test_the_terminal_aligns_the_columns():
    assert table_text(TABLE).split("\n\n")[:2] == [
        "Errors. ★ is the best.",
        r"""                             the error ‖e‖
name                              a      b
──────────────────────────────────────────
First
=$a_b$ & <i>\(\input{x}\)  ★ 3.2e-7      –
θ = 1                           1e5  1,200
  least                                  9
  largest                            2,000
sum                               1      2""",
    ]


def test_latex_typesets_numbers_and_labels_and_nothing_else():
    lines = table_latex(TABLE).splitlines()
    assert lines[2:4] == ["% x: two lines", r"\begin{tabular}{lrr}"]
    assert lines[5] == r" & \multicolumn{2}{c}{the error $\|$e$\|$} \\"
    assert lines[9].startswith(r"=\$a\_b\$ \& \textless{}i\textgreater{}\textbackslash{}(")
    assert lines[9].endswith(r"& {\boldmath$3.2 \cdot 10^{-7}$} & -- \\")
    assert lines[10] == r"$\theta = 1$ & 1e5 & 1,200 \\"


def test_csv_has_the_values_and_the_headings_as_a_column():
    assert list(csv.reader(table_csv(TABLE).splitlines())) == [
        ["group", "name", "the error ‖e‖, a", "the error ‖e‖, b"],
        ["First", f"'{ODD}", "3.21e-07", ""],
        ["First", "θ = 1", "1e5", "1200"],
    ]


def test_html_keeps_text_as_text_and_makes_rows_with_a_key_buttons():
    page = BeautifulSoup(table_html(TABLE, "view.open"), "html.parser")
    (button,) = page.select("button")
    assert (button.text, button["value"], button["data-action"]) == (ODD, '"1', "view.open")
    assert not page.select("i") and page.select_one(".range").text == "9 to 2,000"
    spans = [sum(int(cell.get("colspan", 1)) for cell in row) for row in page.select("tr")]
    assert spans == [3] * 6


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "a;=1", "a\n=1"])
def test_a_name_is_no_formula_in_a_spreadsheet(name):
    _, line = csv_text([{"matrix": name, "value": -1.5}]).splitlines()
    for delimiter in ",;\t":
        cells = next(csv.reader([line], delimiter=delimiter))
        assert not any(cell.strip().startswith(tuple("=+-@")) for cell in cells if cell != "-1.5")
    assert line.endswith(",-1.5")
