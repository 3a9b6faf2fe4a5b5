"""What was released keeps working: the names, their arguments, the flags and the records."""

import inspect
import json
import pickle
import subprocess
import sys

import pytest

import kaczlab
from benchmarks.data import SHARED
from kaczlab.cli import main

RELEASES = sorted({"63afd89", "70ffd10", *(path.name for path in SHARED.glob("released/*"))})

# Arguments before the * keep their places. A release adds its names here, and none is removed.
FUNCTIONS = {
    "solve": "A b method * eta omega max_inner rtol maxiter x0 seed time_limit callback memory "
    "sample",
    "lstsq": "A b * damp rtol maxiter time_limit callback memory",
    "load": "source name * rhs layout limits progress parameters",
    "gram_density": "A *",
    "ne_sor_preconditioner": "A * sweeps omega",
    "compare": "A b methods * seeds x0 callback options",
    "explore": "A b methods * show port height",
    "row_rule": "function * name label random passes",
}
FIELDS = {
    "Result": "x status message method plan residual outer inner omega max_inner seconds "
    "tuning_seconds gram_seconds zero_rows visits history tuning converged",
    "OuterStep": "outer inner residual seconds operations solution change",
    "TuningPoint": "repeat omega residual max_inner",
    "Progress": "phase fraction",
}
SHARED_FLAGS = (
    "rhs name layout transpose set noise seed rtol maxiter time-limit eta omega max-inner sample "
    "rules json"
)
FLAGS = {
    "solve": f"{SHARED_FLAGS} method out damp",
    "compare": f"{SHARED_FLAGS} methods report seeds cost log-x figure density-figure table",
    "serve": "port address show rules",
    "fetch": "index",
    "reproduce": "matrix table full json csv out",
}
METHODS = "ne-sor,k,rk,grk,gk,auto,lsqr,k-carry,sampled,block,k-alone,gk-rigid,lstsq"
STATUSES = "converged maxiter inconsistent stagnated breakdown time-limit stopped"
RECORD = (
    "matrix rows cols nonzeros rhs notes method plan status converged message residual error "
    "outer inner omega max_inner seconds tuning_seconds gram_seconds operations seed pinned"
)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_the_program_of_a_release_runs_unchanged(shared, release):
    program = shared / "released" / release / "uses.py"
    ran = subprocess.run([sys.executable, program], capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_keeps_its_arguments(name):
    placed, named = (part.split() for part in FUNCTIONS[name].split("*"))
    parameters = inspect.signature(getattr(kaczlab, name)).parameters
    assert list(parameters)[: len(placed)] == placed
    assert set(named) <= set(parameters)
    added = [one for key, one in parameters.items() if key not in placed + named]
    assert all(one.default is not one.empty for one in added)


@pytest.mark.parametrize("name", FIELDS)
def test_a_class_keeps_its_fields(name):
    released = getattr(kaczlab, name)
    assert set(FIELDS[name].split()) <= {*released.__dataclass_fields__, *dir(released)}


def test_statuses_keep_their_values():
    assert set(STATUSES.split()) <= set(kaczlab.Status)


def test_a_pickled_result_names_only_the_module_that_it_always_named():
    stored = pickle.dumps(kaczlab.solve([[1, 2]], [3], "gk"), protocol=0)
    modules = {line.rpartition(b"ckaczlab")[2] for line in stored.split() if b"ckaczlab" in line}
    assert modules == {b".solvers.result"}


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert {f"--{flag}" for flag in FLAGS[command].split()} <= set(capsys.readouterr().out.split())


def test_methods_keep_their_names_and_records_their_keys(capsys):
    main(["compare", "graph", "--set", "size=3", "--methods", METHODS, "--json"])
    records = json.loads(capsys.readouterr().out)
    assert [record["method"] for record in records] == METHODS.split(",")
    assert all(set(RECORD.split()) <= set(record) for record in records)
