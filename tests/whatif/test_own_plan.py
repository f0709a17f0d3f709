"""The plan in use today, held to enumeration."""

from itertools import combinations, pairwise, permutations
from random import Random

import pandas as pd
import pytest

import moco_core
from moco_core.analysis.front import front_of, point_of
from moco_core.analysis.own_plan import elements_of, entries_of, next_stops
from moco_core.evaluation import as_solution, evaluate
from moco_core.model.result import Solution
from moco_core.samples import SAMPLES
from moco_core.whatif.fewest_changes import FewestChanges

KINDS = ["knapsack", "path", "tree", "assignment", "location", "tour"]


def small_problem(family, random):
    """With every set of elements that could be a solution."""
    scale = random.choice([1, 10**8])

    def table(**names):
        size = len(next(iter(names.values())))
        costs = {name: [random.randint(1, 6) * scale for _ in range(size)] for name in "abc"}
        return moco_core.from_frame(pd.DataFrame(names | costs))

    second = random.choice(["b", "b:bottleneck", "b:kmax=2"])
    links = dict(zip(("from", "to"), zip(*combinations("pqrs", 2))))
    subsets = [rows for size in range(7) for rows in combinations(range(6), size)]
    if family == "knapsack":
        options = {"capacities": {"c": 12 * scale}, "rules": ["count >= 2"]}
        return moco_core.Problem(
            table(name=list("uvwxyz")), family, ["a:sum:max", second], **options
        ), subsets
    if family == "tour":
        pairs = list(combinations("pqrst", 2))
        trips = [pairwise(["p", *stops, "p"]) for stops in permutations("qrst")]
        data = table(**dict(zip(("from", "to"), zip(*pairs))))
        tours = [tuple(pairs.index(tuple(sorted(leg))) for leg in trip) for trip in trips]
        return moco_core.Problem(data, family, ["a", second], rules=["avoid p - s"]), tours
    if family == "assignment":
        pairs = table(worker=list("AAABBB"), task=list("xyzxyz"))
        return moco_core.Problem(pairs, family, ["a", second], rules=["avoid A -> x"]), subsets
    if family == "location":
        points = pd.DataFrame({"name": list("uvwxyz"), **{k: random.sample(range(30), 6) for k in "xy"}})
        aims = ["distance", "distance:bottleneck"]
        problem = moco_core.Problem(
            moco_core.from_frame(points), family, aims, facilities=3, rules=["avoid u"]
        )
        return problem, list(combinations("uvwxyz", 3))
    ends = {"source": "p", "target": "s"} if family == "path" else {}
    ordered = [rows for size in (1, 2, 3) for rows in permutations(range(6), size)] if ends else subsets
    return moco_core.Problem(table(**links), family, ["a", second], rules=["avoid p - s"], **ends), ordered


@pytest.mark.parametrize("seed", range(18))
def test_no_solution_does_with_fewer_changes(seed):
    random = Random(seed)
    problem, candidates = small_problem(KINDS[seed % len(KINDS)], random)
    front = front_of(moco_core.solve(problem))
    solutions = list(filter(None, (as_solution(problem, elements) for elements in candidates)))

    def beats(one, other):
        pair = [point_of(front.axes, solution.values) for solution in (one, other)]
        return pair[0] != pair[1] and all(a <= b for a, b in zip(*pair))

    for own in random.sample(solutions, min(4, len(solutions))):
        assert elements_of(problem, entries_of(problem, own.elements)) == own.elements
        assert front.beating(own.values).tolist() == [
            r for r, s in enumerate(front.solutions) if beats(s, own)
        ]
        search = FewestChanges(problem, own, must_beat=True)
        nearest, better = search.result(), [other for other in solutions if beats(other, own)]
        assert nearest.proved and (nearest.solution is not None) == bool(better)
        if better:
            assert nearest.solution in better
            assert search.changes(nearest.solution) == min(map(search.changes, better))

    broken = next(elements for elements in candidates if evaluate(problem, elements).broken)
    repair = FewestChanges(problem, Solution((), broken), must_beat=False)
    assert (mended := repair.result().solution) in solutions
    assert repair.changes(mended) == min(map(repair.changes, solutions))


def test_a_route_is_given_by_its_stops_and_parallel_links_are_told_apart():
    links = pd.DataFrame({"from": list("aabc"), "to": list("bbcd"), "km": [1, 2, 3, 4]})
    problem = moco_core.Problem(moco_core.from_frame(links), "path", ["km"], source="a", target="c")
    assert next_stops(problem, []) == ["b (#1 of 2)", "b (#2 of 2)"]
    assert (next_stops(problem, [1]), next_stops(problem, [1, 2])) == (["c"], [])
    assert elements_of(problem, ["a", "b (#2 of 2)", "c"]) == (1, 2)
    for stops, message in (
        (["b"], r"b \(#1 of 2\)"),
        (["c"], "No link leads from 'a' to 'c'"),
        (["z"], "'z'"),
    ):
        with pytest.raises(moco_core.InputError, match=message):
            elements_of(problem, stops)


def test_a_round_trip_is_clicked_together_up_to_its_start():
    problem, (trip, *_) = small_problem("tour", Random(1))
    assert [next_stops(problem, trip[:legs]) for legs in (3, 4, 5)] == [["t"], ["p"], []]


def test_a_program_is_given_by_its_values():
    problem = SAMPLES["workshop"].project().problem()
    best = moco_core.solve(problem, concept="lexicographic").best
    assert evaluate(problem, elements_of(problem, entries_of(problem, best.elements))).values == best.values
    for entry, message in (
        ("nothing = 1", "no variable 'nothing'"),
        ("12", "Write a variable and its value"),
    ):
        with pytest.raises(moco_core.InputError, match=message):
            elements_of(problem, [entry])
