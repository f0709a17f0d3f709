"""What one scenario comes to. A finding is small, so that it can travel between processes and be saved."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from hashlib import blake2b

from moco_core.analysis.bounds import closeness, slack_text
from moco_core.analysis.elements import described, element_names, rows_of
from moco_core.analysis.measures import measures
from moco_core.engine.run import Observer
from moco_core.model.errors import Impossible, InputError
from moco_core.model.family import family_of
from moco_core.model.formula import parse_formula
from moco_core.model.problem import Problem
from moco_core.model.project import Project, data_key
from moco_core.model.result import Elements, Result, Solution, Values, axes_of
from moco_core.model.scale import Axis
from moco_core.model.scenario import Change
from moco_core.model.settings import Settings
from moco_core.solving import Solver
from moco_core.whatif.variant import Variant, has_each, variant_of
from moco_core.whatif.yardstick import Yardstick

NOT_SOLVED = "not solved"
# A partial result or a fault may come out otherwise next time.
SETTLED = ("complete", "infeasible", "unbounded")


@dataclass(frozen=True)
class Finding:
    """With neither a ``result`` nor a ``fault``, the work was stopped before this scenario's turn.

    The solutions' rows are those of the scenario's edited table.
    """

    result: Result | None = None
    fault: str = ""
    # The base's pick as a solution of this scenario; None where it is not feasible.
    base_pick: Solution | None = None
    # The scenario's own pick in words, and the base's rows that it uses (-1 for a new one).
    pick_text: str = ""
    pick_origin: tuple[int, ...] = ()

    @property
    def status(self) -> str:
        return self.result.status if self.result else "error" if self.fault else NOT_SOLVED

    @property
    def pick(self) -> Solution | None:
        return self.result.best if self.result else None

    @property
    def keeps_base_pick(self) -> bool:
        return (
            self.pick is not None and self.base_pick is not None and self.pick.values == self.base_pick.values
        )

    @property
    def closeness(self) -> str:
        return closeness(self.result) if self.result else ""

    @property
    def reason(self) -> str:
        """Why the answer is missing or unproved."""
        if self.result is None:
            return self.fault or "Stopped before its turn."
        if self.status == "approximate":
            return slack_text(self.result)
        return self.result.notes[-1] if self.result.notes and self.status != "complete" else ""

    def measures(self, solution: Solution | None) -> list[tuple[Axis, Fraction]]:
        return measures(axes_of(self.result), solution.values) if self.result and solution else []


def result_of(problem: Problem, settings: Settings, observer: Observer | None) -> Result:
    try:
        return Solver(problem, settings, observer).result()
    except Impossible as error:
        return Result(
            status="infeasible",
            concept=settings.concept,
            method="none",
            solutions=(),
            best=None,
            weights=(),
            reference=(),
            bound=None,
            gap=None,
            subproblems=0,
            seconds=0.0,
            notes=(str(error),),
            steps=(),
            _axes=(),
        )


def finding_for(
    base: Project,
    changes: Sequence[Change],
    base_pick: Elements | None,
    observer: Observer | None = None,
    yardstick: Yardstick | None = None,
) -> Finding:
    try:
        variant = variant_of(base, changes)
        settings = yardstick.settings_for(variant.project) if yardstick else variant.project.settings
        result = result_of(variant.project.problem(), settings, observer)
        carried = None if base_pick is None or not result.best else variant.carried_over(base_pick)
    except InputError as error:
        return Finding(fault=str(error))
    return finding_of(variant, result, carried)


def finding_of(variant: Variant, result: Result, carried: Solution | None = None) -> Finding:
    """Of equally good picks it keeps the one carried over, so that a tie never passes for a change."""
    if (best := result.best) is None:
        return Finding(result)
    if carried is not None and carried.elements == best.elements:
        # Values worked out from rounded continuous variables may differ in the last place.
        carried = best
    elif (
        carried
        and carried.values == best.values
        and all(s.elements != carried.elements for s in result.solutions)
    ):
        best = replace(best, elements=carried.elements)
    solutions = tuple(variant.renumbered(best if s == result.best else s) for s in result.solutions)
    return Finding(
        replace(result, best=variant.renumbered(best), solutions=solutions),
        base_pick=carried and variant.renumbered(carried),
        pick_text=described(variant.project.problem(), best),
        pick_origin=tuple(variant.origin[rows_of(best)].tolist()),
    )


def outcomes_in(result: Result, values: Values) -> list[Fraction]:
    """The values on the result's weights and reference. Less is better."""
    scales = zip(axes_of(result), values, result.weights, result.reference)
    return [weight * axis.sign * (Fraction(value) - origin) for axis, value, weight, origin in scales]


def ranking(settings: Settings, result: Result, values: Values) -> list[Fraction]:
    """What the concept ranks by, on the result's scales. Less is better."""
    if settings.concept == "utility":
        given = settings.utility
        value = given(*values) if callable(given) else parse_formula(str(given), result.objectives)(values)
        return [-Fraction(value) if settings.maximise_utility else Fraction(value)]
    outcomes = outcomes_in(result, values)
    return outcomes if settings.concept == "lexicographic" else sorted(outcomes, reverse=True)


def for_the_pick(settings: Settings) -> Settings:
    """Of a front, only its pick, and no other solution."""
    concept = "lex-max-ordering" if settings.concept == "pareto" else settings.concept
    return replace(settings, concept=concept, method="auto", within=None, all_ties=False, top=None)


def on_scales_of(settings: Settings, result: Result) -> Settings:
    return replace(settings, weights=result.weights, reference=result.reference, normalise=False)


@dataclass(frozen=True)
class Difference:
    """``dropped`` is in the base's terms; ``kept`` and ``added`` are in the scenario's."""

    kept: list[int | str]
    dropped: list[int | str]
    added: list[int | str]

    def names(
        self, base: Project, before: Solution, variant: Variant, after: Solution
    ) -> tuple[list[str], list[str]]:
        return (
            element_names(base.problem(), before, self.dropped),
            element_names(variant.project.problem(), after, map(variant.row_of, self.added)),
        )


def difference(before: Solution, finding: Finding) -> Difference:
    assert finding.pick is not None
    old, new = before.elements, finding.pick.elements
    if isinstance(old, dict) and isinstance(new, dict):
        same = {name for name, value in new.items() if old.get(name) == value}
        return Difference(
            [name for name, value in new.items() if value and name in same],
            [name for name, value in old.items() if value and name not in same],
            [name for name, value in new.items() if value and name not in same],
        )
    formerly: list[int | str] = [*old]
    now: list[int | str] = [*new]
    origins = [*finding.pick_origin] or now
    shared = set(formerly) & set(origins)
    return Difference(
        [element for element, origin in zip(now, origins) if origin in shared],
        [element for element in formerly if element not in shared],
        [element for element, origin in zip(now, origins) if origin not in shared],
    )


def changes_key(base: Project, changes: Sequence[Change], *more: object) -> str:
    """Equal keys mean the same finding, whatever the scenario is called."""
    parts = [
        (c.action, c.element, c.twin, c.where, c.column, c.value, c.cells, c.data and data_key(c.data))
        for c in changes
    ]
    if has_each(base) and family_of(base).rows == "pairs":
        # Older journals may number these rows in another order.
        more = (*more, "rows as in the table")
    return blake2b(repr((base.key, parts, more)).encode(), digest_size=16).hexdigest()
