"""The price of each rule: what the best value of each objective, and the pick, would gain without it."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from moco_core.analysis.measures import measures
from moco_core.analysis.sentence import amount, joined
from moco_core.engine.run import Observer, Run
from moco_core.families.program.continuous import TOLERANCE
from moco_core.methods.continuous import FLOATING_POINT
from moco_core.model.errors import InputError
from moco_core.model.kinds import kind_named
from moco_core.model.problem import Problem, objectives_of
from moco_core.model.project import Project, project_of
from moco_core.model.result import Result, Solution, Status, axes_of
from moco_core.model.scale import Axis
from moco_core.model.settings import Settings
from moco_core.whatif.findings import for_the_pick, on_scales_of, ranking, result_of
from moco_core.whatif.robust import time_left, with_one_objective, worst_off_only


@dataclass(frozen=True)
class Gain:
    """A value with the rule, and without it."""

    axis: Axis
    before: Fraction
    after: Fraction

    @property
    def objective(self) -> str:
        return self.axis.label

    @property
    def gain(self) -> Fraction:
        """Above 0 if it is better without the rule. A pick may lose in one objective to gain in another."""
        return self.axis.sign * (self.before - self.after)


@dataclass(frozen=True)
class Price:
    """Of one rule, while all the others hold. Only what is proved is listed.

    ``best`` has each objective's best value, and ``pick`` the pick's values. ``solution`` is the pick without
    the rule. ``status`` is that of the problem without it, and ``note`` says why something is missing.
    """

    rule: str
    status: Status
    best: tuple[Gain, ...] = ()
    pick: tuple[Gain, ...] = ()
    solution: Solution | None = None
    note: str = ""

    @property
    def costs_nothing(self) -> bool:
        return not self.note and not any(gain.gain for gain in (*self.best, *self.pick))


def price_rules(problem: Problem, **options: Any) -> tuple[Price, ...]:
    """A price for each rule. ``options`` are those of `solve`; the time limit covers all the prices.

    >>> import pandas as pd, moco_core
    >>> offers = moco_core.from_frame(pd.DataFrame({"name": ["a", "b", "c"], "cost": [1, 6, 9]}))
    >>> a, c = price_rules(Problem(offers, "choice", ["cost"], rules=["avoid a", "avoid c"]))
    >>> int(a.best[0].gain), c.costs_nothing
    (5, True)
    """
    return Pricing(project_of(problem, Settings(**options))).result()


class Pricing:
    """Shaped like `Solver`: call `result` once, and meanwhile `so_far` from any thread."""

    def __init__(self, project: Project, observer: Observer | None = None) -> None:
        self.problem, self.settings = project.problem(), for_the_pick(project.settings)
        self._plain = worst_off_only(project).problem()
        self._clock = Run(project.settings.time_limit, observer)
        self._prices = {
            rule: Price(rule, "partial", note="Stopped before its turn.") for rule in self.problem.rules or ()
        }

    def so_far(self) -> tuple[Price, ...]:
        return tuple(self._prices.values())

    def result(self) -> tuple[Price, ...]:
        if not self._prices:
            return ()
        self._clock.restart_clock()
        base = self._solved(self.problem, self.settings)
        optima = self._optima(list(self._prices)) if base.status == "complete" else []
        for rule in self._prices:
            try:
                self._prices[rule] = self._price(rule, base, optima)
            except InputError as error:
                self._prices[rule] = Price(rule, "partial", note=f"Without it: {error}")
        return self.so_far()

    def _solved(self, problem: Problem, settings: Settings) -> Result:
        return result_of(problem, replace(settings, time_limit=time_left(self._clock)), self._clock.observer)

    def _optima(self, rules: list[str]) -> list[Result]:
        problem = replace(self._plain, rules=rules)
        count = len(problem.data.program.objectives if problem.data.program else problem.objectives)
        return [self._optimum(with_one_objective(problem, q)) for q in range(count)]

    def _optimum(self, alone: Problem) -> Result:
        """An objective for each group is judged by the group that is worst off."""
        has_groups = any(kind_named(objective.kind).is_per_member for objective in objectives_of(alone))
        return self._solved(alone, Settings("max-ordering" if has_groups else "lexicographic"))

    def _price(self, rule: str, base: Result, optima: list[Result]) -> Price:
        others = [other for other in self._prices if other != rule]
        if base.status == "infeasible":
            return self._price_of_none(rule, others, base)
        if base.status != "complete" or base.best is None:
            return Price(rule, base.status, note=f"It has no price yet. {base.notes[-1]}")
        settings = on_scales_of(self.settings, base)
        picked, free = self._solved(replace(self.problem, rules=others), settings), self._optima(others)
        best = [gain for pair in zip(optima, free) for gain in _gains(*pair)[:1]]
        if picked.status == "complete" and picked.best:
            old, new = (ranking(settings, base, solution.values) for solution in (base.best, picked.best))
            count = 1 if settings.concept == "max-ordering" else len(old)
            # A tie must not pass for a gain.
            picked = picked if new[:count] < old[:count] else base
        # What is unbounded with the rule has nothing to gain.
        asked = [picked, *(r for pair in zip(optima, free) if pair[0].status != "unbounded" for r in pair)]
        unsettled = next((result for result in asked if result.status != "complete"), None)
        return Price(
            rule,
            unsettled.status if unsettled else "complete",
            tuple(best),
            tuple(_gains(base, picked)),
            picked.best if picked.status == "complete" else None,
            f"Without it: {unsettled.notes[-1]}" if unsettled else "",
        )

    def _price_of_none(self, rule: str, others: list[str], base: Result) -> Price:
        """Where the rules leave no solution."""
        none = Price(rule, "infeasible", note="There is no solution without it either.")
        if base.conflict is None or rule not in base.conflict.rules:
            return none
        picked = self._solved(replace(self.problem, rules=others), self.settings)
        if picked.status == "complete":
            return Price(rule, "complete", solution=picked.best, note="Only without it is there a solution.")
        unsettled = Price(rule, picked.status, note=f"Without it: {' '.join(picked.notes[-1:])}")
        return none if picked.status == "infeasible" else unsettled


def _gains(before: Result, after: Result) -> list[Gain]:
    if not (before.status == after.status == "complete" and before.best and after.best):
        return []
    old, new = measures(axes_of(before), before.best.values), measures(axes_of(after), after.best.values)
    noise = 2 * TOLERANCE if FLOATING_POINT.name in (before.method, after.method) else 0
    return [
        Gain(axis, value, other if abs(other - value) > noise * (1 + abs(value)) else value)
        for (axis, value), (_, other) in zip(old, new)
    ]


def price_text(price: Price) -> str:
    """In plain text."""

    def moved(gains: tuple[Gain, ...]) -> list[str]:
        return [
            f"{gain.axis.name} {amount(gain.axis, gain.after)} instead of {amount(gain.axis, gain.before)}"
            for gain in gains
            if gain.gain
        ]

    if price.costs_nothing:
        return "It costs nothing: without it, no best value and no recommendation would improve."
    sentences = []
    if pick := moved(price.pick):
        sentences.append(f"Without it, the recommendation would have {joined(pick)}.")
    elif price.pick:
        sentences.append("Without it, the recommendation would stay the same.")
    if (best := moved(price.best)) and len(price.pick) != 1:
        sentences.append(f"The best possible would be {joined(best)}.")
    return " ".join(filter(None, [*sentences, price.note]))


def price_entry(price: Price) -> dict[str, object]:
    """As `moco solve --prices` writes it."""

    def entries(gains: tuple[Gain, ...]) -> list[dict[str, object]]:
        return [
            {"objective": g.objective, "before": g.before, "after": g.after, "gain": g.gain} for g in gains
        ]

    return {
        "rule": price.rule,
        "status": price.status,
        "costs_nothing": price.costs_nothing,
        "best": entries(price.best),
        "pick": entries(price.pick),
        "text": price_text(price),
    }
