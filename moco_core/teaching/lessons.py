"""The eight lessons. In their text, **bold** marks a term of the glossary."""

from dataclasses import dataclass

from moco_core.teaching import experiments, questions, sources
from moco_core.teaching.experiments import Experiment
from moco_core.teaching.questions import Maker


@dataclass(frozen=True, eq=False)
class Lesson:
    short_title: str
    title: str
    paragraphs: tuple[str, ...]
    source: str
    experiment: Experiment
    demos: tuple[str, ...]
    question: Maker


LESSONS = {
    "dominance": Lesson(
        "Dominance",
        "Dominance and the front",
        (
            "You want a route from S to T that is both quick and safe. No route is the best at both, so "
            "which ones are worth a look?",
            "One route **dominates** another if it is worse in nothing and better in something. Nobody "
            "should take a dominated route. The rest are **Pareto optimal**, or **efficient**, and their "
            "points form the **front**: there, every gain has a price.",
        ),
        f"Section 1 of {sources.EHRGOTT}",
        experiments.DOMINANCE,
        ("recursive",),
        questions.nondominated,
    ),
    "weighted-sums": Lesson(
        "Weighted sums",
        "What weighted sums miss",
        (
            "The obvious way to choose is a **weighted sum**: give each objective a weight, add up, and take "
            "the least. Equal scores lie on a straight line, which slides towards the corner until it is "
            "about to leave the last point.",
            "A straight line can only rest on the outside of the cloud, on the **supported** points. A good "
            "compromise in a dent of the front is **unsupported**: no weights ever find it.",
        ),
        sources.EHRGOTT_SKRIVER,
        experiments.WEIGHTED_SUMS,
        ("two-phase-front",),
        questions.supported,
    ),
    "max-ordering": Lesson(
        "Max-ordering",
        "Max-ordering and the halving line",
        (
            "A cautious planner judges a route by its worse number, and makes that as small as possible. "
            "This is **max-ordering**, also called min-max.",
            "Picture a square that grows from the origin. Its corner runs along the **halving line**, where "
            "both objectives are equal, and the first point it touches wins. Unlike a line, a corner reaches "
            "into dents. The objectives must be on comparable scales.",
        ),
        sources.EHRGOTT_SKRIVER,
        experiments.MAX_ORDERING,
        ("two-phase",),
        questions.max_ordering,
    ),
    "lex-mo": Lesson(
        "Lex-MO",
        "Why min-max is not enough",
        (
            "Max-ordering sees only the worst value, so it ties often, and may accept a dominated option. "
            "**Lex-MO** breaks the tie: sort each option's values worst first, and compare them as a "
            "dictionary compares words.",
            "Under any positive weights the winner is Pareto optimal (Proposition 2). And every Pareto "
            "optimal option wins under some weights (Proposition 3).",
        ),
        f"Propositions 2 and 3 of {sources.EHRGOTT}",
        experiments.LEX_MAX_ORDERING,
        ("restricted-bottleneck",),
        questions.lex_max_ordering,
    ),
    "bottlenecks": Lesson(
        "Bottlenecks",
        "Sums, bottlenecks and k-max",
        (
            "Six towns must be joined by cables. Cost is a **sum**: every cable adds to it. Delay is a "
            "**bottleneck**: the slowest cable sets it alone. If the k − 1 slowest can be given "
            "boosters, the k-th largest delay counts: a **k-max** objective.",
            "Bottleneck and k-max can only take the value of some cable. So the front is small, and trying "
            "each value as a **threshold** finds all of it.",
        ),
        sources.GORSKI,
        experiments.BOTTLENECKS,
        ("sum-bottleneck", "threshold"),
        questions.k_max,
    ),
    "location": Lesson(
        "Fair sites",
        "Fair facility location",
        (
            "Eight villages share a few clinics, and each uses the nearest. Every village's trip is an "
            "objective of its own.",
            "The least total can sacrifice a remote village. Min-max protects that one, and then stops "
            "caring about the others. **Lex-MO** serves the worst-off first, then the next, and so on.",
        ),
        sources.OGRYCZAK,
        experiments.LOCATION,
        ("ordered-values", "ordered-outcomes"),
        questions.fair_site,
    ),
    "utility": Lesson(
        "Utility",
        "Nonlinear utility",
        (
            "Twice the risk is often more than twice as bad. A **utility** is any formula that rates a "
            "solution, and never prefers a worse value. Here less is better, and points that rate the same "
            "lie on a curve, its contour.",
            "The power 1 gives a weighted sum. High powers come close to the square of max-ordering. The "
            "front always holds an optimum, but a solver can prove it without finding the whole front.",
        ),
        sources.OZLEN,
        experiments.UTILITY,
        ("shrinking-bounds",),
        questions.least_utility,
    ),
    "three-objectives": Lesson(
        "Three objectives",
        "Why three objectives do not reduce to pairs",
        (
            "Two objectives are easy to draw and quick to solve. With three, why not solve each pair, and "
            "take the best of those answers?",
            "Because the winner of a pair is free to be bad in the objective left out. The best all-rounder "
            "may win no pair at all. Try the three pairs, and then all three objectives at once.",
        ),
        sources.EHRGOTT_SKRIVER,
        experiments.PAIRS,
        ("pairs",),
        questions.beyond_pairs,
    ),
}
