"""Imports run one way: dashboard and commands → studies → problems, solvers."""

import ast
from pathlib import Path

import pytest

PACKAGE = Path(__file__).resolve().parents[1] / "kaczlab"
PAGE = {"dashboard", "panel", "panel_material_ui", "bokeh", "holoviews"}
FORBIDDEN = {
    "solvers": {"problems", "studies", "commands", *PAGE},
    "problems": {"solvers", "studies", "commands", *PAGE},
    "studies": {"commands", *PAGE},
    "dashboard": {"commands"},
}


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
    assert layer in used
    assert used & FORBIDDEN[layer] == set()
