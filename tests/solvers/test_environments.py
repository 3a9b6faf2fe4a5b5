"""The solver where Numba has no place for its cache, and where Numba is switched off."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import kaczlab
from kaczlab.solvers.methods import METHODS

A = [[1, 2, 0, 1j], [0, 1, 3, 1], [2, 0, 1, 5]]


def python(script, folder, **variables):
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA_", "XDG_"))}
    command = [sys.executable, "-W", "error::RuntimeWarning", "-c", script]
    ran = subprocess.run(
        command, cwd=folder, env=inherited | variables, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


@pytest.mark.slow
def test_a_solve_needs_no_folder_that_it_can_write_to(tmp_path):
    """A file takes the place of each folder, since permissions do not stop root."""
    package = tmp_path / "kaczlab"
    skipped = shutil.ignore_patterns("__pycache__", "dashboard")
    shutil.copytree(Path(kaczlab.__file__).parent, package, ignore=skipped)
    for source in list(package.rglob("__init__.py")):
        source.with_name("__pycache__").touch()
    (tmp_path / "home").touch()
    script = "import kaczlab; print(kaczlab.solve([[2]], [4], 'lsqr').x, kaczlab.__file__)"
    printed = python(script, tmp_path, HOME=str(tmp_path / "home"), PYTHONPATH=str(tmp_path))
    assert printed.startswith(f"[2.] {package}")
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.slow
def test_a_cache_that_cannot_be_written_is_done_without(tmp_path):
    """The limit on the size of a file stands in for a full disk."""
    script = (
        "import resource, kaczlab; kaczlab.solve;"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0));"
        "print(kaczlab.solve([[2]], [4], 'lsqr').x)"
    )
    assert python(script, tmp_path, NUMBA_CACHE_DIR=str(tmp_path)) == "[2.]\n"
    assert not list(tmp_path.rglob("*.nbc"))


@pytest.mark.slow
def test_every_method_runs_as_plain_python():
    script = f"""
import json, kaczlab, numpy as np
rule = kaczlab.row_rule(lambda s, norms, step, rng: np.argmax(abs(s)), name="copy")
errors = []
for A in (np.array({A}), np.array({A}).real):
    b = A.sum(axis=1)
    results = [kaczlab.solve(A, b, method) for method in {[*METHODS, "copy"]}]
    results.append(kaczlab.lstsq(A, b))
    errors += [np.linalg.norm(one.x - np.linalg.pinv(A) @ b) for one in results]
print(json.dumps(errors))
"""
    errors = json.loads(python(script, Path(kaczlab.__file__).parents[1], NUMBA_DISABLE_JIT="1"))
    assert len(errors) == 2 * (len(METHODS) + 2) and np.max(errors) < 1e-4
