"""Among several tables, from files or the sheets of a workbook: which hold the elements, which the nodes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from moco_core.formats.grid import Grid
from moco_core.formats.matrices import matrix_layout, read_matrices
from moco_core.formats.options import ReadOptions
from moco_core.formats.siting import describes_places, holds_pairs
from moco_core.formats.tables import table_of
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, listing, quoted, suggestion
from moco_core.model.names import find_column
from moco_core.model.questions import Ambiguous

_NODE_SHEETS = ("nodes", "vertices", "coordinates")


def is_node_table(table: Dataset, options: ReadOptions) -> bool:
    named = options.xy and all(find_column(name, table.columns) for name in options.xy)
    return not has_ends(table, options) and bool(named or table.place_pair)


def has_ends(table: Dataset, options: ReadOptions) -> bool:
    if options.ends:
        return all(find_column(name, table.columns) for name in options.ends)
    return table.named_ends is not None


def tables_of_sheets(grids: Sequence[Grid], options: ReadOptions) -> list[Dataset | Grid]:
    """The sheet with the elements, or the sheets with the matrices, and any with coordinates."""
    if not grids:
        raise InputError("The workbook is empty: no visible sheet holds data.")
    titles = [grid.title for grid in grids]
    tables: dict[str, Dataset] = {}
    for grid in grids if len(grids) > 1 else ():
        with suppress(InputError):  # A cover sheet need not be a table.
            tables[grid.title] = table_of(grid, replace(options, header=None))
    pairs = [title for title, table in tables.items() if holds_pairs(table, options)]
    if len(pairs) == 1 and options.rows in (None, "places") and options.sheet in (None, pairs[0]):
        about = [t for t, table in tables.items() if t != pairs[0] and describes_places(t, table)]
        return [grids[titles.index(title)] for title in (*pairs, *about)]
    nodes = [title for title, table in tables.items() if is_node_table(table, options)]
    nodes.sort(key=lambda title: title.casefold() not in _NODE_SHEETS)
    if options.sheet is not None:
        if len(chosen := find_column(str(options.sheet), titles)) != 1:
            raise InputError(
                f"There is no sheet {quoted(options.sheet)} with data.{suggestion(options.sheet, titles)} "
                f"The sheets are {listing(titles)}."
            )
    else:
        chosen = _likely_sheets(tables, nodes, options) or titles
    picked = [grid for grid in grids if grid.title in chosen]
    if len(picked) > 1 and not _are_matrices(picked, options):
        raise Ambiguous(
            f"The workbook has several sheets with data: {listing(chosen)}. Choose one with sheet=NAME.",
            "Which sheet holds the data?",
            "sheet",
            {title: title for title in chosen},
        )
    is_graph = any(title in tables and has_ends(tables[title], options) for title in chosen)
    if is_graph or (options.rows == "links" and chosen[0] not in nodes):
        return [*picked, *(tables[title] for title in nodes[:1])]
    return list(picked)


def _likely_sheets(tables: dict[str, Dataset], nodes: list[str], options: ReadOptions) -> list[str]:
    edges = [title for title, table in tables.items() if has_ends(table, options)]
    numeric = [title for title, table in tables.items() if any(map(table.is_numeric, table.columns[:50]))]
    if options.rows == "items":
        return numeric
    return edges or [title for title in numeric if title not in nodes] or nodes


def _are_matrices(grids: Sequence[Grid], options: ReadOptions) -> bool:
    """With no family to go by, like-shaped sheets may as well be two versions of one table."""
    layout = matrix_layout(grids, options)
    if layout == "assignment" and options.family is None and options.layout is None:
        return all(any(not row[0] and all(row[1:]) for row in grid.top[:5]) for grid in grids)
    return layout is not None


def _is_alike(one: Grid, other: Grid) -> bool:
    return set(one.top[0][1:]) == set(other.top[0][1:])


def datasets_of_grids(grids: Sequence[Grid], options: ReadOptions) -> list[Dataset] | None:
    """One Dataset for all the matrices and one for each table of nodes, or None if there is no matrix."""
    tables: list[Dataset] = []
    rest = list(grids)
    for grid in grids[1:]:
        with suppress(InputError):
            table = table_of(grid, replace(options, header=None))
            if is_node_table(table, options) or (
                options.rows == "places"
                and describes_places(grid.title, table)
                and not _is_alike(grid, grids[0])
            ):
                tables.append(table)
                rest.remove(grid)
    layout = matrix_layout(rest, options) if rest else None
    return None if layout is None else [read_matrices(rest, layout, options), *tables]
