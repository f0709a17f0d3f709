"""A route from one node to another that visits no node twice."""

from collections.abc import Sequence

from moco_core.engine.run import Run
from moco_core.families.criterion import criteria_of
from moco_core.families.instance import Instance
from moco_core.families.path.instance import path_instance
from moco_core.model.family import Family, Posed, is_directed
from moco_core.model.problem import Problem


class PathFamily(Family):
    name = "path"
    title, help = "A route", "Each row is a link. Find a way from the start to the end."
    noun, element, row_meaning = "route", "a link", "an edge; find a route"
    remedy = "Choose other ends, or click a node below."
    options = ("source", "target", "directed")
    rows, is_walk = "links", True

    def instance(self, problem: Problem, run: Run) -> Instance:
        return path_instance(problem, *criteria_of(problem, run), run)

    def is_one_way(self, posed: Posed) -> bool:
        return is_directed(posed)

    def walk(self, posed: Posed, rows: Sequence[int]) -> list[int]:
        network = posed.data.network
        nodes = [network.find(posed.source, "source")]
        for tail, head in zip(network.tails[list(rows)].tolist(), network.heads[list(rows)].tolist()):
            nodes.append(head if tail == nodes[-1] else tail)
        return nodes


FAMILY = PathFamily()
