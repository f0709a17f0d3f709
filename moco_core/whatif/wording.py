"""Changes and findings in plain sentences. All of it is plain text."""

from collections.abc import Sequence
from fractions import Fraction

from moco_core.analysis.sentence import amount, joined
from moco_core.model.elements import label
from moco_core.model.errors import counted
from moco_core.model.family import family_named, family_of
from moco_core.model.project import Project
from moco_core.model.scale import Axis
from moco_core.model.scenario import Change
from moco_core.whatif.batch_result import BatchResult
from moco_core.whatif.findings import Finding, outcomes_in
from moco_core.whatif.indicators import Overlap
from moco_core.whatif.robust import Robust

Measures = Sequence[tuple[Axis, Fraction]]

_MOST_LISTED = 5


def change_text(project: Project, change: Change) -> str:
    element = label(project, change.element, change.twin)
    rows = " ".join(filter(None, [element, change.where and f"where {change.where}"]))
    within = f"of {rows}" if element else rows or "everywhere"
    return {
        "close": f"Close {rows}" if element else f"Close rows {rows}",
        "force": f"Force {rows}" if element else f"Force rows {rows}",
        "add": "Add " + ", ".join(f"{name} {cell}" for name, cell in change.cells if cell),
        "set": f"Set {change.column} to {change.value} {'for ' + rows if element else within}",
        "scale": f"Multiply {change.column} by {change.value} {'for ' + rows if element else within}",
        "capacity": f"Limit {change.column} to {change.value}",
        "rule": f"Add the rule “{change.value}”",
        "drop": f"Drop the rule “{change.value}”",
        "limit": f"Change “{change.column}” to a limit of {change.value}",
        "source": f"Start at {change.value}",
        "target": f"End at {change.value}",
        "facilities": f"Number of sites: {change.value}",
        "weights": f"Weights: {change.value}",
        "concept": f"Pick by {change.value} {change.column}".strip(),
        "data": f"Use the data of {change.value or 'a second version'}",
    }[change.action]


def signed(axis: Axis, change: Fraction) -> str:
    return ("+" if change > 0 else "−" if change < 0 else "±") + amount(axis, abs(change))


def deltas(before: Measures, after: Measures) -> list[tuple[Axis, Fraction]]:
    return [(axis, new - old) for (axis, new), (_, old) in zip(after, before)]


def _few(parts: list[str]) -> str:
    extra = len(parts) - _MOST_LISTED
    return joined(parts if extra <= 0 else [*parts[:_MOST_LISTED], f"{extra} more"])


def movement(before: Measures, after: Measures) -> str:
    """
    >>> time = Axis("time", "min")
    >>> movement([(time, Fraction(80))], [(time, Fraction(92))])
    'time rises by 12 min to 92 min'
    """
    moved = [
        f"{axis.name} {'rises' if new > old else 'falls'} by {amount(axis, abs(new - old))} "
        f"to {amount(axis, new)}"
        for (axis, new), (_, old) in zip(after, before)
        if new != old
    ]
    return _few(moved)


def verdict(base: Finding, finding: Finding) -> str:
    """One or two words for a table."""
    if finding.pick is None:
        return ""
    if base.pick is None:
        return "new"
    return "same" if finding.keeps_base_pick else "unclear" if _is_within_slack(base, finding) else "changed"


def _is_within_slack(base: Finding, finding: Finding) -> bool:
    """Whether the two fronts are too rough to tell their picks apart."""
    slacks = [f.result.slack for f in (base, finding) if f.closeness and f.result and f.result.slack]
    if not (slacks and base.pick and finding.pick and finding.base_pick):
        return False
    pairs = zip(base.pick.values, finding.pick.values, *slacks)
    return all(abs(old - new) <= sum(amounts) for old, new, *amounts in pairs)


def _only_the_scales_moved(comparison: BatchResult, place: int) -> bool:
    """Normalising follows each scenario's own ranges, which alone can turn the pick."""
    base, finding, project = comparison.base.result, comparison.findings[place], comparison.project
    actions = {change.action for change in project.scenarios[place].changes}
    if not (project.settings.normalise and base and finding.result and finding.pick and finding.base_pick):
        return False
    if actions & {"weights", "concept"} or base.concept in ("lexicographic", "utility", "supported"):
        return False
    if base.objectives != finding.result.objectives:
        return False
    old, new = (sorted(outcomes_in(base, s.values), reverse=True) for s in (finding.base_pick, finding.pick))
    return old < new


def summary(comparison: BatchResult, place: int) -> str:
    """What a scenario does to the pick."""
    base, finding, noun = comparison.base, comparison.findings[place], family_of(comparison.project).noun
    if finding.pick is None:
        return {
            "infeasible": f"No {noun} is possible. {finding.reason}",
            "unbounded": f"There is no best {noun}. {finding.reason}",
            "partial": f"No {noun} was found in time, though one may exist. {finding.reason}",
        }.get(finding.status, finding.reason)
    after = finding.measures(finding.pick)
    if base.pick is None:
        values = _few([f"{axis.name} {amount(axis, value)}" for axis, value in after])
        none = "The base has no solution" if base.status == "infeasible" else "The base has no pick"
        sentence = f"{none}; here the recommended {noun} has {values}."
    elif _is_within_slack(base, finding) and not finding.keeps_base_pick:
        return "No difference is proved: the picks differ by less than the slack of the fronts."
    else:
        moved = movement(base.measures(base.pick), after)
        if finding.keeps_base_pick:
            sentence = f"The recommended {noun} stays the same" + (f", but {moved}." if moved else ".")
        else:
            opening = (
                f"The base's {noun} is no longer possible. With the new one"
                if finding.base_pick is None
                else f"Another {noun} is now recommended. Against the base"
            )
            sentence = f"{opening}, {moved or 'the values stay the same'}."
    if _only_the_scales_moved(comparison, place):
        sentence += f" The objectives' ranges have moved: on its own scales, the base's {noun} still wins."
    if "partial" in (base.status, finding.status):
        which = "This scenario" if finding.status == "partial" else "The base"
        sentence += f" {which} was stopped early, so this is not proved."
    elif "approximate" in (base.status, finding.status):
        sentence += f" This rests on a front that is only {finding.closeness or base.closeness}."
    return sentence


def overlap_text(overlap: Overlap, base_size: int, size: int) -> str:
    if overlap.shared == base_size == size:
        return f"The trade-offs are the same {counted(size, 'point')} as in the base."
    if overlap.other_beaten == size and not overlap.base_beaten:
        return "Every trade-off of this scenario is beaten by one of the base."
    if overlap.base_beaten == base_size and not overlap.other_beaten:
        return "Every trade-off of the base is beaten by one of this scenario."
    return (
        f"The base beats {overlap.other_beaten:,} of this scenario's {counted(size, 'trade-off')}, and "
        f"the scenario beats {overlap.base_beaten:,} of the base's {base_size:,}. "
        f"They have {overlap.shared:,} in common."
    )


def robust_text(family: str, robust: Robust) -> str:
    if robust.solution is None:
        return robust.note
    subject = f"The robust {family_named(family).noun}"
    parts = []
    for axis in dict.fromkeys(standing.axis for standing in robust.standings):
        own = [standing for standing in robust.standings if standing.axis == axis]
        if robust.by == "value":
            worst = max(own, key=lambda standing: standing.axis.sign * standing.value)
            parts.append(f"{axis.name} {amount(axis, worst.value)} (in “{worst.scenario}”)")
        elif (worst := max(own, key=lambda standing: standing.regret)).regret:
            parts.append(f"{amount(axis, worst.regret)} in {axis.name} (in “{worst.scenario}”)")
    if robust.by == "value":
        sentence = f"{subject} works in every scenario, and at worst has {_few(parts)}."
    elif parts:
        sentence = f"{subject} works in every scenario, and never misses the best by more than {_few(parts)}."
    else:
        names = _few(list(dict.fromkeys(standing.axis.name for standing in robust.standings)))
        sentence = f"{subject} has the best possible {names} in every scenario."
    return sentence if robust.status == "complete" else f"{sentence} Not proved the best. {robust.note}"
