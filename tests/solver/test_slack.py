"""A stated slack is a proof: it is held to enumeration, in finished runs and in runs cut at random points."""

from fractions import Fraction
from itertools import count
from random import Random
from threading import current_thread
from time import sleep
from unittest.mock import patch

import numpy as np
import pytest
from enumeration import FAMILIES, assert_solutions_are_real, random_case
from rule_cases import with_rules
from test_methods_match_enumeration import EXAMPLES, mixes, seeded

import moco_core
from moco_core import scouting
from moco_core.analysis.bounds import slack_text
from moco_core.engine.run import Run, Stopped
from moco_core.families.location import building as location
from moco_core.generators import Recipe, generate
from moco_core.methods import slack_search
from moco_core.model.settings import Settings
from moco_core.solving import Solver


def assert_covers(listed, front, slack):
    for point in front:
        assert any(all(v - s <= p for v, s, p in zip(near, map(Fraction, slack), point)) for near in listed)
    assert not any(a != b and all(map(Fraction.__le__, a, b)) for a in listed for b in listed)


def cut_after(subproblems):
    counter, begin = count(), Run.begin_subproblem

    def begin_or_stop(run):
        if next(counter) >= subproblems:
            raise Stopped("Cut.")
        begin(run)

    return patch.object(Run, "begin_subproblem", begin_or_stop)


@pytest.mark.parametrize("family", FAMILIES)
@seeded(3 * EXAMPLES)
def test_a_slack_holds_wherever_the_run_ends(family, seed):
    random = Random(f"{seed} slack")
    kinds = random.choice([mix for mix in mixes(family) if len(mix) > 1])
    check_slack(random_case(family, kinds, random, 4 if "each" in kinds else 6), random)


@pytest.mark.parametrize("family", ["path", "tree", "assignment", "knapsack", "program"])
@seeded(2 * EXAMPLES)
def test_a_slack_holds_when_zones_are_searched_together(family, seed):
    random = Random(f"{seed} together")
    with patch.multiple(slack_search, MANY_ZONES=1, _POINTS_A_ZONE=random.choice([0, 1, 99])):
        check_slack(random_case(family, ("sum",) * random.choice([3, 4]), random, 6), random)


def test_a_close_front_of_many_objectives_takes_no_search_for_each_zone():
    problem = generate(Recipe("assignment", "square", 5, objectives=4)).problem()
    whole, close = moco_core.solve(problem), moco_core.solve(problem, within="1%")
    with patch.object(slack_search, "MANY_ZONES", np.inf):
        in_turn = moco_core.solve(problem, within="1%")
    assert close.subproblems < in_turn.subproblems / 2
    listed, front = ([tuple(map(Fraction, s.values)) for s in r.solutions] for r in (close, whole))
    assert_covers(listed, front, close.slack)


def check_slack(case, random):
    if random.random() < 0.3:
        case, _ = with_rules(case, random, 1)
    share, front = random.choice([0, Fraction(1, 100), Fraction(1, 10), Fraction(2, 5)]), case.front()
    with patch.object(location, "MOST_LISTED", random.choice([0, 10**6])):
        whole = moco_core.solve(case.problem, within=share)
        with cut_after(random.randint(0, whole.subproblems)):
            cut = moco_core.solve(case.problem, within=share)
    if not front:
        assert whole.status == "infeasible"
        return
    assert whole.status == ("approximate" if any(whole.slack) else "complete"), case
    assert all(
        slack <= share * (max(values) - min(values)) for slack, values in zip(whole.slack, zip(*front))
    )
    for result in (whole, cut):
        assert_solutions_are_real(case, result)
        if result.slack is not None:
            assert_covers([case.minimised(s.values) for s in result.solutions], front, result.slack)


def test_a_stopped_exact_search_has_the_slack_of_its_scout():
    problem = generate(Recipe("assignment", "square", 8, objectives=3)).problem()
    front = [tuple(map(Fraction, solution.values)) for solution in moco_core.solve(problem).solutions]
    solver, begin = Solver(problem, Settings(method="epsilon-constraint")), Run.begin_subproblem

    def stop_once_scouted(run):
        if current_thread().name != "moco-scout":
            for _ in range(3000):
                if solver.so_far().slack is None:
                    sleep(0.02)
            raise Stopped("Cut.")
        begin(run)

    with patch.object(scouting, "WAIT_SECONDS", 0), patch.object(Run, "begin_subproblem", stop_once_scouted):
        result = solver.result()
    assert result.status == "partial" and slack_text(result)
    assert_covers([tuple(map(Fraction, s.values)) for s in result.solutions], front, result.slack)


@pytest.fixture
def bent(tmp_path):
    """Its front is the line from (0, 10) to (4, 6), and then the line from (7, 3) to (10, 0)."""
    (path := tmp_path / "bent.lp").write_text(
        "Minimize\n f: x\nMinimize\n g: y\nSubject To\n a: x + y >= 10\n b: y + 6 z >= 6\n c: x - 7 z >= 0\n"
        "Binary\n z\nEnd\n"
    )
    return moco_core.Problem(moco_core.read(path), "program")


def test_continuous_variables_have_a_front_within_a_slack(bent):
    result = moco_core.solve(bent, within="10%")
    assert (result.status, result.slack) == ("approximate", (1, 1))
    front = [(x, 10 - x) for x in (Fraction(n, 10) for n in range(101)) if x <= 4 or x >= 7]
    assert_covers(
        [tuple(map(Fraction, s.values)) for s in result.solutions], front, [Fraction(100001, 100000)] * 2
    )
    assert all(abs(sum(s.values) - 10) < 1e-5 for s in result.solutions)


@pytest.mark.parametrize("objectives", [2, 3])
@seeded(EXAMPLES)
def test_a_blend_from_one_of_two_suppliers_is_covered_by_efficient_points(objectives, seed, tmp_path_factory):
    random = np.random.default_rng(seed)
    costs = random.integers(1, 9, (objectives, 6)) * 10 ** random.integers(0, 4, (objectives, 1))
    goals = [" + ".join(f"{cost} x{i}" for i, cost in enumerate(row)) for row in costs]
    (path := tmp_path_factory.mktemp("blend") / "blend.lp").write_text(
        "".join(f"Minimize\n f{q}: {goal}\n" for q, goal in enumerate(goals))
        + "Subject To\n a: x0 + x1 + x2 - z = 0\n b: x3 + x4 + x5 + z = 1\nBinary\n z\nEnd\n"
    )
    result = moco_core.solve(moco_core.Problem(moco_core.read(path), "program"), within="20%")
    listed, noise = np.array([s.values for s in result.solutions], dtype=float), 1e-5 * costs.max(axis=1)
    shares = np.array([(a, b, 30 - a - b) for a in range(31) for b in range(31 - a)]) / 30
    blends = np.vstack([shares @ costs[:, :3].T, shares @ costs[:, 3:].T])[:, None]
    assert (listed <= blends + np.array(result.slack, dtype=float) + noise).all(axis=2).any(axis=1).all()
    assert not ((blends <= listed).all(axis=2) & (blends < listed - 100 * noise).any(axis=2)).any()


def test_a_linear_utility_of_continuous_variables_is_one_program(bent):
    result = moco_core.solve(bent, concept="utility", utility="2 * f + 3 * g")
    assert (result.status, result.best.values) == ("complete", (10, 0))
    assert result.subproblems < 10
