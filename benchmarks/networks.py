"""Tours and Steiner trees on seeded, made-up data: `python -m benchmarks.networks [WORD ...]`.

Times are CPU seconds of one solve, with the kernels loaded. Memory is the process's peak so far.
"""

import resource
import sys
from collections.abc import Callable
from dataclasses import replace
from time import process_time
from typing import Any

import numpy as np
import pandas as pd

import moco_core
from moco_core.engine import kernel
from moco_core.generators import Recipe, generate

_LIMIT_SECONDS = 240


def generated_tour(shape: str, stops: int, objectives: int) -> moco_core.Problem:
    return generate(Recipe("tour", shape, stops, objectives, correlation=0)).problem()


def mapped_tour(stops: int, maps: int) -> moco_core.Problem:
    """Each objective is the rounded distance on a random map of its own, as in kroAB100."""
    tails, heads = np.triu_indices(stops, 1)
    places = np.random.default_rng(1).uniform(0, (4000, 2000), (maps, stops, 2))
    lengths = np.linalg.norm(places[:, tails] - places[:, heads], axis=2).round().astype(np.int64)
    costs = {f"c{q + 1}": column for q, column in enumerate(lengths)}
    data = moco_core.from_frame(pd.DataFrame({"from": tails, "to": heads} | costs))
    return moco_core.Problem(data, "tour", list(costs))


def steiner(nodes: int, terminals: int, objectives: int) -> moco_core.Problem:
    project = generate(Recipe("tree", "roads", nodes, objectives, correlation=0))
    names = np.random.default_rng(1).choice(project.dataset.network.nodes, terminals, replace=False)
    return replace(project, terminals=tuple(names)).problem()


_FAIR = {"concept": "lex-max-ordering"}
# The work, the problem, the keywords of `solve`, and the aim in seconds.
ROWS: list[tuple[str, Callable[[], moco_core.Problem], dict[str, Any], float | None]] = [
    ("Tour, 15 stops, front of three sums", lambda: generated_tour("complete", 15, 3), {}, 2),
    ("Tour, 52 stops, one sum", lambda: mapped_tour(52, 1), {}, 2),
    ("Tour, 200 stops, one sum", lambda: mapped_tour(200, 1), {}, None),
    ("Tour, 60 stops, one-way, one sum", lambda: generated_tour("one-way towns", 60, 1), {}, None),
    ("Tour, 30 stops, front of two sums", lambda: mapped_tour(30, 2), {}, None),
    ("Tour, 100 stops, lex-MO pick", lambda: mapped_tour(100, 2), _FAIR, 30),
    ("Tour, 100 stops, front within 1%", lambda: mapped_tour(100, 2), {"within": "1%"}, 60),
    ("Steiner, 9 of 150 nodes, one sum", lambda: steiner(150, 9, 1), {}, 1),
    ("Steiner, 25 of 80 nodes, one sum", lambda: steiner(80, 25, 1), {}, 5),
    ("Steiner, 50 of 500 nodes, one sum", lambda: steiner(500, 50, 1), {}, None),
    ("Steiner, 6 of 20,000 nodes, one sum", lambda: steiner(20_000, 6, 1), {}, None),
    ("Steiner, 6 of 100 nodes, front of two sums", lambda: steiner(100, 6, 2), {}, None),
    ("Steiner, 20 of 200 nodes, lex-MO pick", lambda: steiner(200, 20, 2), _FAIR, None),
]


def main(words: list[str]) -> None:
    kernel.patience_seconds = 0
    for tiny in (mapped_tour(17, 2), generated_tour("complete", 6, 3), steiner(30, 4, 2), steiner(30, 15, 1)):
        moco_core.solve(tiny)
    print("| Work | Status | Points | Time | Memory | Aim |\n|---|---|--:|--:|--:|--:|")
    for work, make, keywords, aim in ROWS:
        if not words or any(word.casefold() in work.casefold() for word in words):
            problem, started = make(), process_time()
            result = moco_core.solve(problem, time_limit=_LIMIT_SECONDS, **keywords)
            seconds, peak = process_time() - started, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
            figures = f"{len(result.solutions):,} | {seconds:.2f} s | {peak // 1000} MB"
            print(f"| {work} | {result.status} | {figures} | {f'{aim} s' if aim else ''} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
