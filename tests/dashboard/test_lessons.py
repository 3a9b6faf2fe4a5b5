"""A lesson's keys reach the real controls, and the links of the lecture plan are sound."""

import re
from dataclasses import fields
from urllib.parse import urlsplit

import pytest

from kaczlab.dashboard.views import catalogue
from kaczlab.dashboard.views.lessons.course import built_in, read_course
from kaczlab.dashboard.views.lessons.keys import LessonKeys
from kaczlab.studies.geometry.keys import GeometryKeys
from kaczlab.studies.geometry.presets import PRESETS
from kaczlab.studies.keys import decode
from kaczlab.studies.settings import Settings
from tests.dashboard.headless import Headless
from tests.dashboard.plan import LINKS, PLAN

LESSONS = built_in()


@pytest.fixture
def opened():
    """A tab whose jobs are dropped at the end, as no test here waits for a solve."""
    tabs = []
    yield lambda search: tabs.append(Headless(search)) or tabs[-1]
    for tab in tabs:
        tab.session.close()


def faults(query, kinds):
    unknown = [name for name in query if not any(kind.owns(name) for kind in kinds)]
    return unknown + [notice for kind in kinds for notice in kind.from_query(query)[1]]


def test_next_leads_through_every_part_and_each_changes_something():
    course, seen = read_course(), []
    keys = course.following(LessonKeys())
    while keys.lesson:
        seen.append(part := course.part(keys))
        assert part.before.query != part.after.query
        keys = course.following(keys)
    assert seen == [part for lesson in LESSONS.values() for part in lesson.parts]
    assert list(LESSONS) == [str(number) for number in range(1, len(LESSONS) + 1)]


def test_the_list_of_lessons_leaves_the_controls_alone(opened):
    tab = opened("view=lessons&matrix=graph&eta=0.3")
    assert len(tab.page.select(".cards button")) == len(LESSONS) and not tab.text(".companion")
    assert tab.session.settings == Settings(matrix="graph", eta=0.3)


def test_a_guess_sets_the_controls_and_only_then_tells(opened):
    tab, part = opened("view=lessons&lesson=5&part=2"), LESSONS["5"].parts[1]
    assert tab.page.select(".compare.companion") and tab.session.settings.eta == 0.2
    assert not tab.text(".task, .try")
    tab.press(part.choices[0])
    assert tab.session.settings.eta == 0.01 and part.task in tab.text(".task")
    assert tab.text(".right") == f"✓ The answer: {part.choices[part.answer - 1]}"
    assert tab.text(".wrong") == f"✗ Your guess: {part.choices[0]}"


@pytest.mark.slow
def test_a_task_has_its_controls_under_it(opened):
    tab = opened("view=lessons")
    for number, lesson in LESSONS.items():
        for place, part in enumerate(lesson.parts, 1):
            if part.controls:
                tab.act("lessons.go", f"lesson={number}&part={place}&guess=0")
                if part.controls == ("matrix", "matrix.density"):
                    tab.session.update(Settings, matrix="random")
                shown = tab.draw().page.select(".try [data-key]")
                assert tuple(dict.fromkeys(one["data-key"] for one in shown)) == part.controls


def test_a_task_can_lead_to_another_view_with_the_lessons_method(opened):
    query = opened("lesson=5&guess=2").press("Open the map").query
    wanted = {"view": "parameters", "method": "gk", "matrix": "convection-diffusion"}
    assert wanted.items() <= query.items()


def test_a_link_can_add_to_a_lesson(opened):
    settings = opened("view=lessons&lesson=6&seed=7").session.settings
    assert (settings.matrix, settings.seed) == ("graph", 7)


def test_a_control_moved_back_to_its_default_survives_a_link(opened):
    tab = opened("view=lessons&lesson=4&guess=2").set(step=3)
    assert not tab.text("button.own")
    again = opened(tab.set(gmres=0).session.search)
    assert again.session.get(GeometryKeys) == tab.session.get(GeometryKeys)
    assert again.press("Reset controls").session.get(GeometryKeys).gmres


@pytest.mark.parametrize("search", ["lesson=99", "lesson=../x", "lesson=1&guess=70"])
def test_a_bad_place_gets_a_notice(opened, search):
    assert search.rpartition("=")[2] in opened(search).text(".notice")


def test_a_part_past_the_end_is_the_last(opened):
    assert opened("lesson=1&part=3").session.get(LessonKeys).part == 2


@pytest.mark.parametrize(("text", "link"), LINKS, ids=[text for text, _ in LINKS])
def test_a_link_of_the_plan_is_valid(text, link):
    address = urlsplit(link)
    query = decode(address.query)
    assert (address.netloc, address.path) == ("localhost:5006", "/app")
    assert faults(query, catalogue.KINDS) == []
    if named := re.fullmatch(r"[Ll]esson (\d+)(?:, part (\d))?", text):
        place = query["view"], query["lesson"], query.get("part", "1")
        assert place == ("lessons", named[1], named[2] or "1")
    assert query["view"] != "parameters" or "method" in query


def test_the_plan_has_every_lesson_key_and_preset():
    linked = {decode(urlsplit(link).query).get("lesson") for _, link in LINKS}
    assert linked - {None} == set(LESSONS)
    names = [item.name for kind in (GeometryKeys, LessonKeys) for item in fields(kind)]
    assert [name for name in [*names, *PRESETS] if f"`{name}`" not in PLAN] == []
