"""The example notebook runs in a real kernel, and the example rules are what they say."""

import re
from pathlib import Path

import numpy as np
import pytest

import kaczlab
from kaczlab.solvers.methods import METHODS
from kaczlab.solvers.user_rules.files import load_rules

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.slow
def test_the_notebook_goes_from_a_method_to_a_figure(tmp_path, monkeypatch):
    import nbformat  # here, since it takes seconds
    from nbclient import NotebookClient

    for variable in ("IPYTHONDIR", "JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / variable))
    notebook = nbformat.read(EXAMPLES / "rule_to_figure.ipynb", as_version=4)
    client = NotebookClient(notebook, timeout=600, startup_timeout=120)
    client.execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    printed = "".join(output.get("text", "") for output in outputs)
    shown = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert float(re.fullmatch(r"GK takes (\S+) times.*\n", printed)[1]) > 2
    assert re.search(r"Heavy blocks \(β = 0.4\) alone.{,400}converged", shown)
    assert "Farthest" in shown and "ran as Python" not in shown
    assert "LogScale" in shown and '<iframe src="http://127.0.0.1:' in shown
    assert (tmp_path / "race.pdf").read_bytes().startswith(b"%PDF")


def test_the_example_rules_pick_the_rows_of_their_papers(own_rules):
    farthest, weighted, blocks, _ = map(METHODS.get, load_rules([EXAMPLES / "rules.py"]))
    s, norms, rng = np.array([-4.0, 2, 0]), np.array([4.0, 1, 1]), np.random.default_rng(0)
    assert farthest(s, norms, 0, rng) == 1
    counts = np.bincount([weighted(s, norms, 0, rng) for _ in range(1700)], minlength=3)
    assert counts == pytest.approx([100, 1600, 0], abs=30)
    assert [one.random for one in (farthest, weighted, blocks)] == [False, True, False]
    A = rng.standard_normal((20, 50))
    result = kaczlab.solve(A, np.ones(20), blocks.alone, omega=1)  # one block holds all rows
    assert result.inner == 20 and result.x == pytest.approx(np.linalg.pinv(A) @ np.ones(20))
