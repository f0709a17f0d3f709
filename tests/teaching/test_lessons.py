import re
from dataclasses import replace
from fractions import Fraction
from html.parser import HTMLParser
from itertools import product

import pandas as pd
import pytest

import moco_core
from moco_core.model.objective import parse_objective
from moco_core.model.project import Project
from moco_core.plots.palette import LIGHT
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.glossary import GLOSSARY
from moco_core.teaching.handout import handout
from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.links import Place, place_of
from moco_core.teaching.questions import ask
from moco_core.teaching.recording import Recorder
from moco_core.teaching.story import story_of


def least(options, measure):
    best = min(map(measure, options))
    return {at for at, values in enumerate(options) if measure(values) == best}


def worst_first(values):
    return sorted(values, reverse=True)


def by_hand(name, question):
    options = question.values
    if name == "dominance":
        return {at for at, (x, y) in enumerate(options) if sum(a <= x and b <= y for a, b in options) == 1}
    if name == "weighted-sums":
        weights = [Fraction(step, 300) for step in range(1, 300)]
        return set().union(*(least(options, lambda v, w=w: w * v[0] + (1 - w) * v[1]) for w in weights))
    if name == "bottlenecks":
        k = int(re.search(r"k = (\d)", question.prompt)[1])
        return least(options, lambda values: worst_first(values)[k - 1])
    measures = {"max-ordering": max, "three-objectives": max, "utility": lambda v: v[0] ** 2 + v[1] ** 2}
    return least(options, measures.get(name, worst_first))


@pytest.mark.parametrize("name", LESSONS)
def test_the_solvers_answer_is_the_only_right_one(name):
    questions = [ask(LESSONS[name].question, seed) for seed in range(12)]
    for question in questions:
        assert question.correct == by_hand(name, question)
        assert question.takes_several or len(question.correct) == 1
        wrong = min(set(range(len(question.values))) - question.correct)
        assert question.explanation({wrong})[0] == question.reasons[wrong]
        assert question.names[wrong] in question.reasons[wrong]
    assert len({tuple(question.values) for question in questions}) == len(questions)
    assert questions[0].picture({0}, True, LIGHT).clickable


def test_a_question_on_pairs_names_the_only_winner_of_each():
    for seed in range(40):
        question = ask(LESSONS["three-objectives"].question, seed)
        (right,) = question.correct
        named = re.findall(r"([A-E]) wins on", question.reasons[right])
        for name, (p, q) in zip(named, [(0, 1), (0, 2), (1, 2)], strict=True):
            winners = least(question.values, lambda values, p=p, q=q: max(values[p], values[q]))
            assert winners == {question.names.index(name)} != {right}


@pytest.mark.parametrize("name", LESSONS)
def test_a_seed_always_gives_the_same_question(name):
    first, second = (ask.__wrapped__(LESSONS[name].question, 7) for _ in range(2))
    assert (first.values, first.reasons) == (second.values, second.reasons)


@pytest.mark.parametrize("name", LESSONS)
def test_moving_a_control_changes_what_the_lesson_says(name):
    experiment = LESSONS[name].experiment
    names = [control.name for control in experiment.controls]
    positions = list(product(*(c.options[:: 1 + len(c.options) // 7] for c in experiment.controls)))
    scenes = [experiment.scene(dict(zip(names, options)), LIGHT) for options in positions]
    assert len({scene.sentence for scene in scenes}) == len(positions)
    assert all(control.default in control.options for control in experiment.controls)


def test_lessons_and_glossary_refer_to_what_exists():
    assert len(LESSONS) == 8
    assert {term.lesson for term in GLOSSARY.values()} <= set(LESSONS)
    assert {demo for lesson in LESSONS.values() for demo in lesson.demos} == set(DEMOS)


def test_a_link_leads_back_to_its_place():
    place = Place("bottlenecks", "steps", "threshold", step=5, seed=9, controls={"k": "3"})
    assert place_of(place.query()) == (place, [])
    assert Place().query() == {"lesson": "dominance"}


@pytest.mark.parametrize(
    ("query", "fault"),
    [
        ({"lesson": "dominanse"}, "Did you mean 'dominance'"),
        ({"part": ""}, "Unknown part"),
        ({"method": "threshold"}, "Choose from: recursive"),
        ({"step": "-1"}, "whole number"),
        ({"step": "²"}, "whole number"),
        ({"seed": "9" * 5000}, "whole number"),
        ({"route": "0"}, "Unknown route"),
    ],
)
def test_a_bad_link_is_explained_and_falls_back(query, fault):
    place, (message,) = place_of(query)
    assert fault in message and len(message) < 400
    assert replace(place, controls={}) == Place()


class Tags(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.attributes = [], []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes


def test_a_handout_holds_every_step_and_keeps_users_text_as_text():
    nasty = "<img src=x onerror=alert(1)>"
    table = pd.DataFrame({"name": [nasty, "b", "c"], nasty: [1, 6, 9], "days": [9, 6, 1]})
    objectives = (parse_objective(nasty), parse_objective("days"))
    project = Project(nasty, moco_core.from_frame(table), "choice", objectives, description=nasty)
    story = story_of(Recorder(DEMOS["two-phase"].on(project)).result())
    text = handout(story, LESSONS["max-ordering"]).decode()
    page = Tags(text)
    assert page.tags.count("section") == len(story.frames) and "img" not in page.tags
    assert not {"src", "href"} & {name for name, _ in page.attributes}
    figures = [value for name, value in page.attributes if name == "data-figure"]
    assert figures and not any(re.search(r"(<|\\u003c)img", figure) for figure in figures)
    assert "&lt;img src=x" in text and "<b>halving line</b>" in text and "Proved optimal" in text
