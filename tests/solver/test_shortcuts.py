"""Labels that skip dead ends and run through chains, on graphs that are full of both."""

from itertools import pairwise
from random import Random
from unittest.mock import patch

import pandas as pd
from enumeration import random_case
from test_methods_match_enumeration import EXAMPLES, check, seeded

from moco_core import Problem, from_frame, solve
from moco_core.families.path import shortcuts, two_sum_front

_MIXES = [("sum", "sum"), ("sum",) * 3, ("sum", "sum", "bottleneck"), ("sum", "sum", "kmax=2")]


@seeded(4 * EXAMPLES)
def test_shortcuts_match_enumeration(seed):
    random = Random(seed)
    with (
        patch.multiple(shortcuts, FEWEST_ARCS=0, ARCS_A_LABEL=10**6),
        patch.multiple(two_sum_front, FEWEST_LABELS=0, LABELS_A_NODE=0),
    ):
        check(random_case("path", _MIXES[seed % 4], random, 7), "auto", "pareto", random)


@seeded(4 * EXAMPLES)
def test_long_chains_and_free_rings_change_nothing(seed):
    random, links, nodes = Random(seed), [], 5
    for _ in range(12):
        inner = range(nodes, nodes := nodes + random.choice([0, 1, 2, 20]))
        chain = [random.randrange(inner.start), *inner, random.randrange(inner.start)][
            : random.choice([-1, 99, 99])
        ]
        top = random.choice([0, 9, 10**12])
        for pair in pairwise(chain):
            ways = [pair, pair[::-1]][: 1 + (random.random() < 0.9)]
            links += [(*way, *(random.randint(0, top) for _ in "abc")) for way in ways]
    data = from_frame(pd.DataFrame(links, columns=["source", "target", *"abc"]))
    objectives = [f"{name}:{kind}" for name, kind in zip("abc", _MIXES[seed % 3])]
    source, target = (str(random.choice(links)[0]) for _ in range(2))
    problem, fronts = (
        Problem(data, "path", objectives, source=source, target=target, directed=seed % 2 == 0),
        [],
    )
    for fewest in (0, 10**9):
        with (
            patch.multiple(shortcuts, FEWEST_ARCS=fewest, ARCS_A_LABEL=10**6),
            patch.multiple(two_sum_front, FEWEST_LABELS=0, LABELS_A_NODE=0),
        ):
            result = solve(problem)
        fronts.append((result.status, [solution.values for solution in result.solutions]))
    assert fronts[0] == fronts[1] and fronts[0][0] != "partial"
