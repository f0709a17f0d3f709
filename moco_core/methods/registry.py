"""All methods, and the choice among them."""

from moco_core.families.instance import Instance
from moco_core.families.scan import Scanned
from moco_core.methods.box_search import BOX_SEARCH
from moco_core.methods.dichotomic import DICHOTOMIC
from moco_core.methods.epsilon_constraint import EPSILON_CONSTRAINT
from moco_core.methods.front_search import FRONT_SEARCH
from moco_core.methods.level_search import LEVEL_SEARCH, has_many_members
from moco_core.methods.log_search import LOG_SEARCH
from moco_core.methods.ordered_outcomes import BIG_M, ORDERED_OUTCOMES
from moco_core.methods.ordered_values import ORDERED_VALUES
from moco_core.methods.recursive import RECURSIVE
from moco_core.methods.restricted_bottleneck import RESTRICTED_BOTTLENECK
from moco_core.methods.shrinking_bounds import SHRINKING_BOUNDS
from moco_core.methods.slack_search import SLACK_SEARCH
from moco_core.methods.successive import SUCCESSIVE
from moco_core.methods.sum_bottleneck import SUM_BOTTLENECK
from moco_core.methods.task import Method, Shape
from moco_core.methods.threshold import THRESHOLD
from moco_core.methods.two_phase import TWO_PHASE
from moco_core.model.errors import InputError, require_one_of

# `auto` takes the first that applies, unless `_preferred` knows better.
METHODS = {
    method.name: method
    for method in (
        DICHOTOMIC,
        FRONT_SEARCH,
        LEVEL_SEARCH,
        SUCCESSIVE,
        BOX_SEARCH,
        TWO_PHASE,
        SUM_BOTTLENECK,
        RESTRICTED_BOTTLENECK,
        THRESHOLD,
        ORDERED_VALUES,
        ORDERED_OUTCOMES,
        BIG_M,
        EPSILON_CONSTRAINT,
        RECURSIVE,
        SHRINKING_BOUNDS,
        LOG_SEARCH,
    )
}


def applicable(shape: Shape, concept: str) -> list[str]:
    return [
        name for name, method in METHODS.items() if concept in method.concepts and method.applies_to(shape)
    ]


def require_applicable(name: str, shape: Shape, concept: str) -> None:
    if name == SLACK_SEARCH.name:
        raise InputError(f"The method {name} runs when a slack is given. Write within='1%' in its place.")
    require_one_of("method", name, ["auto", *METHODS])
    names = ["auto", *applicable(shape, concept)]
    if name not in names:
        method = METHODS[name]
        if concept not in method.concepts:
            reason = f"serves {' and '.join(method.concepts)}"
        else:
            reason = "takes no product" if shape.has_product else f"needs {method.needs}"
        raise InputError(
            f"The method {name} {reason}. For {concept} on these objectives use: {', '.join(names)}."
        )


def _preferred(shape: Shape, concept: str, instance: Instance, normalise: bool) -> list[str]:
    # Normalising many totals gives weights with more digits than an integer model takes.
    has_members = "each" in shape.kinds or (has_many_members(instance) and not normalise)
    if concept == "lex-max-ordering" and has_members and not isinstance(instance, Scanned):
        return ["ordered-values", "ordered-outcomes"]
    return [] if instance.has_relaxation else ["shrinking-bounds"]


def chosen_method(
    name: str, shape: Shape, concept: str, instance: Instance, normalise: bool = False
) -> Method:
    names = applicable(shape, concept)
    wanted = [name, *_preferred(shape, concept, instance, normalise), *names]
    return METHODS[next(n for n in wanted if n in names)]
