from statistics import median

import pytest

import kaczlab
from kaczlab.solvers.events import finish
from kaczlab.solvers.options import Options
from kaczlab.studies.paper.experiments import EXPERIMENTS, plan
from kaczlab.studies.paper.findings import Case, Findings, matrix_of
from kaczlab.studies.paper.measuring import RUNS, measure, prepare
from kaczlab.studies.paper.notes import caveats, missing_note
from kaczlab.studies.paper.published import PUBLISHED
from kaczlab.studies.paper.tables import experiment_table, settings_of_row

SMALL = "nearly-parallel"


def test_the_experiments_cover_every_published_figure():
    tasks = {task for experiment in EXPERIMENTS.values() for task in experiment.tasks}
    assert {*PUBLISHED.runs, *PUBLISHED.facts} <= tasks
    assert (len(PUBLISHED.runs), len(PUBLISHED.facts)) == (130, 24)


@pytest.mark.slow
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
    assert {row.key for row in experiment_table(chosen, "noise", Findings()).rows} == {None}


def test_a_table_opens_on_the_published_figures_alone():
    table = experiment_table(plan(), "tall-random", Findings())
    heading, ne_sor, k, *_, gk = (row.filled for row in table.rows[:6])
    assert heading[0].text == "RANDL1, η = 0.1"
    assert [cell.text for cell in ne_sor[:7]] == ["NE-SOR", "2", "", "10,000", "", "1.0", ""]
    assert k[1].text == "fails"
    assert [cell.value for cell in (*ne_sor, *gk) if cell.best] == [2.66]
    assert experiment_table(plan(), "eta", Findings()).rows[3].filled[1].text == "79.5"
    assert "MATLAB" in table.caption and "inferred" in table.caption


def test_a_row_opens_its_method_and_a_heading_the_whole_race():
    rows = experiment_table(plan(), "tall-random", Findings()).rows
    race, one = (settings_of_row(EXPERIMENTS["tall-random"], rows[i].key) for i in (12, 15))
    assert (race.matrix, race.methods) == ("RANDL3", ("ne-sor", "k", "rk", "grk", "gk"))
    assert (one.matrix, one.methods) == ("RANDL3", ("rk",))
