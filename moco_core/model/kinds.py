"""The kinds of objective: how each is written, what it measures, and what it is called.

Families evaluate and model them all through ``k``: the total if it is 0, else the k-th worst value.
"""

import re
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from math import floor
from typing import TYPE_CHECKING

from moco_core.model.errors import InputError, ordinal, quoted, require_one_of
from moco_core.model.quoting import as_word
from moco_core.model.rules import Rule

if TYPE_CHECKING:
    from moco_core.model.cells import Column

_NUMBER = re.compile(r"[-+]?([0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(e[-+]?[0-9]{1,2})?")


class Kind:
    # As written after the column, and as a menu offers it.
    syntax: str
    title: str
    k = 1
    # Whether it stands for one objective for each client or worker.
    is_per_member = False
    # The column whose values are those members, where the family does not say who they are.
    group = ""
    # Whether the values multiply. Searches then add up their logarithms, so ``k`` is 0.
    is_product = False
    # For a kind that takes a number after its name: the one to start from, and what it means.
    usual_number = number_help = ""

    def __init__(self, text: str) -> None:
        require_one_of("kind", text, [self.syntax])

    def label(self, column: str, sign: int, member: str) -> str:
        return f"{'largest' if sign > 0 else 'smallest'} {column}"

    def limit(self, column: str, is_minimised: bool, amount: str) -> Rule | None:
        """The rule that keeps the objective no worse than ``amount``; None if there is no such rule."""
        return None

    def measured(self, column: "Column") -> "Column":
        """What is added up or ranked."""
        return column


class Sum(Kind):
    syntax, title, k = "sum", "total", 0

    def label(self, column: str, sign: int, member: str) -> str:
        return column

    def limit(self, column: str, is_minimised: bool, amount: str) -> Rule | None:
        return Rule("total", column, "<=" if is_minimised else ">=", amount)


class Bottleneck(Kind):
    syntax, title = "bottleneck", "worst one"

    def limit(self, column: str, is_minimised: bool, amount: str) -> Rule | None:
        return Rule("every", column, "<=" if is_minimised else ">=", amount)


class KMax(Kind):
    syntax, title = "kmax=K", "k-th worst"
    usual_number, number_help = "2", "k: the worst is 1, the second worst is 2"

    def __init__(self, text: str) -> None:
        if not re.fullmatch(r"kmax=[1-9][0-9]{0,8}", text):
            raise InputError(f"{quoted(text)} needs a whole number of 1 or more, as in kmax=2.")
        self.k = int(text.partition("=")[2])

    def label(self, column: str, sign: int, member: str) -> str:
        extreme = super().label(column, sign, member)
        return extreme if self.k == 1 else f"{ordinal(self.k, grouped=False)} {extreme}"

    def limit(self, column: str, is_minimised: bool, amount: str) -> Rule | None:
        worse = f"{as_word(column)} {'>' if is_minimised else '<'} {amount}"
        return Rule("count", sign="<=", amount=str(self.k - 1), where=worse)


class Beyond(Kind):
    syntax, title, k = "beyond=R", "count above", 0
    usual_number, number_help = "10", "Count the values above"

    def __init__(self, text: str) -> None:
        self.written = text.partition("=")[2].strip()
        if not _NUMBER.fullmatch(self.written):
            raise InputError(f"{quoted(text)} needs a number, as in beyond=30 or beyond=2.5.")

    def label(self, column: str, sign: int, member: str) -> str:
        return f"{member or 'number'} with {column} above {self.written}"

    def limit(self, column: str, is_minimised: bool, amount: str) -> Rule | None:
        above = f"{as_word(column)} > {self.written}"
        return Rule("count", sign="<=" if is_minimised else ">=", amount=amount, where=above)

    def radius(self, places: int) -> int:
        """The largest value of a column's grid that does not count. No column reaches 2**60."""
        return max(-(2**60), min(floor(Fraction(self.written) * 10**places), 2**60))

    def measured(self, column: "Column") -> "Column":
        counts = (column.integers > self.radius(column.places)).astype("int64")
        return replace(column, integers=counts, places=0)


class Each(Kind):
    """Each client's or worker's own value; or, as ``each=GROUP``, each group's total."""

    syntax, title, is_per_member = "each[=GROUP]", "each one", True

    def __init__(self, text: str) -> None:
        _, has_group, self.group = text.partition("=")
        if has_group and not self.group.strip():
            raise InputError(f"{quoted(text)} needs the column that holds the groups, as in each=worker.")
        self.k = 0 if has_group else 1

    def label(self, column: str, sign: int, member: str) -> str:
        return f"{column} of {member}"

    def limit(self, column: str, is_minimised: bool, amount: str) -> Rule | None:
        """For all the members at once."""
        return Rule(
            "total" if self.group else "every", column, "<=" if is_minimised else ">=", amount, per=self.group
        )


class Product(Kind):
    syntax, title, k, is_product = "product", "product", 0, True

    def label(self, column: str, sign: int, member: str) -> str:
        return f"overall {column}"


KINDS: dict[str, type[Kind]] = {
    re.split(r"\W", kind.syntax)[0]: kind for kind in (Sum, Bottleneck, KMax, Beyond, Each, Product)
}


@lru_cache(maxsize=256)
def kind_named(text: str) -> Kind:
    if (kind := KINDS.get(text.partition("=")[0])) is None:
        require_one_of("kind", text, [kind.syntax for kind in KINDS.values()])
    assert kind is not None
    return kind(text)
