"""A dataset to and from the ``data`` part of a project file."""

from fractions import Fraction

import numpy as np
import pandas as pd

from moco_core.formats import project_schema as schema
from moco_core.model.cells import as_text
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.linear import Constraint, LinearObjective, LinearProgram, Terms, Variable
from moco_core.model.names import end_columns


def data_part(data: Dataset) -> schema.DataPart:
    return schema.DataPart(
        columns=[schema.ColumnPart(name=name, cells=_cells(cells)) for name, cells in data.table.items()],
        directed=bool(data.directed),
        ends=list(data.ends) if data.ends else None,
        xy=list(data.places) if data.places else None,
        name_column=data.name_column,
        service=list(data.service) if data.service else None,
        sites=None if data.sites is None else data_part(data.sites),
        nodes=_listed_nodes(data),
        coordinates=None if data.coordinates is None else _coordinates_part(data.coordinates),
        geographic=bool(data.geographic),
        aliases=dict(data.aliases),
        terminals=sorted(data.terminals),
        decimal_mark=data.mark,  # type: ignore[arg-type]
        decimal_mark_is_stated=data.mark_is_stated,
        row_word=data.row_word,
        row_numbers=None if data.row_numbers is None else np.asarray(data.row_numbers).tolist(),
        data_rows=None if data.data_rows is None else np.asarray(data.data_rows).tolist(),
        notes=list(data.notes),
        program=None if data.program is None else _program_part(data.program),
        formulas=dict(data.formulas),
        points=None if data.points is None else data_part(data.points),
        measured_by=data.measured_by,
    )


def dataset_of(part: schema.DataPart) -> Dataset:
    table = _table(part)
    if any(rows is not None and len(rows) != len(table) for rows in (part.row_numbers, part.data_rows)):
        raise InputError("'row_numbers' and 'data_rows' need one number for each row.")
    if any(name is not None and name not in table for name in (*(part.xy or ()), part.name_column)):
        raise InputError("'xy' and 'name_column' must name columns of the table.")
    if part.service and set(part.service) != set(part.ends or ()):
        raise InputError("'service' must name the same two columns as 'ends'.")
    return Dataset(
        table,
        part.directed,
        tuple(part.notes),
        row_numbers=None if part.row_numbers is None else np.array(part.row_numbers, dtype=np.int64),
        row_word=part.row_word,
        data_rows=None if part.data_rows is None else np.array(part.data_rows, dtype=np.int64),
        ends=(part.ends[0], part.ends[1]) if part.ends else None,
        places=(part.xy[0], part.xy[1]) if part.xy else None,
        name_column=part.name_column,
        service=(part.service[0], part.service[1]) if part.service else None,
        sites=None if part.sites is None else dataset_of(part.sites),
        geographic=part.geographic,
        aliases=part.aliases,
        coordinates=None if part.coordinates is None else _coordinates(part.coordinates),
        terminals=frozenset(part.terminals),
        mark=part.decimal_mark,
        mark_is_stated=part.decimal_mark_is_stated,
        program=None if part.program is None else _program(part.program),
        formulas=part.formulas,
        points=None if part.points is None else dataset_of(part.points),
        measured_by=part.measured_by,
    )


def _listed_nodes(data: Dataset) -> list[str] | None:
    """Categorical ends fix the order of the nodes, and may hold isolated ones."""
    ends = data.named_ends or data.columns[:2]
    if len(ends) == 2 and isinstance(kind := data.table[ends[0]].dtype, pd.CategoricalDtype):
        return list(kind.categories.astype(str))
    return None


def _cells(cells: pd.Series) -> list[int] | list[str]:
    return cells.tolist() if cells.dtype == np.int64 else as_text(cells).tolist()


def _table(part: schema.DataPart) -> pd.DataFrame:
    names = [column.name for column in part.columns]
    if len(set(names)) < len(names) or len({len(column.cells) for column in part.columns}) > 1:
        raise InputError("The columns need distinct names and equal numbers of cells.")
    table = pd.DataFrame(
        {
            c.name: pd.Series(c.cells, dtype=np.int64 if c.cells and isinstance(c.cells[0], int) else str)
            for c in part.columns
        }
    )
    ends = part.ends or end_columns(names) or names[:2]
    if (part.ends or part.nodes is not None) and len(set(ends) & set(names)) < 2:
        raise InputError("'ends' must name two of the columns.")
    if part.nodes is not None:
        nodes = pd.Index(part.nodes, dtype=str)
        if not nodes.is_unique:
            raise InputError("'nodes' lists a node twice.")
        for end in ends:
            codes = nodes.get_indexer(table[end].astype(str))
            if (codes < 0).any():
                raise InputError(f"'nodes' lacks {quoted(table[end][codes < 0].iloc[0])}.")
            table[end] = pd.Categorical.from_codes(codes, nodes)
    return table


def _coordinates_part(places: pd.DataFrame) -> schema.CoordinatesPart:
    x, y = (places[axis].astype(float).astype(object).where(np.isfinite(places[axis]), None) for axis in "xy")
    return schema.CoordinatesPart(nodes=places.index.astype(str).tolist(), x=x.tolist(), y=y.tolist())


def _coordinates(part: schema.CoordinatesPart) -> pd.DataFrame:
    if not len(set(part.nodes)) == len(part.nodes) == len(part.x) == len(part.y):
        raise InputError("'coordinates' needs one x and one y for each of its nodes.")
    return pd.DataFrame({"x": part.x, "y": part.y}, index=pd.Index(part.nodes, dtype=str), dtype=float)


def _program_part(program: LinearProgram) -> schema.ProgramPart:
    def bounds(holder: Variable | Constraint) -> dict[str, str | None]:
        pairs = (("lower", holder.lower), ("upper", holder.upper))
        return {side: None if bound is None else str(bound) for side, bound in pairs}

    def terms(given: Terms) -> dict[str, str]:
        return {name: str(factor) for name, factor in given.items()}

    return schema.ProgramPart.model_validate(
        {
            "variables": [
                {"name": n, **bounds(v), "integer": v.integer} for n, v in program.variables.items()
            ],
            "constraints": [
                {"name": c.name, "terms": terms(c.terms), **bounds(c)} for c in program.constraints
            ],
            "objectives": [
                {"name": o.name, "terms": terms(o.terms), "constant": str(o.constant), "sense": o.sense}
                for o in program.objectives
            ],
        }
    )


def _program(part: schema.ProgramPart) -> LinearProgram:
    def bound(text: str | None) -> Fraction | None:
        return None if text is None else Fraction(text)

    def terms(given: dict[str, str]) -> Terms:
        if unknown := given.keys() - variables.keys():
            raise InputError(f"The program uses the variable {quoted(min(unknown))} but does not list it.")
        return {name: Fraction(factor) for name, factor in given.items()}

    variables = {v.name: Variable(bound(v.lower), bound(v.upper), v.integer) for v in part.variables}
    return LinearProgram(
        variables,
        [Constraint(c.name, terms(c.terms), bound(c.lower), bound(c.upper)) for c in part.constraints],
        [LinearObjective(o.name, terms(o.terms), Fraction(o.constant), o.sense) for o in part.objectives],
    )
