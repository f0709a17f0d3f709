"""Sum-bottleneck: the threshold falls until the two sequences have crossed."""

from collections.abc import Iterator, Sequence

from moco_core.analysis.sentence import amount
from moco_core.model.family import family_of
from moco_core.model.steps import Bounds, Constrained, Step
from moco_core.plots.progress import two_sequences
from moco_core.teaching.panels import Panel
from moco_core.teaching.recording import Recording
from moco_core.teaching.walkthroughs import common
from moco_core.teaching.walkthroughs.frame import Frame, Moment, Walkthrough
from moco_core.teaching.wording import no_worse_than, number, point


def _narrate(recording: Recording, steps: Sequence[Step]) -> Iterator[Frame]:
    bounds = None
    for step, following in zip(steps, [*steps[1:], None]):
        if isinstance(step, Constrained):
            bounds = following if isinstance(following, Bounds) else None if step.solution else bounds
            limit = no_worse_than(recording.axes, step.limits)
            yield Frame(
                f"Threshold: {limit or 'none yet'}",
                _sentence(recording, step, bounds),
                step=step,
                solution=step.solution,
                best=bounds.solution if bounds else None,
                bound=bounds.bound if bounds else None,
                reached=bounds.best if bounds else None,
                is_notable=bounds is not None and bounds.solution == step.solution,
            )


def _sentence(recording: Recording, step: Constrained, bounds: Bounds | None) -> str:
    axes, summed, noun = recording.axes, common.optimised(recording), recording.noun
    banned = len(common.banned_rows(recording, step.limits))
    elements = "links" if family_of(recording.project).on_graph else "rows"
    within = f"With {banned:,} of the {elements} banned" if banned else "Within the threshold"
    within = within if any(limit is not None for limit in step.limits) else "With nothing banned"
    if step.solution is None:
        return f"{within}, no {noun} is left. A tighter threshold cannot bring one back, so the search stops."
    total, values = axes[summed], step.solution.values
    found = (
        f"{within}, the best {total.name} is {amount(total, values[summed])}, by the {noun} {point(values)}."
    )
    if bounds is None:
        return found
    worst, outcome = common.worst_of(recording, step.solution), recording.outcomes_of(values)[summed]
    merit = "the best yet" if bounds.solution.values == values else "no improvement"
    own = f"the {total.name}" if recording.outcomes_are_values else f"the outcome of {total.name}"
    sequel = (
        f"Tightening can only worsen {own}, which at {number(outcome)} is past {number(bounds.best)}: stop."
        if outcome > bounds.best
        else (
            f"At {number(outcome)}, {own} is not past {number(bounds.best)}, so a tighter threshold may help."
        )
    )
    return f"{found} Its worst outcome, {worst}, is {merit}. {sequel}"


def _proof(recording: Recording) -> str:
    if isinstance(recording.result.steps[-1], Constrained):
        return "Every threshold that leaves a solution has been covered."
    return "The sum has overtaken the best worst outcome, and tighter thresholds only make the sum worse."


def _panels(moment: Moment) -> list[Panel]:
    recording, palette, step = moment.recording, moment.palette, moment.frame.step
    plane = common.plane_of(moment)
    plane.halving_line(recording.outcomes)
    if isinstance(step, Constrained):
        plane.limits(step.limits, "within the threshold", palette.supported)
    plane.dots(common.met_so_far(moment), "found", palette.supported)
    rounds = [
        (at, recording.outcomes_of(frame.solution.values))
        for at, frame in enumerate(moment.frames)
        if frame.step and frame.solution
    ]
    summed = common.optimised(recording)
    sequences = {
        recording.axes[q].name: [(at, float(outcomes[q])) for at, outcomes in rounds]
        for q in (summed, 1 - summed)
    }
    titles, colours = ("step", common.outcome_title(recording)), (palette.supported, palette.bottleneck)
    crossing = two_sequences(sequences, moment.index, titles, colours, palette)
    return [
        common.plane_panel(moment, plane),
        common.solution_panel(moment),
        Panel("The sum rises as the bottleneck falls", crossing),
    ]


SUM_BOTTLENECK = Walkthrough(
    "Optimise the sum, ban the bottleneck of that solution, and repeat until the sum is the worse outcome.",
    _narrate,
    _proof,
    _panels,
)
