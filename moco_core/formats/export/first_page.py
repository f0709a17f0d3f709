"""The report's first page: all that a reader needs to decide, on one sheet of A4 or Letter."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from html import escape

from moco_core.analysis.bounds import bound_text, slack_text
from moco_core.analysis.elements import described
from moco_core.analysis.front import Front
from moco_core.analysis.measures import measures
from moco_core.analysis.question import conditions, task_sentence
from moco_core.analysis.sentence import decision_sentence, first_few, joined, rough
from moco_core.analysis.shortlist import shortlist
from moco_core.formats.export.sheets import status_line
from moco_core.model.errors import counted
from moco_core.model.family import family_of
from moco_core.model.numbers import Array, exact, plain
from moco_core.model.project import Project
from moco_core.model.result import Result, Solution
from moco_core.model.scale import Axis

_MOST_CONDITIONS = 8
_MOST_ALTERNATIVES = 3
_MOST_SCENARIOS = 4
_MOST_COLUMNS = 4
_MOST_ELEMENTS = 16
_REASONS = {
    "max-ordering": "Its worst objective is as good as can be",
    "lexicographic": "It is the best in the first objective, then in the next",
}

Measured = Sequence[tuple[Axis, Fraction]]


@dataclass(frozen=True)
class Background:
    """What the page knows beyond the result."""

    front: Front | None = None
    # The rows of the front within the user's limits, or None without limits.
    kept: Array | None = None
    # The recommendation in each scenario: its values there, or why it has none.
    scenarios: Sequence[tuple[str, Measured | str]] = ()
    is_guess: bool = False


def first_page(
    project: Project, result: Result, solution: Solution | None, front: Front, known: Background, figures: str
) -> str:
    """``figures`` is HTML."""
    parts = _question(project, known)
    if solution is not None:
        own = measures(front.axes, solution.values)
        parts += [
            *_recommendation(project, result, solution, front, known),
            f'<div class="figures">{figures}</div>',
            _table("Alternatives", _alternatives(front, known.kept, solution), own),
            _table("If things change", _worst_first(known.scenarios), own),
        ]
    return f'<section class="first">{"".join(parts + _proof(project, result, front, known))}</section>'


def _paragraph(text: str, style: str = "") -> str:
    return f'<p class="{style}">{escape(text)}</p>' if style else f"<p>{escape(text)}</p>"


def _question(project: Project, known: Background) -> list[str]:
    rules = conditions(project)
    if len(rules) > _MOST_CONDITIONS:
        rules[_MOST_CONDITIONS - 1 :] = [f"{len(rules) - _MOST_CONDITIONS + 1} more are in the appendix."]
    guess = "This question was guessed from the file's headers, and nobody has confirmed it."
    return [
        "<h2>The question</h2>",
        _paragraph(project.description, "description") if project.description else "",
        _paragraph(" ".join([task_sentence(project), *rules]), "question"),
        _paragraph(guess, "status") if known.is_guess else "",
    ]


def _recommendation(
    project: Project, result: Result, solution: Solution, front: Front, known: Background
) -> list[str]:
    is_pick = result.best is not None and solution.values == result.best.values
    found = "recommended" if result.status == "complete" else "best found"
    subject = f"The {found if is_pick else 'chosen'} {family_of(project).noun}"
    best = front.ideal if front.spanning else None
    reason = _reason(project, result, front) if is_pick else "It was chosen by hand."
    if known.kept is not None:
        reason += f" Limits on the objectives left {len(known.kept):,} of {counted(len(front), 'trade-off')}."
    return [
        "<h2>The recommendation</h2>",
        _paragraph(decision_sentence(subject, front.axes, solution.values, best), "lead"),
        _paragraph(described(project.problem(), solution, _MOST_ELEMENTS), "elements"),
        _paragraph(reason, "note") if len(front.axes) > 1 else "",
    ]


def _reason(project: Project, result: Result, front: Front) -> str:
    settings = project.settings
    among = "" if result.status == "complete" else "Among those found: "
    if result.concept == "utility":
        return f"{among}It is the best by the formula {settings.utility}."
    if result.concept == "lexicographic":
        return f"{among}{_REASONS[result.concept]}."
    weights = [f"{a.name} {plain(exact(w, 'A weight'))}" for a, w in zip(front.axes, settings.weights or ())]
    terms = [
        f"the weights {joined(first_few(weights))}" if weights else "equal weights",
        *["each objective scaled by its range"] * settings.normalise,
        *["aspiration levels as in the appendix"] * (settings.reference is not None),
    ]
    fairest = "It is the fairest: the objective in which it does worst is as good as can be"
    return f"{among}{_REASONS.get(result.concept, fairest)}, with {joined(terms)}."


def _alternatives(front: Front, kept: Array | None, solution: Solution) -> list[tuple[str, Measured | str]]:
    if len(front.rows(kept)) < 2:
        return []
    names = shortlist(front, kept, _MOST_ALTERNATIVES + (front.row_of(solution.values) is not None)).names
    others = {name: front.solutions[row].values for row, name in names.items()}
    rows: list[tuple[str, Measured | str]] = [
        (name[:1].upper() + name[1:], measures(front.axes, values))
        for name, values in others.items()
        if values != solution.values
    ]
    # Of four, one between the ends goes.
    return rows if len(rows) <= _MOST_ALTERNATIVES else [*rows[: _MOST_ALTERNATIVES - 1], rows[-1]]


def _worst_first(scenarios: Sequence[tuple[str, Measured | str]]) -> list[tuple[str, Measured | str]]:
    """Of many, those in which it fails come first, then those that harm the first objective most."""
    if len(scenarios) <= _MOST_SCENARIOS:
        return list(scenarios)
    ranked = sorted(
        scenarios, key=lambda s: (0, 0) if isinstance(s[1], str) else (1, -s[1][0][0].sign * s[1][0][1])
    )
    shown, rest = ranked[: _MOST_SCENARIOS - 1], ranked[_MOST_SCENARIOS - 1 :]
    failing = sum(isinstance(outcome, str) for _, outcome in rest)
    return [
        *shown,
        (f"{len(rest):,} more: see the appendix", f"It fails in {failing:,} of these." * bool(failing)),
    ]


def _table(title: str, rows: Sequence[tuple[str, Measured | str]], own: Measured) -> str:
    """Each value stands beside its difference from the recommendation's."""
    if not rows:
        return ""
    own, lines = own[:_MOST_COLUMNS], []
    for name, outcome in rows:
        cells = (
            f'<td class="worse number" colspan="{len(own)}">{escape(outcome)}</td>'
            if isinstance(outcome, str)
            else "".join(_cell(axis, value, base) for (axis, base), (_, value) in zip(own, outcome))
        )
        lines.append(f"<tr><td>{escape(name)}</td>{cells}</tr>")
    heads = "".join(f'<th class="number">{escape(axis.name)}</th>' for axis, _ in own)
    return f"<table><tr><th><h2>{title}</h2></th>{heads}</tr>{''.join(lines)}</table>"


def _cell(axis: Axis, value: Fraction, base: Fraction) -> str:
    change = f"{'+' if value > base else '−'}{rough(Axis('', places=axis.places), abs(value - base))}"
    style = "worse" if axis.sign * (value - base) > 0 else "better"
    note = f'<span class="{style}">({change})</span>' if value != base else '<span class="note">(same)</span>'
    return f'<td class="number">{escape(rough(axis, value))} {note}</td>'


def _proof(project: Project, result: Result, front: Front, known: Background) -> list[str]:
    noun, claim = family_of(project).noun, ""
    if result.status == "complete" and front.whole and len(front.axes) > 1:
        trade_offs = counted(len(front), "trade-off")
        claim = f"Every possible {noun} is matched or beaten in all objectives by one of {trade_offs}."
    elif result.status == "complete":
        claim = f"No possible {noun} is better by the stated way of choosing."
        claim = "Only the trade-offs that a weighted sum finds were searched." if front.spanning else claim
    if claim := claim or slack_text(result):
        claim += " That holds for the data and the question as given."
    remarks = f"The appendix has {counted(len(result.notes), 'note')}." if result.notes else ""
    last = result.notes[-1] if result.notes and result.best is None else remarks
    return [
        "<h2>What is proved</h2>",
        f'<p><span class="status {result.status}">{escape(status_line(result))}</span> '
        f"{escape(' '.join(filter(None, [claim, bound_text(result, project.settings), last])))}</p>",
    ]
