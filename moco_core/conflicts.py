"""Why rules leave no solution: a minimal set that conflicts, and how far each limit would have to give."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import floor
from time import perf_counter

from moco_core.engine.run import Run, Stopped
from moco_core.families.instance import Instance
from moco_core.model.elements import elements_in
from moco_core.model.errors import InputError, listing
from moco_core.model.family import family_of
from moco_core.model.joint import Joint
from moco_core.model.numbers import LARGEST_TOTAL, exact, off_grid, plain
from moco_core.model.problem import Problem
from moco_core.model.result import Conflict
from moco_core.model.rules import LIMITS, Rule
from moco_core.model.scopes import column_and_shift, rules_of
from moco_core.model.settings import Settings
from moco_core.preparing import instance_for

# Whether some solution keeps these rules. It raises `Stopped` when the time is up.
Solvable = Callable[[Sequence[str]], bool]

# Unless the proof that there is no solution took longer.
SECONDS_TO_EXPLAIN = 10


def why_no_solution(problem: Problem, instance: Instance) -> tuple[str, Conflict | None]:
    if isinstance(problem, Joint):
        return "The versions have no solution in common.", None
    if not problem.rules:
        return instance.why_infeasible(), None
    run = instance.run
    deadline = perf_counter() + min(run.seconds_left, max(SECONDS_TO_EXPLAIN, 2 * run.seconds))

    def own_run() -> Run:
        return Run(max(0, deadline - perf_counter()), run.observer)

    def trial(rules: Sequence[str]) -> Instance:
        return instance_for(replace(problem, rules=rules), Settings("lexicographic"), own_run())

    def is_solvable(rules: Sequence[str]) -> bool:
        tried = trial(rules)
        if (point := tried.best_within((), tried.ceiling)) is None and tried.doubt():
            raise Stopped(tried.doubt())
        return point is not None

    with suppress(Stopped):
        if not is_solvable(()):
            return trial(()).why_infeasible(), None
    conflict = _conflict_in(problem, is_solvable)
    shortage = family_of(problem).shortage(replace(problem, rules=conflict.rules), own_run())
    return f"{_described(conflict, problem)} {shortage}".strip(), conflict


def _conflict_in(problem: Problem, is_solvable: Solvable) -> Conflict:
    """For rules that leave no solution of a problem that has some without them."""
    rules = dict(zip(problem.rules or (), rules_of(problem)))
    needed, nearest, is_minimal = list(rules), {}, False
    with suppress(Stopped):
        for text in rules:
            if len(needed) > 1 and not is_solvable(rest := [other for other in needed if other != text]):
                needed = rest
        is_minimal = True
        for text in (text for text in needed if rules[text].verb in LIMITS):
            others = [other for other in rules if other != text]
            if len(needed) < len(rules) and not is_solvable(others):
                others = [other for other in needed if other != text]
            if looser := _nearest(rules[text], others, problem, is_solvable):
                nearest[text] = str(looser)
    return Conflict(tuple(needed), nearest, is_minimal)


def _described(conflict: Conflict, problem: Problem) -> str:
    noun, count = family_of(problem).noun, len(conflict.rules)
    text = (
        f"No {noun} keeps {'the rule' if count == 1 else 'these rules together:'} {listing(conflict.rules)}."
    )
    if not conflict.is_minimal:
        text += " There was no time to find out if fewer of them conflict."
    elif count > 1:
        text += " Dropping any one of them ends this conflict."
    if nearest := list(conflict.nearest.values()):
        text += f" The nearest that would work: {' or '.join(listing([rule]) for rule in nearest[:12])}."
    return text


def _nearest(rule: Rule, others: list[str], problem: Problem, is_solvable: Solvable) -> Rule | None:
    """Doubles the steps by which the limit gives until they suffice, and then bisects."""
    places = _places(rule, problem)
    try:
        name, amount = "", exact(rule.amount, "The limit")
    except InputError:
        name, amount = column_and_shift(rule.amount, elements_in(problem))

    def moved(sign: str, steps: int) -> Rule:
        way = 1 if sign == "<=" else -1
        value = off_grid(way * (floor(way * amount * 10**places) + steps), places)
        text = f"{name} {'-' if value < 0 else '+'} {plain(value).lstrip('-')}" if name else plain(value)
        return replace(rule, sign=sign, amount=text)

    def within(steps: int) -> list[Rule]:
        return [moved(sign, steps) for sign in (("<=", ">=") if rule.sign == "=" else (rule.sign,))]

    def works(rules: Sequence[Rule]) -> bool:
        return is_solvable([*others, *map(str, rules)])

    too_few, enough = 0, 1
    while not works(within(enough)):
        too_few, enough = enough, 4 * enough
        if too_few > 2 * LARGEST_TOTAL:
            return None
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if works(within(middle)) else (middle, enough)
    ends = [replace(end, sign=rule.sign) for end in within(enough)]
    return ends[0] if len(ends) == 1 else next((end for end in ends if works([end])), None)


def _places(rule: Rule, problem: Problem) -> int:
    """No total of the rule's column has more decimal places."""
    if rule.verb == "count":
        return 0
    if (program := problem.data.program) is not None:
        line = program.line(rule.column)
        factors = [*line.terms.values(), Fraction(getattr(line, "constant", 0))]
        return 0 if program.all_integer and all(f.denominator == 1 for f in factors) else problem.decimals
    for data in (elements_in(problem).data, problem.data):
        with suppress(InputError):
            return data.numbers(rule.column, problem.decimals).places
    return problem.decimals
