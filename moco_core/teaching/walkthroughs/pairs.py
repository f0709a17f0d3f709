"""Max-ordering on each pair of objectives, and then on all of them at once."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, islice

from moco_core.model.result import Solution
from moco_core.model.steps import Step
from moco_core.plots.geometry import Pair, at_level
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.walkthroughs.frame import Frame, Moment, Walkthrough
from moco_core.teaching.wording import few, number, point

_MOST_PAIRS = 15


@dataclass(frozen=True)
class PairSolved(Step):
    """``winners`` are the points of the front that reach ``level`` on the pair, the fairest first."""

    pair: Pair
    level: Fraction
    winners: tuple[Solution, ...]


def _solved(recording: Recording) -> Iterator[PairSolved]:
    """A pair's least worst outcome is always reached on the front of all the objectives."""
    if (front := recording.whole_front) is None or front.status != "complete":
        return
    ranked = sorted(front.solutions, key=lambda solution: recording.worst_first(solution.values))
    outcomes = [recording.outcomes_of(solution.values) for solution in ranked]
    for first, second in islice(combinations(range(len(recording.axes)), 2), _MOST_PAIRS):
        level = min(levels := [max(row[first], row[second]) for row in outcomes])
        yield PairSolved((first, second), level, tuple(s for s, own in zip(ranked, levels) if own == level))


def _pair_name(recording: Recording, step: PairSolved) -> str:
    return " and ".join(recording.axes[q].name for q in step.pair)


def _opening(recording: Recording) -> Iterator[Frame]:
    for step in _solved(recording):
        winner, name = step.winners[0], _pair_name(recording, step)
        outcomes, points = recording.outcomes_of(winner.values), [point(s.values) for s in step.winners]
        worst = outcomes.index(max(outcomes))
        wins = f"the {recording.noun} {points[0]} wins" if len(points) == 1 else f"{few(points)} tie"
        subject = "it" if len(points) == 1 else "even the best of them"
        price = (
            f"But {recording.axes[worst].name} was left out, and there {subject} has "
            f"{number(outcomes[worst])}."
            if outcomes[worst] > step.level
            else f"What was left out is no worse than that for {points[0]}."
        )
        sentence = f"On {name} alone {wins}, with the worst outcome {number(step.level)}. {price}"
        yield Frame(f"The pair {name}", sentence, step=step, solution=winner, is_notable=True)


def _proof(recording: Recording) -> str:
    steps, best = list(_solved(recording)), recording.result.best
    if not steps or best is None:
        return "All the objectives were solved at once. Their front is too large to try the pairs on."
    reached = min(recording.worst_first(step.winners[0].values)[0] for step in steps)
    if reached > recording.worst_first(best.values)[0]:
        return (
            f"It wins none of these pairs. The best of their winners has the worst outcome {number(reached)}."
        )
    return "Here the winner of a pair is as good. That is luck, and only solving them all at once shows it."


def _space_panel(moment: Moment) -> Panel:
    recording, step = moment.recording, moment.frame.step
    if not isinstance(step, PairSolved):
        return common.lines_panel(moment)
    plane = common.plane_of(replace(moment, pair=step.pair))
    corner = dict(
        zip(step.pair, at_level(recording.axes, recording.outcomes, step.pair, step.level).tolist())
    )
    plane.halving_line(recording.outcomes)
    plane.box(None, [corner.get(q, 0) for q in range(len(recording.axes))], "the square", moment.palette.fair)
    return common.plane_panel(moment, plane)


def _table_panel(moment: Moment) -> Panel:
    recording = moment.recording

    def row(name: str, level: str, winner: Solution, is_current: bool) -> Row:
        return Row([name, point(winner.values), level, common.worst_of(recording, winner)], "", is_current)

    rows = [
        row(_pair_name(recording, step), number(step.level), step.winners[0], step is moment.frame.step)
        for step in (frame.step for frame in moment.past)
        if isinstance(step, PairSolved)
    ]
    if moment.is_last and (best := moment.frame.best) and recording.status == "complete":
        rows.append(row("all", common.worst_of(recording, best), best, True)._replace(look="good"))
    return Panel("The winner of each pair", Table(["on", "winner", "worst of these", "worst of all"], rows))


PAIRS = Walkthrough(
    "Try each pair of objectives on its own, and then all of them at once.",
    lambda recording, steps: iter(()),
    _proof,
    lambda moment: [_space_panel(moment), common.solution_panel(moment), _table_panel(moment)],
    _opening,
    plots_any_pair=False,
)
