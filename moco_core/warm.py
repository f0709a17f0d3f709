"""Compile every kernel into numba's cache, so that no later solve waits: `python -m moco_core.warm`."""

import numpy as np
import pandas as pd

from moco_core.engine import kernel
from moco_core.families.path import shortcuts
from moco_core.formats.frames import from_frame
from moco_core.generators import Recipe, generate
from moco_core.model.problem import Problem
from moco_core.solving import applicable_methods, solve


def warm() -> None:
    random = np.random.default_rng(0)
    pairs = [(str(a), str(b)) for a in range(6) for b in range(a + 1, 6)]
    table = pd.DataFrame(pairs, columns=["source", "target"]).assign(
        **{name: random.integers(1, 100, len(pairs)) for name in "abc"}
    )
    data, patience = from_frame(table), kernel.patience_seconds
    points = from_frame(pd.DataFrame(random.integers(0, 100, (30, 2)), columns=["x", "y"]))
    ends = {"source": "0", "target": "5"}
    problems = [
        Problem(data, "path", ["a", "b", "c:bottleneck"], **ends),  # type: ignore[arg-type]
        Problem(data, "path", ["a", "b"], **ends),  # type: ignore[arg-type]
        Problem(data, "tree", ["a", "b"]),
        generate(Recipe("assignment", "square", 7, 4)).problem(),
        Problem(data, "tree", ["a", "b"], terminals=["0", "2", "4"]),
        Problem(data, "tour", ["a", "b"]),
        Problem(generate(Recipe("tour", "towns", 17)).dataset, "tour", ["cost"]),
        Problem(data, "knapsack", ["a:sum:max", "b:sum:max"], capacities={"c": 300}),
        Problem(generate(Recipe("assignment", "square", 8)).dataset, "assignment", ["cost", "time"]),
        Problem(data, "assignment", ["a", "b"], assign_each="target"),
        Problem(data, "path", ["a", "b:sum:max"], directed=True, **ends),  # type: ignore[arg-type]
        Problem(points, "location", ["distance", "distance:bottleneck"], facilities=10),
        generate(Recipe("program", "covering", 8)).problem(),
    ]
    kernel.patience_seconds, thresholds = 0, (shortcuts.FEWEST_ARCS, shortcuts.ARCS_A_LABEL)
    try:
        shortcuts.FEWEST_ARCS, shortcuts.ARCS_A_LABEL = 0, 10**6
        for problem in problems:
            solve(problem)
            solve(problem, concept="lexicographic")
            if "two-phase" in applicable_methods(problem, "pareto"):
                solve(problem, method="two-phase")
    finally:
        kernel.patience_seconds = patience
        shortcuts.FEWEST_ARCS, shortcuts.ARCS_A_LABEL = thresholds


if __name__ == "__main__":
    warm()
