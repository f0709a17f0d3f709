"""The shortlist and the questions, held to their definitions in exact numbers."""

from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

from moco_core.analysis.front import Front
from moco_core.analysis.preferences import MOST_ANSWERS, SMALL_REGRET, Contradiction, advise
from moco_core.analysis.shortlist import coverage_sentence, shortlist
from moco_core.engine.vectors import nondominated
from moco_core.model.result import Solution
from moco_core.model.scale import Axis


def front_from(points, axes=None, whole=True):
    axes = axes or tuple(Axis(f"f{q}") for q in range(len(points[0])))
    solutions = (Solution(tuple(a.value(v) for a, v in zip(axes, point)), ()) for point in points)
    return Front(tuple(axes), tuple(solutions), whole, whole)


def random_front(seed):
    """Coarse values make ties; large ones are as in money. Most points are unsupported."""
    random, count = Random(seed), 2 + seed % 4
    size, start = random.choice([(6, 0), (40, -20), (10**9, 10**15)])
    directions = np.array([[random.random() for _ in range(count)] for _ in range(random.randint(1, 60))])
    points = directions / np.linalg.norm(directions, axis=1, keepdims=True) * size
    axes = [Axis(f"f{q}", sign=random.choice([1, -1]), places=random.choice([0, 2])) for q in range(count)]
    return front_from(nondominated(list({tuple(start + int(v) for v in point) for point in points})), axes)


def some_rows(front, seed):
    return np.arange(0, len(front), 2) if seed % 3 == 0 else None


@pytest.mark.parametrize("seed", range(40))
def test_the_shortlist_stands_for_every_point_as_closely_as_it_says(seed):
    front = random_front(seed)
    among = some_rows(front, seed)
    listed, rows = shortlist(front, among), front.rows(among).tolist()
    assert set(listed.names) <= set(rows)
    assert min(3, len(rows)) <= len(listed.names) == len(set(listed.names.values())) <= 7
    assert listed.others == len(rows) - len(listed.names)
    assert (front.points[list(listed.names)].min(axis=0) == front.points[rows].min(axis=0)).all()
    slack = [most * 10**axis.places for axis, most in zip(front.axes, listed.slack)]
    for row in rows:
        assert any((front.points[own] - front.points[row] <= slack).all() for own in listed.names)
    least = max(
        min(max((front.points[own] - front.points[row]) / front.spans) for own in listed.names)
        for row in rows
    )
    assert listed.share == pytest.approx(least)
    assert least <= 0.1 + 1e-9 or len(listed.names) == 7


def test_the_shortlist_has_plain_names_and_says_when_the_front_is_not_whole():
    axes = [Axis("toll", "€"), Axis("risk")]
    points = [(0, 100), (2, 98), (20, 70), (45, 45), (98, 2), (100, 0)]
    front = front_from(points, axes, whole=False)
    listed = shortlist(front)
    assert listed.names == {0: "cheapest", 2: "cheaper", 3: "balanced", 5: "safest"}
    assert coverage_sentence(front, listed) == (
        "Each of the 2 other trade-offs found beats the nearest of these by no more than 2 € in toll and "
        "2 in risk (2% of a range at most)."
    )


def test_members_get_the_fairest_and_the_best_total():
    axes = [Axis(name, kind="each", column="hours") for name in "ab"]
    assert shortlist(front_from([(1, 7), (5, 5)], axes)).names == {0: "best total", 1: "fairest"}


def exact_shortfalls(front):
    best = front.points.min(axis=0)
    return [[Fraction(v - b, span) for v, b, span in zip(point, best, front.spans)] for point in front.points]


def worst_first(weights, point):
    return sorted((weight * share for weight, share in zip(weights, point)), reverse=True)


def interview(front, weights, among=None):
    """The advice after each answer of someone who ranks by lex-max-ordering, and the answers as rows."""
    points, answered = exact_shortfalls(front), []
    while True:
        values = [tuple(front.solutions[row].values for row in pair) for pair in answered]
        advice = advise(front, values, among)
        yield advice, answered
        if advice.question is None:
            return
        assert set(advice.question) not in map(set, answered)
        answered.append(sorted(advice.question, key=lambda row: worst_first(weights, points[row])))


@pytest.mark.parametrize("seed", range(40))
def test_the_stated_regret_bounds_the_true_one_and_falls_until_it_is_small(seed):
    front, random = random_front(seed), Random(seed)
    among, weights = some_rows(front, seed), [Fraction(random.randint(1, 9)) for _ in front.axes]
    worst = [worst_first(weights, point)[0] / max(weights) for point in exact_shortfalls(front)]
    least, before = min(worst[row] for row in front.rows(among)), 1
    for advice, answered in interview(front, weights, among):  # noqa: B007
        assert advice.row in front.rows(among)
        assert worst[advice.row] - least <= advice.regret + 1e-9 <= before + 2e-9
        before = advice.regret
    assert advice.regret <= SMALL_REGRET or (len(answered) == MOST_ANSWERS and len(front.axes) > 3)
    assert worst[advice.row] == least or not advice.wins


@pytest.mark.parametrize("seed", [0, 1, 4, 5, 8, 9, 12, 13])
def test_the_regret_is_that_found_by_trying_a_fine_grid_of_weights(seed):
    front = random_front(seed)
    count = len(front.axes)
    steps = np.linspace(0, 1, 2001 if count == 2 else 201)
    faces = np.array(list(product(steps, repeat=count - 1)))
    grid = np.vstack([np.insert(faces, q, 1, axis=1) for q in range(count)])
    worst = np.max([np.outer(weights, shares) for weights, shares in zip(grid.T, front.shortfalls.T)], axis=0)
    for advice, answered in interview(front, [3, 5, 4][:count]):
        fitting = worst[
            np.all([worst[:, a] <= worst[:, b] for a, b in answered] or [worst[:, 0] >= 0], axis=0)
        ]
        tried = (fitting - fitting.min(axis=1, keepdims=True)).max(axis=0).min()
        assert tried - 1e-9 <= advice.regret <= tried + 0.02


def test_an_unsupported_point_can_win():
    front = front_from([(0, 100), (30, 90), (70, 70), (90, 30), (100, 0)])
    *_, (advice, _) = interview(front, [3, 1])
    assert (advice.row, advice.wins) == (1, True)


def test_a_contradiction_names_only_the_answers_that_clash():
    front = front_from([(0, 100), (20, 60), (40, 40), (60, 20), (100, 0)])
    a, b, c, d, e = (solution.values for solution in front.solutions)
    assert advise(front, [(b, a), (b, c), (d, e), (d, c)]) == Contradiction((1, 3))
    assert advise(front, [(b, a), (b, c), (d, e)]).row == 1
