"""Uploaded files read into a project, with what stands in the way of using it."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from io import BytesIO
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from moco_core.analysis.defaults import likely_family, new_project
from moco_core.dashboard.carry_over import carried, is_correction
from moco_core.dashboard.siting_doubts import fault_in_siting, read_unless_in_doubt
from moco_core.formats.options import ReadOptions
from moco_core.formats.packing import File, is_workbook
from moco_core.formats.project_file import View, is_project, read_project
from moco_core.formats.reading import read_files
from moco_core.formats.summary import Summary, summarise
from moco_core.model.errors import InputError
from moco_core.model.family import family_named
from moco_core.model.names import find_column
from moco_core.model.project import Project
from moco_core.model.questions import Ambiguous


@dataclass(eq=False)
class Intake:
    """With a ``fault`` it is not to be used unasked. A ``project`` may still be there, to be corrected."""

    files: Sequence[File]
    options: ReadOptions
    project: Project | None = None
    summary: Summary | None = None
    fault: InputError | None = None
    sheets: Sequence[str] = ()
    # Set when the file is a saved project.
    view: View | None = None
    # Set when the file corrects earlier work: what of that work did not fit it.
    lost: Sequence[str] | None = None
    # The generation of the workspace that it started, or that it found if it started none.
    generation: str = ""
    in_use: bool = False
    key: str = field(default_factory=lambda: secrets.token_hex(4))

    @property
    def title(self) -> str:
        return ", ".join(name for name, _ in self.files)


def take_in(files: Sequence[File], options: ReadOptions, former: Project | None = None) -> Intake:
    """If the files look like a correction of the data of ``former``, they keep its problem."""
    intake = Intake(files, options)
    try:
        if any(is_project(content) for _, content in files):
            if len(files) > 1:
                raise InputError("A saved project holds all its data. Upload it on its own.")
            intake.project, intake.view = read_project(files[0][1])
        else:
            intake.project = _new_project(files, options)
            if former is not None and is_correction(former.dataset, intake.project.dataset):
                fresh = _in_the_same_roles(intake, intake.project, former)
                intake.project, intake.lost = carried(former, fresh)
        intake.summary = summarise(intake.project.dataset, intake.project.decimals)
        if intake.view is None:
            intake.fault = _fault_in_use(intake.project, intake.summary) or fault_in_siting(intake.project)
    except InputError as fault:
        intake.fault = fault.with_traceback(None)
    if intake.project is not None or isinstance(intake.fault, Ambiguous) or options.sheet:
        intake.sheets = _sheets(files)
    return intake


def _new_project(files: Sequence[File], options: ReadOptions) -> Project:
    data = read_unless_in_doubt(files, options)
    family = options.family if options.family and not data.program else likely_family(data)
    are_stops = family_named(family).joins_points and data.has_points
    if family_named(family).rows in ("links", "pairs") and not (data.named_ends or are_stops):
        # Stated, so that the summary shows the roles that the solver would assume.
        if family_named(family).on_graph and options.family is None:
            data = read_files(files, replace(options, ends=data.end_pair))  # Now with its one-way edges.
        data = replace(data, ends=data.end_pair)
    if options.directed is not None:
        data = replace(data, directed=options.directed)
    return new_project(files[0][0].removesuffix(".gz").rsplit(".", 1)[0][:200] or "Upload", data, family)


def _in_the_same_roles(intake: Intake, fresh: Project, former: Project) -> Project:
    old, new = former.dataset, fresh.dataset
    stated: dict[str, Any] = {"ends": old.ends, "xy": old.places, "name": old.name_column}
    if old.service:
        stated |= {"ends": None, "client": old.service[0], "site": old.service[1]}
    roles = {
        role: columns
        for role, columns in stated.items()
        if columns and {*([columns] if isinstance(columns, str) else columns)} <= {*new.columns}
    }
    if (old.named_ends, old.place_pair, old.naming_column) == (
        new.named_ends,
        new.place_pair,
        new.naming_column,
    ):
        return fresh
    intake.options = replace(intake.options, family=former.family, **roles)
    return _new_project(intake.files, intake.options)


def _fault_in_use(project: Project, summary: Summary) -> InputError | None:
    names = [*(objective.column for objective in project.objectives), *(project.capacities or ())]
    used = {found for name in names for found in find_column(name, project.dataset.columns)}
    faults = (c.fault for c in summary.columns if c.fault and (c.name in used or c.role != "number"))
    return next(faults, None)


def _sheets(files: Sequence[File]) -> list[str]:
    for _, content in files:
        if is_workbook(content):
            try:
                return CalamineWorkbook.from_filelike(BytesIO(content)).sheet_names
            except CalamineError:
                break
    return []
