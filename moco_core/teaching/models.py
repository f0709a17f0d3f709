"""Ogryczak and Śliwiński's three models of lex-MO, written out for one small problem.

``y_j`` is the j-th outcome. Names of variables are LaTeX, and hold no users' text.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from moco_core.analysis.reverse import exact_text
from moco_core.model.errors import InputError
from moco_core.teaching.recording import Recording

MOST_OUTCOMES = 12

Terms = Mapping[str, Fraction | int]


@dataclass(frozen=True)
class Criterion:
    """Minimise ``goal``. Each row's terms add up to at least its number."""

    goal: Terms
    rows: Sequence[tuple[Terms, Fraction | int]]
    binary: Sequence[str] = ()
    nonnegative: Sequence[str] = ()

    def latex(self) -> str:
        lines = [_inequality(terms, least) for terms, least in self.rows]
        lines += [rf"{_run(names)} &{kind}" for names, kind in self._domains() if names]
        return rf"\begin{{gathered}} \min\ {_sum(self.goal, 4)} \\ {_aligned(lines)} \end{{gathered}}"

    def _domains(self) -> list[tuple[Sequence[str], str]]:
        return [(self.binary, r"\in \{0, 1\}"), (self.nonnegative, r"\ge 0")]


@dataclass(frozen=True)
class Model:
    """The criteria are minimised in turn, and ``optimum`` has the value that each then takes."""

    title: str
    meaning: str
    criteria: Sequence[Criterion]
    optimum: Sequence[Fraction]


def three_models(recording: Recording) -> list[Model]:
    best, count = recording.result.best, len(recording.axes)
    if best is None or recording.status != "complete":
        raise InputError("The models are written out once the problem is solved.")
    if recording.feasible is None or count > MOST_OUTCOMES:
        raise InputError(
            f"The models are written out for up to {MOST_OUTCOMES} outcomes, and for problems whose "
            "solutions can all be listed. Choose a smaller one."
        )
    places, members = recording.worst_first(best.values), range(1, count + 1)
    levels = sorted({outcome for row in recording.feasible_outcomes for outcome in row}, reverse=True)
    big = levels[0] - levels[-1] + 1

    def excused(k: int) -> Criterion:
        flags = [f"z_{{{k},{j}}}" for j in members]
        rows: list[tuple[Terms, int]] = [
            ({f"t_{{{k}}}": 1, z: big, f"y_{{{j}}}": -1}, 0) for j, z in zip(members, flags)
        ]
        return Criterion({f"t_{{{k}}}": 1}, [*rows, (dict.fromkeys(flags, -1), 1 - k)], binary=flags)

    def total(k: int) -> Criterion:
        excesses = [f"d_{{{k},{j}}}" for j in members]
        rows = [({f"t_{{{k}}}": 1, d: 1, f"y_{{{j}}}": -1}, 0) for j, d in zip(members, excesses)]
        return Criterion({f"t_{{{k}}}": k, **dict.fromkeys(excesses, 1)}, rows, nonnegative=excesses)

    def excess(k: int) -> Criterion:
        excesses = [f"h_{{{k},{j}}}" for j in members]
        rows = [({h: 1, f"y_{{{j}}}": -1}, -levels[k - 1]) for j, h in zip(members, excesses)]
        return Criterion(dict.fromkeys(excesses, 1), rows, nonnegative=excesses)

    return [
        Model(
            "Model (2): big M",
            "Criterion k is the k-th worst outcome. Binary variables excuse the k − 1 before it.",
            list(map(excused, members)),
            places,
        ),
        Model(
            "Model (5): ordered outcomes",
            "Criterion k is the total of the k worst outcomes. It needs no binary variable.",
            list(map(total, members)),
            list(accumulate(places)),
        ),
        Model(
            "Model (7): ordered values",
            "Criterion k is the total excess over the attainable value that is k-th below the worst.",
            [excess(k) for k in range(2, len(levels) + 1)],
            [sum((max(Fraction(0), place - level) for place in places), Fraction(0)) for level in levels[1:]],
        ),
    ]


def location_model(recording: Recording) -> str:
    """The paper's model (8), in which ``x_i`` opens site i and ``x'_{i,j}`` lets it serve client j."""
    if not 0 < len(recording.single_sites) <= MOST_OUTCOMES:
        return ""
    columns = zip(*(recording.outcomes_of(site.values) for site in recording.single_sites))
    lines = [
        f"y_{{{j}}} &= " + _sum({f"x'_{{{i},{j}}}": outcome for i, outcome in enumerate(column, 1)})
        for j, column in enumerate(columns, 1)
    ]
    rules = (
        rf"\textstyle\sum_i x_i &= {recording.project.facilities}, \quad \textstyle\sum_i x'_{{i,j}} = 1, "
        r"\quad x'_{i,j} \le x_i, \quad x_i,\ x'_{i,j} \in \{0, 1\}"
    )
    return _aligned([*lines, rules])


def _number(amount: Fraction | int) -> str:
    above, _, below = exact_text(abs(Fraction(amount))).partition("/")
    return "-" * (amount < 0) + (rf"\tfrac{{{above}}}{{{below}}}" if below else above)


def _sum(terms: Terms, most: int = MOST_OUTCOMES) -> str:
    """The middle of a long sum is left out, so it must run on evenly."""
    parts = [
        f"{'-' if factor < 0 else '+'} {_number(factor).lstrip('-') * (abs(factor) != 1)} {name}"
        for name, factor in terms.items()
        if factor
    ]
    shown = parts if len(parts) <= most else [*parts[:2], r"+ \dots", parts[-1]]
    return " ".join(shown).removeprefix("+ ") or "0"


def _inequality(terms: Terms, least: Fraction | int) -> str:
    left = {name: factor for name, factor in terms.items() if factor > 0}
    right = {name: -factor for name, factor in terms.items() if factor < 0}
    if not left:
        return rf"{_sum(right, 3)} &\le {_number(-least)}"
    constant = f" {'-' if least < 0 else '+'} {_number(least).lstrip('-')}" * bool(least)
    return rf"{_sum(left)} &\ge {_sum(right)}{constant}"


def _run(names: Sequence[str]) -> str:
    return ", ".join(names if len(names) <= 2 else [names[0], r"\dots", names[-1]])


def _aligned(lines: Sequence[str]) -> str:
    return r"\begin{aligned} " + r" \\ ".join(lines) + r" \end{aligned}"
