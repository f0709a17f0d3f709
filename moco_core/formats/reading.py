"""From files to a Dataset: tells the formats apart and puts several files together."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from os import PathLike
from pathlib import Path
from typing import Any

from moco_core.formats import limits, memory
from moco_core.formats.decoding import decode
from moco_core.formats.delimited import read_delimited
from moco_core.formats.detection import format_of
from moco_core.formats.dimacs import Arcs, dataset_of_arcs, read_dimacs
from moco_core.formats.dot import read_dot
from moco_core.formats.edge_dicts import read_edge_dicts
from moco_core.formats.foreign import refuse_foreign_bytes, refuse_foreign_json
from moco_core.formats.geojson import read_geojson
from moco_core.formats.gml import read_gml
from moco_core.formats.grid import Grid
from moco_core.formats.json_data import lists_parts, parse_json
from moco_core.formats.json_graphs import is_json_graph, read_json_graph
from moco_core.formats.json_tables import read_json_table
from moco_core.formats.lp import read_lp
from moco_core.formats.mathoptformat import read_mathoptformat
from moco_core.formats.matrix_market import MarketMatrix, parts_of_matrices, read_matrix_market
from moco_core.formats.mps import read_mps
from moco_core.formats.options import ReadOptions
from moco_core.formats.packing import File, is_workbook, unpacked
from moco_core.formats.pajek import read_pajek
from moco_core.formats.parquet import is_parquet, read_parquet
from moco_core.formats.places import Places, places_of_table, with_places
from moco_core.formats.records import Records
from moco_core.formats.roles import settle_empty, with_roles
from moco_core.formats.sheets import datasets_of_grids, has_ends, is_node_table, tables_of_sheets
from moco_core.formats.siting import holds_pairs, lists_sites, with_further_tables, with_sites
from moco_core.formats.sizes import check_bytes, check_text
from moco_core.formats.summary import spelling_notes
from moco_core.formats.tables import table_of
from moco_core.formats.tntp import read_tntp
from moco_core.formats.tsplib import Cities, dataset_of_cities, read_tsplib
from moco_core.formats.workbook import read_workbook
from moco_core.formats.xml_graphs import read_xml_graph
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError, listing, quoted, require_one_of
from moco_core.model.names import find_column, tidy

Part = Dataset | Grid | Arcs | Cities | MarketMatrix | Places


def read(*paths: str | PathLike[str], **options: Any) -> Dataset:
    """Read a table, a graph or a program. Further files add DIMACS or TSPLIB costs, matrices or coordinates.

    What is not given is found from the files:

    - ``sheet``, ``encoding``, ``delimiter``; ``decimal_mark`` (``"."`` or ``","``);
    - ``header``: the number of the row that names the columns, or 0 for none;
    - ``layout``: ``"rows"``, or a matrix, ``"adjacency"``, ``"assignment"`` or ``"service"``;
    - ``client`` and ``site``: the columns of a table of such pairs; ``sites``: a file with one row a site;
    - ``ends`` and ``xy`` (two columns each) and ``name``: the columns' roles;
    - ``empty``: for each column, ``"drop"`` or the number that fills its empty cells;
    - ``no_guess``: the guesses to switch off, such as ``"direction"`` or ``"summary-rows"``, or ``"all"``.
    """
    for option in options:
        require_one_of("option", option, [field.name for field in fields(ReadOptions)])
    limits.require_at_most(len(paths), limits.FILES, "files")
    files, options["sites"] = load_with_sites(paths, options.get("sites"))
    return read_files(files, ReadOptions(**options))


def load_with_sites(
    paths: Sequence[str | PathLike[str]], sites: str | PathLike[str] | None
) -> tuple[list[File], str | None]:
    """All the files, and the name that the sites' file has among them."""
    files = [load(path) for path in paths]
    if sites is None:
        return files, None
    name, content = load(sites)
    files = [file for file in files if file != (name, content)] or files
    name = f"sites {name}" if name in dict(files) else name
    return [*files, (name, content)], name


def load(path: str | PathLike[str]) -> File:
    """A file's name and content, as `read_files` takes them."""
    if not isinstance(path, str | PathLike):
        raise InputError(
            f"read() takes paths, not a {type(path).__name__}. For a DataFrame use from_frame()."
        )
    try:
        with open(path, "rb") as handle:
            _check_size(Path(path).stat().st_size)
            return Path(path).name, handle.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot open {str(path)!r}: {error.strerror}.") from None
    except MemoryError:
        raise memory.shortage() from None


def read_files(files: Sequence[File], options: ReadOptions | None = None) -> Dataset:
    """Like `read`, for files that are in memory. It touches no path."""
    with suppress(MemoryError):
        return _read_files(files, options or ReadOptions())
    # Raised out here, where all that was read so far has been let go.
    raise memory.shortage()


def _read_files(files: Sequence[File], options: ReadOptions) -> Dataset:
    if own := [file for file in files if file[0] == options.sites]:
        data = _read_files([file for file in files if file not in own], replace(options, sites=None))
        # What was said about the main table's encoding, sheet or columns says nothing about this one.
        with _naming(options.sites):
            sites = _read_files(own, ReadOptions(layout="rows", no_guess=options.no_guess, family="knapsack"))
        if options.xy and all(find_column(name, sites.columns) for name in options.xy):
            sites = replace(sites, places=(sites.column(options.xy[0]), sites.column(options.xy[1])))
        return with_sites(data, sites)
    files = _unpacked(files)
    parts: list[tuple[str, Part]] = []
    notes: list[str] = []
    for name, content in files:
        with _naming(name if len(files) > 1 else None):
            parts += [(name, part) for part in _parts(name, content, options, notes)]
    data = _joined(_with_tables(parts, options), options)
    return replace(data, notes=(*dict.fromkeys(notes), *data.notes, *spelling_notes(data)))


def _check_size(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(
            f"The file is larger than {limits.FILE_BYTES // 10**6} MB, the limit. Use a part of it."
        )


def _unpacked(files: Sequence[File]) -> list[File]:
    plain: list[File] = []
    for name, content in files:
        with _naming(name if len(files) > 1 else None):
            _check_size(len(content))
            plain += unpacked(name, content, limits.UNPACKED_BYTES - sum(len(data) for _, data in plain))
        limits.require_at_most(len(plain), limits.FILES, "files")
    if not plain:
        raise InputError("There is no file to read.")
    for name, content in plain:
        with _naming(name if len(plain) > 1 else None):
            refuse_foreign_bytes(content)
    return plain


@contextmanager
def _naming(name: str | None) -> Iterator[None]:
    """Among several files, an error says which one it is about. It keeps its class and its data."""
    try:
        yield
    except InputError as error:
        if name is not None:
            error.args = (f"In {quoted(name)}: {error}",)
        raise


def _parts(name: str, content: bytes, options: ReadOptions, notes: list[str]) -> Sequence[Part]:
    if is_workbook(content):
        grids = read_workbook(content, options)
        parts = tables_of_sheets(grids, options)
        if len(grids) > 1:
            used = [part.title for part in parts if isinstance(part, Grid)]
            notes.append(
                f"Of the sheets {listing([grid.title for grid in grids])}, {listing(used)} gave the data."
            )
        return parts
    title = tidy(name.partition(".")[0]) or "value"
    if is_parquet(content):
        return [read_parquet(content, title, notes)]
    check_bytes(content)
    text, decoding_notes = decode(content, options.encoding)
    notes += decoding_notes
    if not text or text.isspace():
        raise InputError("The file is empty: it has no rows of data.")
    form = format_of(name, text)
    check_text(form, text, options.separator)
    readers: dict[str, Callable[[str], Part]] = {
        "dimacs": lambda text: read_dimacs(text, name),
        "dot": read_dot,
        "edge dicts": read_edge_dicts,
        "gml": read_gml,
        "json": lambda text: _read_json(text, title, options, notes),
        "lp": read_lp,
        "matrix market": lambda text: read_matrix_market(text, title),
        "mps": read_mps,
        "pajek": read_pajek,
        "table": lambda text: read_delimited(text, title, options.separator),
        "tntp": read_tntp,
        "tsplib": lambda text: read_tsplib(text, name),
        "xml": read_xml_graph,
    }
    return [readers[form](text)]


def _read_json(text: str, title: str, options: ReadOptions, notes: list[str]) -> Dataset | Grid:
    document = parse_json(text)
    if not isinstance(document, dict | list):
        raise InputError("This JSON holds a single value, not a graph, a table or a program.")
    first = document[0] if isinstance(document, list) and document else document
    if isinstance(first, dict) and first.get("type") == "Feature" and "geometry" in first:
        return read_geojson({"features": document if isinstance(document, list) else [document]})
    if isinstance(document, dict):
        refuse_foreign_json(document)
        if lists_parts(document.get("features")):
            return read_geojson(document)
        if lists_parts(document.get("variables")):
            return read_mathoptformat(document)
        if is_json_graph(document):
            return read_json_graph(document)
    return read_json_table(document, title, options, notes)


def _with_tables(parts: list[tuple[str, Part]], options: ReadOptions) -> list[tuple[str, Dataset | Places]]:
    """Grids become tables, or together one table if they are matrices; so do DIMACS and TSPLIB files."""
    if matrices := [(name, part) for name, part in parts if isinstance(part, MarketMatrix)]:
        made = parts_of_matrices([matrix for _, matrix in matrices], options)
        others = [(name, part) for name, part in parts if not isinstance(part, MarketMatrix)]
        parts = [*((name, part) for (name, _), part in zip(matrices, made)), *others]
    done = [(name, part) for name, part in parts if isinstance(part, Dataset | Places)]
    if arcs := [part for _, part in parts if isinstance(part, Arcs)]:
        done.insert(0, (arcs[0].name, dataset_of_arcs(arcs)))
    if cities := [part for _, part in parts if isinstance(part, Cities)]:
        done.insert(0, (cities[0].name, dataset_of_cities(cities, bool(options.directed))))
    grids = [(name, part) for name, part in parts if isinstance(part, Grid)]
    has_graph = any(isinstance(part, Dataset) and part.named_ends for _, part in done)
    if not has_graph and (tables := _matrices([grid for _, grid in grids], options)):
        return [*((grids[0][0], table) for table in tables), *done]
    for place, (name, grid) in enumerate(grids):
        with _naming(name if len({name for name, _ in parts}) > 1 else None):
            # The stated header is the first table's; a later one lists nodes.
            given = replace(options, header=None, family="location") if place or has_graph else options
            done.insert(
                place, (name, grid.table(given) if isinstance(grid, Records) else table_of(grid, given))
            )
    return done


def _matrices(grids: list[Grid], options: ReadOptions) -> list[Dataset] | None:
    if grids and isinstance(first := grids[0], Records):
        options = (
            first.headed(options)
            if all(isinstance(grid, Records) for grid in grids)
            else replace(options, header=None)
        )
    return datasets_of_grids(grids, options)


def _joined(parts: list[tuple[str, Dataset | Places]], options: ReadOptions) -> Dataset:
    tables = [(name, part) for name, part in parts if isinstance(part, Dataset)]
    if not tables:
        raise InputError("This file has only coordinates. Give it together with the file of the graph.")
    if len(tables) == len(parts) > 1 and (sited := _clients_and_sites(tables, options)):
        return sited
    main = [(name, table) for name, table in tables if not is_node_table(table, options)] or tables
    if len(main) > 1:
        edges = [(name, table) for name, table in main if table.named_ends]
        if len(edges) != 1:
            raise InputError(
                f"Several files hold a problem's data: {listing([name for name, _ in edges or main])}. "
                "Put them in one table. Further files add only matrices, coordinates, DIMACS or TSPLIB costs."
            )
        main = edges
    data = main[0][1]
    extras = [part for _, part in parts if part is not data]
    if len(extras) > 1 or (extras and data.program):
        raise InputError("A graph takes one file of coordinates, and a program takes none.")
    data = with_roles(data, replace(options, xy=None, name=None) if extras else options)
    # The column of lengths only comes with the coordinates.
    later = {
        column: policy for column, policy in options.empty.items() if not find_column(column, data.columns)
    }
    data = settle_empty(
        data, {column: policy for column, policy in options.empty.items() if column not in later}
    )
    return settle_empty(_with_nodes(data, extras[0], options) if extras else data, later)


def _clients_and_sites(tables: list[tuple[str, Dataset]], options: ReadOptions) -> Dataset | None:
    """Pairs with tables about their clients or sites, or the points of clients and those of sites."""
    if options.rows not in (None, "places"):
        return None
    further = ReadOptions(no_guess=options.no_guess, family="knapsack")
    pairs = [table for _, table in tables if holds_pairs(table, options)]
    if len(pairs) == 1:
        others = [(name, with_roles(table, further)) for name, table in tables if table is not pairs[0]]
        data = with_roles(pairs[0], replace(options, family="location"))
        return settle_empty(with_further_tables(data, others), options.empty)
    if len(tables) > 2 or not any(is_node_table(table, options) for _, table in tables):
        return None
    listed = [(name, table) for name, table in tables if lists_sites(name, table)]
    if any(has_ends(table, options) for _, table in tables) or len(listed) != 1:
        return None
    (name, sites), clients = listed[0], next(table for _, table in tables if table is not listed[0][1])
    data = with_sites(settle_empty(with_roles(clients, options), options.empty), with_roles(sites, further))
    note = f"{quoted(name)} is taken for the sites. If that is wrong, name their file with sites=FILE."
    return replace(data, notes=(*data.notes, note)) if data.has_points else None


def _with_nodes(data: Dataset, nodes: Dataset | Places, options: ReadOptions) -> Dataset:
    if isinstance(nodes, Places):
        return with_places(data, nodes)
    nodes = with_roles(nodes, replace(options, ends=None, family=None))
    if nodes.place_pair is None:
        note = f"The table of nodes is not used: it has no x and y among {listing(nodes.columns)}."
        return replace(data, notes=(*data.notes, note))
    return with_places(data, places_of_table(nodes, data.network.nodes))
