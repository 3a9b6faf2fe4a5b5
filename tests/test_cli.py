"""The command line: in this process where that will do, and as a real one for signals."""

import json
import os
import pty
import re
import select
import signal
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.request import urlopen

import numpy as np
import pytest

import kaczlab
from kaczlab.cli import main
from kaczlab.solvers.methods import METHODS, Group
from tests.collection_server import CollectionServer

SAMPLES = Path(__file__).parents[1] / "assets/samples"
PARABOLA = SAMPLES / "parabola.csv", "--rhs", SAMPLES / "parabola_b.csv"
SMALL = "graph", "--set", "size=5"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        try:
            status = main(list(map(str, arguments)))
        except SystemExit as end:
            status = end.code
        return status, *capsys.readouterr()

    return run


@contextmanager
def on_a_terminal(*arguments):
    """The command as a process, and a function that waits for it to show a pattern."""
    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "kaczlab", *map(str, arguments)]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120", "TTY_INTERACTIVE": "1"}
    process = subprocess.Popen(command, stdout=theirs, stderr=theirs, env=environment)
    seen = bytearray()

    def shows(pattern):
        while not re.search(pattern, text := seen.decode(errors="replace")):
            if select.select([ours], [], [], 0.1)[0]:
                seen.extend(os.read(ours, 65536))
            else:
                assert process.poll() is None or select.select([ours], [], [], 0)[0], text
        return text

    try:
        yield process, shows
    finally:
        process.kill()
        process.wait()
        os.close(ours)
        os.close(theirs)


def test_help_imports_nothing_slow():
    script = (
        "import contextlib, sys; from kaczlab.cli import main\n"
        "for command in ('', 'serve', 'solve', 'publish', 'compare', 'fetch', 'reproduce'):\n"
        "    with contextlib.suppress(SystemExit): main([*command.split(), '--help'])\n"
        "sys.exit(' '.join({'panel', 'bokeh', 'numba', 'scipy'} & sys.modules.keys()) or 0)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr, done.stdout.count("usage: kaczlab")) == (0, "", 7)


def test_the_help_lists_every_built_in_method(run):
    listed = set(re.findall(r"[\w-]+", run("solve", "--help")[1].partition("\nmethods:")[2]))
    built_in = [name for name, method in METHODS.items() if method.group is not Group.USER]
    assert {name.removesuffix("-alone") for name in built_in} <= listed


def test_version(run):
    status, out, _ = run("--version")
    assert status == 0
    assert re.fullmatch(r"kaczlab \d+\.\d+\S*\n", out)


@pytest.mark.parametrize("suffix", [".mtx", ".npy", ".csv"])
def test_solve_writes_the_shortest_solution(run, suffix):
    status, out, err = run("solve", SAMPLES / "network.rra", "--out", f"x{suffix}")
    problem = kaczlab.load(SAMPLES / "network.rra")
    x = kaczlab.load(f"x{suffix}").A.toarray().ravel()
    assert (status, err) == (0, "")
    assert "b from the matrix’s file" in out
    assert x == pytest.approx(np.linalg.pinv(problem.A.toarray()) @ problem.b, abs=1e-5)
    assert [path.name for path in Path().iterdir()] == [f"x{suffix}"]


def test_solve_as_json_agrees_with_the_library(run):
    matrix, rhs = SAMPLES / "blur.mtx", SAMPLES / "blur_b.csv"
    status, out, _ = run("solve", matrix, "--rhs", rhs, "--method", "GK", "--omega", 1.2, "--json")
    record, problem = json.loads(out), kaczlab.load(matrix, rhs=rhs)
    result = kaczlab.solve(problem.A, problem.b, "gk", omega=1.2)
    assert (status, record["matrix"], record["rows"], record["cols"]) == (0, "blur.mtx", 5, 11)
    for name in ("method", "status", "converged", "residual", "outer", "inner", "omega"):
        assert record[name] == getattr(result, name)


def test_a_complex_matrix_chosen_by_name(run):
    Path("b.txt").write_text("[1+2i; 0; -1i]")
    file = SAMPLES / "two_matrices.mat"
    assert run("solve", file, "--name", "fourier", "--rhs", "b.txt", "--out", "x.npy")[0] == 0
    A = kaczlab.load(file, "fourier").A.toarray()
    assert np.load("x.npy") == pytest.approx(np.linalg.pinv(A) @ [1 + 2j, 0, -1j], abs=1e-6)


def test_an_inconsistent_system_points_to_least_squares(run):
    status, _, err = run("solve", *PARABOLA)
    assert (status, "--method lstsq" in err) == (1, True)
    assert run("solve", *PARABOLA, "--method", "lstsq", "--out", "x.npy")[0] == 0
    problem = kaczlab.load(PARABOLA[0], rhs=PARABOLA[2])
    assert np.load("x.npy") == pytest.approx(np.linalg.pinv(problem.A.toarray()) @ problem.b)
    status, _, err = run("compare", *PARABOLA, "--methods", "gk")
    assert (status, "--methods lstsq" in err) == (1, True)


def test_damp_gives_the_regularised_solution(run):
    assert run("solve", *PARABOLA, "--damp", 2, "--out", "x.npy")[0] == 0
    problem = kaczlab.load(PARABOLA[0], rhs=PARABOLA[2])
    A = problem.A.toarray()
    assert (A.T @ A + 4 * np.eye(3)) @ np.load("x.npy") == pytest.approx(A.T @ problem.b)


def test_the_papers_names_get_a_generated_b(run, shared):
    def origin(*arguments):
        return json.loads(run("solve", *arguments, "--maxiter", 0, "--json")[1])["rhs"]

    assert (
        origin("illc1850", "--seed", 3)
        == origin(shared / "formats/illc1850.rra", "--rhs", "generated", "--seed", 3)
        == "b = A·randn, seed 3"
    )
    assert (
        origin("illc1850", "--rhs", "stored") == origin("HB/illc1850") == "b from the matrix’s file"
    )


@pytest.mark.slow
def test_compare_prints_the_five_and_writes_a_report(run):
    status, out, _ = run("compare", *SMALL, "--report", "report.html")
    rows = re.findall(r"^(\S+) +converged[^★\n]*(★)?", out, re.MULTILINE)
    assert status == 0
    assert [name for name, _ in rows] == ["NE-SOR", "K", "RK", "GRK", "GK"]
    assert sum(bool(star) for _, star in rows) == 1
    assert "kaczlab compare graph --set size=5" in Path("report.html").read_text("utf-8")


def test_compare_as_json(run):
    status, out, _ = run("compare", *SMALL, "--transpose", "--methods", "gk,k", "--json")
    records = json.loads(out)
    assert (status, [record["method"] for record in records]) == (0, ["gk", "k"])
    assert all(r["rows"] == 25 and r["residual"] <= 1e-6 and r["error"] < 1e-4 for r in records)
    assert run("compare", *SMALL, "--maxiter", 1, "--json")[0] == 1


@pytest.mark.slow
def test_compare_on_several_matrices_names_a_bad_one_and_goes_on(run, own_rules):
    Path("bad.csv").write_text("1,2\n3,x\n")
    Path("rules.py").write_text(
        "import kaczlab\nkaczlab.row_rule(lambda *all: all[2] % len(all[0]), name='mine')"
    )
    matrices = SAMPLES / "blur.mtx", "bad.csv", SAMPLES / "network.rra"
    files = "--table", "t.csv", "--table", "t.tex", "--figure", "p.pdf", "--report", "r.html"
    status, out, err = run("compare", *matrices, "--rules", "rules.py", *files)
    assert status == 2 and re.search("bad.csv is left out.*Line 2", err)
    assert re.search(r"GK +mine\n", out) and re.search(r"converged on( +2 of 2){6}\n", out)
    assert Path("p.pdf").read_bytes().startswith(b"%PDF")
    assert len(Path("t.csv").read_text("utf-8").splitlines()) == 1 + 3 * 6
    assert all("network.rra" in Path(name).read_text("utf-8") for name in ("t.tex", "r.html"))
    status, out, _ = run("compare", *matrices[::2], "--methods", "rk", "--seeds", 2, "--json")
    runs = [(record["matrix"], record["seed"]) for record in json.loads(out)]
    assert (status, runs) == (
        0,
        [(m, seed) for m in ("blur.mtx", "network.rra") for seed in (0, 1)],
    )


def test_a_profile_ends_well_if_some_method_solves_each_matrix(run):
    arguments = "compare", SAMPLES / "blur.mtx", SAMPLES / "network.rra", "--maxiter", 10
    status, out, _ = run(*arguments, "--methods", "gk,k-alone", "--omega", 0.01, "--max-inner", 99)
    assert status == 0 and "fails" in out
    assert run(*arguments, "--maxiter", 0)[0] == 1


def test_compare_on_one_matrix_writes_a_table_and_a_figure(run):
    files = "--table", "t.tex", "--figure", "f.svg", "--log-x"
    assert run("compare", *SMALL, "--methods", "gk,rk", "--seeds", 3, *files)[0] == 0
    assert re.findall(r"^(\w+) & converged", Path("t.tex").read_text("utf-8"), re.M) == ["GK", "RK"]
    assert b"<svg" in Path("f.svg").read_bytes()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "usage"),
        (["solve"], "MATRIX"),
        (["solve", "absent.mtx"], "no file absent.mtx"),
        (["solve", "\x1b[2J.mtx"], r"no file \?\[2J"),
        (["solve", "bad.csv", "--json"], "bad.csv: Line 2 has “x”"),
        (["solve", SAMPLES / "two_matrices.mat"], "fourier .*--name"),
        (["solve", SAMPLES / "blur.mtx", *PARABOLA[1:]], "length 6, .* 5 rows"),
        (["solve", "graph", "--rhs", "stored"], "no right-hand side"),
        (["solve", "graph", "--method", "cg"], "Choose from ne-sor, .*lstsq"),
        (["solve", "graph", "--eta", "2"], "eta must be"),
        (["solve", "graph", "--method", "lstsq", "--omega", "1"], "--omega does not apply"),
        (["solve", "graph", "--method", "gk", "--damp", "1"], "--damp applies to least squares"),
        (["solve", "graph", "--damp", "-1"], "damp must be"),
        (["solve", "graph", "--set", "rhs=1"], "no parameter 'rhs'"),
        (["solve", "graph", "--set", "size"], "KEY=NUMBER"),
        (["solve", "bad.csv", "--set", "size=3"], "gallery"),
        (["solve", "graph", "--out", "x.txt"], "not as '.txt'"),
        (["solve", "graph", "--out", "absent/x.csv"], "no folder absent"),
        (["solve", "bad.csv", "--out", "./bad.csv"], "overwrite the input"),
        (["compare", "graph", "--methods", "gk,"], "no method ''"),
        (["compare", "graph", "--report", "r.pdf"], r"\.html"),
        (["compare", "graph", "--table", "t.csv", "--table", "./t.csv"], "Two outputs"),
        (["compare", "graph", "--density-figure", "d.pdf"], "needs several matrices"),
        (["compare", "gallery", "--seeds", "0"], "--seeds must be"),
        (["compare", "gallery", "--rules", "absent.py"], "Cannot read the rules"),
        (["fetch", "../x"], "GROUP/NAME"),
        (["serve", "--port", "70000"], "port must be"),
    ],
    ids=lambda _: "",
)
def test_bad_input_has_status_2_and_a_cause(run, arguments, message):
    Path("bad.csv").write_text("1,2\n3,x\n")
    status, out, err = run(*arguments)
    assert (status, out) == (2, "")
    assert re.search(message, err)


@pytest.fixture
def server(matrices, tmp_path, monkeypatch):
    with CollectionServer(matrices) as server:
        monkeypatch.setenv("KACZLAB_COLLECTION_URL", server.url)
        monkeypatch.setenv("KACZLAB_CACHE", str(tmp_path / "cache"))
        monkeypatch.delenv("KACZLAB_DATA")
        yield server


def test_fetch_takes_what_it_can_and_names_the_rest(run, server):
    status, out, err = run("fetch")
    assert status == 2
    assert re.findall("(.*) is on this computer", out) == [
        "illc1850",
        "Maragal_3",
        "Maragal_4",
        "The index",
    ]
    assert re.findall(r"(\w+)\.mat", err) == ["gen", "photogrammetry2", "Maragal_5"]
    server.fault = "broken"
    assert run("fetch", "illc1850T", "NYPA/Maragal_3")[0] == 0


@pytest.mark.slow
def test_ctrl_c_in_a_download_leaves_no_file(server, tmp_path):
    with on_a_terminal("fetch", "stall/landmark") as (process, shows):
        shows(r"Downloading stall/landmark: 2\.8 of 5\.6 MB")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in shows("Interrupted")
        assert process.wait(60) == 130
    assert not list((tmp_path / "cache/stall").iterdir())


@pytest.mark.slow
def test_ctrl_c_in_a_solve_keeps_the_best_x(tmp_path):
    endless = "nearly-parallel", "--set", "spread=1e-4", "--method", "k-alone", "--rtol", 1e-15
    arguments = *endless, "--omega", 1, "--maxiter", 10**9, "--out", tmp_path / "x.npy"
    with on_a_terminal("solve", *arguments) as (process, shows):
        shows(r"Outer step [\d,]+, residual")
        process.send_signal(signal.SIGINT)
        assert "Traceback" not in shows("(?s)Stopped on request.*written to")
        assert process.wait(60) == 130
    assert np.load(tmp_path / "x.npy").any()


@pytest.mark.slow
def test_serve_answers_until_ctrl_c(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    with on_a_terminal("serve", "--port", port) as (process, shows):
        shows(f"127.0.0.1:{port}/app")
        with urlopen(f"http://127.0.0.1:{port}/app/metadata", timeout=120) as answer:
            assert json.load(answer)["url"] == "/app"
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0


def test_several_right_hand_sides_each_get_a_solution_and_an_outcome(run):
    A, B = np.array([[1, 0], [0, 2], [1, 1]]), np.array([[1, 2], [4, 6], [3, 0]])
    np.savez("system.npz", A=A, b=B)
    status, out, _ = run("solve", "system.npz")
    assert (status, re.findall(r"(?m)^ +\d +(\w+)", out)[-2:]) == (1, ["converged", "inconsistent"])
    np.savetxt("B.csv", B, delimiter=",")
    fit = "--rhs", "B.csv", "--method", "lstsq"
    status, out, _ = run("solve", "system.npz", *fit, "--json", "--out", "x.csv")
    assert (status, [column["converged"] for column in json.loads(out)["columns"]]) == (
        0,
        [True] * 2,
    )
    assert np.loadtxt("x.csv", delimiter=",") == pytest.approx(np.linalg.pinv(A) @ B)
    assert "where b is one row or column" in run("compare", "system.npz", "--rhs", "B.csv")[2]


def test_the_stops_on_the_error_and_on_the_discrepancy(run):
    def solved(*arguments):
        return json.loads(run("solve", *SMALL, "--method", "k", "--json", *arguments)[1])

    by_error = solved("--stop", "error", "--rtol", 1e-3)
    assert by_error["converged"]
    assert 1e-6 < by_error["error"] <= 1e-3
    by_noise = solved("--stop", "discrepancy", "--noise", 0.1)
    assert by_noise["converged"]
    assert 0.01 < by_noise["residual"] < 0.1
    assert "needs --noise" in run("solve", *SMALL, "--stop", "discrepancy")[2]


def test_a_warning_names_the_flags(run):
    np.savez("system.npz", A=[[1e9, 0, 0], [1, 1, 0], [0, 1, 1]], b=[1e9, 3, 5])
    status, out, err = run("solve", "system.npz", "--method", "gk")
    assert (status, "\nWarning: " in out, "--rtol" in err) == (0, True, True)


def test_single_precision_and_rcond_decide_the_rank(run):
    A, b = np.arange(2, 14, dtype=np.float32).reshape(4, 3) / 10, [1, 0, 2, 1]
    shortest = np.linalg.pinv(np.arange(2, 14).reshape(4, 3) / 10) @ b
    for stored, option in ((A, ("--method", "lstsq")), (A.astype(float), ("--rcond", 1e-6))):
        np.savez("system.npz", A=stored, b=b)
        assert run("solve", "system.npz", *option, "--out", "x.npy")[0] == 0
        assert np.load("x.npy") == pytest.approx(shortest, rel=1e-4)


def test_advice_on_reading_names_the_flags(run):
    Path("T.txt").write_text("1 1 4\n2 2 3\n2 2 1\n1 3 -1\n")
    assert "use --layout triplets" in run("solve", "T.txt")[1]
    assert "'entries' with --limit" in run("solve", "T.txt", "--limit", "entries=11")[2]


def test_a_replaced_file_keeps_its_mode(run):
    Path("x.csv").touch()
    Path("x.csv").chmod(0o640)
    assert run("solve", *SMALL, "--out", "x.csv")[0] == 0
    assert (Path("x.csv").stat().st_mode & 0o777, np.loadtxt("x.csv").shape) == (0o640, (25,))


def test_a_full_standard_output_is_reported():
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "kaczlab", "--help"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "kaczlab: Cannot write the output: No space left on device.\n"
