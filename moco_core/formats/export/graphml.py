"""One solution as a GraphML graph."""

from decimal import Decimal
from io import BytesIO

import numpy as np

from moco_core.analysis.bounds import bound_text
from moco_core.analysis.elements import rows_of
from moco_core.families.location.service import service_of
from moco_core.formats.export.sheets import Cell, cell_text, status_line, typed_cells
from moco_core.model.errors import InputError
from moco_core.model.family import family_of, has_links
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution
from moco_core.model.visible import visible


def solution_to_graphml(project: Project, result: Result, solution: Solution) -> bytes:
    """The chosen edges with their columns. For location: the graph or the pairs in use, the sites marked."""
    import networkx as nx

    if not has_links(project):
        raise InputError(f"A solution of this {project.family} problem is not a graph.")
    data, family = project.dataset, family_of(project)
    graph = nx.MultiDiGraph() if family.is_one_way(project) else nx.MultiGraph()
    graph.graph.update(name=_legal(project.name), status=status_line(result))
    if bound := bound_text(result, project.settings):
        graph.graph["bound"] = _legal(bound)
    graph.graph.update(
        {_legal(f"objective {n}"): cell_text(v) for n, v in zip(result.objectives, solution.values)}
    )
    rows = range(len(data.table)) if family.chooses == "sites" else rows_of(solution)
    ends, opened = data.end_pair, [str(site) for site in solution.elements]
    if is_service := family.chooses == "sites" and data.has_pairs:
        service, ends = service_of(project.problem(), opened), data.service_pair or ends
        client, site = service.places.pairs
        rows = np.flatnonzero(service.sites[client] == site).tolist()
    tails, heads = (data.table[end].astype(str).tolist() for end in ends)
    if (family.rows == "pairs" or is_service) and set(tails) & set(heads):
        tails, heads = ([f"{end} {name}" for name in names] for end, names in zip(ends, (tails, heads)))
        opened = [f"{ends[1]} {name}" for name in opened]
    columns = {
        _legal(column): _attributes([cells[row] for row in rows])
        for column in data.columns
        if column not in data.end_pair
        for cells in [typed_cells(data, column, project.decimals)]
    }
    for place, row in enumerate(rows):
        attributes = {column: cells[place] for column, cells in columns.items()}
        graph.add_edges_from([(_legal(tails[row]), _legal(heads[row]), f"e{row}", attributes)])
    if family.chooses == "sites":
        graph.add_nodes_from(sites := dict.fromkeys(map(_legal, opened)))
        nx.set_node_attributes(graph, {node: node in sites for node in graph}, "site")
    if data.coordinates is not None:
        places = data.coordinates[["x", "y"]].rename(index=_legal)
        nx.set_node_attributes(graph, places[places.index.isin(list(graph))].dropna().to_dict("index"))
    file = BytesIO()
    nx.write_graphml(graph, file)
    return file.getvalue()


def _attributes(cells: list[Cell]) -> list[int] | list[float] | list[str]:
    """One type a column: text, where a float would lose digits."""
    if all(isinstance(cell, int) for cell in cells):
        return [int(cell) for cell in cells]
    if all(not isinstance(cell, str) and Decimal(repr(float(cell))) == cell for cell in cells):
        return [float(cell) for cell in cells]
    return [_legal(cell_text(cell)) for cell in cells]


def _legal(text: str) -> str:
    return visible(text, keep="\n\t")
