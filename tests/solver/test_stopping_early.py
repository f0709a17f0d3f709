"""Whenever a solve is cut short, the result is partial and all that it says is true."""

import time
from itertools import count
from random import Random
from unittest.mock import patch

import pytest
from enumeration import assert_solutions_are_real, cubes, random_case, ranking
from ortools.sat.python import cp_model
from test_methods_match_enumeration import seeded, served

import moco_core
from moco_core.engine import kernel, run
from moco_core.engine.run import Observer, Run, Stopped
from moco_core.families.location import building as location
from moco_core.generators import Recipe, generate
from moco_core.model.choices import PICK_CONCEPTS
from moco_core.model.settings import Settings
from moco_core.solving import Solver

SOME = [case for case in served() if case.values[2] in ("tree", "knapsack", "location")]


def solved(case, method, concept):
    utility = cubes(case) if concept == "utility" else None
    with patch.object(location, "MOST_LISTED", 0):
        return moco_core.solve(case.problem, concept=concept, method=method, utility=utility)


def assert_honest(case, result):
    assert result.status == "partial" and "Stopped" in result.notes[-1]
    assert_solutions_are_real(case, result)
    if result.concept in PICK_CONCEPTS and result.best is not None:
        sign = case.signs[0] if result.concept == "lexicographic" else 1
        key = ranking(case, result)
        assert sign * result.bound <= min(key(point)[0] for point in case.front())
        assert sign * result.bound + result.gap == key(case.minimised(result.best.values))[0]


@pytest.mark.parametrize(("method", "concept", "family", "suited"), SOME)
@seeded(2)
def test_deadline_at_any_moment(method, concept, family, suited, seed):
    random = Random(f"{seed} {method}")
    case = random_case(family, random.choice(suited), random, 4)
    subproblems = solved(case, method, concept).subproblems
    allowed, begin = random.randrange(max(subproblems, 1)), Run.begin_subproblem

    def begin_or_stop(self):
        if self.subproblems == allowed:
            raise Stopped("Stopped for the test.")
        begin(self)

    with patch.object(Run, "begin_subproblem", begin_or_stop):
        result = solved(case, method, concept)
    if subproblems:
        assert_honest(case, result)


@pytest.mark.parametrize("fault", ["raises", "gives up"])
@pytest.mark.parametrize(
    ("method", "concept", "family", "suited"),
    [c for c in served() if c.values[2] == "program" and ("sum", "sum") in c.values[3]],
)
def test_integer_solver_that_fails_midway(method, concept, family, suited, fault):
    case = random_case("program", ("sum", "sum"), Random(3))
    calls, real = count(), cp_model.CpSolver.solve

    def failing(solver, model):
        if next(calls) < (method != "successive"):
            return real(solver, model)
        if fault == "raises":
            raise RuntimeError("out of licences")
        return cp_model.UNKNOWN

    # Branch and bound would answer before CP-SAT is asked.
    without_trees = patch("moco_core.engine.model_front.root_of", return_value=None)
    with patch.object(cp_model.CpSolver, "solve", failing), without_trees:
        assert_honest(case, solved(case, method, concept))


def test_a_wrong_answer_from_the_solver_is_caught():
    case = random_case("program", ("sum", "sum"), Random(3))
    with patch("moco_core.engine.cpsat.minimise", return_value=[99, 99, 99]):
        result = solved(case, "auto", "lexicographic")
    assert (result.status, result.solutions) == ("partial", ())
    assert "exact check" in result.notes[-1]


def test_no_time_at_all():
    result = moco_core.solve(random_case("tree", ("sum", "sum"), Random(1)).problem, time_limit=0)
    assert result.status == "partial" and "time limit" in result.notes[-1]


def test_ctrl_c_keeps_what_was_found():
    case = random_case("choice", ("sum", "sum"), Random(1))
    with patch("moco_core.solving.support", side_effect=KeyboardInterrupt):
        result = moco_core.solve(case.problem)
    assert_honest(case, result)
    assert result.solutions


def test_memory_budget():
    problem = generate(Recipe("path", "one-way grid", 400, objectives=3)).problem()
    with patch.object(run, "MEMORY_BUDGET", 1000):
        result = moco_core.solve(problem)
    assert result.status == "partial" and "memory" in result.notes[-1]


def test_stop_does_not_wait_for_the_compiler():
    observer = Observer()

    def slow_compiler(function, arguments):
        observer.stop.set()
        time.sleep(5)

    problem = random_case("tree", ("sum", "sum"), Random(1)).problem
    with (
        patch.object(kernel, "patience_seconds", 0),
        patch.object(kernel, "_ready", {}),
        patch.object(kernel, "_compiling", {}),
        patch.object(kernel, "_compile", slow_compiler),
    ):
        result = Solver(problem, Settings(), observer).result()
    assert result.status == "partial" and result.notes[-1] == "Stopped on request."
