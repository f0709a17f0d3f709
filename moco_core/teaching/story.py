"""A recorded run as frames to step through, from the problem to the answer."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, groupby

from moco_core.analysis.sentence import one_for_each_member
from moco_core.model.errors import counted
from moco_core.model.result import Solution
from moco_core.model.steps import Omitted
from moco_core.plots.geometry import Pair
from moco_core.plots.palette import LIGHT, Palette
from moco_core.teaching.demos import demo_of
from moco_core.teaching.panels import Panel, Row, Table
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs.frame import Frame, Moment, Walkthrough
from moco_core.teaching.wording import few, listed, number, point

MOST_FRAMES = 120
_MOST_PAIRED = 8


@dataclass(frozen=True, eq=False)
class Story:
    recording: Recording
    walkthrough: Walkthrough
    frames: Sequence[Frame]

    def kept(self, most: int = MOST_FRAMES) -> list[int]:
        """The frames to show, by their index: the ends, the gaps, the notable ones, and others evenly."""
        inner = range(1, len(self.frames) - 1)
        kept = {0, len(self.frames) - 1, *(at for at in inner if isinstance(self.frames[at].step, Omitted))}
        for wanted in (True, False):
            others = [at for at in inner if self.frames[at].is_notable == wanted and at not in kept]
            count = max(0, min(len(others), most - len(kept)))
            kept |= {others[(len(others) - 1) * place // max(1, count - 1)] for place in range(count)}
        return sorted(kept)

    def thinning_note(self, most: int = MOST_FRAMES) -> str:
        shown, lost = (
            len(self.kept(most)),
            sum(f.step.count for f in self.frames if isinstance(f.step, Omitted)),
        )
        if shown == len(self.frames) and not lost:
            return ""
        unkept = f", and {lost:,} more reports from its middle were not kept" if lost else ""
        return f"This long run is thinned: {shown - 1:,} of {len(self.frames) - 1:,} steps are shown{unkept}."

    @property
    def pairs(self) -> list[Pair]:
        """The pairs of objectives that the reader can have plotted."""
        count = min(len(self.recording.axes), _MOST_PAIRED) if self.walkthrough.plots_any_pair else 2
        return list(combinations(range(max(2, count)), 2))

    def pair(self, number: int) -> Pair:
        return self.pairs[min(number, len(self.pairs) - 1)]

    def panels(self, index: int, palette: Palette = LIGHT, pair: Pair = (0, 1)) -> list[Panel]:
        if not self.recording.axes:
            return []
        moment = Moment(self.recording, self.frames, index, palette, pair)
        space, solution, progress = self.walkthrough.panels(moment)
        if moment.is_last and len(self.recording.lex_max_ordering_optima) > 1:
            progress = _optima_panel(self.recording)
        return [space, solution, progress]

    def algorithm_panel(self, index: int) -> Panel:
        algorithm = demo_of(self.recording.project.settings).algorithm
        return Panel("The algorithm", algorithm.listing(Moment(self.recording, self.frames, index, LIGHT)))

    def bounds_line(self, index: int) -> str:
        frame = self.frames[index]
        if frame.bound is None or frame.reached is None:
            return ""
        what = "best utility" if self.recording.result.concept == "utility" else "least worst outcome"
        low, high = sorted((frame.bound, frame.reached))
        return (
            f"The {what} is {number(low)}."
            if low == high
            else f"The {what} is between {number(low)} and {number(high)}."
        )


def story_of(recording: Recording) -> Story:
    walkthrough = demo_of(recording.project.settings).walkthrough
    frames = [Frame("The problem", f"{_problem_sentence(recording)} The plan: {walkthrough.plan}")]
    frames += walkthrough.opening(recording)
    for is_gap, steps in groupby(recording.result.steps, lambda step: isinstance(step, Omitted)):
        if is_gap:
            frames += [_gap_frame(step) for step in steps if isinstance(step, Omitted)]
        else:
            frames += walkthrough.narrate(recording, list(steps))
    return Story(recording, walkthrough, [*frames, _last_frame(recording, walkthrough, frames[-1])])


def _gap_frame(step: Omitted) -> Frame:
    sentence = f"The solver made {counted(step.count, 'more report')} here, too many to keep."
    return Frame("A gap in the record", f"{sentence} The pictures leave out what those found.", step=step)


def _problem_sentence(recording: Recording) -> str:
    axes, noun, settings = recording.axes, recording.noun, recording.project.settings
    if len(axes) > 1 and one_for_each_member(axes):
        judged = f"Each {noun} is judged by {len(axes):,} objectives: the {axes[0].column} of each member."
    else:
        judged = f"Each {noun} is judged by {few([axis.name for axis in axes]) or 'its objectives'}."
    if settings.concept == "pareto":
        return f"{judged} We want the front: the points that nothing dominates."
    if settings.concept == "utility":
        return (
            f"{judged} We want the {'most' if settings.maximise_utility else 'least'} "
            f"{settings.utility}, where f1 is the first objective."
        )
    meaning = (
        "value" if recording.outcomes_are_values else "value, scaled and weighted so that less is better"
    )
    wanted = "worst outcome" + ", then 2nd worst, and so on" * (settings.concept != "max-ordering")
    return f"{judged} An outcome is an objective's {meaning}. We want the least {wanted}."


def _last_frame(recording: Recording, walkthrough: Walkthrough, before: Frame) -> Frame:
    result, noun = recording.result, recording.noun
    best = None if result.concept == "pareto" else result.best
    note = result.notes[-1] if result.notes else ""
    if result.status in ("infeasible", "unbounded"):
        return Frame("No answer", f"The problem is {result.status}. {note}")
    if result.status == "partial":
        found = (
            f"The best so far is {point(best.values)}"
            if best
            else f"It found {counted(len(result.solutions), 'point')}"
        )
        return Frame(
            "Stopped early: not proved", f"{note} {found}. Better ones may exist.", solution=best, best=best
        )
    proof = walkthrough.proof(recording)
    if best is None:
        return Frame("The answer", f"The front has {counted(len(result.solutions), 'point')}. {proof}")
    frame = Frame("The answer", "", solution=best, best=best, bound=before.reached, reached=before.reached)
    values = "" if one_for_each_member(recording.axes) else f"{point(best.values)}: "
    answer = f"The best {noun} is {values}{recording.named(best)}"
    if result.concept == "utility":
        return replace(frame, sentence=f"{answer}. {proof}")
    outcomes = recording.worst_first(best.values)
    sentence = f"{answer}. Worst first, its outcomes are {listed(outcomes)}. {proof}{_ties(recording)}"
    return replace(frame, sentence=sentence, bound=outcomes[0], reached=outcomes[0])


def _ties(recording: Recording) -> str:
    count = len(recording.lex_max_ordering_optima)
    if count <= 1:
        return " It is the only lex-MO optimum." * count
    return (
        f" {count:,} solutions have these sorted outcomes, so all are lex-MO optima. A method returns "
        "whichever it meets, and two methods may differ."
    )


def _optima_panel(recording: Recording) -> Panel:
    optima, best = recording.lex_max_ordering_optima, recording.result.best
    rows = [
        Row([recording.named(one), listed(one.values)], is_current=_same_elements(one, best))
        for one in optima
    ]
    table = Table([recording.noun, "values"], rows, "The marked one is this method's answer.")
    return Panel(f"All {len(optima):,} lex-MO optima", table)


def _same_elements(first: Solution, second: Solution | None) -> bool:
    if second is None or isinstance(first.elements, dict):
        return second is not None and first.elements == second.elements
    return set(first.elements) == set(second.elements)
