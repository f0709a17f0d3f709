"""The terms of the field in plain words. Help texts elsewhere quote them."""

from typing import NamedTuple


class Term(NamedTuple):
    """``meaning`` reads on after the name and a colon. ``lesson`` is where it is taught."""

    name: str
    meaning: str
    lesson: str


GLOSSARY = {
    "objective": Term("Objective", "one thing that a solution is judged by, such as its cost.", "dominance"),
    "feasible": Term("Feasible", "allowed by the rules of the problem, whether good or bad.", "dominance"),
    "dominance": Term(
        "Dominance",
        "one solution dominates another if it is worse in nothing and better in something.",
        "dominance",
    ),
    "pareto": Term(
        "The Pareto front",
        "the points that cannot get better in one objective without getting worse in another. One solution "
        "is listed for each point.",
        "dominance",
    ),
    "efficient": Term(
        "Efficient",
        "or Pareto optimal: a solution that none dominates. Its point is nondominated.",
        "dominance",
    ),
    "weakly efficient": Term(
        "Weakly efficient", "no solution is better in every objective at once.", "dominance"
    ),
    "objective space": Term(
        "Objective space", "where each solution is a point, with one axis for each objective.", "dominance"
    ),
    "epsilon-constraint": Term(
        "Epsilon-constraint", "optimise one objective while the others are held to limits.", "dominance"
    ),
    "ideal point": Term(
        "The ideal point", "the best of each objective at once, which is usually out of reach.", "dominance"
    ),
    "nadir point": Term("The nadir point", "the worst of each objective over the front.", "dominance"),
    "payoff table": Term(
        "The payoff table",
        "each objective's lexicographic optimum. It gives the ideal point, and with two "
        "objectives the nadir.",
        "dominance",
    ),
    "lexicographic": Term(
        "Lexicographic", "the best in the first objective; the later ones only break ties.", "dominance"
    ),
    "weighted sum": Term(
        "Weighted sum", "each objective times its weight, added up to one score.", "weighted-sums"
    ),
    "supported": Term(
        "The supported points",
        "those that adding up the objectives, under some positive weights, can find.",
        "weighted-sums",
    ),
    "unsupported": Term(
        "The unsupported points", "those on the front that no weighted sum finds.", "weighted-sums"
    ),
    "hull": Term("The hull", "the line through the points that a weighted sum can find.", "weighted-sums"),
    "ranking": Term("Ranking", "listing the K best solutions of one sum, in order.", "weighted-sums"),
    "outcome": Term(
        "Outcome",
        "how far an objective falls short of its reference value, times its weight.",
        "max-ordering",
    ),
    "normalise": Term(
        "Normalising",
        "measuring each objective from its best value, as a share of its range.",
        "max-ordering",
    ),
    "max-ordering": Term(
        "Max-ordering", "the solution whose worst objective is as good as it can be.", "max-ordering"
    ),
    "halving line": Term(
        "The halving line", "where both objectives fare equally, under your weights.", "max-ordering"
    ),
    "bound": Term(
        "Bound",
        "a value that no solution can beat. When the best one found reaches it, that is proved optimal.",
        "max-ordering",
    ),
    "lagrangian bound": Term(
        "Lagrangian bound",
        "the least weighted mean of the outcomes. No worst outcome is below it.",
        "max-ordering",
    ),
    "lex-max-ordering": Term(
        "Lex-MO", "the worst objective as good as it can be, then the second worst, and so on.", "lex-mo"
    ),
    "sum": Term("Sum", "a column added up over the chosen rows.", "bottlenecks"),
    "bottleneck": Term(
        "Bottleneck", "the worst value among the chosen rows, such as the weakest bridge.", "bottlenecks"
    ),
    "kmax": Term("K-max", "the k-th worst value, which forgives the few that are worse.", "bottlenecks"),
    "beyond": Term(
        "Beyond", "how many of the values are above a limit, such as the clients out of reach.", "location"
    ),
    "threshold": Term(
        "Threshold", "a limit on a bottleneck, which bans every row that is worse.", "bottlenecks"
    ),
    "each": Term(
        "Each",
        "one objective for every client, worker or group, so that nobody is averaged away.",
        "location",
    ),
    "product": Term(
        "Product",
        "values from 0 to 1 multiplied together, such as the chance that no link fails.",
        "bottlenecks",
    ),
    "utility": Term(
        "Utility", "your own formula for rating a solution; the best rated one is picked.", "utility"
    ),
    "integer program": Term(
        "Integer program",
        "a problem of whole-number choices under linear rules. Solving one is the costly step.",
        "utility",
    ),
    "relaxation": Term(
        "Relaxation", "an easier problem with more solutions, such as fractions. It gives a bound.", "utility"
    ),
}


def explained(key: str) -> str:
    """
    >>> explained("sum")
    'Sum: a column added up over the chosen rows.'
    """
    return f"{GLOSSARY[key].name}: {GLOSSARY[key].meaning}"
