"""Write and read a project as one JSON file."""

import codecs
import re
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from moco_core.formats import project_schema as schema
from moco_core.formats.project_data import data_part, dataset_of
from moco_core.formats.project_scenarios import scenario_part, scenarios_of
from moco_core.model.choices import DEFAULT_DECIMALS, FAMILIES
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted, require_one_of
from moco_core.model.numbers import Number
from moco_core.model.objective import Objective
from moco_core.model.options import OPTIONS, Amount, amount, plain_options, unchangeable
from moco_core.model.project import Project
from moco_core.model.settings import Settings

# How the pages showed the project. It never changes a result.
View = dict[str, Any]

_MARK = re.compile(rb'"format"\s*:\s*"moco-project"')


def is_project(content: bytes) -> bool:
    return content.removeprefix(codecs.BOM_UTF8).lstrip()[:1] == b"{" and bool(_MARK.search(content))


def write_project(project: Project, view: Mapping[str, Any] | None = None) -> bytes:
    """The head is indented, for people to read and edit; the data takes one line."""
    head = head_of(project, view or {}).model_dump_json(indent=2).removesuffix("\n}")
    return f'{head},\n  "data": {data_part(project.dataset).model_dump_json()}\n}}\n'.encode()


def read_project(content: bytes) -> tuple[Project, View]:
    try:
        document = schema.Document.model_validate_json(content.removeprefix(codecs.BOM_UTF8))
        return project_of(document, dataset_of(document.data)), dict(document.view)
    except ValidationError as error:
        raise InputError(_complaint(error)) from None
    except InputError as error:
        raise InputError(f"This project file cannot be opened. {error}") from None


def head_of(project: Project, view: Mapping[str, Any]) -> schema.Head:
    settings = project.settings
    if callable(settings.utility):
        raise InputError("A project cannot hold a Python function. Give the utility as a formula.")
    numbers: dict[str, Any] = {
        "weights": _amounts(settings.weights),
        "reference": _amounts(settings.reference),
        "within": settings.within and amount(settings.within),
    }
    return schema.Head(
        format="moco-project",
        version=1,
        name=project.name,
        description=project.description,
        problem=schema.ProblemPart(
            family=project.family,
            objectives=[
                schema.ObjectivePart(column=o.column, kind=o.kind, sense=o.sense) for o in project.objectives
            ],
            **plain_options(project),
            rules_off=list(project.rules_off),
            decimals=int(project.decimals),
            keep_tiny_values=project.decimals is DEFAULT_DECIMALS,
        ),
        settings=schema.SettingsPart.model_validate(vars(settings) | numbers),
        scenarios=[scenario_part(scenario) for scenario in project.scenarios],
        view=dict(view),
    )


def project_of(head: schema.Head, data: Dataset) -> Project:
    problem = head.problem
    require_one_of("problem family", problem.family, FAMILIES)
    is_automatic = problem.keep_tiny_values and problem.decimals == DEFAULT_DECIMALS
    return Project(
        head.name,
        data,
        problem.family,
        tuple(Objective(o.column, o.kind, o.sense) for o in problem.objectives),
        **unchangeable({name: getattr(problem, name) for name in OPTIONS}),
        rules_off=tuple(problem.rules_off),
        decimals=DEFAULT_DECIMALS if is_automatic else problem.decimals,
        settings=Settings(**unchangeable(dict(head.settings))),
        description=head.description,
        scenarios=scenarios_of(head.scenarios),
    )


def _amounts(numbers: Sequence[Number] | None) -> list[Amount] | None:
    return None if numbers is None else [amount(number) for number in numbers]


def _complaint(error: ValidationError) -> str:
    faults = error.errors(include_url=False)
    for fault in faults:
        if (
            fault["loc"] == ("version",)
            and isinstance(fault["input"], int)
            and fault["input"] > schema.VERSION
        ):
            return (
                f"This project has format version {fault['input']}, and this release reads up to "
                f"{schema.VERSION}. Upgrade MOCO Explorer to open it."
            )
    fault = faults[0]
    place = ".".join(str(step) for step in fault["loc"] if "[" not in str(step))
    if fault["type"] == "extra_forbidden":
        return (
            f"This project holds {quoted(place)}, which this release does not know. "
            "Correct its spelling, or upgrade MOCO Explorer if a later release saved the file."
        )
    where = f" at {quoted(place)}" if place else ""
    return f"This project file is damaged{where}: {fault['msg']}. Correct it, or save the project again."
