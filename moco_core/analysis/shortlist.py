"""A few solutions that span the front, with plain names, and how well they stand for all the others."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil

import numpy as np

from moco_core.analysis import picks
from moco_core.analysis.front import Front
from moco_core.analysis.sentence import first_few, joined, one_for_each_member, rough
from moco_core.model.errors import counted
from moco_core.model.names import whole_words
from moco_core.model.numbers import Array
from moco_core.model.scale import Axis
from moco_core.model.settings import Settings

FEWEST, MOST = 3, 7
# The list grows until no other point beats its stand-in by more than this share of a range.
_CLOSE_ENOUGH = 0.1
# By the sign of the objective. Of two that fit a name, the first counts.
_SUPERLATIVES = {
    1: {
        "safest": whole_words("risk|exposure|danger|hazard|accident"),
        "greenest": whole_words("co2|co₂|carbon|emission|pollution"),
        "cheapest": whole_words("cost|price|toll|fare|fee|expense|spend|capex"),
        "fastest": whole_words("time|duration|delay|delivery"),
        "shortest": whole_words("distance|length"),
        "lightest": whole_words("weight|mass"),
    },
    -1: {
        "safest": whole_words("safety"),
        "most reliable": whole_words("reliability"),
        "most profitable": whole_words("profit"),
    },
}
_COMPARATIVES = {"most": "more", "least": "less", "best": "better"}


@dataclass(frozen=True)
class Shortlist:
    """``names`` maps rows of the front to what they are called, in the order of the first objective.

    Each of the ``others`` has a listed stand-in that is worse by at most ``slack`` in each objective, in
    the user's units. ``share`` is the largest of these, as a share of the objective's range.
    """

    names: dict[int, str]
    others: int
    slack: tuple[Fraction, ...]
    share: float


def shortlist(front: Front, among: Array | None = None, most: int = MOST) -> Shortlist:
    """The balanced point, the best in each objective, then always the point that is stood for worst."""
    rows, names = front.rows(among), _landmarks(front, among, most)
    shares = front.shortfalls[rows]
    lags = [(front.shortfalls[row] - shares).max(axis=1) for row in names]
    while len(names) < min(most, len(rows)):
        lag = np.where(np.isin(rows, list(names)), -np.inf, np.min(lags, axis=0))
        if len(names) >= FEWEST and len(rows) > len(names) + 1 and lag.max() <= _CLOSE_ENOUGH:
            break
        row = int(rows[lag.argmax()])
        names[row] = _leaning(front, row, names)
        lags.append((front.shortfalls[row] - shares).max(axis=1))
    stand_ins = np.array(list(names))[np.argmin(lags, axis=0)]
    slack = np.maximum((front.points[stand_ins] - front.points[rows]).max(axis=0), 0)
    return Shortlist(
        {row: names[row] for row in sorted(names, key=lambda row: tuple(front.points[row]))},
        len(rows) - len(names),
        tuple(abs(axis.ratio(most)) for axis, most in zip(front.axes, slack)),
        float((slack / front.spans).max()),
    )


def _landmarks(front: Front, among: Array | None, most: int) -> dict[int, str]:
    if len(front.axes) > 1 and one_for_each_member(front.axes):
        # The best for one member is nobody's candidate.
        raw = picks.outcomes_on(front, Settings())
        named = [
            (picks.lex_max_ordering(front, raw, among), "fairest"),
            (picks.weighted_sum(front, raw, among), "best total"),
        ]
    else:
        equal = picks.outcomes_on(front, Settings(normalise=True))
        named = [(picks.lex_max_ordering(front, equal, among), "balanced")]
        named += [
            (picks.lexicographic(front, q, among), name) for q, name in enumerate(_best_names(front.axes))
        ]
    titles: dict[int, list[str]] = {}
    for row, name in named:
        if row in titles or len(titles) < most:
            titles.setdefault(row, []).append(name)
    return {row: joined(first_few(own)) for row, own in titles.items()}


def _best_names(axes: tuple[Axis, ...]) -> list[str]:
    """
    >>> _best_names((Axis("toll"), Axis("risk"), Axis("NPV", sign=-1)))
    ['cheapest', 'safest', 'most NPV']
    >>> _best_names((Axis("toll"), Axis("fuel cost")))
    ['least toll', 'least fuel cost']
    """
    words = [
        next((word for word, fits in _SUPERLATIVES[axis.sign].items() if fits.search(axis.name)), None)
        if axis.is_sum
        else None
        for axis in axes
    ]
    others = [("least " if a.sign > 0 else "most ") if a.is_sum else "best in " for a in axes]
    return [w if w and words.count(w) == 1 else other + a.name for a, w, other in zip(axes, words, others)]


def _leaning(front: Front, row: int, names: dict[int, str]) -> str:
    """Such as "cheaper": after the objective in which it gains most on the first of ``names``."""
    gains = front.shortfalls[next(iter(names))] - front.shortfalls[row]
    first, space, rest = _best_names(front.axes)[int(gains.argmax())].partition(" ")
    name = _COMPARATIVES.get(first, first.removesuffix("st") + "r") + space + rest
    numbered = (name if number == 1 else f"{name} ({number})" for number in range(1, len(names) + 2))
    return next(candidate for candidate in numbered if candidate not in names.values())


def coverage_sentence(front: Front, listed: Shortlist) -> str:
    found = "" if front.whole else " found"
    if not listed.others:
        return f"These are all the trade-offs{found}."
    margins = [f"{rough(axis, most)} in {axis.name}" for axis, most in zip(front.axes, listed.slack) if most]
    others = f"{'Each of the' if listed.others > 1 else 'The'} {counted(listed.others, 'other trade-off')}"
    return (
        f"{others}{found} beats the nearest of these by no more than "
        f"{joined(first_few(margins))} ({ceil(round(100 * listed.share, 6))}% of a range at most)."
    )
