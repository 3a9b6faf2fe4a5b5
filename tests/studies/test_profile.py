"""Several methods on several matrices: the ratios, the profiles and the exports."""

import csv
import io
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import inf
from xml.etree import ElementTree

import numpy as np
import pytest

import kaczlab
from kaczlab.figures.files import figure_file
from kaczlab.solvers.options import Options
from kaczlab.studies.given import given_system
from kaczlab.studies.profile.exports import profile_file
from kaczlab.studies.profile.figures import density_figure
from kaczlab.studies.profile.ratios import density_points, profile_curves
from kaczlab.studies.profile.study import Entry, entry_states, profile
from kaczlab.studies.profile.table import outcomes, remarks, totals
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of

METHODS = "ne-sor", "gk"
ODD = "=$a_b$ & <i>\\input{x}%"


def small(rows=6):
    A = kaczlab.load("badly-scaled", rows=rows, cols=14, decades=1).A
    return given_system(A, A @ np.ones(14))


def unreadable():
    raise kaczlab.InputError("Line 2 has “x”.")


@pytest.fixture(scope="module")
def snapshots():
    return list(profile({"one": small, "bad": unreadable, ODD: small}, METHODS, Options()))


@pytest.fixture(scope="module")
def made_up(snapshots):
    """A profile with the given inner steps of NE-SOR and GK. A list is for several seeds."""
    real = snapshots[-1].entries[0].race

    def runs(trace, costs):
        changes = [{"inner": c} if c < inf else {"status": kaczlab.Status.MAXITER} for c in costs]
        return [replace(trace, result=replace(trace.result, **one)) for one in changes]

    def entry(name, row):
        both = [runs(t, np.atleast_1d(c)) for t, c in zip(real.traces, row, strict=True)]
        repeats = {first.method: tuple(rest) for first, *rest in both}
        race = replace(real, traces=tuple(one[0] for one in both), repeats=repeats)
        return Entry(name, race, 0.5)

    return lambda **rows: replace(snapshots[-1], entries=tuple(map(entry, rows, rows.values())))


def share_at(curve, tau, values=None):
    place = np.searchsorted(curve.tau, tau, side="right") - 1
    return (curve.share if values is None else values)[place]


def test_it_fills_in_and_goes_on_after_a_matrix_that_cannot_be_read(snapshots):
    done = [len(state.races) for state in snapshots]
    last, system = snapshots[-1], small()
    assert done == sorted(done) and set(done) == {0, 1, 2} and last.current is None
    assert remarks(last, "inner") == [("bad", "Not counted. Line 2 has “x”.")]
    assert last.entries[0].density == kaczlab.gram_density(system.A).actual
    expected = [kaczlab.solve(system.A, system.b, method).inner for method in METHODS]
    assert [cell.cost for cell in outcomes(last, last.entries[0], "inner")] == expected


def test_a_stopped_matrix_is_neither_a_failure_nor_counted():
    started = []
    systems = {name: lambda: started.append(1) or small() for name in "abc"}
    *_, last = profile(systems, METHODS, Options(), lambda: len(started) == 2)
    assert list(last.races) == ["a"]
    assert totals(last, "inner")["converged on"] == ["1 of 1", "1 of 1"]
    assert [who for who, _ in remarks(last, "inner")] == ["b and c"]


def test_a_failure_stays_in_the_count_of_matrices(made_up):
    state = made_up(a=(10, 30), b=(40, 10), c=(7, inf), d=(inf, inf), e=(5, 5))
    first, second = profile_curves(state, "inner")
    assert [share_at(first, tau) for tau in (1, 3.9, 4, 1e9)] == [0.6, 0.6, 0.8, 0.8]
    assert [share_at(second, tau) for tau in (1, 2.9, 3, 1e9)] == [0.4, 0.4, 0.6, 0.6]
    assert totals(state, "inner") == {
        "converged on": ["4 of 5", "3 of 5"],
        "best on": ["3 of 5", "2 of 5"],
    }
    levels = [outcomes(state, entry, "inner")[1].level for entry in state.entries]
    assert levels == ["middle", "best", "failed", "failed", "best"]


def test_seeds_give_a_median_and_a_band(made_up):
    state = made_up(a=(10, [20, 80, 30]), b=(10, [5, inf, inf]))
    fixed, drawn = profile_curves(state, "inner")
    assert fixed.band is None
    assert [share_at(drawn, 3, one) for one in (drawn.band[0], None, drawn.band[1])] == [0, 0.5, 1]
    cell = outcomes(state, state.entries[0], "inner")[1]
    assert (cell.cost, cell.spread) == (30, (20, 80))


def test_a_failure_lies_beyond_every_ratio_in_the_plot_by_density(made_up):
    state = made_up(a=(10, 30), b=(40, 10), c=(7, inf), d=(inf, inf), e=(inf, 9))
    a, b, c, e = density_points(state, "inner")
    assert (a.ratio, b.ratio, c.failed, e.failed) == (3, 0.25, "gk", "ne-sor")
    assert c.ratio > 3 and e.ratio < 0.25
    assert [who for who, _ in remarks(state, "inner")] == ["d"]


def test_names_stay_text_in_every_export(snapshots):
    last = snapshots[-1]
    records = list(csv.DictReader(io.StringIO(profile_file(last, "inner", "csv"))))
    assert [record["matrix"] for record in records[::2]] == ["one", "bad", f"'{ODD}"]
    assert (records[2]["status"], records[2]["ratio"]) == ("not read", "")
    written = r"=\$a\_b\$ \& \textless{}i\textgreater{}\textbackslash{}input\{x\}\% & "
    assert written in profile_file(last, "inner", "tex")
    assert "<i>" not in profile_file(last, "seconds", "html")
    drawing = figure_file(density_figure(last, "inner"), "svg")
    assert ElementTree.fromstring(drawing).tag.endswith("svg")
    assert b"Oblique" not in drawing  # the font of a formula


def test_the_methods_of_one_matrix_can_run_on_several_threads():
    system, methods = system_of(Settings("graph", (("size", 6),))), ["k", "rk", "gk"]

    def on_threads(solves):
        with ThreadPoolExecutor(len(solves)) as threads:
            return [entry for entries in threads.map(list, solves) for entry in entries]

    ends = (
        list(entry_states("graph", system, methods, Options(), lambda: False, *how, seeds=2))[-1]
        for how in ((), (on_threads,))
    )
    one, other = (
        [end.complete, *(end.race.costs(name, "inner") for name in methods)] for end in ends
    )
    assert one == other and one[0] and len(one[2]) == 2
