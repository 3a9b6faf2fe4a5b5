import csv
import re
from base64 import b64decode
from collections import deque
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from scipy.io import loadmat, mmwrite
from scipy.sparse import load_npz

import kaczlab
from kaczlab.figures import Rule
from kaczlab.figures.renderers.csv import csv_text
from kaczlab.problems.loading import load_bytes
from kaczlab.solvers.options import Options
from kaczlab.studies.comparison import compare
from kaczlab.studies.convergence import CHANGE, DIVERGES, convergence_figure
from kaczlab.studies.exports.records import histories, results
from kaczlab.studies.exports.report import report
from kaczlab.studies.exports.snippet import python_lines
from kaczlab.studies.exports.system import matlab_bytes, numpy_bytes
from kaczlab.studies.given import given_methods
from kaczlab.studies.methods import LABELS
from kaczlab.studies.settings import Settings
from kaczlab.studies.style import style_of
from kaczlab.studies.system import TYPED, TYPED_B, Files, StudiedSystem, system_of

SMALL = "matrix=random&matrix.rows=40&matrix.cols=70&matrix.density=0.3"
PICTURE = "matrix=tomography&matrix.size=8&matrix.angles=4"


def settings_of(query):
    settings, notices = Settings.from_query(dict(pair.split("=") for pair in query.split("&")))
    assert not notices
    return settings


def race_of(settings, files=None):
    system = system_of(settings, files=files).with_reference()
    *_, race = compare(
        system, settings.methods, settings.options(), seeds=settings.seeds, stop=settings.stop
    )
    return race


def assert_repeats(lines, race):
    names = {}
    exec(lines, names)
    assert [result.method for result in names["results"]] == list(race.results)
    for again, first in zip(names["results"], race.results.values(), strict=True):
        assert (again.outer, again.inner, again.status) == (first.outer, first.inner, first.status)
        np.testing.assert_array_equal(again.x, first.x)


@pytest.fixture(scope="module")
def race():
    return race_of(settings_of(PICTURE + "&methods=k,rk,gk"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "query",
    [
        SMALL,
        SMALL + "&transpose=1&seed=7&eta=0.3&omega=1.25&methods=rk,grk,sampled&beta=3",
        SMALL + "&max_inner=50&rtol=1e-09&maxiter=12&methods=k,auto,lsqr",
        SMALL + "&transpose=1&noise=0.01&seed=2&methods=gk,lstsq",
        PICTURE + "&noise=0.001&methods=ne-sor",
        PICTURE + "&noise=0.05&methods=k,gk&stop=discrepancy",
        SMALL + "&methods=gk,k-alone&stop=error&rtol=0.001",
        PICTURE + "&transpose=1&methods=gk",
    ],
)
def test_the_python_lines_repeat_the_run(query):
    settings = settings_of(query)
    assert_repeats(python_lines(settings), race_of(settings))


@pytest.mark.parametrize("transpose", [False, True])
def test_the_python_lines_repeat_a_run_on_uploaded_files(transpose, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    name, A = 'it\'s "mine".mtx', np.random.default_rng(0).standard_normal((9, 14))
    b = (A.T if transpose else A).sum(axis=1)
    mmwrite(name, A)
    np.savetxt("b.txt", b)
    settings = Settings(matrix=f"upload:{name}", transpose=transpose, rhs="upload", methods=["gk"])
    files = Files(name=name, problem=kaczlab.load(name), b=b, b_name="b.txt")
    assert_repeats(python_lines(settings, files), race_of(settings, files))


@pytest.mark.parametrize("query", ["rhs=upload", "transpose=1&noise=0.01"])
def test_the_python_lines_spell_out_a_typed_matrix(query):
    problem = load_bytes("[1 0.1 3; 0 5+2i -6]", TYPED)
    files = Files(name=TYPED, problem=problem, b=np.array([1, 1 / 3]), b_name=TYPED_B)
    settings = settings_of(f"matrix=upload:{TYPED}&methods=k&{query}")
    assert_repeats(python_lines(settings, files), race_of(settings, files))


def test_the_python_lines_name_the_matrix_chosen_in_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savez("two.npz", first=np.eye(3), second=np.tri(4))
    files = Files(name="two.npz", part="second", problem=kaczlab.load("two.npz", "second"))
    settings = settings_of("matrix=upload:two.npz&methods=k")
    assert_repeats(python_lines(settings, files), race_of(settings, files))


def test_the_python_lines_take_the_stored_b(matrices):
    settings = settings_of("matrix=illc1850&rhs=stored&methods=ne-sor&maxiter=5")
    system = system_of(settings)
    race = deque(compare(system, settings.methods, settings.options()), maxlen=1)[0]
    assert_repeats(python_lines(settings), race)


def test_the_python_lines_pass_the_layout(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("A.csv", [[1, 1, 4], [2, 2, 3], [3, 1, 7], [4, 2, 1]], "%d", ",")
    files = Files("A.csv", kaczlab.load("A.csv", layout="triplets"), layout="triplets")
    settings = settings_of("matrix=upload:A.csv&methods=k")
    assert_repeats(python_lines(settings, files), race_of(settings, files))


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_a_pinned_run_is_in_every_export(race):
    pinned = race_of(settings_of(SMALL + "&methods=rk&seed=3&seeds=2"))
    for records in (results(race, pinned), histories(race, pinned)):
        marked = {(one["matrix"], one["method"], one["seed"]) for one in records if one["pinned"]}
        assert marked == {("random", "rk", 3), ("random", "rk", 4)}
    assert "RK (pinned)" in convergence_figure(race, pinned=pinned, log_x=True).legend
    page = report(race, pinned=pinned)
    assert "<b>RK (pinned)</b>" in page and "The pinned run: random · 40 × 70" in page


def test_the_figure_marks_restarts(race):
    system = system_of(settings_of(SMALL))
    *_, short = compare(system, ["k"], Options(memory=12_000, maxiter=60))
    assert CHANGE in convergence_figure(short).legend
    assert CHANGE not in convergence_figure(race).legend


def test_the_csv_has_every_outer_step_with_every_digit(race):
    rows = list(csv.DictReader(csv_text(histories(race)).splitlines()))
    for method, result in race.results.items():
        own = [row for row in rows if row["method"] == method]
        assert [float(row["residual"]) for row in own] == result.history.residual.tolist()
        assert (int(own[-1]["outer"]), int(own[-1]["inner"])) == (result.outer, result.inner)
        assert float(own[-1]["error"]) < 1e-3


def test_the_figure_has_the_histories_and_the_tolerance(race):
    figure = convergence_figure(race, "outer")
    for method, result in race.results.items():
        line = figure.legend[LABELS[method]]
        assert line.stroke == style_of(method) and list(line.y) == list(result.history.residual)
    assert [mark.y for mark in figure.marks if isinstance(mark, Rule)] == [race.options.rtol]
    assert convergence_figure(race.until("outer", 2), "outer", whole=race).axes == figure.axes


@pytest.mark.parametrize("A", ["[1 0 3; 0 5 -6]", "[1 0 3; 0 5+2i -6]"])
def test_a_and_b_open_in_matlabs_format_in_scipy_and_here(A):
    system = StudiedSystem(load_bytes(A, TYPED), np.array([1, 1 / 3]), "")
    matlab, python = matlab_bytes(system), numpy_bytes(system)
    stored, here = loadmat(BytesIO(matlab), spmatrix=False), load_bytes(matlab, "A.mat")
    pairs = [(stored["A"], stored["b"][:, 0]), (here.A, here.b)]
    pairs.append((load_npz(BytesIO(python)), np.load(BytesIO(python))["b"]))
    pairs.append(((here := load_bytes(python, "A.npz")).A, here.b))
    for A, b in pairs:
        assert (A != system.A).nnz == 0 and list(b) == [1, 1 / 3]


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
def test_the_report_holds_everything_and_keeps_text_as_text(race):
    name = "<script>alert(1)</script>{x}"
    page = report(replace(race, summary=replace(race.summary, name=name, notes=(name,))), name)
    assert "<script" not in page and page.count("&lt;script&gt;") == 4
    addresses = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert all(address.startswith("data:") for address in addresses)
    assert sum("image/svg" in address for address in addresses) == 4
    table = next(address for address in addresses if "text/csv" in address)
    assert b64decode(table.partition(",")[2]).startswith(b"matrix,method,outer")
    assert all(f"<td>{result.inner:,}</td>" in page for result in race.results.values())


@pytest.mark.filterwarnings("error")
def test_a_race_that_was_stopped_before_it_began_has_a_report():
    settings = settings_of(SMALL)
    system, methods = system_of(settings), settings.methods
    *_, race = compare(system, methods, settings.options(), lambda: True, ready=lambda _: False)
    page = report(race)
    assert page.count(">stopped</td>") == 5


def test_the_python_lines_repeat_every_seed():
    settings = Settings("graph", (("size", 3),), methods=("rk", "gk"), seeds=3, seed=2)
    *_, race = compare(system_of(settings), settings.methods, settings.options(), seeds=3)
    exec(python_lines(settings), names := {})
    runs = race.all_results("rk") + race.all_results("gk")
    assert [one.inner for one in names["results"]] == [one.inner for one in runs] and len(runs) == 4


def test_a_curve_that_diverges_ends_at_a_mark(own_rules):
    @kaczlab.iteration
    def overshoot(system, v, z, omega, rng):
        while True:
            z += 30 * system.A.T @ (v - system.A @ z)
            yield system.m

    race = race_of(settings_of(SMALL + "&methods=overshoot-alone&omega=1"))
    assert race.results["overshoot-alone"].status == "diverged"
    line, mark = convergence_figure(race).legend.values()
    assert (mark.label, mark.x, mark.y) == (DIVERGES, line.x[-1], max(line.y)) and mark.y <= 1e3


def test_twins_share_a_colour_and_variants_do_not(own_rules):
    rule = kaczlab.row_rule(lambda s, norms, step, rng, p=1: 0, name="first")
    names = given_methods(["gk", "momentum", rule(p=2), rule(p=3)], "both")
    inside, alone = [*map(style_of, names[::2])], [*map(style_of, names[1::2])]
    assert len({one.colour for one in inside}) == 4
    assert [one.colour for one in inside] == [one.colour for one in alone]
    assert not any(one.marker for one in inside) and all(one.marker for one in alone)
    assert style_of("unknown").colour
