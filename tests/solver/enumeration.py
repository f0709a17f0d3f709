"""Small random problems, and their answers by listing every solution. Shares no code with the solver."""

from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations, permutations, product
from math import prod

import networkx as nx
import pandas as pd

import moco_core
from moco_core.formats.programs import program_dataset
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable

# A Steiner tree is of the family tree, with terminals.
FAMILIES = ("path", "tree", "steiner", "tour", "choice", "assignment", "knapsack", "location", "program")


@dataclass
class Case:
    problem: moco_core.Problem
    # The exact values of every solution, keyed by `key_of` its elements.
    solutions: dict
    signs: list
    # In location: for every solution, each client's distance.
    nearest: dict | None = None

    def minimised(self, values):
        return tuple(sign * Fraction(value) for sign, value in zip(self.signs, values))

    def front(self):
        front = []
        for point in sorted(set(map(self.minimised, self.solutions.values()))):
            if not any(all(a <= b for a, b in zip(other, point)) for other in front):
                front.append(point)
        return front

    def key_of(self, elements):
        if self.problem.family == "program":
            return tuple(elements.values())
        return elements if self.problem.family == "path" else tuple(sorted(elements))

    def __repr__(self):
        p = self.problem
        options = {k: v for k, v in vars(p).items() if k != "data" and v is not None}
        return f"{p.data.program or p.data.table.to_csv(index=False)} {options}"


def _measure(objective, chosen, column, groups=()):
    """``groups`` says of each group which of the chosen values are in it."""
    sign = 1 if objective.sense == "min" else -1
    if objective.kind == "each=Team":
        return [sum(value for value, is_in in zip(chosen, group) if is_in) for group in groups]
    if objective.kind == "product":
        return [prod(chosen)]
    if objective.kind == "each":
        return list(chosen)
    if objective.kind == "sum":
        return [sum(chosen)]
    if objective.kind.startswith("beyond="):
        return [sum(value > Fraction(objective.kind[7:]) for value in chosen)]
    k = 1 if objective.kind == "bottleneck" else int(objective.kind[5:])
    signed = sorted(sign * value for value in chosen)
    return [sign * (signed[-k] if len(signed) >= k else min(0, *(sign * value for value in column)))]


def _column(random, count, signed):
    """Few distinct values make ties; tenths test the grid; huge values pass 64 bits when weighted."""
    top, unit = random.choice([(2, 1), (6, 1), (30, 1), (30, 1), (30, Fraction(1, 10)), (10**11, 1)])
    return [unit * random.randint(-top // 2 if signed else 0, top) for _ in range(count)]


def _probabilities(random, count):
    """Equal products of other factors, products that differ in the 12th digit or later, and 0 and 1."""
    values = random.choice(
        [
            ["0.9", "0.8", "0.72", "0.6", "0.96", "0.5", "0.48", "1"],
            ["0.999999", "0.999998", "0.999997", "0.999996", "0.999994"],
            ["0", "1", "0.5", "0.25", "0.000001", "0.999999"],
            [f"0.{random.randint(1, 999999):06}" for _ in range(count)],
            ["0.99"],
        ]
    )
    return [Fraction(random.choice(values)) for _ in range(count)]


def _dataset(columns):
    def text(value):
        return str(Decimal(value.numerator) / value.denominator if isinstance(value, Fraction) else value)

    return moco_core.from_frame(pd.DataFrame({name: [*map(text, cells)] for name, cells in columns.items()}))


def _edges(random, nodes, count):
    """With loops and parallel edges; connected but for the odd case."""
    chain = [
        (node, node + 1) for node in range(nodes - 1) if node in (0, nodes - 2) or random.random() < 0.95
    ]
    edges = chain + [(random.randrange(nodes), random.randrange(nodes)) for _ in range(count - len(chain))]
    random.shuffle(edges)
    return edges


def _graph(edges, kind=nx.MultiGraph):
    return kind([(a, b, row, {}) for row, (a, b) in enumerate(edges)])


def _subsets(family, random, size, acyclic):
    """The table's fixed columns, the problem's options, and all feasible sets of rows."""
    if family == "choice":
        count = random.randint(1, 4 * size)
        return {"name": [f"r{i}" for i in range(count)]}, {}, [(row,) for row in range(count)]
    if family == "knapsack":
        count = size + 2
        weights = {
            f"w{i}": _column(random, count, random.random() < 0.2) for i in range(random.randint(1, 2))
        }
        limits = {name: Fraction(sum(w)) * random.randint(0, 7) / 8 for name, w in weights.items()}
        sets = [s for k in range(count + 1) for s in combinations(range(count), k)]
        sets = [s for s in sets if all(sum(weights[n][i] for i in s) <= limits[n] for n in limits)]
        return weights, {"capacities": limits}, sets
    if family == "staffing":
        pairs = [pair for pair in product(range(3), range(size)) if pair == (0, 0) or random.random() < 0.75]
        pairs += random.sample(pairs, random.randint(0, 1))
        random.shuffle(pairs)
        table = dict(zip(("worker", "task"), zip(*pairs)))
        end = random.choice(["task", "task", "worker"])
        options = [[r for r, cell in enumerate(table[end]) if cell == m] for m in dict.fromkeys(table[end])]
        return table, {"assign_each": end}, list(product(*options))
    if family == "assignment":
        sides = [random.randint(size - 3, size - 1) for _ in "wt"]
        pairs = [pair for pair in product(*map(range, sides)) if pair == (0, 0) or random.random() < 0.85]
        pairs += random.sample(pairs, random.randint(0, 1))
        random.shuffle(pairs)
        members = [list(dict.fromkeys(side)) for side in zip(*pairs)]
        small = int(len(members[1]) < len(members[0]))
        options = [[row for row, pair in enumerate(pairs) if pair[small] == m] for m in members[small]]
        sets = [s for s in product(*options) if len({pairs[row][1 - small] for row in s}) == len(s)]
        return dict(zip(("worker", "task"), zip(*pairs))), {}, sets
    if family == "tour":
        return _tours(random, size)
    edges = _edges(random, size, 3 * size if family == "path" else 2 * size)
    edges = [tuple(sorted(edge)) for edge in edges] if acyclic else edges
    ends = dict(zip(("source", "target"), zip(*edges)))
    if family == "tree":
        nodes = len(_graph(edges))
        spanning = (
            s for s in combinations(range(len(edges)), nodes - 1) if _is_forest([edges[i] for i in s])
        )
        return ends, {}, list(spanning)
    if family == "steiner":
        nodes = list(_graph(edges))
        terminals = random.sample(nodes, random.choice([1, *[2, 3, 3, len(nodes) - 1] * 4]))
        sets = (s for count in range(len(nodes)) for s in combinations(range(len(edges)), count))
        return ends, {"terminals": terminals}, [s for s in sets if _joins([edges[i] for i in s], terminals)]
    directed = acyclic or random.random() < 0.4
    walks = nx.all_simple_edge_paths(
        _graph(edges, nx.MultiDiGraph if directed else nx.MultiGraph), 0, size - 1
    )
    return (
        ends,
        {"source": 0, "target": size - 1, "directed": directed},
        [tuple(e[2] for e in w) for w in walks],
    )


def _tours(random, size):
    """With loops, parallel links and gaps; the odd graph has no tour."""
    directed, share = random.random() < 0.4, random.choice([0.6, 0.85, 1, 1])
    pairs = (permutations if directed else combinations)(range(size), 2)
    edges = [pair for pair in pairs if pair == (0, 1) or random.random() < share]
    edges += [(random.randrange(size), random.randrange(size)) for _ in range(3)]
    random.shuffle(edges)
    first, *others = _graph(edges)
    rows = {}
    for row, (a, b) in enumerate(edges):
        for leg in {(a, b)} if directed else {(a, b), (b, a)}:
            rows.setdefault(leg, []).append(row)
    tours = {
        tuple(sorted(legs))
        for order in permutations(others)
        for legs in product(*(rows.get(leg, []) for leg in zip((first, *order), (*order, first))))
    }
    ends = dict(zip(("source", "target"), zip(*edges)))
    return ends, {"directed": directed}, sorted(tours) if len(others) > 1 else []


def _joins(edges, terminals):
    degrees = Counter(end for edge in edges for end in edge)
    leaves = {node for node, degree in degrees.items() if degree == 1}
    if not edges or len(degrees) != len(edges) + 1:
        return not edges and len(terminals) == 1
    return leaves <= set(terminals) <= set(degrees) and _is_forest(edges)


def _is_forest(edges):
    pieces = nx.utils.UnionFind()
    for a, b in edges:
        if pieces[a] == pieces[b]:
            return False
        pieces.union(a, b)
    return True


def _case(problem, solutions, widths):
    signs = [
        1 if o.sense == "min" else -1 for o, width in zip(problem.objectives, widths) for _ in range(width)
    ]
    return Case(problem, solutions, signs)


def _over_rows(family, kinds, random, size):
    acyclic = family == "path" and random.random() < 0.3
    fixed, options, sets = _subsets(family, random, size, acyclic)
    count, objectives, columns = len(next(iter(fixed.values()))), [], {}
    for q, kind in enumerate(kinds):
        is_free = family != "path" or acyclic or not kind.startswith(("sum", "each=", "product", "beyond"))
        sense = random.choice(["min", "max"]) if is_free else "max" if kind == "product" else "min"
        objectives.append(moco_core.Objective(f"c{q}", kind, sense))
        columns[f"c{q}"] = (
            _probabilities(random, count)
            if kind == "product"
            else _column(random, count, is_free and random.random() < 0.3)
        )
    teams = {"Team": [random.choice("abc") for _ in range(count)]} if "each=Team" in kinds else {}
    names = list(dict.fromkeys(teams.get("Team", ())))
    data = _dataset(fixed | columns | teams)
    problem = moco_core.Problem(
        data, {"staffing": "assignment", "steiner": "tree"}.get(family, family), objectives, **options
    )
    solutions = {
        rows if family == "path" else tuple(sorted(rows)): tuple(
            value
            for objective, column in zip(objectives, columns.values())
            for value in _measure(
                objective,
                [column[row] for row in rows],
                column,
                [[teams["Team"][row] == name for row in rows] for name in names],
            )
        )
        for rows in sets
    }
    members = min(len(set(cells)) for cells in fixed.values())
    widths = {"each": len(sets[0]) if family == "staffing" else members, "each=Team": len(names)}
    return _case(problem, solutions, [widths.get(kind, 1) for kind in kinds])


def _location(kinds, random, size):
    if random.random() < 0.5:
        points = [(random.randint(0, 9), random.randint(0, 9)) for _ in range(size)]
        columns = {"name": [f"p{i}" for i in range(size)], **dict(zip("xy", zip(*points)))}
        names, measured, options = columns["name"], "distance", {"metric": "manhattan"}
        place = dict(zip(names, points))
        far = {c: {s: sum(abs(a - b) for a, b in zip(place[c], place[s])) for s in names} for c in names}
    else:
        edges = [(f"n{a}", f"n{b}") for a, b in _edges(random, size, size + 2)]
        lengths, directed = [random.randint(0, 9) for _ in edges], random.random() < 0.3
        columns = {**dict(zip(("source", "target"), zip(*edges))), "length": lengths}
        graph = (nx.MultiDiGraph if directed else nx.MultiGraph)()
        graph.add_weighted_edges_from((a, b, length) for (a, b), length in zip(edges, lengths))
        names, measured, options = list(graph), "length", {"directed": directed}
        far = dict(nx.all_pairs_dijkstra_path_length(graph))
    sites, count = random.sample(names, random.randint(3, len(names))), random.randint(1, 3)
    objectives = [moco_core.Objective(measured, kind, random.choice(["min", "min", "max"])) for kind in kinds]
    problem = moco_core.Problem(
        _dataset(columns), "location", objectives, facilities=count, candidates=sites, **options
    )
    every = [far[client][site] for client in names for site in sites if site in far[client]]
    solutions, served = {}, {}
    for chosen in combinations(sorted(sites), count):
        nearest = [
            min((far[client][s] for s in chosen if s in far[client]), default=None) for client in names
        ]
        if None not in nearest:
            served[chosen] = nearest
            solutions[chosen] = tuple(value for o in objectives for value in _measure(o, nearest, every))
    return replace(
        _case(problem, solutions, [len(names) if kind == "each" else 1 for kind in kinds]), nearest=served
    )


def _program(count, random):
    ranges = {name: range(low := random.randint(-2, 0), low + random.randint(2, 5)) for name in "xyz"}

    def terms():
        return {name: Fraction(random.randint(-9, 9), random.choice([1, 1, 2])) for name in ranges}

    def at(row, values):
        return sum(row.terms.get(name, 0) * value for name, value in zip(ranges, values))

    rows = [
        Constraint(f"r{i}", terms(), Fraction(random.randint(-30, 1)), Fraction(random.randint(0, 12)))
        for i in (0, 1)
    ]
    goals = [
        LinearObjective(f"g{q}", terms(), Fraction(random.randint(-3, 3)), random.choice(["min", "max"]))
        for q in range(count)
    ]
    variables = {name: Variable(Fraction(r[0]), Fraction(r[-1]), True) for name, r in ranges.items()}
    problem = moco_core.Problem(program_dataset(LinearProgram(variables, rows, goals)), "program")
    solutions = {
        values: tuple(at(goal, values) + goal.constant for goal in goals)
        for values in product(*ranges.values())
        if all(row.lower <= at(row, values) <= row.upper for row in rows)
    }
    return Case(problem, solutions, [1 if goal.sense == "min" else -1 for goal in goals])


def random_case(family, kinds, random, size=5):
    if family == "program":
        return _program(len(kinds), random)
    return _location(kinds, random, size) if family == "location" else _over_rows(family, kinds, random, size)


def worst_first(case, result, point):
    terms = zip(result.weights, point, case.minimised(result.reference))
    return sorted((weight * (value - origin) for weight, value, origin in terms), reverse=True)


def cubes(case):
    return "0" + "".join(f"{'+' if sign > 0 else '-'}f{q + 1}^3" for q, sign in enumerate(case.signs))


def ranking(case, result):
    """What the result's concept minimises, as a list whose first entry its bound refers to."""
    return {
        "max-ordering": lambda point: worst_first(case, result, point)[:1],
        "lexicographic": list,
        "utility": lambda point: [sum(value**3 for value in point)],
    }.get(result.concept, lambda point: worst_first(case, result, point))


def assert_solutions_are_real(case, result):
    for solution in result.solutions:
        assert case.solutions[case.key_of(solution.elements)] == tuple(map(Fraction, solution.values))
