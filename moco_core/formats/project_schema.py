"""The project file, format version 1.

Files written today must open whole in every later release. So a key is never renamed, removed or given
a new meaning, and a new key has a default. Unknown keys are refused, so that nothing is dropped in silence.
"""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, JsonValue, create_model

from moco_core.model.options import OPTIONS, Amount

VERSION = 1

Whole = Annotated[int, Field(ge=-(2**63), lt=2**63)]
Pair = Annotated[list[str], Field(min_length=2, max_length=2)]
Ratio = Annotated[str, Field(pattern=r"^-?[0-9]{1,1500}(/[1-9][0-9]{0,1500})?$")]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class ColumnPart(Part):
    name: str
    cells: Annotated[list[Whole], Field(fail_fast=True)] | Annotated[list[str], Field(fail_fast=True)]


class CoordinatesPart(Part):
    nodes: list[str]
    x: list[float | None]
    y: list[float | None]


class VariablePart(Part):
    name: str
    lower: Ratio | None
    upper: Ratio | None
    integer: bool


class ConstraintPart(Part):
    name: str
    terms: dict[str, Ratio]
    lower: Ratio | None
    upper: Ratio | None


class LinearObjectivePart(Part):
    name: str
    terms: dict[str, Ratio]
    constant: Ratio
    sense: Literal["min", "max"]


class ProgramPart(Part):
    variables: list[VariablePart]
    constraints: list[ConstraintPart]
    objectives: list[LinearObjectivePart]


class DataPart(Part):
    columns: list[ColumnPart]
    directed: bool = False
    ends: Pair | None = None
    xy: Pair | None = None
    name_column: str | None = None
    service: Pair | None = None
    sites: "DataPart | None" = None
    nodes: list[str] | None = None
    coordinates: CoordinatesPart | None = None
    geographic: bool = False
    aliases: dict[str, str] = {}
    terminals: list[str] = []
    decimal_mark: Literal[".", ",", "?"] | None = None
    decimal_mark_is_stated: bool = False
    row_word: str = "row"
    row_numbers: list[Whole] | None = None
    data_rows: list[Whole] | None = None
    notes: list[str] = []
    program: ProgramPart | None = None
    formulas: dict[str, str] = {}
    points: "DataPart | None" = None
    measured_by: str = ""


class ObjectivePart(Part):
    column: str
    kind: str = "sum"
    sense: str = "min"


_DECLARED: dict[str, Any] = {name: (option.form.stored | None, None) for name, option in OPTIONS.items()}
_OptionsPart: Any = create_model("OptionsPart", __base__=Part, **_DECLARED)


class ProblemPart(_OptionsPart):
    family: str
    objectives: list[ObjectivePart] = Field(default_factory=list)
    rules_off: list[str] = Field(default_factory=list)
    decimals: int = 6
    # Whether a column of tiny values keeps more than the six decimals.
    keep_tiny_values: bool = False


class SettingsPart(Part):
    concept: str = "pareto"
    method: str = "auto"
    weights: list[Amount] | None = None
    reference: list[Amount] | None = None
    normalise: bool = False
    utility: str | None = None
    maximise_utility: bool = False
    time_limit: float | None = None
    within: Amount | None = None
    all_ties: bool = False
    most_ties: int = 1000
    top: int | None = None


class ChangePart(Part):
    action: str
    element: list[str] = []
    twin: Annotated[list[int], Field(min_length=2, max_length=2)] | None = None
    where: str = ""
    column: str = ""
    value: str = ""
    cells: dict[str, str] = {}
    data: DataPart | None = None


class ScenarioPart(Part):
    name: str
    changes: list[ChangePart] = []


class Head(Part):
    """All but the data, which is large and changes seldom."""

    format: Literal["moco-project"]
    version: Literal[1]
    name: str
    description: str = ""
    problem: ProblemPart
    settings: SettingsPart = SettingsPart()
    scenarios: list[ScenarioPart] = []
    view: dict[str, JsonValue] = {}


class Document(Head):
    data: DataPart
