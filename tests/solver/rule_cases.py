"""Random rules on the cases of `enumeration`, each with a test that shares no code with the solver."""

import operator
from dataclasses import replace
from decimal import Decimal

import pandas as pd

import moco_core

SIGNS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq}
ZONES = ("north", "old town", "east and west")


class Elements:
    """The things that a case's solutions hold, with columns of their own where the data can have some."""

    def __init__(self, case, random):
        problem, self.case, self.random = case.problem, case, random
        table, self.family, self.data = problem.data.table, problem.family, problem.data
        self.ends = None
        self.keys = self.names = list(table.get("name", table.get("variable", [])))
        if self.family in ("path", "tree", "tour", "assignment"):
            self.ends = list(zip(*(map(str, table[end]) for end in table.columns[:2])))
            one_way = self.family == "assignment" or problem.directed
            same = [ends if one_way else frozenset(ends) for ends in self.ends]
            self.names = [
                f"{a} -> {b} (#{same[: row + 1].count(same[row])} of {same.count(same[row])})"
                for row, (a, b) in enumerate(self.ends)
            ]
        elif self.family == "knapsack":
            self.names = [f"item {row} needs care" for row in range(len(table))]
            table = table.assign(name=self.names)
            self.names = [f'"{name}"' for name in self.names]
        elif self.family == "location" and not self.names:
            self.keys = self.names = list(dict.fromkeys(table[["source", "target"]].to_numpy().ravel()))
        if self.family not in ("location", "program"):
            self.keys = list(range(len(table)))
        self.has_columns = (
            self.family != "program"
            and len(self.keys) == len(table)
            and (self.family != "location" or "x" in table)
        )
        self.zones = [random.choice(ZONES) for _ in self.keys]
        top, unit, low = random.choice(
            [(5, 1, 0), (40, Decimal("0.1"), 0), (9, 1, -4), (10**11, Decimal("0.01"), 0)]
        )
        self.columns = {"v": [unit * random.randint(low, top) for _ in self.keys]}
        if self.has_columns:
            self.room = {zone: unit * random.randint(0, 2 * top) for zone in ZONES}
            more = {"zone": self.zones, "v": self.columns["v"], "room": [self.room[z] for z in self.zones]}
            self.data = moco_core.from_frame(
                table.assign(**{n: pd.Series(map(str, c)) for n, c in more.items()})
            )
            if "c0" in table:
                self.columns["c0"] = [Decimal(str(cell)) for cell in table["c0"]]
        elif self.family == "program":
            goal = problem.data.program.constraints[0]
            self.columns = {"r0": [Decimal(float(goal.terms.get(name, 0))) for name in self.keys]}
        else:
            self.columns = {}

    def amounts(self, solution):
        """How much of each element the solution holds."""
        return list(solution) if self.family == "program" else [int(key in solution) for key in self.keys]

    def rule(self):
        """A text, and whether a solution keeps it."""
        makers = [self._named, self._needs, self._limit, self._limit, self._limit]
        makers += [self._via] * 2 * (self.family in ("path", "tour")) + [self._clients] * 2 * (
            self.family == "location"
        )
        return self.random.choice(makers)()

    def _filter(self):
        if not self.has_columns or self.random.random() < 0.6:
            return "", range(len(self.keys))
        zone, least = self.random.choice(ZONES), self.random.choice(self.columns["v"])
        rows = [row for row, v in enumerate(self.columns["v"]) if self.zones[row] == zone and v >= least]
        return f' where zone = "{zone}" and v >= {least}', rows

    def _named(self):
        row, (where, rows) = self.random.randrange(len(self.keys)), self._filter()
        what, rows = (where, rows) if where else (f" {self.names[row]}", [row])
        if self.random.random() < 0.5:
            return f"avoid{what}", lambda s: not any(self.amounts(s)[r] for r in rows)
        return f"require{what}", lambda s: all(self.amounts(s)[r] >= 1 for r in rows)

    def _countable(self):
        program = self.case.problem.data.program
        return program is None or all(variable.lower >= 0 for variable in program.variables.values())

    def _needs(self):
        if not self._countable():
            return self._named()
        a, b = (self.random.randrange(len(self.keys)) for _ in "ab")
        return (
            f"{self.names[a]} needs {self.names[b]}",
            lambda s: not self.amounts(s)[a] or self.amounts(s)[b],
        )

    def _via(self):
        node = self.random.choice(self.random.choice(self.ends))
        return f"via {node}", lambda s: any(node in self.ends[row] for row in s)

    def _biting(self, values, text):
        """With a limit that some solution just keeps."""
        sign = self.random.choice(["<=", "<=", ">=", ">=", "="])
        seen = [value for solution in self.case.solutions for value in values(solution)]
        limit = self.random.choice(seen or [1])
        return text.format(f"{sign} {limit}"), lambda s: all(SIGNS[sign](v, limit) for v in values(s))

    def _clients(self):
        column, (where, rows) = self.case.problem.objectives[0].column, self._filter()
        nearest = self.case.nearest
        if self.random.random() < 0.5:
            return self._biting(lambda s: [sum(nearest[s][r] for r in rows)], f"total {column} {{}}{where}")
        return self._biting(lambda s: [nearest[s][r] for r in rows], f"every {column} {{}}{where}")

    def _limit(self):
        random, (where, rows) = self.random, self._filter()
        column = random.choice([*self.columns, *self.columns, *[None] * self._countable()])
        values = self.columns.get(column)
        if column and random.random() < 0.2:
            return self._biting(
                lambda s: [values[r] for r in rows if self.amounts(s)[r]], f"every {column} {{}}{where}"
            )
        per, groups = "", {"": rows}
        if self.has_columns and random.random() < 0.5:
            per = random.choice(["zone", "node"] if self.ends else ["zone"])
            sides = (0, 1) if self.family == "assignment" else (0, 0)
            groups = {}
            for row in rows:
                for group in {self.zones[row]} if per == "zone" else set(zip(sides, self.ends[row])):
                    groups.setdefault(group, []).append(row)

        def totals(solution):
            held = self.amounts(solution)
            return [sum(values[r] * held[r] if column else held[r] != 0 for r in g) for g in groups.values()]

        if per == "zone" and column == "v" and random.random() < 0.4:
            return f"total v <= room per zone{where}", lambda s: all(
                total <= self.room[zone] for zone, total in zip(groups, totals(s))
            )
        return self._biting(
            totals, f"{f'total {column}' if column else 'count'} {{}}{per and ' per '}{per}{where}"
        )


def with_rules(case, random, count):
    """The case narrowed by random rules, and each rule's test."""
    elements = Elements(case, random)
    tests = dict(elements.rule() for _ in range(count))
    solutions = {s: values for s, values in case.solutions.items() if all(test(s) for test in tests.values())}
    problem = replace(case.problem, data=elements.data, rules=list(tests))
    return replace(case, problem=problem, solutions=solutions), tests
