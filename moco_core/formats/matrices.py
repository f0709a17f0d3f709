"""Matrices of nodes, workers by tasks or clients by sites, one a criterion, turned into one row a pair."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from moco_core.formats.grid import Grid, with_merged_filled
from moco_core.formats.guesses import Guess
from moco_core.formats.options import ReadOptions
from moco_core.formats.summary_rows import doubt, judge
from moco_core.formats.summary_words import label_of
from moco_core.formats.tables import counts_up, distinct_names, find_header, mark_of
from moco_core.model.cells import missing, mostly_numeric, rough_values
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, counted, listing, quoted
from moco_core.model.names import (
    CLIENT_WORDS,
    NAME_WORDS,
    demand_column,
    end_columns,
    place_columns,
    role_column,
    service_columns,
)
from moco_core.model.questions import Ambiguous

ROWS_ARE_CLIENTS = "Its rows are clients and its columns are sites."
_FORBIDDEN = ["x", "inf", "infinity", "∞"]
_ENDS = {"adjacency": ("from", "to"), "assignment": ("worker", "task"), "service": ("client", "site")}
_OPENING_WORDS = ("openingcost", "fixedcost", "setupcost", "opening", "rent")
_ZERO = r"0+(?:[.,]0*)?(?:[eE][+-]?0+)?"


@dataclass(frozen=True, eq=False)
class Matrix:
    """``cells`` is indexed by the labels, or by 1, 2, ... where the file has none."""

    grid: Grid
    cells: pd.DataFrame
    row_numbers: pd.Index
    names_rows: bool
    names_columns: bool
    # The labels of rows and columns that were left out: certainly margins, and perhaps.
    margins: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    # Those that look like margins but stay.
    kept: tuple[str, ...] = ()
    # Of clients by sites: their own columns, indexed by their labels.
    of_rows: pd.DataFrame | None = None
    of_columns: pd.DataFrame | None = None

    @property
    def joins_same_nodes(self) -> bool:
        return len(self.cells) > 1 and sorted(self.cells.index) == sorted(self.cells.columns)


def matrix_layout(grids: Sequence[Grid], options: ReadOptions) -> str | None:
    """The layout, if all the grids are matrices."""
    if options.layout is not None:
        return None if options.layout == "rows" else options.layout
    if options.ends or options.client or options.site or options.rows == "items":
        return None
    if any(end_columns(grid.top[find_header(grid, options)[0]]) for grid in grids):
        return None
    if options.rows == "places" and all(_has_clients_by_sites(grid, options) for grid in grids):
        return "service"
    if any(len(grid.cells) > 20 * grid.cells.shape[1] and options.rows != "pairs" for grid in grids):
        return None
    matrices = [_matrix(grid, options) for grid in grids]
    if not all(map(_holds_numbers, matrices)):
        return None
    first, several = matrices[0], len(matrices) > 1
    if options.rows != "pairs" and all(matrix.joins_same_nodes for matrix in matrices):
        diagonal = pd.Series([first.cells.at[label, label] for label in first.cells.index], dtype=str)
        is_hollow = (_absent(diagonal) | diagonal.str.fullmatch(_ZERO)).all()
        if (first.names_rows and first.names_columns) or (
            is_hollow and (options.family or len(diagonal) > 3)
        ):
            return "adjacency"
    if options.rows != "pairs":
        same_shape = len({matrix.cells.shape for matrix in matrices}) == 1
        return "assignment" if options.family is None and several and same_shape else None
    if first.names_rows or first.names_columns or several:
        return "assignment"
    pairs = first.cells.iloc[:, :2]
    if len(pairs) > first.cells.shape[1] and not pairs.iloc[:, 0].is_unique and not pairs.duplicated().any():
        return None
    question = "This table has numbers only. Is it a matrix of workers by tasks, or one row a pair?"
    raise Ambiguous(
        f"{question} Say so with layout='assignment' or layout='rows'.",
        question,
        "layout",
        {"A matrix": "assignment", "One row a pair": "rows"},
    )


def _has_clients_by_sites(grid: Grid, options: ReadOptions) -> bool:
    """Labels that differ on the two sides, around numbers that are no coordinates and no list of edges."""
    start, has_header = find_header(grid, options)
    if options.xy or options.name or place_columns(top := grid.top[start]) or service_columns(top):
        return False
    if not has_header and not counts_up(top[1:]):
        return False
    matrix = _matrix(grid, replace(options, layout="service"))
    are_named = matrix.names_rows and matrix.names_columns
    has_own_lines = matrix.of_rows is not None or matrix.of_columns is not None
    return are_named and _holds_numbers(matrix) and (has_own_lines or not matrix.joins_same_nodes)


def _absent(cells: pd.Series) -> pd.Series:
    return cells.str.lower().isin(_FORBIDDEN) | missing(cells)


def _holds_numbers(matrix: Matrix) -> bool:
    cells = matrix.cells
    if min(cells.shape) < 2 or not (cells.index.is_unique and cells.columns.is_unique):
        return False
    first = cells.iloc[:, 0]
    columns = (first[~_absent(first)], pd.Series(cells.iloc[:40, :40].to_numpy().ravel(), dtype=str))
    return all(mostly_numeric(part[~_absent(part)]) for part in columns if len(part))


def _matrix(grid: Grid, options: ReadOptions) -> Matrix:
    start, has_header = find_header(grid, options)
    grid = with_merged_filled(grid, start + has_header)
    is_assignment = options.layout in ("assignment", "service") or options.rows == "pairs"
    block = grid.cells.iloc[start:].loc[:, grid.filled[start:].any(axis=0)]
    top = block.iloc[0].tolist()
    if len(block) > 1 and grid.lengths.iloc[start] == grid.lengths.iloc[start + 1] - 1 and not top[-1]:
        top, has_header = ["", *top[:-1]], True
    first_column = block.iloc[int(has_header) :, 0]
    has_row_labels = not top[0] or not mostly_numeric(first_column[~_absent(first_column)])
    if options.layout == "service" and role_column(top[:1], (*CLIENT_WORDS, *NAME_WORDS[:4])):
        has_row_labels = True
    if options.header is None and has_row_labels and len(top) > 2 and counts_up(top[1:]):
        has_header = True
    body = block.iloc[int(has_header) :]
    if has_header and not has_row_labels:
        has_row_labels = len(top) == len(body) + 1 or (is_assignment and counts_up(first_column.tolist()))
    cells = body.iloc[:, int(has_row_labels) :]
    columns = top[int(has_row_labels) :] if has_header else [str(i + 1) for i in range(cells.shape[1])]
    if has_row_labels:
        rows = body.iloc[:, 0].tolist()
    elif not is_assignment and len(columns) == len(body):
        rows = columns
    else:
        rows = [str(i + 1) for i in range(len(body))]
    matrix = Matrix(
        grid, cells.set_axis(rows).set_axis(columns, axis=1), body.index, has_row_labels, has_header
    )
    if options.layout == "service":
        matrix = _with_own_lines(matrix)
    return _without_margins(matrix, options) if options.guesses("summary-rows") else matrix


def _with_own_lines(matrix: Matrix) -> Matrix:
    """A column of demands and a row of opening costs are no site and no client."""
    cells, numbers = matrix.cells, matrix.row_numbers
    if not (cells.index.is_unique and cells.columns.is_unique):
        return matrix
    demand, opening = (
        demand_column(cells.columns),
        role_column(cells.index[[0, -1]], _OPENING_WORDS) if len(cells) else None,
    )
    inner = cells.drop(index=opening or [], columns=demand or [])
    return replace(
        matrix,
        cells=inner,
        row_numbers=numbers[cells.index != opening],
        of_rows=cells.loc[inner.index, [demand]] if demand else None,
        of_columns=cells.loc[[opening], inner.columns].T if opening else None,
    )


def _without_margins(matrix: Matrix, options: ReadOptions) -> Matrix:
    """Totals and the like go if the numbers bear them out; supplies and demands, if they are all 1."""
    cells, mark = matrix.cells, options.mark or matrix.grid.mark
    margins, doubts, kept, stays = [], [], [], []
    for lines in (cells, cells.T) if _has_margin_names(cells) else ():
        last = range(max(2, len(lines) - 4), len(lines))
        labels = {i: label for i in last if (label := label_of(lines.index[i]))}
        inner = lines.loc[:, [i < 2 or not label_of(name) for i, name in enumerate(lines.columns)]]
        verdicts = judge(inner, {i: label for i, label in labels.items() if label.kind != "limit"}, mark)
        for i, label in labels.items():
            # A node called Supply has both a row and a column.
            if label.kind == "limit" and label.is_exact and not matrix.joins_same_nodes:
                are_ones = (rough_values(inner.iloc[i], mark) == 1).all()
                (verdicts.dropped if are_ones else verdicts.doubtful).append(i)
        margins += lines.index[verdicts.dropped].tolist()
        doubts += lines.index[verdicts.doubtful].tolist()
        kept += lines.index[verdicts.kept].tolist()
        stays.append(np.delete(np.arange(len(lines)), verdicts.dropped + verdicts.doubtful))
    if not stays:
        return matrix
    matrix = replace(matrix, margins=tuple(margins), doubts=tuple(doubts), kept=tuple(kept))
    return replace(matrix, cells=cells.iloc[stays[0], stays[1]], row_numbers=matrix.row_numbers[stays[0]])


def _has_margin_names(cells: pd.DataFrame) -> bool:
    return any(label_of(name) for names in (cells.index, cells.columns) for name in names[2:][-4:])


def _margin_notes(matrices: Sequence[Matrix], options: ReadOptions) -> list[str]:
    if doubts := [name for matrix in matrices for name in matrix.doubts]:
        raise doubt(
            f"Is {quoted(doubts[0])} part of the matrix, or its margin? "
            "It is neither a total of the others, nor a supply or demand of 1 each, as an assignment has.",
            options.no_guess,
        )
    notes = [note for matrix in matrices for note in matrix.grid.notes]
    if margins := list(dict.fromkeys(name for matrix in matrices for name in matrix.margins)):
        notes.append(Guess("summary-rows", f"Left out the margins of the matrix: {listing(margins)}."))
    if kept := list(dict.fromkeys(name for matrix in matrices for name in matrix.kept)):
        notes.append(f"Kept {listing(kept)}: the numbers do not look like a summary of the others.")
    return notes


def read_matrices(grids: Sequence[Grid], layout: str, options: ReadOptions) -> Dataset:
    options = replace(options, layout=layout) if layout == "service" else options
    matrices = [_matrix(grid, options) for grid in grids]
    first, margin_notes = matrices[0], _margin_notes(matrices, options)
    rows, columns = first.cells.index, first.cells.columns
    if layout == "adjacency":
        columns = rows
    names = distinct_names([*_ENDS[layout], *(grid.title for grid in grids)])
    ends = names[0], names[1]
    values = pd.DataFrame({name: _flat(m, rows, columns, layout) for name, m in zip(names[2:], matrices)})
    tails, heads = np.divmod(np.arange(len(values)), len(columns))
    absent = values.apply(_absent)
    keep, directed = ~absent.all(axis=1).to_numpy(), False
    notes = [f"Read as {'a matrix' if len(grids) == 1 else 'matrices'} of {len(rows)} by {len(columns)}."]
    notes += margin_notes
    if layout == "adjacency":
        keep &= tails != heads
        zero = values.apply(lambda cells: cells.str.fullmatch(_ZERO)).all(axis=1).to_numpy()
        if (keep == (tails != heads)).all() and (zero & keep).any() and options.guesses("zeros"):
            keep &= ~zero
            notes.append(Guess("zeros", "A 0 is read as no edge, since no cell is empty."))
        mirrored = heads * len(rows) + tails
        symmetric = ((values.to_numpy() == values.to_numpy()[mirrored]).all(axis=1) | ~keep).all()
        one_sided = not (keep & (tails < heads)).any() or not (keep & (tails > heads)).any()
        directed = bool(options.directed or not (symmetric or one_sided))
        if symmetric and not directed:
            keep &= tails < heads
        notes.append("Edges run from row to column." if directed else "Edges run both ways.")
    if not keep.any():
        raise InputError("The matrix is empty: no cell holds a value.")
    sides = [rows[tails[keep]], columns[heads[keep]]]
    if layout == "service":
        notes.append(ROWS_ARE_CLIENTS)
        for row in np.flatnonzero(~rows.isin(sides[0]))[:1]:
            raise InputError(
                f"The client {quoted(rows[row])} of row {first.row_numbers[row]} has no allowed site: "
                "all its cells are empty. Fill one in, or remove the row."
            )
    if layout != "adjacency":
        for side, labels, what in zip(sides, (rows, columns), ends):
            if len(unused := labels.difference(side)):
                raise InputError(
                    f"The {what} {quoted(unused[0])} has no value at all. Give it one or remove it."
                )
        if forbidden := int((~keep).sum()):
            notes.append(f"Cells with no value make {counted(forbidden, 'forbidden pair')}.")
    table = values.mask(absent, "")[keep].reset_index(drop=True)
    mark = options.mark or first.grid.mark or mark_of(table, first.grid.delimiter)
    for place, side in enumerate(sides):
        table.insert(place, ends[place], pd.Categorical(side, rows) if layout == "adjacency" else side)
    sites = None
    if first.of_rows is not None:
        table = pd.concat([table, first.of_rows.loc[sides[0]].reset_index(drop=True)], axis=1)
        table.columns = distinct_names(table.columns)
        notes.append(f"The column {quoted(first.of_rows.columns[0])} belongs to the clients. It is no site.")
    if first.of_columns is not None:
        own = first.of_columns.loc[columns].reset_index(names=ends[1])
        sites = Dataset(
            own, row_word="site", name_column=ends[1], mark=mark, mark_is_stated=bool(options.mark)
        )
        notes.append(f"The row {quoted(own.columns[1])} belongs to the sites. It is no client.")
    return Dataset(
        table,
        directed,
        tuple(notes),
        row_numbers=first.row_numbers.to_numpy()[tails[keep]],
        ends=ends,
        service=ends if layout == "service" else None,
        sites=sites,
        mark=mark,
        mark_is_stated=options.mark is not None,
    )


def _flat(matrix: Matrix, rows: pd.Index, columns: pd.Index, layout: str) -> pd.Series:
    """The cells row by row, matched by label, so that the matrices may be in different orders."""
    cells, title = matrix.cells, quoted(matrix.grid.title)
    if cells.empty:
        raise InputError(f"The matrix {title} is empty: it has labels only.")
    for own, wanted, what in ((cells.index, rows, "row"), (cells.columns, columns, "column")):
        if "" in own:
            raise InputError(
                f"In the matrix {title}, {what} {list(own).index('') + 1} has no label. Add one."
            )
        if not own.is_unique:
            raise InputError(
                f"The matrix {title} has two {what}s {quoted(own[own.duplicated()][0])}. Rename one."
            )
        if len(odd := own.symmetric_difference(wanted)):
            rule = "the same nodes as rows and as columns" if layout == "adjacency" else "the same labels"
            raise InputError(
                f"The matrix {title} {'has an extra' if odd[0] in own else 'lacks the'} {what} "
                f"{quoted(odd[0])}. All the matrices need {rule}."
            )
    lengths = matrix.grid.lengths[matrix.row_numbers]
    if matrix.grid.delimiter == " " and lengths.nunique() > 1:
        raise InputError(
            f"In the matrix {title}, row {lengths.idxmin()} has fewer cells than row {lengths.idxmax()}. "
            "Write - where there is no value."
        )
    return pd.Series(cells.loc[rows, columns].to_numpy().ravel(), dtype=str)
