"""A lesson's keys reach the real controls, and the links of the lecture plan are sound."""

import re
from dataclasses import fields
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from kaczlab.dashboard.lessons.catalogue import KINDS, LESSONS
from kaczlab.dashboard.lessons.keys import LessonKeys
from kaczlab.dashboard.lessons.view import LessonsView
from kaczlab.dashboard.session import PageKeys, Session
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.geometry.presets import PRESETS
from kaczlab.studies.keys import decode
from kaczlab.studies.settings import Settings

PLAN = (Path(__file__).resolve().parents[2] / "docs" / "teaching.md").read_text(encoding="utf-8")
LINKS = re.findall(r"\[([^]]+)\]\((http[^)]+)\)", PLAN)


def opened(search):
    view = LessonsView(Session(decode(search)))
    view.shown = True
    view.show()
    return view


def faults(query, kinds):
    unknown = [name for name in query if not any(kind.owns(name) for kind in kinds)]
    return unknown + [notice for kind in kinds for notice in kind.from_query(query)[1]]


def test_next_leads_through_every_part_and_each_has_sound_keys():
    keys, seen = LessonKeys().following, []
    while keys.lesson:
        part = keys.current
        assert faults(part.before.query, KINDS) == faults(part.after.query, KINDS) == []
        assert part.before.query != part.after.query
        seen.append(part)
        keys = keys.following
    assert seen == [part for lesson in LESSONS.values() for part in lesson.parts]
    assert len(LESSONS) == 8


def test_the_list_of_lessons_leaves_the_controls_alone():
    view = opened("view=lessons&matrix=graph&eta=0.3")
    assert view.companion is None
    assert view.session.settings == Settings(matrix="graph", eta=0.3)


def test_a_guess_sets_the_controls_and_only_then_tells():
    view, part = opened("view=lessons&lesson=5&part=2"), LESSONS[5].parts[1]
    assert (view.companion, view.session.settings.eta) == ("compare", 0.2)
    assert part.task not in view.main.content
    view.go("lesson=5&part=2&guess=1")
    assert view.session.settings.eta == 0.01
    assert part.task in view.main.content
    assert f"The answer:</b> {part.choices[part.answer - 1]}" in view.main.content


def test_a_link_can_add_to_a_lesson():
    settings = opened("view=lessons&lesson=6&seed=7").session.settings
    assert (settings.matrix, settings.seed) == ("graph", 7)


def test_a_control_moved_back_to_its_default_survives_a_link():
    view = opened("view=lessons&lesson=4&guess=2")
    view.session.update(GeometryKeys, step=3)
    assert "no longer the lesson’s" not in view.main.content
    view.session.update(GeometryKeys, gmres=False)
    assert "no longer the lesson’s" in view.main.content
    again = opened(view.session.search)
    assert again.session.get(GeometryKeys) == view.session.get(GeometryKeys)
    again.go("lesson=4&guess=2")
    assert again.session.get(GeometryKeys).gmres


@pytest.mark.parametrize("search", ["lesson=9", "lesson=x", "lesson=1&guess=7"])
def test_a_bad_place_gets_a_notice(search):
    assert "must be a whole number" in opened(search).session.notices[0]


def test_a_part_past_the_end_is_the_last():
    assert opened("lesson=1&part=3").session.get(LessonKeys).part == 2


@pytest.mark.parametrize(("text", "link"), LINKS, ids=[text for text, _ in LINKS])
def test_a_link_of_the_plan_is_valid(text, link):
    address = urlsplit(link)
    query = decode(address.query)
    assert (address.netloc, address.path) == ("localhost:5006", "/app")
    assert faults(query, (PageKeys, LessonKeys, *KINDS)) == []
    if named := re.fullmatch(r"[Ll]esson (\d)", text):
        assert (query["view"], query["lesson"]) == ("lessons", named[1])


def test_the_plan_has_every_lesson_key_and_preset():
    linked = {decode(urlsplit(link).query).get("lesson") for _, link in LINKS}
    assert linked - {None} == set(map(str, LESSONS))
    names = [item.name for kind in (GeometryKeys, LessonKeys) for item in fields(kind)]
    assert [name for name in [*names, *PRESETS] if f"`{name}`" not in PLAN] == []
