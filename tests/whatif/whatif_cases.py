"""Tiny problems with scenarios, each also edited by hand and solved by listing every subset."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import combinations, product

import networkx as nx
import pandas as pd
from hypothesis import strategies as st

import moco_core
from moco_core import Change, Objective, Scenario
from moco_core.model.project import Project

FAMILIES = ("path", "tree", "choice", "assignment", "knapsack", "location")
NODES = "ABCDE"


@dataclass
class Model:
    """``rows`` maps an id, which is the base's row number where it has one, to the row's cells."""

    family: str
    objectives: tuple
    rows: dict
    directed: bool = False
    target: str = "D"
    capacity: int = 9
    facilities: int = 2
    closed: set = field(default_factory=set)
    forced: set = field(default_factory=set)
    # Each rule's text, and whether a subset keeps it in a given model.
    rules: dict = field(default_factory=dict)

    @property
    def has_links(self):
        return self.family not in ("choice", "knapsack")

    @property
    def open_rows(self):
        return {key: row for key, row in self.rows.items() if key not in self.closed}

    @property
    def nodes(self):
        return sorted({row[end] for row in self.rows.values() for end in ("from", "to")})

    def project(self):
        frame = pd.DataFrame(self.open_rows.values())
        for column in "abw":
            is_whole = all(value.denominator == 1 for value in frame[column])
            frame[column] = [int(value) if is_whole else f"{float(value):.6f}" for value in frame[column]]
        return Project(
            "test",
            moco_core.from_frame(frame, directed=self.directed),
            self.family,
            self.objectives,
            source="A",
            target=self.target,
            capacities={"w": self.capacity},
            facilities=self.facilities,
            rules=tuple(self.rules),
        )

    def solutions(self):
        """Every feasible set, with its values."""
        pool = (
            [n for n in self.nodes if n not in self.closed] if self.family == "location" else self.open_rows
        )
        subsets = (frozenset(s) for size in range(len(pool) + 1) for s in combinations(pool, size))
        found = {s: self.values(s) for s in subsets if self.forced <= s and self.allows(s)}
        return {s: v for s, v in found.items() if v and all(keeps(self, s) for keeps in self.rules.values())}

    def allows(self, subset):
        if self.family in ("location", "choice"):
            return len(subset) == (1 if self.family == "choice" else self.facilities)
        rows = [self.rows[key] for key in subset]
        if self.family == "knapsack":
            return sum(row["w"] for row in rows) <= self.capacity
        if self.family == "assignment":
            size = min(len({row[end] for row in self.rows.values()}) for end in ("from", "to"))
            return all(len({row[end] for row in rows}) == len(rows) == size for end in ("from", "to"))
        if self.family == "tree":
            if len(rows) != len(self.nodes) - 1:
                return False
            graph = nx.MultiGraph([(row["from"], row["to"]) for row in rows])
            graph.add_nodes_from(self.nodes)
            return nx.is_tree(graph)
        walk = ["A"]
        while rows:
            onward = [r for r in rows if walk[-1] in (r["from"], r["from" if self.directed else "to"])]
            if len(onward) != 1:
                return False
            rows = [row for row in rows if row is not onward[0]]
            walk.append(onward[0]["to" if onward[0]["from"] == walk[-1] else "from"])
        return walk[-1] == self.target and len(set(walk)) == len(walk)

    def cells(self, subset, column):
        if self.family != "location":
            return [self.rows[key][column] for key in subset]
        graph = nx.MultiGraph([(r["from"], r["to"], r) for r in self.open_rows.values()])
        graph.add_nodes_from(self.nodes)
        return list(nx.multi_source_dijkstra_path_length(graph, subset, weight=column).values())

    def values(self, subset):
        values = []
        for objective in self.objectives:
            column, sign = objective.column, 1 if objective.sense == "min" else -1
            cells = self.cells(subset, column)
            if self.family == "location" and len(cells) < len(self.nodes):
                return None
            rank = {"sum": 0, "bottleneck": 1, "kmax=2": 2}[objective.kind]
            worst_first = sorted((sign * cell for cell in cells), reverse=True)
            floor = min([0, *(sign * row[column] for row in self.rows.values())])
            values.append(sign * (sum(worst_first) if not rank else [*worst_first, floor, floor][rank - 1]))
        return tuple(values)

    def front(self):
        signs = [1 if objective.sense == "min" else -1 for objective in self.objectives]
        points = set(self.solutions().values())
        return {
            point
            for point in points
            if not any(o != point and all(s * x <= s * y for s, x, y in zip(signs, o, point)) for o in points)
        }


cell = st.integers(0, 6).map(Fraction)


def _row(draw, names):
    return names | {column: draw(cell) for column in "abw"}


@st.composite
def models(draw, family):
    if family in ("choice", "knapsack"):
        names = [{"name": f"item {n}"} for n in range(draw(st.integers(3, 5)))]
    elif family == "assignment":
        pairs = list(product(draw(st.sampled_from(["AB", "ABC"])), draw(st.sampled_from(["xy", "xyz"]))))
        names = [{"from": worker, "to": task} for worker, task in draw(st.permutations(pairs))[:8]]
    else:
        ends = st.sampled_from(NODES[:4])
        pairs = [*zip("ABCAB", "BCDCD"), *draw(st.lists(st.tuples(ends, ends), max_size=3))]
        names = [{"from": tail, "to": head} for tail, head in pairs]
    objectives = []
    for column in "ab":
        kind = draw(st.sampled_from(["sum", "sum", "bottleneck", "kmax=2"]))
        may_maximise = family != "location" and (family != "path" or kind != "sum")
        objectives.append(Objective(column, kind, "max" if may_maximise and draw(st.booleans()) else "min"))
    rows = {key: _row(draw, name) for key, name in enumerate(names)}
    directed, own = family == "path" and draw(st.booleans()), draw(st.lists(rules(family), max_size=2))
    return Model(family, tuple(objectives), rows, directed=directed, rules=dict(own))


@st.composite
def rules(draw, family):
    """Most of them turn on cells that a scenario may change."""
    n, node = draw(st.integers(3, 6)), draw(st.sampled_from("BCD"))

    def heavy(model):
        return {key for key, row in model.rows.items() if row["w"] >= n}

    def covers_groups(model, subset):
        return {model.rows[key]["w"] for key in heavy(model)} <= set(model.cells(subset, "w"))

    known = {
        f"total w <= {2 * n}": lambda m, s: sum(m.cells(s, "w")) <= 2 * n,
        f"total a >= {n - 2}": lambda m, s: sum(m.cells(s, "a")) >= n - 2,
        f"every b <= {n}": lambda m, s: all(cell <= n for cell in m.cells(s, "b")),
    }
    if family == "location":
        known |= {
            f"require {node}": lambda m, s: node in s,
            f"{node} needs A": lambda m, s: s & {node, "A"} != {node},
        }
    else:
        known[f"avoid where w >= {n}"] = lambda m, s: not s & heavy(m)
        known[f"require where w >= {n} and a = 1"] = lambda m, s: all(
            k in s for k in heavy(m) if m.rows[k]["a"] == 1
        )
        known[f"count >= 1 per w where w >= {n}"] = covers_groups
    if family == "path":
        known[f"via {node}"] = lambda m, s: node in m.cells(s, "from") + m.cells(s, "to")
    return draw(st.sampled_from(list(known.items())))


@st.composite
def edits(draw, base, name="what if", same_shape=False):
    """A scenario, and the model that it should come to."""
    model = replace(base, rows={key: dict(row) for key, row in base.rows.items()}, closed=set(), forced=set())
    model.rules = dict(base.rules)
    actions = ["close", "close", "force", "set", "scale", "scale", "add", "option", "rule"]
    changes = [
        _edit(draw, model, action, same_shape)
        for action in draw(st.lists(st.sampled_from(actions), min_size=1, max_size=3))
    ]
    return Scenario(name, [change for change in changes if change]), model


def _name(model, key):
    def name_of(row):
        if not model.has_links:
            return (row["name"],)
        pair = (row["from"], row["to"])
        return pair if model.directed or model.family == "assignment" else tuple(sorted(pair))

    twins = [other for other, row in model.rows.items() if name_of(row) == name_of(model.rows[key])]
    return {"element": name_of(model.rows[key]), "twin": (twins.index(key) + 1, len(twins))}


def _edit(draw, model, action, same_shape):
    key, column = draw(st.sampled_from(list(model.rows))), draw(st.sampled_from("abw"))
    if action in ("close", "force"):
        marks = model.closed if action == "close" else model.forced
        if model.family == "location" and (action == "force" or draw(st.booleans())):
            marks.add(site := draw(st.sampled_from(model.nodes)))
            return Change(action, element=(site,))
        if action == "close" and len(model.open_rows) == 1:
            return None
        marks.add(key)
        return Change(action, **_name(model, key))
    if action == "rule":
        if model.rules and draw(st.booleans()):
            del model.rules[text := draw(st.sampled_from(list(model.rules)))]
            return Change.drop(text)
        text, model.rules[text] = draw(rules(model.family))
        return Change.rule(text)
    if action == "set":
        model.rows[key][column] = value = Fraction(draw(st.integers(0, 14)), 2)
        return Change("set", column=column, value=str(float(value)), **_name(model, key))
    if action == "scale":
        factor, least = draw(st.sampled_from(["0", "0.5", "1.25", "3"])), model.rows[key]["b"]
        for row in [row for row in model.rows.values() if row["b"] >= least]:
            row[column] *= Fraction(factor)
        return Change.scale(column, factor, where=f"b >= {float(least)}")
    if action == "add":
        ends = ("AB", "xy") if model.family == "assignment" else (NODES[:4], NODES[: 4 if same_shape else 5])
        names = {end: draw(st.sampled_from(side)) for end, side in zip(("from", "to"), ends)}
        key = 100 + len(model.rows)
        model.rows[key] = _row(draw, names if model.has_links else {"name": f"new {key}"})
        return Change.add(model.rows[key])
    if model.family == "knapsack":
        model.capacity = draw(st.integers(0, 14))
        return Change.capacity("w", model.capacity)
    if model.family == "path" and not same_shape:
        model.target = draw(st.sampled_from("BCD"))
        return Change.option("target", model.target)
    if model.family == "location" and not same_shape:
        model.facilities = draw(st.integers(1, 3))
        return Change.option("facilities", model.facilities)
    return None


def exact(values):
    return tuple(map(Fraction, values))
