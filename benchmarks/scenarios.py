"""Times a batch of scenarios on a made-up road grid: python -m benchmarks.scenarios"""

from argparse import ArgumentParser
from dataclasses import replace
from time import perf_counter

import numpy as np

from moco_core import Change, Scenario, solve
from moco_core.analysis.elements import rows_of
from moco_core.generators import Recipe, generate
from moco_core.model.elements import rows_in
from moco_core.model.project import Project
from moco_core.whatif.batch import Batch

# A grid of 40 by 40 nodes has 3,120 edges.
NODES = 1600


def disruptions(base: Project, count: int, seed: int) -> tuple[Scenario, ...]:
    """Each closes a link that the front uses, and every other one also slows a random share of the links."""
    random, rows = np.random.default_rng(seed), rows_in(base)
    in_use = sorted({row for solution in solve(base.problem()).solutions for row in rows_of(solution)})
    first, second = (objective.column for objective in base.objectives)
    scenarios = []
    for number in range(count):
        changes = [Change.close(*rows.names(int(random.choice(in_use))))]
        if number % 2:
            factor, least = f"1.{random.integers(1, 10)}", random.integers(20, 90)
            changes.append(Change.scale(second, factor, where=f"{first} > {least}"))
        scenarios.append(Scenario(f"scenario {number + 1}", changes))
    return tuple(scenarios)


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--scenarios", type=int, default=200)
    parser.add_argument("--nodes", type=int, default=NODES)
    parser.add_argument("--correlation", type=float, default=0.0, help="of the two costs, from -1 to 1")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--workers", type=int, help="default: one for each core")
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    flags = parser.parse_args()

    base = generate(Recipe("path", "grid", flags.nodes, correlation=flags.correlation, seed=flags.seed))
    base = replace(base, scenarios=disruptions(base, flags.scenarios, flags.seed))
    print(f"{len(base.scenarios):,} scenarios on {len(base.dataset.table):,} edges, corner to corner")
    for concept in ("pareto", "lex-max-ordering"):
        project, started = replace(base, settings=replace(base.settings, concept=concept)), perf_counter()
        comparison = Batch(project, workers=flags.workers, scheduler=flags.scheduler).result()
        seconds, findings = perf_counter() - started, comparison.findings
        solutions = sum(len(finding.result.solutions) for finding in findings if finding.result)
        changed = sum(not finding.keeps_base_pick for finding in findings)
        found = f"{solutions:,} solutions, {changed:,} picks changed"
        print(f"{concept:>16}: {seconds:6.2f} s, {comparison.status}, {found}")


if __name__ == "__main__":
    main()
