"""The lex-MO methods that fix the sorted outcomes from the worst place on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from moco_core.model.errors import counted
from moco_core.model.steps import PlacesFixed, Restricted, Step
from moco_core.plots.profiles import places_fixed
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.walkthroughs.frame import Frame, Moment, Walkthrough
from moco_core.teaching.wording import few, listed, nth_worst, number, point


def _narrate(recording: Recording, steps: Sequence[Step]) -> Iterator[Frame]:
    before = Frame("", "")
    fixed: Sequence[Fraction] = ()
    for step in steps:
        if isinstance(step, Restricted):
            heading = f"Place {len(step.fixed) + 1}: the tuple {_tuple(recording, step)}"
            sentence = _restricted_sentence(recording, step, fixed)
            yield replace(
                before,
                heading=heading,
                sentence=sentence,
                step=step,
                solution=step.solution,
                is_notable=False,
            )
        elif isinstance(step, PlacesFixed):
            yield (
                before := Frame(
                    f"{len(step.outcomes):,} of {counted(len(recording.axes), 'place')} fixed",
                    _SENTENCES[recording.result.method](step, len(fixed)),
                    step=step,
                    solution=step.solution,
                    best=step.solution,
                    bound=step.outcomes[0],
                    reached=step.outcomes[0],
                    is_notable=True,
                )
            )
            fixed = step.outcomes


def _tuple(recording: Recording, step: Restricted) -> str:
    names = common.short_names(recording.axes)
    return f"({', '.join(names[q] for q in step.fixed)})"


def _restricted_sentence(recording: Recording, step: Restricted, fixed: Sequence[Fraction]) -> str:
    names, worst = common.short_names(recording.axes), number(step.worst)
    by = f"by the {recording.noun} {point(step.solution.values)}"
    if not step.fixed:
        return (
            "No objective has a place yet. The worst outcome of them all can be brought down to "
            f"{worst}, {by}."
        )
    places = "the worst place" if len(step.fixed) == 1 else f"the {len(step.fixed)} worst places"
    verdict = (
        f"Another tuple reaches {number(step.least)}, so this one is pruned."
        if step.pruned
        else "No tuple of this length does better, so this one stays."
    )
    allowances = [f" (up to {number(value)})" for value in fixed] or [""] * len(step.fixed)
    taking = few([names[q] + allowance for q, allowance in zip(step.fixed, allowances)])
    return (
        f"Give {places} to {taking}. The worst of the rest can then be brought down to {worst}, {by}. "
        f"{verdict}"
    )


def _starts(step: PlacesFixed) -> str:
    return f"Sorted worst first, the answer starts {listed(step.outcomes)}."


def _after_tuples(step: PlacesFixed, _: int) -> str:
    place, value = len(step.outcomes), number(step.outcomes[-1])
    sequel = " Each tuple that stays now grows by one more objective." * (place < len(step.solution.values))
    return (
        f"The best of these tuples reaches {value}, so that is the {nth_worst(place)} outcome. "
        f"{_starts(step)}{sequel}"
    )


def _after_total(step: PlacesFixed, _: int) -> str:
    place, value, total = len(step.outcomes), step.outcomes[-1], sum(step.outcomes)
    if place == 1:
        return (
            f"The first integer program minimises the worst outcome, and gets {number(value)}. That is "
            "now fixed."
        )
    return (
        f"Keeping what is fixed, the total of the {place} worst outcomes can be brought down to "
        f"{number(total)}. "
        f"The earlier places take {number(total - value)} of that, so the {nth_worst(place)} outcome is "
        f"{number(value)}. {_starts(step)}"
    )


def _after_count(step: PlacesFixed, fixed_before: int) -> str:
    count, value = len(step.outcomes), step.outcomes[-1]
    first = step.outcomes.index(value) + 1
    if 0 < fixed_before < first - 1:
        return (
            "Only one solution keeps the counts so far, so its other outcomes fill the remaining places: "
            f"{listed(step.outcomes[fixed_before:])}."
        )
    places = f"place {count} is" if first == count else f"places {first} to {count} are"
    if count == len(step.solution.values) and first > 1:
        return (
            f"Keeping what is fixed, no other outcome can be better than {number(value)}. So {places} fixed."
        )
    opening = (
        f"The worst outcome cannot be less than {number(value)}. There"
        if first == 1
        else "Keeping what is fixed, there"
    )
    return (
        f"{opening} must be at least {counted(count, 'outcome')} at {number(value)} or worse: no "
        f"solution has fewer. So {places} fixed at {number(value)}. {_starts(step)}"
    )


_SENTENCES = {
    "restricted-bottleneck": _after_tuples,
    "ordered-outcomes": _after_total,
    "ordered-values": _after_count,
}


def _proof(recording: Recording) -> str:
    return "Each place is as good as the places before it allow."


def _sorted_panel(moment: Moment) -> Panel:
    recording, shown = moment.recording, moment.frame.solution
    fixed = next((f.step.outcomes for f in reversed(moment.past) if isinstance(f.step, PlacesFixed)), ())
    profiles = [sorted(outcomes, reverse=True) for outcomes in recording.feasible_outcomes]
    heights = np.array(
        [*profiles, *map(recording.outcomes_of, recording.met), [0] * len(recording.axes)], float
    )
    figure = places_fixed(
        fixed,
        recording.worst_first(shown.values) if shown else (),
        [profile for profile in profiles if tuple(profile[: len(fixed)]) == fixed],
        [1.1 * heights.min(), 1.1 * heights.max() or 1],
        common.outcome_title(recording),
        moment.palette,
    )
    return Panel("The outcomes, sorted worst first", figure)


def _tuples_panel(moment: Moment) -> Panel:
    steps = [frame.step for frame in moment.past if isinstance(frame.step, Restricted)]
    rows = [
        Row(
            [
                _tuple(moment.recording, step),
                str(len(step.fixed) + 1),
                number(step.worst),
                "pruned" if step.pruned else "stays",
            ],
            "struck" if step.pruned else "",
            step is moment.frame.step,
        )
        for step in steps
    ]
    table = Table(["tuple", "place", "best of the rest", ""], rows, grows=True)
    return Panel("Which objectives take the worst places", table)


ORDERED_OUTCOMES = Walkthrough(
    "Minimise the worst outcome, then the total of the two worst, and so on, keeping each result.",
    _narrate,
    _proof,
    lambda moment: [common.lines_panel(moment), common.solution_panel(moment), _sorted_panel(moment)],
    plots_any_pair=False,
)
ORDERED_VALUES = replace(
    ORDERED_OUTCOMES,
    plan="Leave as few outcomes as possible at the worst value, then at the next, and so on.",
)
RESTRICTED_BOTTLENECK = replace(
    ORDERED_OUTCOMES,
    plan="Try each order (tuple) in which objectives can take the worst places. Prune what falls behind.",
    panels=lambda moment: [common.lines_panel(moment), common.solution_panel(moment), _tuples_panel(moment)],
)
