"""The part of each lesson that moves: controls in, a sentence and pictures out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

from moco_core.analysis import picks
from moco_core.analysis.elements import described, rows_of
from moco_core.analysis.front import front_of
from moco_core.analysis.reverse import settings_that_pick
from moco_core.analysis.sentence import joined
from moco_core.model.errors import counted, ordinal
from moco_core.model.formula import parse_formula
from moco_core.model.result import Solution, Values
from moco_core.model.scale import Outcomes
from moco_core.model.settings import Settings
from moco_core.plots.nested_sets import nested_sets
from moco_core.plots.palette import Palette
from moco_core.plots.plane import Plane
from moco_core.plots.profiles import compared_bars, outcome_lines
from moco_core.teaching import examples
from moco_core.teaching.examples import judged_by, solved
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs.common import OBJECTIVE_SPACE, picture_panel
from moco_core.teaching.wording import listed, number, point

Choices = Mapping[str, str]

_FRONT, _LEX_MO = Settings(), Settings("lex-max-ordering")
_ALL_THREE = "all three"


@dataclass(frozen=True)
class Control:
    """A click on a mark of a clickable panel chooses that option of the lesson's first control."""

    name: str
    label: str
    options: tuple[str, ...]
    default: str
    is_slider: bool = True


@dataclass(frozen=True)
class Scene:
    sentence: str
    panels: list[Panel]


@dataclass(frozen=True)
class Experiment:
    controls: tuple[Control, ...]
    scene: Callable[[Choices, Palette], Scene]
    data_note: str = examples.MADE_UP


def dominates(first: Values, second: Values) -> bool:
    """Every objective of the lessons is minimised."""
    return first != second and all(a <= b for a, b in zip(first, second))


def _best(recording: Recording) -> Solution:
    assert recording.result.best is not None
    return recording.result.best


def _front_values(recording: Recording) -> list[Values]:
    return sorted(solution.values for solution in recording.result.solutions)


def _plane(recording: Recording, palette: Palette) -> Plane:
    plane = Plane(recording.axes, recording.feasible_values, palette)
    plane.feasible(recording.feasible_values)
    return plane


def _beside(
    plane: Plane, recording: Recording, shown: Solution | None, clickable: bool = False
) -> list[Panel]:
    plane.ring([shown.values] if shown else [], "on show")
    picture = picture_panel(recording.project, recording.axes, shown, plane.palette)
    return [
        Panel(f"{OBJECTIVE_SPACE}: one dot for each {recording.noun}", plane.figure(), clickable),
        picture,
    ]


def _dominance(choices: Choices, palette: Palette) -> Scene:
    recording = solved(examples.ROUTES, _FRONT)
    routes = sorted(recording.feasible or (), key=lambda route: route.values)
    route, front = routes[int(choices["route"]) - 1], _front_values(recording)
    plane = Plane(recording.axes, recording.feasible_values, palette)
    plane.box(route.values, None, "it dominates these", palette.muted)
    plane.box(None, route.values, "these dominate it", palette.fair)
    for name, colour, size in (("dominated", palette.muted, 8), ("the front", palette.supported, 11)):
        rows = [row for row, other in enumerate(routes) if (other.values in front) == (name == "the front")]
        plane.dots([routes[row].values for row in rows], name, colour, size=size, numbers=rows)
    better = [other.values for other in routes if dominates(other.values, route.values)]
    worse = sum(dominates(route.values, other.values) for other in routes)
    verdict = (
        f"It is dominated by {counted(len(better), 'route')} in the green corner, such as {point(better[0])}."
        if better
        else (
            f"The green corner is empty: nothing dominates it, so it is one of the {len(front)} on the front."
        )
    )
    time, risk = route.values
    sentence = (
        f"This route has time {time} and risk {risk}. {verdict} It dominates {counted(worse, 'route')}."
    )
    return Scene(sentence, _beside(plane, recording, route, clickable=True))


def _weighted_sums(choices: Choices, palette: Palette) -> Scene:
    recording = solved(examples.ROUTES, _FRONT)
    front, share = front_of(recording.result), Fraction(int(choices["weight"].removesuffix("%")), 100)
    weights = (share, 1 - share)
    winner = front.solutions[picks.weighted_sum(front, Outcomes(front.axes, weights, [Fraction(0)] * 2))]
    hidden = [solution.values for solution in front.solutions if not solution.supported]
    plane = _plane(recording, palette)
    plane.level_line(weights, winner.values, "equal score", palette.shown)
    plane.direction(weights, winner.values, "", palette.shown)
    plane.dots([s.values for s in front.solutions if s.supported], "supported", palette.supported)
    plane.dots(hidden, "unsupported", palette.unsupported, "diamond", 11)

    def score(values: Values) -> str:
        return number(sum(weight * Fraction(value) for weight, value in zip(weights, values)))

    sentence = (
        f"Under {number(weights[0])} × time + {number(weights[1])} × risk, the route {point(winner.values)} "
        f"wins with {score(winner.values)}. The unsupported "
        f"{joined([point(values) for values in hidden])} score "
        f"{joined([score(values) for values in hidden])}: wherever you put the weight, they lose."
    )
    return Scene(sentence, _beside(plane, recording, winner))


def _max_ordering(choices: Choices, palette: Palette) -> Scene:
    recording, level = solved(examples.ROUTES, Settings("max-ordering")), int(choices["level"])
    best, inside = _best(recording), [v for v in recording.feasible_values if max(v) <= level]
    reach = max(map(max, recording.feasible_values))
    plane = Plane(recording.axes, [(reach / 11, reach / 11), (reach, reach)], palette, has_equal_scales=True)
    plane.feasible(recording.feasible_values)
    plane.halving_line(recording.outcomes)
    plane.box((0, 0), (level, level), f"both at most {level}", palette.fair)
    plane.dots(inside, "inside", palette.fair)
    if not inside:
        sentence = f"No route keeps both time and risk at {level} or less: the square is empty. Let it grow."
    elif max(best.values) == level:
        sentence = (
            f"At {level} the square first touches a route, {point(best.values)}. That is the max-ordering "
            "solution. It lies near the halving line, and no weighted sum finds it."
        )
    else:
        sentence = (
            f"At {level} the square holds {counted(len(inside), 'route')}, but it need not be so large: "
            f"{point(best.values)} already fits at {max(best.values)}."
        )
    return Scene(sentence, _beside(plane, recording, best if inside else None))


def _lex_max_ordering(choices: Choices, palette: Palette) -> Scene:
    project, wanted = examples.FIVE_OPTIONS, choices["favour"]
    whole = solved(project, _FRONT)
    options, front = dict(zip(project.dataset.row_names, whole.feasible_values)), front_of(whole.result)
    row = front.row_of(options[wanted]) if wanted in options else None
    recording = solved(project, _LEX_MO if row is None else settings_that_pick(front, row, _LEX_MO))
    profiles = {name: recording.worst_first(values) for name, values in options.items()}
    best = recording.worst_first(_best(recording).values)
    fairest = [name for name, profile in profiles.items() if profile == best]
    tied = [name for name, profile in profiles.items() if profile[0] == best[0]]
    pareto = [name for name, values in options.items() if front.row_of(values) is not None]
    if row is not None:
        sentence = (
            f"Under the weights {listed(recording.result.weights)}, the worst outcome of {wanted} is "
            f"{number(best[0])}, and that of every other option is more. So {wanted} is now the "
            "lex-MO solution."
        )
    elif wanted in options:
        rival = next(name for name, values in options.items() if dominates(values, options[wanted]))
        sentence = (
            f"No weights can make {wanted} the lex-MO solution: {rival} dominates it, and does so under any "
            "positive weights. The weights are left equal."
        )
    else:
        sentence = (
            f"{joined(tied)} tie on the worst value, {number(best[0])}, although "
            f"{joined([name for name in tied if name not in pareto])} is dominated. Comparing the "
            "next places "
            f"leaves only {joined(fairest)}."
        )
    rows = [
        Row([name, listed(values), listed(profiles[name])], "good" if name in fairest else "")
        for name, values in options.items()
    ]
    table = Table(
        ["option", "values", "outcomes, worst first"], rows, f"Weights: {listed(recording.result.weights)}"
    )
    sets = nested_sets(list(options), pareto, tied, fairest, palette)
    return Scene(
        sentence,
        [Panel("The options that each idea accepts", sets), Panel("Five options, five objectives", table)],
    )


def _bottlenecks(choices: Choices, palette: Palette) -> Scene:
    k = int(choices["k"])
    project = judged_by(examples.CABLES, "cost", f"delay:kmax={k}")
    recording = solved(project, _FRONT)
    best = min(recording.result.solutions, key=lambda solution: solution.values[::-1])
    delays = sorted(project.dataset.numbers("delay", 0).integers[rows_of(best)].tolist(), reverse=True)
    plane = _plane(recording, palette)
    plane.dots(_front_values(recording), "the front", palette.supported)
    counts = "the largest, its bottleneck, counts" if k == 1 else f"the {ordinal(k)} largest counts"
    sentence = (
        f"This network's delays are {listed(delays)}. Their sum is {sum(delays)}, but with k = {k} "
        f"only {counts}: "
        f"{best.values[1]}. No network does better, and at cost {best.values[0]} this is the "
        "cheapest to do so."
    )
    return Scene(sentence, _beside(plane, recording, best))


def _location(choices: Choices, palette: Palette) -> Scene:
    project, rule = replace(examples.CLINICS, facilities=int(choices["clinics"])), choices["rule"]
    recording = solved(project, _LEX_MO)
    shown = fairest = _best(recording)
    every, worst = recording.feasible or (), max(fairest.values)
    if rule == "least total":
        sites = _best(solved(judged_by(project, "distance"), Settings("lexicographic"))).elements
        shown = next(solution for solution in every if solution.elements == sites)
        verdict = (
            f"These sites give the least total distance, {sum(shown.values)} km. The worst-off "
            "village travels "
            f"{max(shown.values)} km, against {worst} km under lex-MO."
        )
    elif rule == "min-max":
        tied = [solution for solution in every if max(solution.values) == worst]
        shown = max(tied, key=lambda solution: recording.worst_first(solution.values))
        verdict = (
            f"The longest trip is {worst} km at best, and {counted(len(tied), 'choice')} of sites "
            "reach that. "
            f"Min-max is as content with this one, which totals {sum(shown.values)} km, as with lex-MO's "
            f"{sum(fairest.values)} km."
        )
    else:
        verdict = (
            f"Worst first, the trips are {listed(recording.worst_first(fairest.values))} km. No other sites "
            "shorten one of them without lengthening one that is at least as long."
        )
    rows = {rule: recording.worst_first(shown.values), "lex-MO": recording.worst_first(fairest.values)}
    bars = Panel("Each village's trip, the longest first", compared_bars(rows, "distance (km)", palette))
    picture = picture_panel(project, recording.axes, shown, palette)
    return Scene(verdict, [replace(picture, title=f"Clinics at {described(project.problem(), shown)}"), bars])


def _utility(choices: Choices, palette: Palette) -> Scene:
    power, whole = choices["power"], solved(examples.ROUTES, _FRONT)
    formula = f"time^{power} + risk^{power}"
    best = _best(solved(examples.ROUTES, Settings("utility", utility=formula)))
    # Its root has the same contours, and is drawn more evenly.
    root = parse_formula(f"({formula})^(1/{power})", ["time", "risk"])
    plane = _plane(whole, palette)
    plane.contour(root, float(root(best.values)), best.values)
    for name, colour, symbol in (
        ("supported", palette.supported, "circle"),
        ("unsupported", palette.unsupported, "diamond"),
    ):
        plane.dots(
            [s.values for s in whole.result.solutions if s.supported == (name == "supported")],
            name,
            colour,
            symbol,
        )
    is_supported = next(s.supported for s in whole.result.solutions if s.values == best.values)
    shape = (
        "The contour is a straight line: this is a weighted sum."
        if power == "1"
        else "The contour bends, but it still touches a supported point first."
        if is_supported
        else "The contour now bends enough to reach a point that no weighted sum finds."
    )
    value = parse_formula(formula, ["time", "risk"])(best.values)
    sentence = f"{formula} is least for the route {point(best.values)}, at {number(round(value))}. {shape}"
    return Scene(sentence, _beside(plane, whole, best))


def _pairs(choices: Choices, palette: Palette) -> Scene:
    project, asked = examples.THREE_OBJECTIVES, choices["objectives"]
    whole = solved(project, Settings("max-ordering"))
    names, columns = project.dataset.row_names, [axis.name for axis in whole.axes]
    counting = [q for q, column in enumerate(columns) if asked == _ALL_THREE or column in asked]
    part = solved(judged_by(project, *(columns[q] for q in counting)), Settings("max-ordering"))
    (winner,), (overall,) = rows_of(_best(part)), rows_of(_best(whole))
    options, least = whole.feasible_values, max(_best(part).values)
    if asked == _ALL_THREE:
        sentence = (
            f"Over all three the {names[winner]} option wins, with worst value {least}. No pair picks it."
        )
    else:
        sentence = (
            f"On {asked} the {names[winner]} option wins, with worst value {least}. But the "
            "objective left out "
            f"is {max(options[winner])} for it, and the {names[overall]} option never passes "
            f"{max(options[overall])}."
        )
    rows = [
        Row(
            [name, *map(number, values), number(max(values[q] for q in counting))],
            "good" if row == winner else "",
        )
        for row, (name, values) in enumerate(zip(names, options))
    ]
    marked = {f"best on {asked}": options[winner], f"best on {_ALL_THREE}": options[overall]}
    ticks = [column if q in counting else f"({column} left out)" for q, column in enumerate(columns)]
    lines = outcome_lines(ticks, options, marked, None, "value, less is better", palette)
    table = Table(["option", *columns, f"worst of {asked}"], rows)
    return Scene(
        sentence, [Panel("One line for each option", lines), Panel("Four options, three objectives", table)]
    )


def _counting(first: int, last: int, step: int = 1, unit: str = "") -> tuple[str, ...]:
    return tuple(f"{value}{unit}" for value in range(first, last + 1, step))


DOMINANCE = Experiment(
    (Control("route", "Click a dot, or slide through the routes", _counting(1, 44), "23"),), _dominance
)
WEIGHTED_SUMS = Experiment(
    (Control("weight", "The weight on time; the rest is on risk", _counting(5, 95, 5, "%"), "50%"),),
    _weighted_sums,
)
MAX_ORDERING = Experiment(
    (Control("level", "The size of the square", _counting(20, 50), "28"),), _max_ordering
)
LEX_MAX_ORDERING = Experiment(
    (Control("favour", "Find weights that favour", ("nobody", *"abcde"), "nobody", is_slider=False),),
    _lex_max_ordering,
    examples.FIVE_OPTIONS.description,
)
BOTTLENECKS = Experiment((Control("k", "k: which largest delay counts", _counting(1, 4), "1"),), _bottlenecks)
LOCATION = Experiment(
    (
        Control("rule", "The rule", ("least total", "min-max", "lex-MO"), "least total", is_slider=False),
        Control("clinics", "Clinics", _counting(1, 4), "3", is_slider=False),
    ),
    _location,
)
UTILITY = Experiment((Control("power", "The power p in time^p + risk^p", _counting(1, 8), "2"),), _utility)
PAIRS = Experiment(
    (
        Control(
            "objectives",
            "The objectives that count",
            ("f1 and f2", "f2 and f3", "f1 and f3", _ALL_THREE),
            "f1 and f2",
            is_slider=False,
        ),
    ),
    _pairs,
    examples.THREE_OBJECTIVES.description,
)
