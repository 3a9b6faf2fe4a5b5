from statistics import median

import pytest

import kaczlab
from kaczlab.solvers.events import finish
from kaczlab.solvers.options import Options
from kaczlab.studies.paper.experiments import EXPERIMENTS, plan
from kaczlab.studies.paper.findings import Case, Findings, matrix_of
from kaczlab.studies.paper.measuring import RUNS, measure, prepare
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.paper.tables import caveats, missing_note, rows

SMALL = "nearly-parallel"


def test_the_experiments_cover_every_published_figure():
    tasks = {task for experiment in EXPERIMENTS.values() for task in experiment.tasks}
    assert {*PUBLISHED.runs, *PUBLISHED.facts} <= tasks
    assert (len(PUBLISHED.runs), len(PUBLISHED.facts)) == (130, 24)


def test_the_full_mode_takes_medians_of_ten_runs_on_one_b():
    case, bench = Case(SMALL, "grk"), prepare(SMALL)
    figures = finish(measure(case, bench, RUNS["full"], Options(), lambda: False)).runs[case]
    system = bench.systems[0]
    counts = [kaczlab.solve(system.A, system.b, "grk", seed=seed).inner for seed in range(10)]
    assert len(set(counts)) > 1
    assert figures.inner == median(counts)


def test_a_stopped_case_is_no_finding():
    case = Case(SMALL, "gk")
    assert finish(measure(case, prepare(SMALL), 1, Options(), lambda: True)) == Findings()


def test_the_facts_of_a_real_matrix_are_the_papers(matrices):
    ours, paper = prepare("Maragal_3T").facts, PUBLISHED.facts["Maragal_3T"]
    assert vars(ours) == pytest.approx(vars(paper), rel=0.01)
    assert (ours.m, ours.n, ours.rank) == (paper.m, paper.n, paper.rank)


def test_the_stand_in_under_noise_is_declared(matrices):
    noise = plan().experiments["noise"]
    assert set(map(matrix_of, noise.tasks)) == {"Maragal_3T"}
    assert any("Maragal_5T, which is missing" in note for note in caveats(noise))


def test_with_no_matrix_at_hand_only_the_generated_ones_run(monkeypatch):
    monkeypatch.delenv("KACZLAB_DATA")
    chosen = plan()
    pending = chosen.pending(Findings(), *chosen.experiments)
    assert len(pending) == 12 * 6 and all("RANDL" in matrix_of(task) for task in pending)
    assert "kaczlab fetch illc1850 gen photogrammetry2" in missing_note(chosen, "wide-full-rank")
    assert all(row.missing for row in rows(chosen, "noise", Findings()))


def test_a_table_opens_on_the_published_figures_alone():
    table = rows(plan(), "tall-random", Findings())
    assert [cell[0] for cell in table[1].cells[:3]] == ["2", "10,000", "1.0"]
    assert table[2].cells[0][0] == "fails"
    assert {ours for row in table for _, ours in row.cells} == {""}
    assert rows(plan(), "eta", Findings())[3].cells[0][0] == "79.5"
    labels = " ".join(caveats(EXPERIMENTS["tall-random"]))
    assert "MATLAB" in labels and "RANDL matrices are ours" in labels
