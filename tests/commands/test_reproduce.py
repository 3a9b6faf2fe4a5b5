import csv
import json

import pytest

from kaczlab.cli import main
from kaczlab.commands import reproduce
from kaczlab.commands.arguments import PAPER_TABLES
from kaczlab.studies.paper.experiments import EXPERIMENTS
from kaczlab.studies.paper.findings import Findings
from kaczlab.studies.paper.published import PUBLISHED


@pytest.mark.slow
def test_json_sets_our_counts_beside_the_papers(matrices, capsys, tmp_path):
    out = tmp_path / "out.csv"
    assert main(["reproduce", "--matrix", "Maragal_4T", "genT", "--json", "--out", str(out)]) == 0
    printed = capsys.readouterr()
    records = json.loads(printed.out)
    ran = [record for record in records if record["matrix"] == "Maragal_4T"]
    assert [record["method"] for record in ran] == ["ne-sor", "k", "rk", "grk", "gk"]
    assert (ran[0]["eta"], ran[0]["paper_outer"], ran[0]["paper_inner"]) == (0.1, 51, 209508)
    for record in ran:
        assert record["outer"] == pytest.approx(record["paper_outer"], rel=0.3)
        assert record["inner"] == pytest.approx(record["paper_inner"], rel=0.3)
    missing = [(r["status"], r["outer"]) for r in records if r["matrix"] == "genT"]
    assert missing == [("missing", None)] * 5
    assert "5/5" in printed.err and "kaczlab fetch gen" in printed.err
    assert "HOLDS: GRK or GK needs the fewest" in printed.err
    written = list(csv.DictReader(out.read_text().splitlines()))
    assert [row["inner"] for row in written] == [str(r["inner"] or "") for r in records]


def test_tables_show_the_published_figures_of_a_missing_matrix(capsys):
    assert main(["reproduce", "--matrix", "gen", "--table", "tall-full-rank", "matrices"]) == 0
    printed = capsys.readouterr().out
    assert "gen, η = 0.1 (missing)" in printed and "589,030" in printed and "MATLAB" in printed
    assert printed.count("NOT TESTED") == 7


@pytest.mark.parametrize(("name", "content"), [("all.tex", "2,561 &"), ("all.svg", "</svg>")])
def test_the_tables_and_the_figure_can_be_saved(name, content, tmp_path):
    assert main(["reproduce", "--matrix", "gen", "--out", str(tmp_path / name)]) == 0
    assert content in (tmp_path / name).read_text("utf-8")


def test_ctrl_c_keeps_what_was_found(capsys, monkeypatch):
    def interrupted(tasks, runs):
        yield tasks[0], Findings({tasks[0]: PUBLISHED.runs[tasks[0]]})
        raise KeyboardInterrupt

    monkeypatch.setattr(reproduce, "run_all", interrupted)
    assert main(["reproduce", "--matrix", "RANDL1", "--csv"]) == 130
    rows = csv.DictReader(capsys.readouterr().out.splitlines())
    assert [row["status"] for row in rows] == ["converged", *["not run"] * 4]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--matrix", "nope"], "no matrix 'nope'"),
        (["--table", "nope"], "no table 'nope'"),
        (["--matrix", "gen", "--table", "eta"], "None of these matrices"),
        (["--out", "results.txt"], ".csv or .json"),
        (["--table", "eta", "--out", "densities.pdf"], "add --table density"),
        (["--out", "no/such/folder.csv"], "Cannot write"),
    ],
)
def test_bad_input_is_refused_before_anything_runs(arguments, cause, capsys):
    assert main(["reproduce", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_the_help_names_every_table():
    assert PAPER_TABLES.split(", ") == list(EXPERIMENTS)
