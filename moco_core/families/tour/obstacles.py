"""Plain reasons why a graph has no tour."""

import numpy as np

from moco_core.model.errors import counted, quoted
from moco_core.model.network import Network

FEWEST_NODES = 3


def obstacle(network: Network, is_directed: bool) -> str:
    """Empty if none is seen, which does not say that there is a tour."""
    import networkx as nx

    def name(node: int) -> str:
        return quoted(network.nodes[node])

    if (nodes := len(network.nodes)) < FEWEST_NODES:
        return f"A tour needs three nodes or more, and this graph has {nodes}."
    graph = nx.DiGraph() if is_directed else nx.Graph()
    graph.add_nodes_from(range(nodes))
    graph.add_edges_from(
        np.column_stack([network.tails, network.heads])[network.tails != network.heads].tolist()
    )
    if apart := set(graph) - {0} - nx.descendants(graph, 0):
        return f"There is no tour: nothing leads from {name(0)} to {name(min(apart))}."
    if is_directed and (apart := set(graph) - {0} - nx.ancestors(graph, 0)):
        return f"There is no tour: nothing leads from {name(min(apart))} back to {name(0)}."
    graph = nx.Graph(graph) if is_directed else graph
    for node in (node for node in graph if len(graph[node]) == 1):
        return f"There is no tour: {name(node)} is a dead end, linked only to {name(*graph[node])}."
    for node in nx.articulation_points(graph):
        return f"There is no tour: only {name(node)} joins two parts, so it would be visited twice."
    for node in graph:
        if (needing := sum(len(graph[other]) == 2 for other in graph[node])) > 2:
            return (
                f"There is no tour: {needing} nodes each have only {name(node)} and one other neighbour, "
                "so it would be visited twice."
            )
    if nx.is_bipartite(graph) and 2 * (side := sum(nx.bipartite.color(graph).values())) != nodes:
        return (
            f"There is no tour: every link joins a group of {counted(side, 'node')} to the other "
            f"{nodes - side:,}, and a tour would have to take turns between them."
        )
    return ""
