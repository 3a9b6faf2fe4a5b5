"""The example notebook runs in a real kernel, and the example rules are what they say."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.user_rules.files import load_rules

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_the_notebook_goes_from_a_rule_to_a_figure(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    notebook = nbformat.read(EXAMPLES / "rule_to_figure.ipynb", as_version=4)
    client = NotebookClient(notebook, timeout=600, startup_timeout=120)
    client.execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    printed = "".join(output.get("text", "") for output in outputs)
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert int(re.fullmatch(r"GK takes (\d+) times.*\n", printed)[1]) > 5
    assert "<td>Farthest</td><td>converged" in shown and "ran as Python" not in shown
    assert "LogScale" in shown and '<iframe src="http://127.0.0.1:' in shown
    assert (tmp_path / "farthest.pdf").read_bytes().startswith(b"%PDF")


def test_the_example_rules_pick_the_rows_of_their_papers(own_rules):
    farthest, symmetric, weighted = map(METHODS.get, load_rules([EXAMPLES / "rules.py"]))
    s, norms, rng = np.array([-4.0, 2, 0]), np.array([4.0, 1, 1]), np.random.default_rng(0)
    assert farthest(s, norms, 0, rng) == 1
    assert [symmetric(s, norms, step, rng) for step in range(7)] == [0, 1, 2, 2, 1, 0, 0]
    counts = np.bincount([weighted(s, norms, 0, rng) for _ in range(1700)], minlength=3)
    assert counts == pytest.approx([100, 1600, 0], abs=30)
    assert [rule.rule.random for rule in (farthest, symmetric, weighted)] == [False, False, True]
