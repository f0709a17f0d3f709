"""Random siting problems with demand, opening costs and any number of sites, and all their solutions."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations

from enumeration import _case, _column, _dataset, _measure
from rule_cases import SIGNS, ZONES

import moco_core

OF_CLIENTS = ["distance:sum", "distance:sum", "distance:bottleneck", "distance:kmax=2", "distance:beyond"]
OF_SITES = ["sites:sum", "rent:sum", "rent:bottleneck", "rent:kmax=2", "rent:beyond"]


class Town:
    """Points, separate points of clients and of sites, or pairs whose sites charge a `cost` too."""

    def __init__(self, random, size):
        self.random, self.shape = random, random.choice(["pairs", "pairs", "points", "two maps"])
        self.sites = [f"p{i}" for i in range(size)]
        self.clients = (
            self.sites if self.shape == "points" else [f"p{i}" for i in range(random.randint(1, 2 * size))]
        )
        top, unit = random.choice([(3, 1), (50, 1), (50, Fraction(1, 10)), (10**4, 1)])
        self.people = {client: unit * random.randint(0, top) for client in self.clients}
        self.is_weighted = random.random() < 0.6
        self.zone = {name: random.choice(ZONES) for name in (*self.clients, *self.sites)}
        self.own = {"rent": dict(zip(self.sites, _column(random, size, random.random() < 0.2)))}
        self.own["sites"] = dict.fromkeys(self.sites, 1)
        self.options = {"demand": "people"} if self.is_weighted else {}
        self.data = self._pairs() if self.shape == "pairs" else self._points()

    def _table(self, key, names, **columns):
        columns = {"zone": self.zone, **columns}
        return {key: names, **{title: [cells[name] for name in names] for title, cells in columns.items()}}

    def _pairs(self):
        random, share = self.random, self.random.choice([0.5, 0.8, 1])
        pairs = [(c, s) for c in self.clients for s in self.sites if random.random() < share]
        pairs = list(dict.fromkeys(pairs + [(client, random.choice(self.sites)) for client in self.clients]))
        random.shuffle(pairs)
        self.clients = list(dict.fromkeys(client for client, _ in pairs))
        self.far = {
            name: dict(zip(pairs, _column(random, len(pairs), False))) for name in ("distance", "cost")
        }
        self.own["cost"] = dict(zip(self.sites, _column(random, len(self.sites), False)))
        table = self._table("client", [client for client, _ in pairs], people=self.people)
        table |= {
            "site": [site for _, site in pairs],
            **{name: list(d.values()) for name, d in self.far.items()},
        }
        sites = self._table("site", self.sites, rent=self.own["rent"], cost=self.own["cost"])
        return moco_core.from_frame(_dataset(table).table, sites=_dataset(sites).table, no_guess="all")

    def _points(self):
        def spots(names):
            return {axis: {name: self.random.randint(0, 15) for name in names} for axis in "xy"}

        here = spots(self.clients)
        there = here if self.shape == "points" else spots(self.sites)
        pairs = [(client, site) for client in self.clients for site in self.sites]
        self.far = {"distance": {(c, s): sum(abs(here[a][c] - there[a][s]) for a in "xy") for c, s in pairs}}
        self.options["metric"] = "manhattan"
        sites = self._table("name", self.sites, rent=self.own["rent"], **there)
        clients = self._table("name", self.clients, people=self.people, **here)
        if self.shape == "points":
            return _dataset(clients | sites)
        return moco_core.from_frame(_dataset(clients).table, sites=_dataset(sites).table)

    def nearest(self, column, chosen):
        far = self.far[column]
        return {c: min((far[c, s] for s in chosen if (c, s) in far), default=None) for c in self.clients}

    def weight(self, client):
        return self.people[client] if self.is_weighted else 1

    def objective(self, text):
        column, kind = text.split(":")
        if column == "distance" and "cost" in self.far and self.random.random() < 0.3:
            column = "cost"
        if kind == "beyond":
            kind += f"={_written(self.random.choice([*(self.far.get(column) or self.own[column]).values()]))}"
        return moco_core.Objective(column, kind, self.random.choice(["min"] * 5 + ["max"]))

    def values(self, objective, chosen):
        column, (kind, _, radius) = objective.column, objective.kind.partition("=")
        if column not in self.far:
            whole = self.own[column]
            weighed = [(1, whole[site]) for site in chosen]
        else:
            whole = self.far[column]
            weighed = [(self.weight(client), d) for client, d in self.nearest(column, chosen).items()]
        if kind == "beyond":
            return [sum(weight for weight, value in weighed if value > Fraction(radius))]
        if kind == "sum":
            opening = sum(self.own["cost"][site] for site in chosen) if column == "cost" else 0
            return [opening + sum(weight * value for weight, value in weighed)]
        return _measure(objective, [value for _, value in weighed], whole.values())

    def rule(self, solutions):
        """A text, and whether a solution keeps it."""
        random, zone = self.random, self.random.choice(ZONES)
        one, other = random.sample(self.sites, 2)
        where = random.choice(["", f' where zone = "{zone}"'])
        clients, sites = (
            [n for n in names if not where or self.zone[n] == zone] for names in (self.clients, self.sites)
        )

        def biting(text, values):
            sign = random.choice(["<=", "<=", "<=", ">=", "="])
            limit = random.choice([value for chosen in solutions for value in values(chosen)] or [1])
            return text.format(f"{sign} {_written(limit)}"), lambda s: all(
                SIGNS[sign](v, limit) for v in values(s)
            )

        def away(chosen):
            nearest = self.nearest("distance", chosen)
            return [nearest[client] for client in clients]

        def served(chosen):
            return [sum(self.weight(client) * d for client, d in zip(clients, away(chosen)))]

        def per_zone(chosen):
            return [
                sum(self.zone[site] == z for site in chosen) for z in {self.zone[site] for site in self.sites}
            ]

        rules = [
            (f"avoid {one}", lambda s: one not in s),
            (f"require {one}", lambda s: one in s),
            (f"{one} needs {other}", lambda s: one not in s or other in s),
            biting(f"every distance {{}}{where}", away),
            biting(f"total distance {{}}{where}", served),
            biting(f"total rent {{}}{where}", lambda s: [sum(self.own["rent"][n] for n in s if n in sites)]),
            biting(f"every rent {{}}{where}", lambda s: [self.own["rent"][n] for n in s if n in sites]),
            biting("count {} per zone", per_zone),
        ]
        if "cost" in self.far:
            rules.append(biting("total cost {}", lambda s: self.values(moco_core.Objective("cost"), s)))
        return random.choice(rules)


def _written(number):
    return _dataset({"a": [Fraction(number)]}).table["a"][0]


def siting_case(random, objectives, rules=0, size=5):
    town = Town(random, size)
    least = random.randint(1, size - 1)
    most = random.randint(least, size + 1)
    facilities, counts = random.choice(
        [(None, range(1, size + 1)), (least, [least]), (f"{least}..{most}", range(least, most + 1))]
    )
    objectives = [town.objective(text) for text in objectives]
    sets = [s for count in counts for s in combinations(sorted(town.sites), count)]
    sets = [s for s in sets if None not in town.nearest("distance", s).values()]
    tests = dict(town.rule(sets) for _ in range(rules))
    solutions = {
        chosen: tuple(value for objective in objectives for value in town.values(objective, chosen))
        for chosen in sets
        if all(test(chosen) for test in tests.values())
    }
    problem = moco_core.Problem(town.data, "location", objectives, facilities=facilities, **town.options)
    widths = [len(town.clients) if objective.kind == "each" else 1 for objective in objectives]
    return _case(replace(problem, rules=list(tests)), solutions, widths)
