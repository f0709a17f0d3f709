"""What is measured, as the user states it."""

from dataclasses import dataclass

from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.kinds import kind_named

_SENSES = ("min", "max")


@dataclass(frozen=True)
class Objective:
    """A column, a kind such as ``sum``, ``bottleneck`` or ``each=GROUP``, and a sense (``min``, ``max``).

    >>> str(Objective("width", "bottleneck", "max"))
    'width:bottleneck:max'
    """

    column: str
    kind: str = "sum"
    sense: str = "min"

    def __post_init__(self) -> None:
        kind_named(str(self.kind))
        require_one_of("sense", self.sense, _SENSES)

    def __str__(self) -> str:
        return f"{self.column}:{self.kind}:{self.sense}"


def parse_objective(text: str, columns: tuple[str, ...] = ()) -> Objective:
    """Read ``COLUMN[:KIND[:SENSE]]``. A name in ``columns`` may itself hold colons.

    >>> parse_objective("width:bottleneck:max")
    Objective(column='width', kind='bottleneck', sense='max')
    """
    column = max(
        (name for name in columns if text == name or text.startswith(name + ":")),
        key=len,
        default=text.partition(":")[0],
    )
    parts = (part.partition("=") for part in text[len(column) :].split(":")[1:])
    # What follows = may be a column's name, and keeps its case.
    rest = [word.strip().lower() + sign + given.strip() for word, sign, given in parts]
    if len(rest) > 2:
        raise InputError(f"Cannot read the objective {quoted(text)}. Write COLUMN[:KIND[:min|max]].")
    if len(rest) == 1 and rest[0] in _SENSES:
        raise InputError(
            f"The objective {quoted(text)} lacks its kind. Write {column}:sum:{rest[0]} for the total, "
            f"or {column}:bottleneck:{rest[0]} for the worst single value."
        )
    return Objective(column.strip(), *rest)
