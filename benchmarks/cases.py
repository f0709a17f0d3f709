"""What is timed, at what size, beside whom, and with what aim."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from benchmarks.agreement import Check, nothing_beyond_front, same_front, same_pick
from benchmarks.instance import Instance
from benchmarks.roads import made_up_roads
from benchmarks.seeded import chain_of_forks, generated, square_grid
from benchmarks.siting import among, apart
from moco_core.model.family import family_named

_TINY = {"path": 16, "tree": 9, "assignment": 5, "knapsack": 12, "location": 6, "program": 6}
_PICKS = ("lex-max-ordering", "utility")


@dataclass(frozen=True)
class Peer:
    name: str
    side: str
    check: Check


PYAUGMECON = Peer("pyaugmecon", "augmecon", same_front)
LEXIMIN = Peer("cvxpy-leximin", "leximin", same_pick)
RANKING = Peer("networkx ranking", "ranking", same_pick)
NSGA2 = Peer("NSGA-II", "nsga2", nothing_beyond_front)
BOA_STAR = Peer("plain BOA*", "boa_star", same_front)
SPOPT = Peer("spopt", "spopt", same_front)
OWN_FRONT = Peer("our whole front", "ours", same_pick)


@dataclass(frozen=True)
class Case:
    """``make`` takes a size. ``aim`` is how many times faster than the peer we want to be."""

    work: str
    make: Callable[[int], list[Instance]]
    size: int
    unit: str
    tiny: int
    peer: Peer | None = None
    aim: int = 0
    # Without a peer: the time to stay within, if there is one.
    seconds: int = 0
    gigabytes: int = 2

    def size_at(self, scale: float) -> int:
        """The scale multiplies the rows of the table, and an assignment has a row for each pair."""
        return max(self.tiny, round(self.size * (scale**0.5 if self.unit == "workers" else scale)))


def _case(
    work: str,
    family: str,
    shape: str,
    size: int,
    peer: Peer | None = None,
    aim: int = 0,
    *,
    concept: str = "pareto",
    objectives: int = 2,
    seeds: int = 1,
) -> Case:
    def make(size: int) -> list[Instance]:
        instances = (generated(family, shape, size, objectives, seed) for seed in range(1, seeds + 1))
        return [replace(instance, concept=concept) for instance in instances]

    return Case(work, make, size, family_named(family).size_counts, _TINY[family], peer, aim)


def _path_pick(concept: str) -> Case:
    return Case(
        f"One pick, {concept}, path", lambda n: [square_grid(n, concept)], 40_000, "nodes", 16, OWN_FRONT, 10
    )


def _beside_spopt(work: str, objective: str, facilities: int) -> Case:
    return Case(work, lambda n: [apart(n, objective, facilities)], 500, "clients", 60, SPOPT, 5)


def _large_siting(work: str, objective: str, concept: str) -> Case:
    def make(clients: int) -> list[Instance]:
        return [apart(clients, objective, 10, concept)]

    return Case(work, make, 1000, "clients", 60, seconds=60, gigabytes=1)


def _sum_and_k_max(facilities: int) -> Case:
    def make(points: int) -> list[Instance]:
        return [among(points, facilities, seed) for seed in (1, 2, 3)]

    return Case(f"Siting, sum and k-max, {facilities} sites", make, 100, "points", 12, seconds=10)


ROADS = Case("Two-sum road paths", lambda n: [made_up_roads(n)], 100_000, "nodes", 100, BOA_STAR, 2)

CASES = [
    _case("Two-sum knapsack", "knapsack", "one capacity", 100, PYAUGMECON, 300),
    _case("Two-sum assignment", "assignment", "square", 25, PYAUGMECON, 300),
    _case("Knapsack, several capacities", "knapsack", "two capacities", 50, PYAUGMECON, 50),
    _case("General integer program", "program", "covering", 24, PYAUGMECON, 50),
    _case("Fair location", "location", "uniform", 25, LEXIMIN, 100, concept="lex-max-ordering"),
    _beside_spopt("Siting, p-median", "distance:sum", 5),
    _beside_spopt("Siting, p-centre", "distance:bottleneck", 5),
    _beside_spopt("Siting, set covering", "sites", 0),
    _beside_spopt("Siting, maximal covering", "distance:beyond=200", 5),
    _large_siting("Siting, large p-median", "distance:sum", "pareto"),
    _large_siting("Siting, large lex-MO pick", "distance:each", "lex-max-ordering"),
    *map(_sum_and_k_max, (5, 10)),
    # How far ranking must go varies widely between instances, so these rows add up several.
    _case("Max-ordering path", "path", "grid", 900, RANKING, 100, concept="max-ordering", seeds=5),
    _case("Max-ordering tree", "tree", "roads", 100, RANKING, 100, concept="max-ordering", seeds=5),
    # On anything smaller, NSGA-II stalls in its search for offspring that are not duplicates.
    replace(_case("Whole knapsack front", "knapsack", "one capacity", 200, NSGA2, 1), tiny=40),
    replace(_case("Whole assignment front", "assignment", "square", 40, NSGA2, 1), tiny=12),
    ROADS,
    *(
        _case(
            f"One pick, {concept}, knapsack", "knapsack", "one capacity", 750, OWN_FRONT, 10, concept=concept
        )
        for concept in _PICKS
    ),
    *map(_path_pick, _PICKS),
    _case("Three-objective paths", "path", "grid", 400, objectives=3),
    _case("Three-objective trees", "tree", "roads", 16, objectives=3),
    _case("Three-objective knapsack", "knapsack", "one capacity", 50, objectives=3),
    _case("Three-objective assignment", "assignment", "square", 15, objectives=3),
    Case("Large front", lambda points: [chain_of_forks(points)], 30_000, "routes", 16),
]
