"""Imports run one way: dashboard, commands → library → studies → figures, problems, solvers."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "kaczlab"
PAGE = {"dashboard", "panel", "bokeh", "holoviews"}
FORBIDDEN = {
    "common": {"solvers", "problems", "studies", "figures", "library", "commands", *PAGE},
    "solvers": {"problems", "studies", "figures", "library", "commands", *PAGE},
    "problems": {"solvers", "studies", "figures", "library", "commands", *PAGE},
    "studies": {"library", "commands", *PAGE},
    "figures": {"solvers", "problems", "studies", "library", "commands", "dashboard", "panel"},
    "library": {"dashboard", "commands"},
    "dashboard": {"commands"},
}


# Within the dashboard, each may import only those before it.
DASHBOARD = ("work", "state", "ui", "views", "shell", "tab", "frames", "assets", "site", "page")
DASHBOARD += ("server", "server_thread", "explore")


def imported(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("layer", FORBIDDEN)
def test_a_layer_imports_nothing_from_above(layer):
    used = {
        name.removeprefix("kaczlab.").split(".")[0]
        for path in (PACKAGE / layer).rglob("*.py")
        for name in imported(path)
    }
    assert "numpy" in used  # so the files were found
    assert used & FORBIDDEN[layer] == set()


def dashboard_imports():
    """Pairs of modules, each as its parts below kaczlab.dashboard."""
    for path in (PACKAGE / "dashboard").rglob("*.py"):
        user = path.relative_to(PACKAGE / "dashboard").with_suffix("").parts
        for name in imported(path):
            if name.startswith("kaczlab.dashboard."):
                yield user, tuple(name.split(".")[2:])


def test_the_dashboard_imports_one_way():
    rank = DASHBOARD.index
    assert [pair for pair in dashboard_imports() if rank(pair[0][0]) < rank(pair[1][0])] == []


def test_no_views_import_each_other():
    uses = {}
    for user, used in dashboard_imports():
        if user[0] == used[0] == "views" and len(used) > 1 and user[1] != used[1]:
            uses.setdefault(user[1], set()).add(used[1])
    assert "compare" in TopologicalSorter(uses).static_order()  # raises on a cycle
