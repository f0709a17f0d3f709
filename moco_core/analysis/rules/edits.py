"""Changes to a project's list of rules."""

from collections.abc import Callable
from dataclasses import replace

from moco_core.model.elements import elements_in
from moco_core.model.errors import InputError
from moco_core.model.filters import filter_text, parse_filter
from moco_core.model.numbers import exact_text
from moco_core.model.project import Project
from moco_core.model.rules import LIMITS
from moco_core.model.scopes import column_and_shift, rule_in


def rules_on(project: Project) -> list[str]:
    return [text for text in dict.fromkeys(project.rules or ()) if text not in project.rules_off]


def with_rule(project: Project, text: str, instead_of: str | None = None) -> Project:
    """The rule is switched on. It takes the place of ``instead_of``, or else comes last."""
    rules = [text if other == instead_of else other for other in project.rules or ()]
    off = tuple(other for other in project.rules_off if other not in (text, instead_of))
    return replace(project, rules=tuple(dict.fromkeys([*rules, text])), rules_off=off)


def without_rule(project: Project, text: str) -> Project:
    rules, off = (tuple(r for r in texts if r != text) for texts in (project.rules or (), project.rules_off))
    return replace(project, rules=rules or None, rules_off=off)


def switched(project: Project, text: str, on: bool) -> Project:
    off = {*project.rules_off} - {text} if on else {*project.rules_off, text}
    return replace(project, rules_off=tuple(other for other in project.rules or () if other in off))


def with_columns_renamed(project: Project, now_called: Callable[[str], str]) -> Project:
    """For the project as it was before. A rule that names no renamed column keeps its very text."""
    texts = {text: _renamed(text, project, now_called) for text in project.rules or ()}
    off = tuple(texts.get(text, text) for text in project.rules_off)
    return replace(project, rules=tuple(dict.fromkeys(texts.values())) or None, rules_off=off)


def _renamed(text: str, project: Project, now_called: Callable[[str], str]) -> str:
    try:
        rule = rule_in(project, text)
        groups = parse_filter(rule.where) if rule.where else []
        limit, shift = column_and_shift(rule.amount, elements_in(project))
    except InputError:
        return text
    new, conditions = rule, [[c._replace(column=now_called(c.column)) for c in group] for group in groups]
    if conditions != groups:
        new = replace(new, where=filter_text(conditions))
    if rule.verb in LIMITS:
        new = replace(new, column=rule.column and now_called(rule.column))
        new = replace(new, per=rule.per and now_called(rule.per))
    if rule.per and now_called(limit) != limit:
        added = f" {'-' if shift < 0 else '+'} {exact_text(abs(shift))}" if shift else ""
        new = replace(new, amount=now_called(limit) + added)
    return text if new == rule else str(new)
