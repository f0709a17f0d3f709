"""A rule as a sentence. All of it is plain text."""

from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.elements import Rows, elements_in
from moco_core.model.errors import InputError
from moco_core.model.family import Posed, family_of
from moco_core.model.filters import Condition, filter_text, parse_filter
from moco_core.model.names import find_column, split_unit
from moco_core.model.numbers import exact, exact_text
from moco_core.model.quoting import unquoted
from moco_core.model.rules import NODE, SIGN_WORDS, Rule
from moco_core.model.scopes import rule_in

FILTER_WORDS = {
    "=": "is",
    "!=": "is not",
    "<": "is below",
    "<=": "is at most",
    ">": "is above",
    ">=": "is at least",
    "contains": "contains",
}


def element_noun(posed: Posed) -> str:
    return family_of(posed).element.partition(" ")[2]


def rule_sentence(text: str, posed: Posed) -> str:
    """A rule that cannot be read stays as it was typed.

    >>> from moco_core.samples import SAMPLES
    >>> rule_sentence("count <= 2 per region", SAMPLES["town-projects"].project())
    'At most 2 items in each region'
    """
    try:
        return _sentence(rule_in(posed, text), posed)
    except InputError:
        return text


def _sentence(rule: Rule, posed: Posed) -> str:
    rows, noun = elements_in(posed), element_noun(posed)
    where = rule.where and " where " + filter_text(parse_filter(rule.where), lambda c: _met(c, rows.data))
    if rule.verb == "via":
        return f"Go by way of {unquoted(rule.element)}"
    if rule.verb == "needs":
        return f"{rows.shown(rule.element)} only with {rows.shown(rule.needed)}"
    if rule.verb in ("avoid", "require"):
        return f"{rule.verb.capitalize()} {f'every {noun}{where}' if where else rows.shown(rule.element)}"
    limit, per = SIGN_WORDS[rule.sign], _each(rule.per, rows)
    if rule.verb == COUNT:
        counted = f"{_amount(rule.amount, '', rows.data)} {noun}{'' if rule.amount == '1' else 's'}"
        return f"{limit.capitalize()} {counted}{where}{',' * bool(where and per)}{per}"
    name, unit = _named(rule.column, posed.data)
    limit = f"{limit} {_amount(rule.amount, unit, rows.data)}{per}"
    family = family_of(posed)
    if family.measured_over(posed, rule.column) is not None:
        noun = family.member
    if rule.verb == "every":
        return f"Every {noun}{where} has {name} {limit}"
    if family.is_single and not where:
        return f"The {noun} has {name} {limit}"
    return f"Total {name} {limit}" + (where and f", counting only {noun}s{where}")


def _named(column: str, data: Dataset) -> tuple[str, str]:
    found = find_column(column, data.columns)
    return split_unit(found[0] if len(found) == 1 else column)


def _amount(amount: str, unit: str, data: Dataset) -> str:
    try:
        number = exact_text(exact(amount, "The limit"))
    except InputError:
        return f"its “{_named(amount, data)[0]}”"
    whole, point, rest = number.removeprefix("-").partition(".")
    grouped = f"{'-' * number.startswith('-')}{int(whole):,}{point}{rest}" if whole.isdecimal() else number
    return f"{grouped} {unit}".strip()


def _each(group: str, rows: Rows) -> str:
    if not group:
        return ""
    if group.casefold() == NODE:
        return " at each node"
    ends = rows.data.end_pair if rows.has_links else rows.data.named_ends or ()
    return f" {'for' if find_column(group, ends) else 'in'} each {group}"


def _met(condition: Condition, data: Dataset) -> str:
    name, unit = _named(condition.column, data)
    return f"{name} {FILTER_WORDS[condition.sign]} {condition.value or 'empty'} {unit}".strip()
