"""`kaczlab compare`: its stops, its twins and its warnings."""

import json

import numpy as np
import pytest

from kaczlab.cli import main

SMALL = "gaussian", "--set", "rows=60", "--set", "cols=20", "--set", "density=0.5"


def records(capsys, *arguments):
    main(["compare", *map(str, arguments), "--json"])
    return json.loads(capsys.readouterr().out)


@pytest.mark.slow
def test_twins_stop_on_the_error(capsys):
    found = records(
        capsys, *SMALL, "--methods", "k,gk", "--outer", "both", "--stop", "error", "--rtol", 1e-3
    )
    assert [one["method"] for one in found] == ["k", "k-alone", "gk", "gk-alone"]
    assert all(one["converged"] and 1e-5 < one["error"] <= 1e-3 for one in found)


@pytest.mark.slow
def test_a_profile_stops_at_the_noise_level(capsys):
    arguments = "graph", "blocksT", "--methods", "gk", "--stop", "discrepancy"
    assert main(["compare", *arguments]) == 2 and "give --noise" in capsys.readouterr().err
    for one in records(capsys, *arguments, "--noise", 0.01):
        assert one["converged"] and 0.002 < one["residual"] < 0.01


@pytest.mark.slow
@pytest.mark.parametrize("others", [(), ("graph",)])
def test_a_warning_is_printed_and_exported(others, capsys, tmp_path):
    A = np.random.default_rng(0).standard_normal((20, 40))
    A[0] *= 1e9
    np.save(path := tmp_path / "A.npy", A)
    arguments = str(path), *others, "--methods", "gk"
    (warning,) = records(capsys, *arguments)[0]["warnings"]
    main(["compare", *arguments, "--table", str(tmp_path / "t.tex")])
    assert warning in capsys.readouterr().out and warning in (tmp_path / "t.tex").read_text("utf-8")
