"""Made-up programs of everyday kinds, with their answers by enumeration in exact fractions."""

from fractions import Fraction
from itertools import combinations, permutations, product

from moco_core import Problem
from moco_core.formats.programs import program_dataset
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Variable


def _exact(number):
    return None if number is None else Fraction(number)


def problem_of(variables, rows, goals):
    """Variables are (lower, upper, is integer), rows (terms, lower, upper), and goals minimised terms."""

    def exact(terms):
        return {name: Fraction(factor) for name, factor in terms.items()}

    program = LinearProgram(
        {name: Variable(_exact(low), _exact(high), whole) for name, (low, high, whole) in variables.items()},
        [Constraint(f"r{i}", exact(t), _exact(low), _exact(high)) for i, (t, low, high) in enumerate(rows)],
        [LinearObjective(f"g{q}", exact(terms)) for q, terms in enumerate(goals)],
    )
    return Problem(program_dataset(program), "program")


def front_of(points):
    front = []
    for point in sorted(set(points)):
        if not any(all(a <= b for a, b in zip(other, point)) for other in front):
            front.append(point)
    return front


def jobs(random, count, big_m, whole):
    """One machine: the weighted start times, and the greatest lateness. No start has an upper bound."""
    length, weight, due = ([random.randint(1, top) for _ in range(count)] for top in (12, 6, 6 * count))
    variables = dict.fromkeys([*(f"s{j}" for j in range(count)), "late"], (0, None, whole))
    rows = [({f"s{j}": 1, "late": -1}, None, due[j] - length[j]) for j in range(count)]
    for i, j in combinations(range(count), 2):
        variables[first := f"first{i}_{j}"] = (0, 1, True)
        rows.append(({f"s{i}": 1, f"s{j}": -1, first: big_m}, None, big_m - length[i]))
        rows.append(({f"s{j}": 1, f"s{i}": -1, first: -big_m}, None, -length[j]))
    points = []
    for order in permutations(range(count)):
        starts = {j: sum(length[i] for i in order[:place]) for place, j in enumerate(order)}
        late = max(0, *(starts[j] + length[j] - due[j] for j in order))
        points.append((sum(weight[j] * starts[j] for j in order), late))
    goals = [{f"s{j}": weight[j] for j in range(count)}, {"late": 1}]
    return problem_of(variables, rows, goals), front_of(points)


def depots(random, count, opened, big_m):
    """The longest trip, held by a big-M, and the cost in cents."""
    towns = range(count)
    far, cost = (
        [[random.randint(1, top) * (i != j) for j in towns] for i in towns] for top in (10**4, 10**8)
    )
    variables = {f"open{j}": (0, 1, True) for j in towns} | {"reach": (0, 10**4, True)}
    rows = [({f"open{j}": 1 for j in towns}, opened, opened)]
    for i in towns:
        rows.append(({f"x{i}_{j}": 1 for j in towns}, 1, 1))
        for j in towns:
            variables[f"x{i}_{j}"] = (0, 1, True)
            rows.append(({f"x{i}_{j}": 1, f"open{j}": -1}, None, 0))
            rows.append(({"reach": 1, f"x{i}_{j}": -big_m}, far[i][j] - big_m, None))
    points = []
    for sites in combinations(towns, opened):
        for reach in {far[i][j] for i in towns for j in sites}:
            options = [[cost[i][j] for j in sites if far[i][j] <= reach] for i in towns]
            points += [(reach, Fraction(sum(map(min, options)), 100))] if all(options) else []
    goals = [{"reach": 1}, {f"x{i}_{j}": Fraction(cost[i][j], 100) for i in towns for j in towns}]
    return problem_of(variables, rows, goals), front_of(points)


def plants(random, count, big_m):
    """A plant that makes anything costs its set-up. At each corner, one plant makes all of a product."""
    setup = [random.randint(10, 900) for _ in range(count)]
    demands = [random.choice([Fraction(1, 4), 7, 120]) for _ in range(2)]
    rates = [[[random.randint(1, 20) for _ in range(count)] for _ in demands] for _ in range(2)]
    made = {(k, j): f"x{k}_{j}" for k in range(2) for j in range(count)}
    variables = dict.fromkeys(made.values(), (0, None, False)) | {f"y{j}": (0, 1, True) for j in range(count)}
    rows = [({made[k, j]: 1 for j in range(count)}, demand, None) for k, demand in enumerate(demands)]
    rows += [({made[0, j]: 1, made[1, j]: 1, f"y{j}": -big_m}, None, 0) for j in range(count)]
    goals = [{name: rate[k][j] for (k, j), name in made.items()} for rate in rates]
    goals[0] |= {f"y{j}": setup[j] for j in range(count)}
    points = []
    for chosen in product(range(count), repeat=2):
        money, smoke = (sum(demands[k] * rate[k][j] for k, j in enumerate(chosen)) for rate in rates)
        points.append((money + sum(setup[j] for j in set(chosen)), smoke))
    return problem_of(variables, rows, goals), front_of(points)


def rescaled_mix(random, exponent):
    """Two integers and two continuous variables, with rows and units scaled by up to 10^exponent either way.

    The front is that of the corners, which holds the supported points.
    """
    names = "abxy"
    rows = [([random.randint(-9, 9) for _ in names], random.randint(-4, 25)) for _ in range(3)]
    rows.append(([random.randint(0, 3), 0, -random.randint(1, 5), -random.randint(1, 5)], -1))
    goals = [[random.randint(-9, 9) for _ in names] for _ in range(2)]
    points = []
    for a, b in product(range(4), repeat=2):
        lines = [(f[2], f[3], limit - f[0] * a - f[1] * b) for f, limit in rows]
        lines += [(1, 0, 9), (0, 1, 9), (-1, 0, 0), (0, -1, 0)]
        for (p, q, r), (s, t, u) in combinations(lines, 2):
            if determinant := p * t - q * s:
                x, y = Fraction(r * t - q * u, determinant), Fraction(p * u - r * s, determinant)
                if all(f * x + g * y <= limit for f, g, limit in lines):
                    points.append(tuple(sum(f * v for f, v in zip(goal, (a, b, x, y))) for goal in goals))

    def power():
        return Fraction(10) ** random.randint(-exponent, exponent)

    units = [1, 1, power(), power()]

    def terms(factors, scale=1):
        return {name: scale * factor * unit for name, factor, unit in zip(names, factors, units) if factor}

    variables = {n: (0, 3, True) if n in "ab" else (0, 9 / unit, False) for n, unit in zip(names, units)}
    scaled = [(terms(factors, scale := power()), None, scale * limit) for factors, limit in rows]
    return problem_of(variables, scaled, [terms(goal) for goal in goals]), front_of(points)
