"""The methods that can be stepped through, each with an example."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from moco_core.methods.registry import METHODS
from moco_core.model.errors import InputError
from moco_core.model.project import Project
from moco_core.model.settings import Settings
from moco_core.solving import applicable_methods
from moco_core.teaching import algorithms, examples, sources
from moco_core.teaching.algorithms import Algorithm
from moco_core.teaching.walkthroughs import (
    pairs,
    places,
    shrinking_bounds,
    sum_bottleneck,
    threshold,
    two_phase,
)
from moco_core.teaching.walkthroughs.frame import Walkthrough

_LEX_MO = "lex-max-ordering"


@dataclass(frozen=True, eq=False)
class Demo:
    """``cases`` are further examples, by their names in a link, that show what the first does not."""

    method: str
    concept: str
    purpose: str
    walkthrough: Walkthrough
    algorithm: Algorithm
    example: Project
    source: str
    cases: Mapping[str, Project] = field(default_factory=dict)
    fewest_objectives: int = 1
    # What it is called, where that is not the solver's method.
    alias: str = ""

    @property
    def name(self) -> str:
        return self.alias or self.method

    @property
    def title(self) -> str:
        return f"{self.name}: {self.purpose}"

    def applies_to(self, project: Project) -> bool:
        is_served = self.method in applicable_methods(project.problem(), self.concept)
        return is_served and len(_senses(project)) >= self.fewest_objectives

    def on(self, project: Project, formula: str | None = None) -> Project:
        """The project, set to be solved by this method."""
        if not self.applies_to(project):
            others = ", ".join(dict.fromkeys(d.name for d in DEMOS.values() if d.applies_to(project)))
            if not others:
                raise InputError(
                    "No method here takes this problem. They need whole-number variables, and objectives "
                    "such as sums, bottlenecks and k-max. Explore can still solve it."
                )
            needs = METHODS[self.method].needs
            if len(_senses(project)) < self.fewest_objectives:
                needs = f"{self.fewest_objectives} objectives or more"
            raise InputError(
                f"The method {self.name} needs {needs}. On these objectives you can step through: {others}."
            )
        return asked(project, self.concept, self.method, formula)


def asked(project: Project, concept: str, method: str = "auto", formula: str | None = None) -> Project:
    """The project with its own weights and scales, set to give one exact answer to this concept."""
    own, is_utility = project.settings, concept == "utility"
    utility = (formula or first_formula(project)) if is_utility else None
    settings = own.for_concept(concept, utility, is_utility and own.maximise_utility)
    return replace(project, settings=replace(settings, method=method, within=None, all_ties=False, top=None))


def _senses(project: Project) -> list[str]:
    program = project.dataset.program
    return [objective.sense for objective in (program.objectives if program else project.objectives)]


def first_formula(project: Project) -> str:
    """The project's own, or else a sum of cubes, which is monotone for values of any sign."""
    if isinstance(project.settings.utility, str):
        return project.settings.utility
    terms = (f"{'+' if sense == 'min' else '-'} f{q}^3" for q, sense in enumerate(_senses(project), 1))
    return " ".join(terms).removeprefix("+ ")


DEMOS = {
    "two-phase": Demo(
        "two-phase",
        "max-ordering",
        "the best worst case",
        two_phase.MAX_ORDERING,
        algorithms.TWO_PHASE,
        examples.ROUTES,
        sources.EHRGOTT_SKRIVER,
        {"lemma-3": examples.ON_THE_LINE, "remark-1": examples.ON_THE_EDGE},
    ),
    "two-phase-front": Demo(
        "two-phase",
        "pareto",
        "the whole front",
        two_phase.FRONT,
        algorithms.TWO_PHASE_FRONT,
        examples.ROUTES,
        sources.EHRGOTT_SKRIVER,
    ),
    "sum-bottleneck": Demo(
        "sum-bottleneck",
        _LEX_MO,
        "a fair pick",
        sum_bottleneck.SUM_BOTTLENECK,
        algorithms.SUM_BOTTLENECK,
        examples.CABLES,
        sources.EHRGOTT,
    ),
    "restricted-bottleneck": Demo(
        "restricted-bottleneck",
        _LEX_MO,
        "a fair pick",
        places.RESTRICTED_BOTTLENECK,
        algorithms.RESTRICTED_BOTTLENECK,
        examples.FOUR_BOTTLENECKS,
        sources.EHRGOTT,
    ),
    "threshold": Demo(
        "threshold",
        "pareto",
        "the whole front",
        threshold.THRESHOLD,
        algorithms.THRESHOLD,
        examples.RISKY_CABLES,
        sources.GORSKI,
    ),
    "ordered-outcomes": Demo(
        "ordered-outcomes",
        _LEX_MO,
        "a fair pick",
        places.ORDERED_OUTCOMES,
        algorithms.ORDERED_OUTCOMES,
        examples.CLINICS,
        sources.OGRYCZAK,
    ),
    "ordered-values": Demo(
        "ordered-values",
        _LEX_MO,
        "a fair pick",
        places.ORDERED_VALUES,
        algorithms.ORDERED_VALUES,
        examples.CLINICS,
        sources.OGRYCZAK,
    ),
    "shrinking-bounds": Demo(
        "shrinking-bounds",
        "utility",
        "the best by a formula",
        shrinking_bounds.SHRINKING_BOUNDS,
        algorithms.SHRINKING_BOUNDS,
        examples.CUBES,
        sources.OZLEN,
    ),
    "recursive": Demo(
        "recursive",
        "pareto",
        "the whole front",
        threshold.RECURSIVE,
        algorithms.RECURSIVE,
        examples.ROUTES,
        sources.OZLEN,
    ),
    "pairs": Demo(
        "level-search",
        "max-ordering",
        "each pair against all objectives",
        pairs.PAIRS,
        algorithms.PAIRS,
        examples.THREE_OBJECTIVES,
        sources.EHRGOTT_SKRIVER,
        fewest_objectives=3,
        alias="pairs",
    ),
}


def demo_of(settings: Settings) -> Demo:
    return next(d for d in DEMOS.values() if (d.method, d.concept) == (settings.method, settings.concept))
