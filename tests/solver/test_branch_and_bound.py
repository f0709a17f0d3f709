"""The search of integer models, alone, in turns with CP-SAT, and with a wrong relaxation."""

from dataclasses import replace
from itertools import product
from random import Random
from unittest.mock import patch

import numpy as np
import pytest
from programs import front_of
from test_methods_match_enumeration import EXAMPLES, seeded

from moco_core.engine import kernel, model_front, parallel
from moco_core.engine.branch_and_bound import tree
from moco_core.engine.integer_model import IntegerModel, Linear
from moco_core.engine.run import Run
from moco_core.engine.vectors import within
from moco_core.engine.zones import Zones


def random_model(random, top):
    """With its goals, and the values of every solution."""
    model = IntegerModel()
    for _ in range(random.randint(1, 7)):
        lower = random.choice([0, 0, -2, 1000])
        model.variable(lower, lower + random.choice([0, 1, 1, 2, 4]))
    every = [list(values) for values in product(*map(range, model.lower, np.add(model.upper, 1)))]

    def linear():
        size, unit = random.choice([3, top]), random.choice([1, 1, 6])
        terms = {
            v: unit * random.randint(-size, size) for v in range(len(model.lower)) if random.random() < 0.8
        }
        return Linear({v: factor for v, factor in terms.items() if factor}, random.randint(-9, 9))

    for _ in range(random.randint(0, 4)):
        row = linear()
        # At some solution's total or a hair below, which floating point cannot tell apart.
        totals = sorted(map(row.at, every)) or [0]
        most = totals[random.randrange(len(totals) // 2, len(totals))] - random.randint(0, 1)
        least = random.choice([totals[0], totals[0], totals[len(totals) // 4], most])
        model.require(row, least, most)
        every = [values for values in every if least <= row.at(values) <= most]
    return model, [linear() for _ in range(random.randint(1, 5))], every


def explored(model, goals, boxes):
    kept = []
    floor = tuple(model.span(goal)[0] for goal in goals)
    model_front.ModelFront(model, goals, kept.append, Run(60)).explore(Zones(boxes, floor))
    return kept


def check(random, top):
    model, goals, every = random_model(random, top)
    spans = [model.span(goal) for goal in goals]
    boxes = [tuple(random.randint((a + b) // 2, b) for a, b in spans) for _ in range(3)]
    boxes = random.choice([boxes, [*boxes, *boxes], [*boxes, tuple(b for _, b in spans)]])

    def front(solutions):
        points = front_of(tuple(goal.at(values) for goal in goals) for values in solutions)
        return [point for point in points if any(within(point, box) for box in boxes)]

    kept = explored(model, goals, boxes)
    assert all(values in every for values in kept)
    assert front(kept) == front(every)


@pytest.fixture(autouse=True)
def compiled():
    with patch.object(kernel, "patience_seconds", 0):
        yield


@pytest.mark.parametrize("top", [9, 10**4, 10**9])
@seeded(10 * EXAMPLES)
def test_branch_and_bound_alone(top, seed):
    with patch.object(model_front, "HEAD_START", np.inf):
        check(Random(seed), top)


@seeded(10 * EXAMPLES)
def test_a_wrong_relaxation_loses_nothing(seed):
    def spoilt(*arguments):
        if root := root_of(*arguments):
            noise = np.random.default_rng(seed).normal(0, [1e-6, 0.02, 1][seed % 3], root.tableau.shape)
            return replace(root, tableau=root.tableau + noise)
        return None

    root_of = model_front.root_of
    with patch.object(model_front, "HEAD_START", np.inf), patch.object(model_front, "root_of", spoilt):
        check(Random(seed), 50)


@pytest.mark.parametrize("most_bytes", [0, tree.MOST_BYTES], ids=["no-memory", "turns"])
@seeded(3 * EXAMPLES)
def test_cp_sat_takes_over_or_takes_turns(most_bytes, seed):
    with patch.multiple(model_front, HEAD_START=0, TURN=2e-6), patch.object(tree, "MOST_BYTES", most_bytes):
        check(Random(seed), 10 ** (2 + seed % 10))


def test_the_solutions_do_not_depend_on_the_cores():
    random, model = Random(1), IntegerModel()
    variables = [model.variable(0, 2) for _ in range(14)]
    size, *goals = (Linear({v: sign * random.randint(1, 5) for v in variables}) for sign in (1, -1, -1, -1))
    model.require(size, at_most=40)
    runs = []
    for cores in (1, 2, 5):
        with (
            patch.object(parallel, "CORES", cores),
            patch.multiple(model_front, HEAD_START=0.002, TURN=0.001),
        ):
            runs.append(explored(model, goals, [(0, 0, 0)]))
    assert len(runs[0]) > 20 and runs[0] == runs[1] == runs[2]
