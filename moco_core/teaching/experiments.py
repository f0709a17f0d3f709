"""The part of each lesson that moves: controls in, a sentence and pictures out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from moco_core.analysis import picks
from moco_core.analysis.elements import rows_of
from moco_core.analysis.front import front_of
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
        f"It is dominated by {counted(len(better), 'route')} in the green corner"
        f"{', such as' if len(better) > 1 else ':'} {point(better[0])}."
        if better
        else (
            f"The green corner is empty: nothing dominates it, so it is one of the {len(front)} on the front."
        )
    )
    time, risk = route.values
    dominated = counted(worse, "route") if worse else "no route"
    sentence = f"This route has time {time} and risk {risk}. {verdict} It dominates {dominated}."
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

    tied = [point(v) for v in _front_values(recording) if score(v) == score(winner.values)]
    wins = f"the route {tied[0]} wins" if len(tied) == 1 else f"the routes {joined(tied)} tie for the win"
    sentence = (
        f"Under {number(weights[0])} × time + {number(weights[1])} × risk, {wins} "
        f"with {score(winner.values)}. The unsupported "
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
    weights = [1 / Fraction(value) for value in options[wanted]] if wanted in options else None
    recording = solved(project, replace(_LEX_MO, weights=weights))
    profiles = {name: recording.worst_first(values) for name, values in options.items()}
    best = recording.worst_first(_best(recording).values)
    fairest = [name for name, profile in profiles.items() if profile == best]
    tied = [name for name, profile in profiles.items() if profile[0] == best[0]]
    pareto = [name for name, values in options.items() if front.row_of(values) is not None]
    shown = ", ".join(map(str, recording.result.weights))
    built = f"The weights {shown} are 1 over the values of {wanted}, so all its outcomes become 1."
    if wanted in pareto:
        sentence = f"{built} Every other option is worse somewhere, and so has one above 1: {wanted} wins."
    elif wanted in options:
        rival = next(name for name, values in options.items() if dominates(values, options[wanted]))
        sentence = f"{built} But {rival} dominates {wanted}, and so beats it under any positive weights."
    else:
        sentence = (
            f"{joined(tied)} tie on the worst value, {number(best[0])}, although "
            f"{joined([name for name in tied if name not in pareto])} is dominated. Comparing the "
            f"next places leaves only {joined(fairest)}."
        )
    rows = [
        Row([name, listed(values), ", ".join(map(str, profiles[name]))], "good" if name in fairest else "")
        for name, values in options.items()
    ]
    remark = f"Weights: {shown}." + " Where a value is 0, the paper takes the weight 2." * bool(weights)
    table = Table(["", "values", "outcomes, worst first"], rows, remark)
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
    every = sorted(recording.feasible or (), key=lambda sites: recording.worst_first(sites.values))
    optima = recording.lex_max_ordering_optima
    shown, fairest = optima[0], recording.worst_first(optima[0].values)
    if rule == "least total":
        shown = min(every, key=lambda sites: sum(sites.values))
        verdict = f"These sites give the least total distance, {sum(shown.values)} km. " + (
            f"The worst-off village travels {max(shown.values)} km, against {fairest[0]} km under lex-MO."
            if max(shown.values) > fairest[0]
            else "Here that sacrifices nobody: the longest trip is the least possible too."
        )
    elif rule == "min-max":
        tied = [sites for sites in every if max(sites.values) == fairest[0]]
        shown = tied[-1]
        verdict = f"The longest trip is {fairest[0]} km at best. " + _min_max_ties(recording, tied)
    else:
        names = joined([f"({recording.named(sites)})" for sites in optima])
        ties = f"There are {len(optima)} such choices of sites: {names}. " * (len(optima) > 1)
        verdict = (
            f"Worst first, the trips are {listed(fairest)} km. {ties}Any other choice is longer at the first "
            "place where it differs."
        )
    rows = {rule: recording.worst_first(shown.values), "lex-MO": fairest}
    bars = Panel("Each village's trip, the longest first", compared_bars(rows, "distance (km)", palette))
    picture = picture_panel(project, recording.axes, shown, palette)
    return Scene(verdict, [replace(picture, title=f"Clinics at {recording.named(shown)}"), bars])


def _min_max_ties(recording: Recording, tied: Sequence[Solution]) -> str:
    """``tied`` runs from the fairest to the least fair."""
    if len(tied) == 1:
        return "Only one choice of sites reaches that, so there is no tie for lex-MO to break."
    fairest, shown = (recording.worst_first(sites.values) for sites in (tied[0], tied[-1]))
    reach = f"{len(tied)} choices of sites reach that"
    if shown == fairest:
        return f"{reach}, and they tie on every other place too."
    place = next(at for at, trip in enumerate(shown) if trip != fairest[at])
    return (
        f"{reach}. Min-max is as content with this one, whose {ordinal(place + 1)} longest trip is "
        f"{shown[place]} km, as with lex-MO's, where it is {fairest[place]} km."
    )


def _utility(choices: Choices, palette: Palette) -> Scene:
    power, whole = choices["power"], solved(examples.ROUTES, _FRONT)
    formula = f"time^{power} + risk^{power}".replace("^1", "")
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
    (Control("favour", "Build weights that favour", ("nobody", *"abcde"), "nobody", is_slider=False),),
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
    examples.CLINICS.description,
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
