"""What Kaczlab uses of Numba, Panel and Bokeh that they do not promise to keep.

pyproject.toml caps their versions for that reason. Raise a cap when these tests pass on the new
version. Each test names an interface, and its docstring the files that use it.
"""

import inspect
import re
import tomllib
from pathlib import Path

import numba
import numpy as np
import panel as pn
import pytest
from bokeh.document import Document
from bokeh.settings import settings


@pytest.mark.parametrize("library", ["numba", "panel", "bokeh"])
def test_the_version_is_capped_at_a_minor_release(library):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
    lines = project["project"]["dependencies"]
    assert any(re.fullmatch(rf"{library}>=[\d.]+,<\d+\.\d+", line) for line in lines)


def test_numba_asks_a_dispatchers_cache_to_load_and_save(monkeypatch, tmp_path):
    """common/kernel_cache.py"""
    from numba.core.caching import FunctionCache

    calls = []

    class Recording(FunctionCache):
        def load_overload(self, *_):
            calls.append("load")

        def save_overload(self, *_):
            calls.append("save")

    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernel = numba.njit(lambda: 1)
    kernel._cache = Recording(kernel.py_func)
    assert (kernel(), calls) == (1, ["load", "save"])


def test_numba_tells_listeners_of_its_compiler_lock():
    """solvers/core/clock.py, dashboard/work/user_code.py"""
    from numba.core import event

    with event.install_recorder("numba:compiler_lock") as recorder:
        numba.njit(lambda: 1)()
    assert recorder.buffer[0][1].is_start and recorder.buffer[-1][1].is_end


def test_numba_loads_its_entry_points_on_request():
    """solvers/core/clock.py"""
    from numba.core import entrypoints

    assert not inspect.signature(entrypoints.init_all).parameters


def test_numba_compiles_without_reference_counts_under_nrt_false():
    """solvers/core/compiling.py, solvers/user_rules, problems/readers/exchange"""
    with pytest.raises(numba.NumbaError, match="NRT"):
        numba.njit(_nrt=False)(lambda: np.zeros(1))()


def test_panel_takes_a_components_stylesheets_from_get_properties():
    """dashboard/page.py"""

    class Usual(pn.custom.JSComponent):
        _esm = "export function render() {}"

    class Bare(Usual):
        def _get_properties(self, doc):
            return super()._get_properties(doc) | {"stylesheets": []}

    assert Usual().get_root(Document()).stylesheets
    assert not Bare().get_root(Document()).stylesheets


def test_panel_bundles_a_components_scripts_under_reactiveesm():
    """dashboard/assets.py"""
    from panel.models.esm import ReactiveESM

    scripts = ReactiveESM.__javascript__
    assert scripts and all("/bundled/reactiveesm/" in script for script in scripts)


def test_panel_lists_its_servers_in_state_servers(monkeypatch):
    """dashboard/server_thread.py"""
    monkeypatch.setattr(type(pn.state), "_servers", {})
    monkeypatch.setattr("signal.signal", lambda *_: None)  # Panel would keep Ctrl-C for itself
    server = pn.serve(pn.Row, address="127.0.0.1", start=False, show=False, verbose=False)
    server.unlisten()
    assert [entry[0] for entry in pn.state._servers.values()] == [server]


def test_panel_draws_a_pane_by_get_model_and_update():
    """library/figure_pane.py"""
    from bokeh.models import Div
    from panel.pane.base import Pane

    class Text(Pane):
        priority, _updates = None, True

        @classmethod
        def applies(cls, object):
            return True

        def _get_model(self, doc, root=None, parent=None, comm=None):
            model = Div(text=self.object)
            self._models[(root or model).ref["id"]] = model, parent
            return model

        def _update(self, ref, model):
            model.text = self.object

    pane = Text("before")
    (model,) = pn.Row(pane).get_root(Document()).children
    pane.object = "after"
    assert model.text == "after"


@pytest.mark.parametrize(
    ("bundle", "module", "member"),
    [("bokeh", "document", "from_json"), ("bokeh-mathjax", "models/text/mathjax/index", "tex2svg")],
)
def test_bokehjs_has_a_module_to_require(bundle, module, member):
    """dashboard/static/widgets: plot.js and formula.js"""
    script = (Path(settings.bokehjs_path()) / "js" / f"{bundle}.min.js").read_text("utf-8")
    found = [re.search(rf'"{module}(/index)?":', script) is not None, member in script]
    assert found == [True, True]


def test_bokehjs_joins_fragments_in_the_receiver_of_a_lost_connection():
    """dashboard/static/connection.js"""
    script = (Path(settings.bokehjs_path()) / "js" / "bokeh.min.js").read_text("utf-8")
    assert "this._receiver.consume(" in script
    assert "this.connection.deref()" in script
