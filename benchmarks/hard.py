"""Fronts that are hard for exact methods, on seeded, made-up data: `python -m benchmarks.hard`."""

import sys
from collections.abc import Callable
from fractions import Fraction
from functools import partial

import numpy as np
import pandas as pd

from moco_core import Problem, from_frame, solve
from moco_core.formats.programs import program_dataset
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable
from moco_core.warm import warm

_TIME_LIMIT = 120


def _columns(costs: np.ndarray) -> dict[str, np.ndarray]:
    return {f"c{q + 1}": column for q, column in enumerate(costs.T)}


def _program(top: int, rows: list[tuple[np.ndarray, int | None, int]], goals: np.ndarray) -> Problem:
    def terms(factors: np.ndarray) -> dict[str, Fraction]:
        return {f"x{j}": Fraction(factor) for j, factor in enumerate(factors.tolist()) if factor}

    program = LinearProgram(
        {f"x{j}": Variable(Fraction(0), Fraction(top), True) for j in range(goals.shape[1])},
        [
            Constraint(f"r{i}", terms(factors), None if least is None else Fraction(least), Fraction(most))
            for i, (factors, least, most) in enumerate(rows)
        ],
        [LinearObjective(f"c{q + 1}", terms(goal)) for q, goal in enumerate(goals)],
    )
    return Problem(program_dataset(program), "program")


def dense_program(objectives: int, size: int) -> Problem:
    """Variables from 0 to 100 under half as many rows, with some negative factors."""
    random = np.random.default_rng(1)
    factors = random.integers(1, 101, (size // 2, size))
    factors *= random.choice([-1, 0, 1], factors.shape, p=[0.1, 0.1, 0.8])
    goals = random.integers(1, 101, (objectives, size))
    goals *= random.choice([1, -1], goals.shape, p=[0.2, 0.8])
    return _program(100, [(row, None, int(random.integers(100, row.sum()))) for row in factors], goals)


def facility_program(objectives: int, sites: int) -> Problem:
    """Each of as many clients goes to one open site."""
    unit, serves = np.eye(sites * sites + sites, dtype=int), np.arange(sites * sites).reshape(sites, sites)
    rows: list[tuple[np.ndarray, int | None, int]] = [(unit[client].sum(axis=0), 1, 1) for client in serves]
    rows += [(unit[pair] - unit[sites * sites + pair % sites], None, 0) for pair in serves.ravel()]
    return _program(1, rows, np.random.default_rng(1).integers(1, 1001, (objectives, len(unit))))


def knapsack(objectives: int, size: int) -> Problem:
    values = np.random.default_rng(1).integers(1, 301, (size, objectives + 1))
    gains, weights = _columns(values[:, 1:]), values[:, 0]
    data = from_frame(pd.DataFrame({"weight": weights, **gains}))
    room = {"weight": int(weights.sum() // 2)}
    return Problem(data, "knapsack", [f"{name}:sum:max" for name in gains], capacities=room)


def assignment(objectives: int, size: int) -> Problem:
    costs = _columns(np.random.default_rng(1).integers(1, 21, (size * size, objectives)))
    workers, tasks = np.divmod(np.arange(size * size), size)
    return Problem(
        from_frame(pd.DataFrame({"worker": workers, "task": tasks, **costs})), "assignment", [*costs]
    )


def tree(nodes: int, is_dented: bool) -> Problem:
    """On a complete graph. Either three far nodes make a dent in the front, or the costs are opposed."""
    random, (tails, heads) = np.random.default_rng(1), np.triu_indices(nodes, 1)
    if is_dented:
        costs = random.integers(3, 19, (len(tails), 2))
        costs[tails < 3] = random.integers(97, 101, ((tails < 3).sum(), 2))
        costs[heads < 3] = [(3, 3), (0, 97), (97, 0)]
    else:
        first = random.integers(1, 101, len(tails))
        costs = np.column_stack([first, 101 - first + random.integers(0, 30, len(tails))])
    table = pd.DataFrame({"source": tails, "target": heads, **_columns(costs)})
    return Problem(from_frame(table), "tree", ["c1", "c2"])


CASES: dict[str, Callable[[], Problem]] = {
    "Dense program, 3 objectives, 40 variables": partial(dense_program, 3, 40),
    "Dense program, 5 objectives, 20 variables": partial(dense_program, 5, 20),
    "Facility program, 3 objectives, 12 sites": partial(facility_program, 3, 12),
    "Knapsack, 3 objectives, 100 items": partial(knapsack, 3, 100),
    "Knapsack, 6 objectives, 20 items": partial(knapsack, 6, 20),
    "Assignment, 3 objectives, 30 workers": partial(assignment, 3, 30),
    "Assignment, 5 objectives, 8 workers": partial(assignment, 5, 8),
    "Tree with a dent, 30 nodes": partial(tree, 30, True),
    "Tree with a dent, 50 nodes": partial(tree, 50, True),
    "Tree with opposed costs, 50 nodes": partial(tree, 50, False),
}


def main(words: list[str]) -> None:
    warm()
    print("| Work | Status | Points | Time | Points within 1% | Time |\n|---|---|--:|--:|--:|--:|")
    for name, make in CASES.items():
        if all(word.lower() in name.lower() for word in words):
            whole, close = (solve(make(), time_limit=_TIME_LIMIT, within=slack) for slack in (None, "1%"))
            figures = " | ".join(f"{len(r.solutions):,} | {r.seconds:.2f} s" for r in (whole, close))
            print(f"| {name} | {whole.status}, {close.status} | {figures} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
