"""Changes that add a rule, drop one, or move its limit."""

from contextlib import suppress
from dataclasses import replace

from moco_core.engine.run import Run
from moco_core.model.errors import Impossible, InputError, listing, quoted
from moco_core.model.numbers import exact
from moco_core.model.project import Project
from moco_core.model.rules import LIMITS
from moco_core.model.scenario import Change
from moco_core.model.scopes import rule_in
from moco_core.model.settings import Settings
from moco_core.preparing import instance_for


def with_changed_rules(project: Project, change: Change) -> Project:
    """None of the project's rules may be switched off."""
    rules = list(project.rules or ())
    if change.action == "rule":
        rules.append(change.value)
        rule_in(project, change.value)
    elif change.action == "drop":
        meant = _meant(project, change.value)
        rules = [text for text in rules if text not in meant]
    else:
        exact(change.value, "The limit")
        meant = _meant(project, change.column, any_limit=True)
        moved = str(replace(rule_in(project, meant[0]), amount=change.value.strip()))
        rules = [moved if text in meant else text for text in rules]
    return replace(project, rules=tuple(rules))


def _meant(project: Project, text: str, any_limit: bool = False) -> list[str]:
    """The rule in whatever spelling. With ``any_limit``, failing that, the one that differs in its number."""
    wanted, rules = rule_in(project, text), {own: rule_in(project, own) for own in project.rules or ()}
    if any_limit and wanted.verb not in LIMITS:
        raise InputError(f"{quoted(text)} has no limit to change. Name a total, count or every rule.")
    if same := [own for own, rule in rules.items() if rule == wanted]:
        return same
    alike = [own for own, rule in rules.items() if replace(rule, amount=wanted.amount) == wanted]
    if any_limit and len(alike) == 1:
        return alike
    known = f"The rules are {listing(list(rules))}." if rules else "The problem has no rules."
    raise InputError(f"There is no rule {quoted(text)}. {known}")


def check_rule(project: Project, text: str) -> None:
    """Raises if the rule does not fit the data."""
    with suppress(Impossible):
        instance_for(replace(project, rules=(text,)).problem(), Settings("lexicographic"), Run())
