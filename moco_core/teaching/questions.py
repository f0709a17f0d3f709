"""Questions on seeded random problems. The solver gives each answer.

A maker returns None for a draw that would make a dull or an ambiguous question, and is asked again.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import combinations, pairwise
from random import Random
from string import ascii_uppercase

import pandas as pd

from moco_core.analysis.elements import rows_of
from moco_core.formats.frames import from_frame
from moco_core.model.dataset import Dataset
from moco_core.model.problem import Problem
from moco_core.model.result import Result, Solution, Values, axes_of
from moco_core.model.scale import Axis, Outcomes
from moco_core.plots.palette import Palette
from moco_core.plots.plane import Place, Plane
from moco_core.plots.profiles import grouped_bars
from moco_core.solving import solve
from moco_core.teaching.experiments import dominates
from moco_core.teaching.panels import Panel
from moco_core.teaching.wording import Score, listed, nth_worst, number, point

# Takes the options that are marked, and whether the answer may show.
Picture = Callable[[Collection[int], bool, Palette], Panel]

_COLUMNS = ("time", "risk", "cost")


@dataclass(frozen=True, eq=False)
class Question:
    """Options are numbered from 0 and called A, B, and so on. ``reasons`` has one entry for each."""

    prompt: str
    values: Sequence[Values]
    correct: frozenset[int]
    reasons: Sequence[str]
    picture: Picture
    takes_several: bool = False

    @property
    def names(self) -> str:
        return ascii_uppercase[: len(self.values)]

    def explanation(self, chosen: Collection[int]) -> list[str]:
        """The reasons for the mistakes; or, with none, for the answer."""
        mistakes = self.correct.symmetric_difference(chosen)
        return [
            self.reasons[option]
            for option in sorted(mistakes or self.correct, key=lambda o: (o not in chosen, o))
        ]


Maker = Callable[[Random], Question | None]


@lru_cache(maxsize=256)
def ask(maker: Maker, seed: int) -> Question:
    random = Random(f"{maker.__name__} {seed}")
    while (question := maker(random)) is None:
        pass
    return question


def _choice(options: Sequence[Values]) -> Problem:
    columns = _COLUMNS[: len(options[0])]
    return Problem(Dataset(pd.DataFrame(options, columns=columns)), "choice", columns)


def _pick(result: Result) -> Solution:
    assert result.status == "complete" and result.best is not None
    return result.best


def _scattered(random: Random, count: int) -> list[Values]:
    """Around a falling diagonal, and far enough apart to click."""
    points: list[tuple[int, int]] = []
    while len(points) < count:
        x = random.randint(1, 12)
        y = min(12, max(1, 12 - x + random.randint(-3, 4)))
        if all(abs(x - a) + abs(y - b) > 1 for a, b in points):
            points.append((x, y))
    return list(points)


def _named(options: Sequence[Values], option: int) -> str:
    return f"{ascii_uppercase[option]} {point(options[option])}"


def _scatter(
    axes: Sequence[Axis], options: Sequence[Values], correct: Collection[int], reveal: Callable[[Plane], None]
) -> Picture:
    def picture(chosen: Collection[int], is_revealed: bool, palette: Palette) -> Panel:
        plane = Plane(axes, [*options, (1, 1), (12, 12)], palette)
        if is_revealed:
            reveal(plane)
        labels = [f" {_named(options, option)}" for option in range(len(options))]
        plane.dots(options, "", palette.supported, size=13, labels=labels, numbers=range(len(options)))
        plane.ring([options[option] for option in chosen], "your answer")
        plane.star([options[option] for option in correct if is_revealed], "the solver's answer")
        return Panel("Click in the plot, or on a letter", plane.figure(), clickable=True)

    return picture


def _bars(options: Sequence[Values], winner: int, title: str, measure: str) -> Picture:
    def picture(chosen: Collection[int], is_revealed: bool, palette: Palette) -> Panel:
        colours = dict.fromkeys(chosen, palette.shown) | ({winner: palette.fair} if is_revealed else {})
        figure = grouped_bars(dict(zip(ascii_uppercase, options)), colours, measure, palette)
        return Panel(title, figure, clickable=True)

    return picture


def _dominated_reason(options: Sequence[Values], option: int) -> str | None:
    rival = next((r for r, other in enumerate(options) if dominates(other, options[option])), None)
    if rival is None:
        return None
    return f"{_named(options, option)} is dominated by {_named(options, rival)}, which is worse in nothing."


def nondominated(random: Random) -> Question | None:
    options = _scattered(random, 8)
    result = solve(_choice(options))
    correct = frozenset(rows_of(solution)[0] for solution in result.solutions)
    if not 3 <= len(correct) <= 5:
        return None

    def reveal(plane: Plane) -> None:
        for option in correct:
            plane.box(options[option], None, "", plane.palette.muted)

    reasons = [
        _dominated_reason(options, option)
        or f"{_named(options, option)} is on the front: every other point has more time or more risk."
        for option in range(len(options))
    ]
    prompt = "Which points are on the front? Mark every point that no other dominates."
    return Question(
        prompt, options, correct, reasons, _scatter(axes_of(result), options, correct, reveal), True
    )


def supported(random: Random) -> Question | None:
    options = _scattered(random, 7)
    result = solve(_choice(options))
    hull = sorted(solution.values for solution in result.solutions if solution.supported)
    normals = [(Fraction(a[1] - b[1]), Fraction(b[0] - a[0])) for a, b in pairwise(hull)]
    slopes = {first / second for first, second in normals}
    if not 3 <= len(hull) < len(result.solutions) or len(slopes) < len(normals):
        return None
    axes, correct = axes_of(result), frozenset(map(options.index, hull))

    def reason(option: int) -> str:
        values, name = options[option], _named(options, option)
        if values in hull:
            # Weights between those of the two edges that meet here.
            around = [(Fraction(1), Fraction(0)), *normals, (Fraction(0), Fraction(1))][hull.index(values) :][
                :2
            ]
            weights = [a + b for a, b in zip(*around)]
            score = Score(axes, [weight / sum(weights) for weight in weights])
            return f"{name} is supported: it has the least {score}, namely {score.of(values)}."
        if dominated := _dominated_reason(options, option):
            return dominated
        left, right = next((a, b) for a, b in pairwise(hull) if a < values < b)
        ends = " to ".join(ascii_uppercase[options.index(end)] for end in (left, right))
        return (
            f"{name} is on the front but above the line from {ends}. Under any weights one of those two "
            "beats it."
        )

    picture = _scatter(
        axes, options, correct, lambda plane: plane.join(hull, "hull", plane.palette.supported)
    )
    prompt = "Which points are supported? Mark every point that wins under some positive weights."
    return Question(prompt, options, correct, [reason(o) for o in range(len(options))], picture, True)


def _worst_first(values: Values) -> Values:
    return tuple(sorted(values, reverse=True))


def _tied_on_worst(options: Sequence[Values]) -> list[Values]:
    """The sorted values of the options whose worst is least, the best first."""
    profiles = sorted(map(_worst_first, options))
    return [profile for profile in profiles if profile[0] == profiles[0][0]]


def _fairness_reasons(options: Sequence[Values], winner: int) -> list[str]:
    best, reasons = _worst_first(options[winner]), []
    for option, (name, values) in enumerate(zip(ascii_uppercase, options)):
        profile = _worst_first(values)
        opening = f"Worst first, {name} has {listed(profile)}."
        if option == winner:
            tied = len(_tied_on_worst(options)) > 1
            why = (
                "It ties on the worst, and the first difference is in its favour."
                if tied
                else "No other has so low a worst value."
            )
        else:
            place = next(at for at, (own, other) in enumerate(zip(profile, best)) if own != other)
            why = (
                f"It loses to {ascii_uppercase[winner]} on the {nth_worst(place + 1)}: {profile[place]} "
                f"against {best[place]}."
            )
        reasons.append(f"{opening} {why}")
    return reasons


def _fairest_point(options: Sequence[Values], concept: str, prompt: str) -> Question:
    result = solve(_choice(options), concept=concept)
    (winner,), axes = rows_of(_pick(result)), axes_of(result)

    def reveal(plane: Plane) -> None:
        plane.halving_line(Outcomes(axes, result.weights, result.reference))
        plane.box(None, [max(options[winner])] * 2, "the smallest square", plane.palette.fair)

    reasons = _fairness_reasons(options, winner)
    return Question(prompt, options, frozenset([winner]), reasons, _scatter(axes, options, [winner], reveal))


def max_ordering(random: Random) -> Question | None:
    options = _scattered(random, 7)
    if len(_tied_on_worst(options)) > 1 or sum(min(options, key=max)) == min(map(sum, options)):
        return None
    return _fairest_point(options, "max-ordering", "Click the max-ordering point: its worse value is least.")


def lex_max_ordering(random: Random) -> Question | None:
    options = _scattered(random, 7)
    if len(tied := _tied_on_worst(options)) < 3 or tied[0] == tied[1]:
        return None
    # With ties on one side of the halving line only, dominance alone would give the answer.
    if len({x < y for x, y in options if x != y and max(x, y) == tied[0][0]}) < 2:
        return None
    return _fairest_point(
        options, "lex-max-ordering", "Click the lex-MO point. Mind the ties on the worst value."
    )


def k_max(random: Random) -> Question | None:
    routes: list[Values] = [tuple(random.randint(1, 12) for _ in range(5)) for _ in range(4)]
    k = random.choice((2, 3))
    kth = [_worst_first(route)[k - 1] for route in routes]
    likely = routes[kth.index(min(kth))]
    if kth.count(min(kth)) > 1 or any(measure(likely) == min(map(measure, routes)) for measure in (sum, max)):
        return None
    links = [
        (tail, head, delay)
        for name, route in zip(ascii_uppercase, routes)
        for (tail, head), delay in zip(pairwise(["S", *(f"{name}{stop}" for stop in range(4)), "T"]), route)
    ]
    data = from_frame(pd.DataFrame(links, columns=["from", "to", "delay"]))
    problem = Problem(data, "path", [f"delay:kmax={k}"], source="S", target="T")
    winner = rows_of(_pick(solve(problem, concept="lexicographic")))[0] // len(routes[0])
    reasons = [
        f"Largest first, {name} has {listed(_worst_first(route))}, so its k-max is {value}"
        + (
            ", the least of all."
            if option == winner
            else f", against {kth[winner]} for {ascii_uppercase[winner]}."
        )
        for option, (name, route, value) in enumerate(zip(ascii_uppercase, routes, kth))
    ]
    prompt = f"Four routes have five links each. For k = {k}, which has the least k-max delay?"
    return Question(
        prompt,
        routes,
        frozenset([winner]),
        reasons,
        _bars(routes, winner, "The delays of each route's links", "delay"),
    )


def fair_site(random: Random) -> Question | None:
    villages = [(random.randint(0, 9), random.randint(0, 9)) for _ in range(5)]
    trips: list[Values] = [tuple(abs(x - a) + abs(y - b) for a, b in villages) for x, y in villages]
    if len(set(villages)) < len(villages) or len(tied := _tied_on_worst(trips)) < 2 or tied[0] == tied[1]:
        return None
    table = pd.DataFrame(
        [(n, *place) for n, place in zip(ascii_uppercase, villages)], columns=["name", "x", "y"]
    )
    problem = Problem(from_frame(table), "location", ["distance:each"], facilities=1, metric="manhattan")
    (site,) = _pick(solve(problem, concept="lex-max-ordering")).elements
    winner = ascii_uppercase.index(str(site))
    prompt = "One of five villages gets the clinic. Which site is the fairest, by lex-MO?"
    picture = _bars(trips, winner, "For each site, the trips of the five villages", "distance (km)")
    return Question(prompt, trips, frozenset([winner]), _fairness_reasons(trips, winner), picture)


def least_utility(random: Random) -> Question | None:
    options = _scattered(random, 6)

    def squares(values: Place) -> Fraction:
        return sum((Fraction(value) ** 2 for value in values), Fraction(0))

    scores = [squares(values) for values in options]
    if scores.count(min(scores)) > 1 or sum(options[scores.index(min(scores))]) == min(map(sum, options)):
        return None
    result = solve(_choice(options), concept="utility", utility="time^2 + risk^2")
    (winner,) = rows_of(_pick(result))
    reasons = [
        f"{name} scores {time}² + {risk}² = {number(score)}"
        + (
            ", the least of all."
            if option == winner
            else f", against {number(scores[winner])} for {ascii_uppercase[winner]}."
        )
        for option, (name, (time, risk), score) in enumerate(zip(ascii_uppercase, options, scores))
    ]
    picture = _scatter(
        axes_of(result),
        options,
        [winner],
        lambda plane: plane.contour(squares, float(scores[winner]), options[winner]),
    )
    return Question(
        "Click the point with the least time² + risk².", options, frozenset([winner]), reasons, picture
    )


def beyond_pairs(random: Random) -> Question | None:
    options: list[Values] = [tuple(random.randint(1, 9) for _ in _COLUMNS) for _ in range(5)]
    likely, pairs = min(options, key=max), list(combinations(range(len(_COLUMNS)), 2))

    def best_on(pair: tuple[int, int]) -> list[int]:
        levels = [max(values[q] for q in pair) for values in options]
        return [option for option, level in enumerate(levels) if level == min(levels)]

    winners = list(map(best_on, pairs))
    if len(_tied_on_worst(options)) > 1 or any(len(w) > 1 or options[w[0]] == likely for w in winners):
        return None
    (winner,) = rows_of(_pick(solve(_choice(options), concept="max-ordering")))
    reasons = _fairness_reasons(options, winner)
    rivals = [
        f"{ascii_uppercase[rival]} wins on {' and '.join(_COLUMNS[q] for q in pair)}"
        for pair, (rival,) in zip(pairs, winners)
    ]
    reasons[winner] += f" Yet no pair of objectives picks it: {', '.join(rivals)}."
    prompt = "Which option has the least worst value over all three objectives?"
    picture = _bars(options, winner, "Each option's time, risk and cost", "value, less is better")
    return Question(prompt, options, frozenset([winner]), reasons, picture)
