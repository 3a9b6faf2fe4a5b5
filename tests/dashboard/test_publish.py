"""`kaczlab publish`: what it writes and what it leaves alone. The browser tests open a site."""

import pytest

from kaczlab import InputError
from kaczlab.cli import main
from kaczlab.dashboard.site import sections
from kaczlab.dashboard.site.folder import WRITTEN, SiteFolder
from kaczlab.dashboard.site.recording import Recording
from kaczlab.dashboard.views.lessons.course import read_course


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != WRITTEN)
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_a_second_site_replaces_the_first_and_no_other_file(tmp_path):
    (tmp_path / "CNAME").write_bytes(b"mine")
    SiteFolder(tmp_path).write({"index.html": b"1", "frames/a.js": b"a", "frames/b.js": b"b"})
    (tmp_path / "frames/b.js").write_bytes(b"edited")
    SiteFolder(tmp_path).write({"index.html": b"2", "frames/c.js": b"c"})
    kept = {"CNAME": b"mine", "frames/b.js": b"edited", "index.html": b"2", "frames/c.js": b"c"}
    assert contents(tmp_path) == kept
    for name in ("CNAME", "frames/b.js", "CNAME/a.js"):
        with pytest.raises(InputError, match=r"not written by|is a file"):
            SiteFolder(tmp_path).write({"index.html": b"3", name: b"new"})
    assert contents(tmp_path) == kept


@pytest.mark.parametrize("name", ["index.html", WRITTEN, "frames", "bad.toml"])
def test_the_command_refuses_before_it_records(tmp_path, capsys, name):
    (tmp_path / name).write_text("mine")
    assert main(["publish", str(tmp_path), "--lessons", str(tmp_path)]) == 2
    said = capsys.readouterr().err
    assert name in said and "Recording" not in said
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_the_command_shows_progress_and_names_the_index(tmp_path, capsys, monkeypatch):
    first = next(sections.sections(read_course()))
    monkeypatch.setattr(sections, "sections", lambda _: [first])
    assert main(["publish", str(tmp_path / "new/site")]) == 0
    said = capsys.readouterr()
    assert "Recording 1 of 1" in said.err and "index.html" in said.out
    assert len(contents(tmp_path / "new/site")) == 5


@pytest.mark.slow
def test_the_controls_of_a_task_are_recorded_in_all_combinations(tmp_path):
    (tmp_path / "mine.toml").write_text(
        """[[part]]
        before = { matrix = "graph", "matrix.size" = 3, methods = "k", plots = ["table"] }
        controls = ["eta", "max_inner"]
        values = { eta = [0.5], max_inner = [5, 9] }"""
    )
    *_, section = sections.sections(read_course(tmp_path))
    states = Recording(section, tmp_path, lambda _: None).data["states"]
    pairs = {(state["keys"]["eta"], state["keys"]["max_inner"]) for state in states}
    assert pairs == {(eta, most) for eta in ("0.1", "0.5") for most in ("auto", "5", "9")}
