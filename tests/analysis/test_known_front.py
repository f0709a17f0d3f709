from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import moco_core
from moco_core.analysis import picks
from moco_core.analysis.front import Front, Limit, front_of
from moco_core.analysis.reverse import settings_that_pick
from moco_core.model.result import Solution
from moco_core.model.scale import Axis
from moco_core.model.settings import Settings


def random_choice(seed):
    """Few distinct values, so that ties and zero gaps are common."""
    random = np.random.default_rng(seed)
    count = 2 + seed % 3
    table = pd.DataFrame({f"c{q}": random.integers(-4, 9, 14) / random.choice([1, 4]) for q in range(count)})
    objectives = [f"c{q}:sum:{random.choice(['min', 'max'])}" for q in range(count)]
    options = {
        "weights": [str(weight) for weight in random.choice(["1", "2", "0.3", "1/3"], count)],
        "reference": random.integers(-3, 6, count).tolist() if seed % 4 == 0 else None,
        "normalise": bool(seed % 2) or seed % 8 == 0,
    }
    return moco_core.Problem(moco_core.from_frame(table), "choice", objectives), options


@pytest.mark.parametrize("seed", range(24))
def test_picks_from_the_front_equal_those_solved_directly(seed):
    problem, options = random_choice(seed)
    front = front_of(moco_core.solve(problem))
    outcomes = picks.outcomes_on(front, Settings(**options))
    fair = moco_core.solve(problem, concept="lex-max-ordering", **options)
    assert (outcomes.weights, outcomes.reference) == (fair.weights, fair.reference)
    ours, theirs = front.points[picks.lex_max_ordering(front, outcomes)], front_of(fair).points[0]
    assert outcomes.worst_first(ours) == outcomes.worst_first(theirs)
    first = moco_core.solve(problem, concept="lexicographic").best
    assert front.solutions[picks.lexicographic(front)].values == first.values


@pytest.mark.parametrize("seed", range(16))
def test_the_solver_confirms_the_weights_for_every_point(seed):
    problem, options = random_choice(seed)
    front = front_of(moco_core.solve(problem))
    for row, solution in enumerate(front.solutions):
        found = settings_that_pick(front, row, Settings(**options))
        chosen = {name: getattr(found, name) for name in options}
        assert moco_core.solve(problem, concept="lex-max-ordering", **chosen).best.values == solution.values


def small_front(*values, signs=(1, 1), places=0):
    axes = tuple(Axis(f"f{q}", sign=sign, places=places) for q, sign in enumerate(signs))
    return Front(axes, tuple(Solution(point, (row,)) for row, point in enumerate(values)), True, True)


def test_weights_are_short_and_keep_the_reference_where_they_can():
    found = settings_that_pick(small_front((1, 90), (7, 31), (20, 3)), 1, Settings())
    assert (found.weights, found.reference) == (("4", "1"), None)


def test_limits_follow_the_sense_and_are_exact():
    front = small_front((Decimal("0.3"), 1), (Decimal("0.4"), 5), (2, 9), signs=(1, -1), places=1)
    assert front.within({0: Limit(Fraction(3, 10))}).tolist() == [0]
    assert front.within({1: Limit(Fraction(5))}).tolist() == [1, 2]
    assert front.within({0: Limit(Fraction(1)), 1: Limit(Fraction(501, 100))}).tolist() == []
    assert front.within({0: Limit(None, best=Fraction(31, 100))}).tolist() == [1, 2]
    assert front.within({1: Limit(Fraction(1), best=Fraction(899, 100))}).tolist() == [0, 1]
    assert front.ideal == (Decimal("0.3"), 9)


def test_a_drawn_box_keeps_just_the_points_in_it():
    front = small_front((Decimal("0.3"), 1), (Decimal("0.4"), 5), (2, 9), signs=(1, -1), places=1)
    limits = front.limits_around({0: (7.3, 0.31), 1: (0.2, 8.8)})
    assert limits == {0: Limit(Fraction(2, 5), Fraction(2, 5)), 1: Limit(5, 5)}
    assert front.within(limits).tolist() == [1]
    assert front.limits_around({1: (0, 6)}) == {1: Limit(None, 5)}
    assert front.limits_around({0: (0.5, 1.9)}) is None


def test_values_that_floats_cannot_tell_apart_are_ranked_exactly():
    big = 2**58
    front = small_front((big + 2, big), (big + 1, big + 1), (big, big + 2))
    outcomes = picks.outcomes_on(front, Settings(weights=[1000, 1000]))
    assert picks.lex_max_ordering(front, outcomes) == 1
    assert picks.lex_max_ordering(front, outcomes, among=np.array([2])) == 2


@pytest.mark.parametrize(
    ("weights", "message"),
    [([1], "one weight for each objective: 2 numbers"), ([1, 0], "above 0"), ([1, "x"], "must be a number")],
)
def test_bad_weights_are_refused(weights, message):
    with pytest.raises(moco_core.InputError, match=message):
        picks.outcomes_on(small_front((1, 2)), Settings(weights=weights))


def test_products_that_agree_in_six_places_can_be_told_apart_limited_and_picked():
    links = pd.DataFrame({"from": [*"aabac"], "to": [*"zbzcz"], "cost": [1, 1, 1, 1, 2]})
    data = moco_core.from_frame(links.assign(p=["0.999996", "0.999997", "0.999999", "0.999998", "0.999998"]))
    problem = moco_core.Problem(data, "path", ["cost", "p:product:max"], source="a", target="z")
    front = front_of(moco_core.solve(problem))
    middle = Fraction("0.999997") * Fraction("0.999999")
    assert len(front) == 3 and Fraction(front.ideal[1]) == Fraction("0.999998") ** 2
    assert front.within({1: Limit(middle, middle)}).tolist() == [1]
    for row, solution in enumerate(front.solutions):
        settings = settings_that_pick(front, row, Settings("lex-max-ordering", normalise=True))
        assert moco_core.solve(problem, **asdict(settings)).best.values == solution.values
