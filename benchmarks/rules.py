"""Times rules on made-up data: python -m benchmarks.rules"""

from argparse import ArgumentParser
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from time import process_time

import numpy as np
import pandas as pd

from benchmarks.roads import made_up_roads
from moco_core import Problem, Result, from_frame, solve
from moco_core.analysis.elements import rows_of
from moco_core.engine import kernel
from moco_core.generators import Recipe, generate
from moco_core.model.problem import objectives_of

IDLE = (
    Recipe("path", "grid", 2500),
    Recipe("tree", "complete", 30),
    Recipe("assignment", "square", 40),
    Recipe("knapsack", "one capacity", 100),
    Recipe("choice", "cloud", 100_000),
)
# As many as the DIMACS network of New York has.
ROAD_NODES = 264_346
_REPEATS, _QUERIES, _LONGEST_WAIT = 5, 5, 30


def timed(problem: Problem) -> tuple[float, Result]:
    started = process_time()
    result = solve(problem, time_limit=_LONGEST_WAIT)
    return process_time() - started, result


def report(name: str, problems: Sequence[Problem]) -> None:
    timed(problems[0])
    seconds, results = zip(*map(timed, problems))
    statuses = dict(Counter(result.status for result in results))
    print(f"{name}: median {median(seconds):.3f} s, longest {max(seconds):.3f} s, {statuses}")


def idle_rules() -> None:
    """The limit is the largest total on the front, so that only other solutions break it."""
    for recipe in IDLE:
        plain = generate(recipe).problem()
        front = [solution.values for solution in solve(plain).solutions]
        ruled = replace(plain, rules=[f"total {objectives_of(plain)[0].column} <= {max(front)[0]}"])
        if [solution.values for solution in solve(ruled).solutions] != front:
            raise SystemExit(f"An idle rule changed the front of the {recipe.family}.")
        before, after = map(min, zip(*((timed(plain)[0], timed(ruled)[0]) for _ in range(_REPEATS))))
        print(f"idle rule, {recipe.family}: {before:.3f} s to {after:.3f} s, {after / before - 1:+.0%}")


def constrained_path(resources: int, seed: int, nodes: int = 500, arcs: int = 5000) -> Problem:
    """Short hops along a line. Each limit is 80% of what the cheapest route uses."""
    random, names = np.random.default_rng(seed), [f"r{number}" for number in range(resources)]
    tails = random.integers(0, nodes, arcs)
    heads = np.clip(tails + random.integers(-nodes // 10, nodes // 10, arcs), 0, nodes - 1)
    # A chain through all nodes, so that the target can be reached.
    tails[: nodes - 1], heads[: nodes - 1] = np.arange(nodes - 1), np.arange(1, nodes)
    table = pd.DataFrame(
        {"from": tails, "to": heads} | {n: random.integers(1, 100, arcs) for n in ["cost", *names]}
    )
    plain = Problem(from_frame(table, directed=True), "path", ["cost"], source=0, target=nodes - 1)
    used = table.iloc[rows_of(solve(plain).solutions[0])].sum()
    return replace(plain, rules=[f"total {name} <= {used[name] * 4 // 5}" for name in names])


def road_rules(nodes: int) -> None:
    """The shortest route under a rule that it would break."""
    roads = made_up_roads(nodes)
    table = pd.DataFrame(roads.columns)
    data, asked = from_frame(table, directed=True), dict[str, list[Problem]]()
    for source, target in roads.queries[:_QUERIES]:
        plain = Problem(data, "path", ["distance"], source=source, target=target)
        shortest, fastest = (
            table.iloc[rows_of(solve(replace(plain, objectives=[column])).solutions[0])]
            for column in ("distance", "time")
        )
        link = shortest.iloc[len(shortest) // 2]
        for name, rule in {
            "avoid": f"avoid {link['from']} -> {link['to']}",
            "total": f"total time <= {(shortest['time'].sum() + fastest['time'].sum()) // 2}",
            "via": f"via {fastest['to'].iloc[len(fastest) // 2]}",
        }.items():
            asked.setdefault(name, []).append(replace(plain, rules=[rule]))
    for name, problems in asked.items():
        report(f"{len(table):,} arcs, {name}", problems)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--road-nodes", type=int, default=ROAD_NODES)
    flags = parser.parse_args()
    # Compiled kernels from the start, so that no row pays for loading them.
    kernel.patience_seconds = 0
    print("Processor time, without reading")
    idle_rules()
    for resources in (1, 10):
        report(
            f"path with {resources} limited", [constrained_path(resources, seed) for seed in range(_QUERIES)]
        )
    road_rules(flags.road_nodes)


if __name__ == "__main__":
    main()
