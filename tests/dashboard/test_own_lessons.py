"""A lecturer's folder of lessons: the format of docs/lessons.md, its faults, and its files."""

import os
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import kaczlab
from kaczlab.dashboard.ui.html import join
from kaczlab.dashboard.ui.tex import prose
from kaczlab.dashboard.views import lessons
from kaczlab.dashboard.views.lessons import reading, setups, task
from kaczlab.dashboard.views.lessons.course import built_in, read_course
from kaczlab.studies.settings import Settings
from kaczlab.studies.system import system_of
from tests.dashboard.headless import Headless
from tests.dashboard.plan import EXAMPLE, FORMAT


@pytest.fixture
def opened(tmp_path):
    """`opened(search, mine="…")` writes mine.toml, and opens a tab."""
    tabs = []

    def open_tab(search, **texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.toml").write_text(text, "utf-8")
        tabs.append(Headless(search, lessons=tmp_path))
        return tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.session.close()


def test_the_manuals_example_works_and_its_answer_is_true(opened):
    tab = opened("lesson=10&part=2&guess=0", relaxation=EXAMPLE).act("lessons.go", "")
    assert len(tab.page.select(".cards button")) == len(built_in()) + 1
    tab.act("lessons.go", "lesson=relaxation").press("It falls")
    assert tab.text(".right") == "✓ The answer: It rises" and not tab.text(".notice")
    system = system_of(tab.session.settings)
    for method in tab.session.settings.methods:
        one, more = (kaczlab.solve(system.A, system.b, method, omega=w).inner for w in (1, 1.9))
        assert more > one
    tab.press("Next part →")
    assert tab.page.select(".geometry.companion") and not tab.page.select(".options")
    assert tab.press("All lessons →").page.select(".cards")


def test_the_manual_names_every_field_plot_and_control():
    plots = [name for known, _ in setups.PLOTS.values() for name in known]
    names = [*reading.LESSON_FIELDS[:-1], *reading.PART_FIELDS, *plots, *task.SETTINGS]
    assert [name for name in names if f"`{name}`" not in FORMAT] == []


def test_copies_of_the_built_in_files_are_the_same_lessons(tmp_path):
    shutil.copytree(Path(lessons.__file__).with_name("texts"), tmp_path, dirs_exist_ok=True)
    assert list(read_course(tmp_path).lessons.values()) == 2 * list(built_in().values())


@pytest.mark.slow
def test_any_one_field_can_be_left_out(opened):
    fields = re.findall(r"^\w+ = (?:'''.*?'''|[^\n]*)\n", EXAMPLE, re.DOTALL | re.MULTILINE)
    assert len(fields) == 16
    for field in (one for one in fields if not one.startswith("choices")):
        tab = opened("lesson=mine&guess=1", mine=EXAMPLE.replace(field, ""))
        assert tab.query["lesson"] == "mine" and not tab.text(".notice"), field
    assert opened("lesson=bare", bare="[[part]]").text(".lessons h2") == "bare"


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("title = ", "not valid TOML.*line 2"),
        ('idea = "$\\omega$"', "not valid TOML.*single quotation"),
        ('idea = "$\\beta$"', "part 1: idea: .*single quotation"),
        ("idea = 3", "part 1: idea: it must be a text"),
        ("qestion = 'Why?'", "qestion.*Did you mean “question”"),
        ("choices = 'a'", "choices: it must be a list"),
        ("choices = ['a', 'b']\nanswer = 3", "answer: .*from 1 to 2"),
        ("answer = true", "answer: "),
        ("view = 'lessons'", "view: there is no view"),
        ("before = 3", "before: it must be a table"),
        ("before = 'graph'", "before: it must be a link"),
        ("before = { eta = 2 }", "before: eta must be a number"),
        ("after = { etta = 0.2 }", "after: .*etta.*Did you mean “eta”"),
        ("after = { matrix.rank = 2 }", "after: tomography has no parameter “rank”"),
        ("before = { methods = 'k,mine' }", "before: .*“mine”.*--rules"),
        ("before = { plots = ['bars'] }", "before: plots: .*“bars”"),
        ("before = { matrix = 'lost.mtx' }", "before: matrix: .*lost.mtx"),
        ("before = { matrix = 'bad.toml' }", "before: matrix: "),
        ("before = { matrix = 'upload:../A.csv' }", "before: matrix: there is no file"),
        ("pin = 'yes'", "pin: it must be true or false"),
        ("controls = ['gamma']", "controls: .*“gamma”"),
        ("values = { eta = [0.1, 7] }", "values: eta must be"),
        ("link = { view = 'paper' }", "link: it needs a label"),
    ],
)
def test_a_fault_is_named_with_its_field_and_spares_the_others(tmp_path, text, named):
    (folder := tmp_path / "lessons").mkdir()
    (tmp_path / "A.csv").write_text("1,2\n3,4")
    (folder / "bad.toml").write_text(f"[[part]]\n{text}\n")
    (folder / "good.toml").write_text("[[part]]")
    course = read_course(folder)
    assert list(course.lessons) == [*built_in(), "good"]
    assert re.match(f"bad.toml: .*{named}", course.faults["bad"])
    assert str(tmp_path) not in course.faults["bad"]


def test_the_page_names_bad_files_and_a_missing_folder(opened, tmp_path):
    (tmp_path / "latin.toml").write_bytes("title = 'é'".encode("latin-1"))
    notices = opened("lesson=empty", empty="", **{"4": "[[part]]"}).text(".notice")
    assert re.search(r"4.toml: .*Rename.*empty.toml: part: .*latin.toml: .*UTF-8", notices)
    assert "Cannot read" in Headless("view=lessons", lessons=tmp_path / "no").text(".notice")


def test_an_edit_shows_on_reload_but_the_readers_changes_stay(opened):
    text = "title = '{0}'\n[[part]]\nbefore = {{ matrix = 'graph', eta = {0} }}"
    tab = opened("lesson=mine", mine=text.format(0.2))
    again = opened(tab.session.search, mine=text.format(0.3))
    assert (again.text(".lessons h2"), again.session.settings.eta) == ("0.3", 0.3)
    moved = opened(again.set(seed=4).session.search)
    assert moved.session.settings == Settings(matrix="graph", eta=0.3, seed=4)


def test_tex_works_in_every_text_and_all_else_stays_text(opened):
    odd = r"'<img src=x> **b** $\text{<img src=x>} a<b$'"
    fields = "\n".join(f"{name} = {odd}" for name in ("idea", "question", "explanation", "task"))
    text = f"title = {odd}\nsummary = {odd}\nchapter = {odd}\n[[part]]\n{fields}\nanswer = 1\n"
    text += f"choices = [{odd}, {odd}]\nlink = {{ label = {odd}, eta = 0.5 }}"
    for search, texts in (("view=lessons", 3), ("lesson=odd", 5), ("lesson=odd&guess=2", 8)):
        view = opened(search, odd=text).page.select_one(".view.lessons")
        assert not view.select("img") and len(view.select(".tex")) == texts
        assert view.get_text().count("<img src=x> **b**") == texts
    assert join(prose(r"From $5 to $6, or \$x\$")) == "From $5 to $6, or $x$"


@pytest.mark.slow
def test_a_lesson_has_its_matrix_file_and_a_visitor_cannot_name_one(opened, tmp_path):
    (tmp_path / "A.csv").write_text("1,2,0\n0,1,1")
    (tmp_path / "b.csv").write_text("3\n5")
    text = "[[part]]\nbefore = { matrix = 'A.csv', rhs = 'b.csv', methods = 'ne-sor' }"
    tab = opened("view=lessons", mine=text).type("[1 2; 3 4]")
    tab.act("lessons.go", "lesson=mine").settle()
    elsewhere = opened(tab.set(eta=0.3, view="compare").session.search).settle()
    for session in (tab.session, elsewhere.session):
        system = system_of(session.settings, files=session.files)
        assert system.A.toarray().tolist() == [[1, 2, 0], [0, 1, 1]]
        assert system.b.tolist() == [3, 5] and not session.notices
    assert tab.set(matrix="graph").settle().session.files.name == "typed matrix"

    (tmp_path / "b.csv").write_text("7\n8")
    os.utime(tmp_path / "b.csv", (1, 1))
    assert np.array_equal(opened("lesson=mine").session.files.problem.b, [7, 8])
    for search in ("matrix=A.csv", "matrix=upload:A.csv", "lesson=mine&own=1&matrix=upload:b.csv"):
        refused = opened(search)
        assert refused.text(".notice") and refused.session.settings.matrix == Settings.matrix
