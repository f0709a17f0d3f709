"""Whether the choice between raw numbers and equal scales decides the pick."""

from dataclasses import replace

from moco_core.analysis import picks
from moco_core.analysis.front import Front
from moco_core.analysis.sentence import joined, stated
from moco_core.model.numbers import Array
from moco_core.model.result import Solution
from moco_core.model.settings import Settings

_UNSCALED_CONCEPTS = ("lexicographic", "utility")
_MOST_STATED = 3


def scaling_note(front: Front, settings: Settings, pick: Solution, among: Array | None = None) -> str:
    """The pick under the other scaling, in plain text. Empty if it is the same, or if that is not known."""
    is_known = front.whole or (front.spanning and settings.concept == "supported")
    if not is_known or settings.concept in _UNSCALED_CONCEPTS or (row := front.row_of(pick.values)) is None:
        return ""
    outcomes = picks.outcomes_on(front, replace(settings, normalise=not settings.normalise))
    other = picks.lex_max_ordering(front, outcomes, among)
    places = 1 if settings.concept == "max-ordering" else len(front.axes)
    own, best = (outcomes.worst_first(tuple(front.points[at]))[:places] for at in (row, other))
    if own == best:
        return ""
    values = [stated(*pair) for pair in zip(front.axes, front.solutions[other].values)]
    listed = joined(values) if len(values) <= _MOST_STATED else f"{', '.join(values[:_MOST_STATED])}, …"
    switch = "With Equal scales off" if settings.normalise else "With Equal scales on"
    return f"The scaling changes the pick. {switch}, it has {listed}."
