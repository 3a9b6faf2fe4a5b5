"""What Inside shows is held to the algebra, from the HTML and the plots' data alone."""

import re
from base64 import b64decode
from io import BytesIO

import numpy as np
import pytest
from markupsafe import Markup
from numpy.linalg import norm
from PIL import Image

import kaczlab
from kaczlab.dashboard.views.inside import cursor, view
from kaczlab.figures import Boxes, Line, Points
from kaczlab.figures.files import figure_file
from kaczlab.problems.problem import Problem, canonical
from kaczlab.solvers.events import finish
from kaczlab.studies.inside import recording, singular
from kaczlab.studies.inside.keys import LINES, TOPICS
from kaczlab.studies.methods import LABELS
from kaczlab.studies.system import Files, system_of
from tests.dashboard.headless import Headless

SMALL = (
    "view=inside&matrix=random&matrix.rows=12&matrix.cols=20&matrix.density=0.5&matrix.kappa=10"
    "&omega=1&max_inner=24&maxiter=30"
)
SCAN = "view=inside&matrix.size=8&matrix.angles=5&maxiter=8"
SCRIPTS = re.compile("<script.*?</script>")


def opened(query, files=None):
    return Headless(query, files).settle()


def solved(tab, method="gk"):
    system = system_of(tab.session.settings)
    return system, finish(recording.record(system, method, tab.session.settings.options()))


def number(text):
    return float(re.search(r"[−\d][\d.e-]*\d|\d", text)[0].replace("−", "-"))


def vectors(tab, scope=".idea"):
    """The bars of each tile, by its name. The longest that fits is 1."""
    found = {}
    for tile in tab.page.select(f"{scope} .tile"):
        ends = re.findall(r"M\d+ (\S+?)V([^M]+)", tile.select_one(".entries")["d"])
        found[tile.b.get_text()] = -np.array(ends, float).sum(axis=1) / 48
    return found


def marks(tab, name, kind):
    return [mark for mark in tab.shown(f"inside-{name}").marks if isinstance(mark, kind)]


def like(shown, vector):
    return shown == pytest.approx(vector / abs(vector).max(), abs=0.003)


def everywhere(tab):
    """Go through every line and topic, and give the text of each."""
    places = [{"topic": "step", "line": line} for line in LINES] + [{"topic": t} for t in TOPICS]
    for keys in places:
        html = tab.set(**keys).settle().html
        assert 'class="idea card"' in html and 'class="notice"' not in html, keys
        idea = html[html.index('<section class="idea') : html.index("</main>")]
        yield keys.get("line", keys["topic"]), Markup(SCRIPTS.sub("", idea)).striptags()


def test_the_vectors_h_and_y_on_the_page_obey_az_is_vh_and_x_is_zy():
    tab = opened(SMALL)
    system, run = solved(tab)
    V = np.column_stack([vectors(tab.set(k=k, line="v"))[f"v{k}"] for k in (1, 2, 3, 4)])
    V /= norm(V, axis=0)
    rows = tab.set(k=3, line="h").page.select(".hessenberg tr")[1:]
    H = np.array([[number(cell.get_text() or "0") for cell in row.select("td")] for row in rows])
    Z = run.directions(run.steps[3])
    assert abs(system.A @ Z - V @ H).max() < 0.01
    assert like(vectors(tab.set(line="z"))["z3"], Z[:, 2])

    v, w, missed = vectors(tab.set(line="w")).values()
    assert np.clip(v - missed, -1, 1) == pytest.approx(w, abs=0.005) and like(v, V[:, 2])
    assert number(tab.text(".tile:last-of-type .muted")) == pytest.approx(
        norm(V[:, 2] - system.A @ Z[:, 2]), 0.06
    )

    *terms, (_, x) = vectors(tab.set(line="x")).items()
    y = np.array([number(name) for name, _ in terms])
    assert all(like(shown, z) for (_, shown), z in zip(terms, Z.T, strict=True))
    assert x == pytest.approx(Z @ y / abs(Z @ y).max(), abs=0.01)
    assert y == pytest.approx(np.linalg.lstsq(system.A @ Z, system.b)[0], 0.03)
    newest = (last := marks(tab, "residual", Points)[-1]).x, last.y
    assert newest == pytest.approx((3, norm(system.b - system.A @ Z @ y) / norm(system.b)), 0.1)


def test_the_rows_and_the_inner_residual_are_the_solvers():
    tab = opened(f"{SMALL}&k=2&line=rows&picks=5")
    system, run = solved(tab)
    inner = run.steps[2].direction
    assert marks(tab, "gk-order", Points)[0].y.tolist() == (inner.rows[:5] + 1).tolist()
    assert "It ran into ℓmax: 24 row steps" in tab.set(line="stop").text(".reading")
    tab.set(eta=0.5).settle()
    legend = tab.shown("inside-gk-inner-residual").legend
    residuals = legend["GK"].y
    assert legend["η = 0.1"].y[-1] == pytest.approx(norm(inner.v - system.A @ inner.z))
    assert "It reached η" in tab.text(".reading") and residuals[-1] <= 0.5 < residuals[-2]


def test_a_scan_shows_pictures_sinograms_and_rays():
    tab = opened(f"{SCAN}&k=2&line=rows&picks=3")
    assert [len(tab.page.select(f".{kind} path")) for kind in ("rays", "dots")] == [3, 3]
    assert [image["alt"] for image in tab.page.select(".idea img")] == ["A sinogram", "A picture"]
    source = tab.set(line="x").page.select(".idea img")[-1]["src"]
    red = np.array(Image.open(BytesIO(b64decode(source.partition(",")[2]))))[..., 0]
    system, run = solved(tab)
    wanted = np.clip(run.steps[2].x / system.problem.image.max(), 0, 1)
    assert red.ravel()[wanted > 0] / 255 == pytest.approx(wanted[wanted > 0], abs=0.005)


def test_a_moved_weight_does_worse():
    tab = opened(f"{SMALL}&k=3&line=y&weight=2&shift=-1")
    assert "y2 =" in tab.text(".reading") and "gives 1.41 times" in tab.text(".reading")
    [curve], [bars] = marks(tab, "gk-moved-weight", Line), marks(tab, "gk-weights", Boxes)
    changes, residuals, y = curve.x, curve.y, solved(tab)[1].steps[3].combination.y
    assert bars.top == pytest.approx(abs(y + np.array([0, changes[0] / 3, 0])) / abs(y).max())
    assert changes[np.argmin(residuals)] == 0
    assert tab.act("inside.shift", f"{changes[-1] / 2} 0").query["shift"] == "1.5"


@pytest.mark.parametrize(
    ("beside", "sign", "gap"), [("gk-rigid", "≠", "%"), ("ne-sor", "=", "rounding")]
)
def test_only_a_fixed_b_can_do_without_z(beside, sign, gap):
    tab, panel = opened(f"{SMALL}&k=3&line=z&beside={beside}"), f".panel[data-method={beside}]"
    assert len(tab.page.select(".empty")) == len(tab.page.select(f"{panel} .empty")) == 3
    assert gap in tab.set(line="x").text(f"{panel} .reading")
    assert tab.set(shown=beside).settle().text(".sign") == sign


def test_a_null_vector_lengthens_x_and_leaves_the_residual():
    tab = opened(f"{SMALL}&topic=row-space")
    before = tab.text(".reading")
    assert "which is rounding" in before and "1.000 ‖x‖" in before
    assert tab.set(null=0.75).text(".reading") == before.replace("1.000", "1.250")
    assert "only one solution" in tab.set(transpose=1).settle().text(".nothing")
    assert not tab.press("Transpose A").settle().text(".nothing")


def test_eigenvalues_follow_the_sliders_and_ritz_values_are_named():
    tab = opened(f"{SMALL}&topic=eigenvalues")
    assert "With GK there is no fixed B" in tab.text(".sentence")
    tab.press("Show NE-SOR, which has one").set(omega=1.3, max_inner=36).settle()
    assert "Ritz" not in tab.text(".idea")
    system, run = solved(tab, "ne-sor")
    B = kaczlab.ne_sor_preconditioner(system.A, sweeps=3, omega=1.3)
    exact = np.linalg.eigvals(system.A @ np.column_stack([B @ e for e in np.eye(12)]))
    grey, shown = marks(tab, "ne-sor-eigenvalues", Points)
    assert sorted((1 - (1 - grey.x - 1j * grey.y) ** 3).real) == pytest.approx(sorted(shown.x))
    assert sorted(shown.x) == pytest.approx(sorted(exact.real), abs=1e-5)
    assert f"{run.result.outer} outer steps" in tab.text(".panel[data-method=ne-sor] .figure")


def test_the_bars_of_the_error_add_up_to_it():
    tab = opened(f"{SMALL}&topic=error&k=2")
    system, run = solved(tab)
    shortest = system.with_reference().reference
    bars = marks(tab, "gk-error", Boxes)[1].top
    assert norm(bars) == pytest.approx(norm(run.steps[2].x - shortest) / norm(shortest), 1e-4)


@pytest.mark.slow
def test_the_cursor_moves_by_line_and_by_step_and_stays_in_the_solve(monkeypatch):
    tab = opened(f"{SMALL}&maxiter=3&line=x&shift=1")

    def place():
        return tab.text(".algorithm p b"), tab.page.select_one(".algorithm [aria-current]")["value"]

    for move, k, line in [
        ("1 line", 2, "v"),
        ("1 step", 3, "v"),
        ("1 step", 3, "v"),
        ("-1 line", 2, "x"),
        ("last", 3, "x"),
        ("first", 1, "v"),
        ("-1 line", 1, "v"),
    ]:
        tab.act("inside.move", move)
        assert place() == (f"k = {k}", line) and "shift" not in tab.query
    tab.act("inside.scrub", "99.2 0.1")
    assert place() == ("k = 3", "v")
    monkeypatch.setattr(cursor, "SECONDS", dict.fromkeys(cursor.SECONDS, 1e-6))
    tab.press("Play or pause (Space)").settle()
    assert place() == ("k = 3", "x")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "beside", "line", "words"),
    [
        ("rk-alone", "gk", "y", "no GMRES"),
        ("momentum", "k-alone", "rows", "not single projections"),
        ("rek", "cimmino-alone", "stop", "only a look"),
        ("lsqr", "lstsq", "v", "no inner iteration"),
        ("auto", "cgmn", "v", "CG in place of GMRES"),
    ],
)
def test_a_method_with_other_steps_says_what_it_lacks(method, beside, line, words):
    said = dict(everywhere(opened(f"{SMALL}&k=2&shown={method}&beside={beside}")))
    assert words in said[line]


@pytest.mark.slow
@pytest.mark.parametrize("query", [SCAN, SMALL], ids=["pictures", "bars"])
def test_the_tiles_can_be_saved(query):
    figures = opened(f"{query}&line=rows").shown("inside-gk-rows")()
    assert "v₁ − Az" in figures[0].title and figure_file(figures, "pdf").startswith(b"%PDF")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("A", "b"),
    [
        (np.eye(3), [1, 2, 3]),
        ([[2.0]], [1]),
        ([[1, 2, 0], [0, 0, 0], [3, 1, 1]], [0, 0, 0]),
        ([[1, 0], [1, 0]], [1, -1]),
        (1e150 * np.array([[1, 2, 0], [3, 1, 1]]), [1e-150, 0]),
        ([[1j, 2, 0], [3, 1, 1 - 1j], [0, 1, 1]], [1, 1j, 2]),
    ],
    ids=["identity", "1 by 1", "b = 0", "inconsistent", "huge", "complex"],
)
def test_any_small_system_can_be_drawn(A, b):
    files = Files("own", Problem(canonical(np.array(A)), np.array(b) + 0.0, "own"))
    tab = opened("view=inside&matrix=upload:own&rhs=stored&k=2&beside=ne-sor&maxiter=9", files)
    assert not [text for _, text in everywhere(tab) if re.search(r"\b(nan|inf)\b", text)]


@pytest.mark.slow
def test_past_its_limits_it_shows_the_rest_and_says_why(monkeypatch):
    monkeypatch.setattr(singular, "MOST_RANK", 5)
    monkeypatch.setattr(recording, "MOST_BYTES", 3000)
    monkeypatch.setattr(view, "LIGHT", 0)
    tab = opened(f"{SMALL}&seed=71&k=9&shown=ne-sor")
    said = dict(everywhere(tab))
    assert all("This matrix is 12 × 20" in said[topic] for topic in TOPICS[1:])
    assert "Ritz values" in said["eigenvalues"] and "only a sample" in said["y"]
    assert "kept" in tab.set(topic="step").settle().text(".player")
    monkeypatch.setattr(recording, "MOST_ENTRIES", 10)
    assert "Here m + n = 32" in tab.set(seed=72).settle().text(".nothing")
    assert len(marks(tab, "residual", Line)[0].x) > 5


@pytest.mark.slow
def test_a_users_rule_is_shown_as_text_and_its_error_is_told(own_rules):
    @kaczlab.row_rule(label="<b>far_x</b>")
    def mine(s, norms, step, rng):
        return int(str(np.argmax(abs(s) / norms)))  # which Numba leaves to Python

    @kaczlab.row_rule
    def broken(s, norms, step, rng):
        return "first"

    tab = opened(f"{SMALL}&beside=mine")
    assert all(LABELS["mine"] in text for place, text in everywhere(tab) if place != "bounds")
    tab.set(topic="step", shown="broken").settle()
    assert "It must return a row" in tab.text(".notice") and tab.query["matrix"] == "random"

    tab.set(view="geometry", rules="mine").settle()
    assert tab.widget_data("menu")["rules"]["mine"]["label"] == "&lt;b&gt;far_x&lt;/b&gt;"
    assert [walk["rule"] for walk in tab.widget_data("scene")["walks"]] == ["mine"]
    assert "It must return a row" in tab.set(rules="gk,broken").settle().text(".notice")
    assert tab.query["rules"] == "gk"
    assert "“absent”" in opened(f"{SMALL}&beside=absent").text(".notice")
