"""A Python script that holds the data and repeats the solve, using only the public API."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import fields, replace

import pandas as pd

from moco_core.formats.export.lp import program_to_lp
from moco_core.formats.export.sheets import cell_text, typed_cells
from moco_core.model.cells import as_text
from moco_core.model.choices import MOST_DECIMALS
from moco_core.model.dataset import Dataset
from moco_core.model.elements import elements_in, names_in
from moco_core.model.errors import InputError
from moco_core.model.family import family_of, is_directed
from moco_core.model.filters import Condition
from moco_core.model.kinds import kind_named
from moco_core.model.project import Project
from moco_core.model.quoting import as_word, unquoted
from moco_core.model.rules import Rule
from moco_core.model.scopes import rules_of
from moco_core.model.settings import Settings

_READ_TABLE = """\
    table = pd.read_csv(StringIO(DATA), dtype=str, keep_default_na=False)
    data = moco_core.from_frame(table{}, no_guess="all")"""
_FILE_IMPORTS = "from pathlib import Path\nfrom tempfile import TemporaryDirectory"
_READ_FILE = """\
    with TemporaryDirectory() as folder:
        path = Path(folder, "{}")
        path.write_text(DATA, encoding="utf-8")
        data = moco_core.read(path{})"""
_SCRIPT = '''"""Repeats a solve from MOCO Explorer. The data are at the end of this file."""

{imports}

import moco_core

NAME = {name!r}


def solve():
{reading}
    problem = moco_core.Problem(
        data,
{problem}
    )
    return moco_core.solve(
        problem,
{settings}
    )


{sites}DATA = """\\
{data}"""

if __name__ == "__main__":
    result = solve()
    print(NAME, result.status, *result.notes, sep="\\n")
    print(result.to_frame().to_string())
    if result.best is not None:
        print("Pick:", *result.best.values)
'''


def project_to_script(project: Project) -> bytes:
    """Users' text appears only inside string literals."""
    data, options = project.dataset, dict(project.options)
    arguments, sites = [repr(project.family)], ""
    if data.program is not None:
        imports, reading = _FILE_IMPORTS, _READ_FILE.format("program.lp", "")
        text = program_to_lp(data.program)
    else:
        table, ends = _table(project)
        imports, text = (
            "from io import StringIO\n\nimport pandas as pd",
            table.to_csv(index=False, lineterminator="\n"),
        )
        roles = f", ends={ends!r}" if ends else ""
        if (pair := data.service_pair) and family_of(project).rows == "places":
            roles, ends = f", client={pair[0]!r}, site={pair[1]!r}", None
        if data.sites is not None and family_of(project).rows == "places":
            roles += ", sites=pd.DataFrame(SITES)"
            own = _sites_table(replace(project, dataset=data.sites)).items()
            sites = "\n".join(
                ["SITES = {", *(f"    {name!r}: {list(cells)!r}," for name, cells in own), "}", ""]
            )
        reading = _READ_TABLE.format(roles)
        if "rules" in options:
            options["rules"] = _rules(project)
            if not roles and (name := data.naming_column) in table and Dataset(table).naming_column != name:
                # Only `read` can be told which column holds the names that rules use.
                stated = f', name={name!r}, layout="rows", no_guess="all"'
                imports, reading = _FILE_IMPORTS, _READ_FILE.format("table.csv", stated)
        objectives = [
            f"moco_core.Objective({o.column!r}, {o.kind!r}, {o.sense!r})," for o in project.objectives
        ]
        arguments.append("\n".join(["[", *(" " * 12 + line for line in objectives), " " * 8 + "]"]))
        if ends and "directed" in family_of(project).options:
            options["directed"] = is_directed(project.problem())
        for end in ("source", "target"):
            if end in options:
                options[end] = data.network.nodes[data.network.find(options[end], end)]
        if "terminals" in options:
            named = (data.network.find(name, "terminal") for name in project.terminals or ())
            options["terminals"] = [data.network.nodes[node] for node in named]
        if data.points is not None:
            # The script holds the distances as they were measured.
            options = {name: value for name, value in options.items() if name not in ("metric", "directed")}
    arguments += [f"{name}={_literal(value)!r}" for name, value in options.items()]
    settings = [
        f"{field.name}={_literal(value)!r}"
        for field in fields(Settings)
        if (value := getattr(project.settings, field.name)) != field.default or field.name == "concept"
    ]
    return _SCRIPT.format(
        imports=imports,
        name=project.name,
        reading=reading,
        sites=sites,
        problem="\n".join(f"        {line}," for line in arguments),
        settings="\n".join(f"        {line}," for line in settings),
        data=re.sub(r'\\|"(?="")|[\x00-\x09\x0b-\x1f]', _escape, text),
    ).encode()


def _table(project: Project) -> tuple[pd.DataFrame, tuple[str, str] | None]:
    """The columns in use, with numbers in plain notation; and which of them are an edge's ends."""
    data, family = project.dataset, family_of(project)
    if family.rows == "places" and data.has_points:
        assert data.place_pair is not None
        x, y = ([cell_text(c) for c in _exact(project, column)] for column in data.place_pair)
        titles = ("x", "y") if data.places else data.place_pair
        return _for_rules(project, pd.DataFrame({"name": data.row_names, titles[0]: x, titles[1]: y})), None
    ends = data.end_pair if family.has_links(data) else None
    limited = project.capacities or () if "capacities" in family.options else ()
    names = [*(objective.column for objective in project.objectives), *limited]
    measured = [data.find(name) for name in names if family.rows != "places"]
    table = pd.DataFrame({c: as_text(data.table[c]) for c in ends or filter(None, [data.naming_column])})
    for column in measured:
        if column in data.table:
            table[column] = [cell_text(cell) for cell in _exact(project, column)]
    for group in filter(None, (kind_named(objective.kind).group for objective in project.objectives)):
        table[data.find(group)] = as_text(data.table[data.find(group)])
    if table.empty:
        table["name"] = data.row_names
    table = _for_rules(project, table)
    is_graph = family.on_graph or (family.rows == "places" and not data.has_pairs)
    return (_as_graph(project, table), ends) if ends and is_graph else (table, ends)


def _sites_table(sites: Project) -> pd.DataFrame:
    data = sites.dataset
    table = _for_rules(sites, pd.DataFrame({data.naming_column or "site": data.row_names}))
    return table.rename(columns=dict(zip(data.places or (), "xy")))


def _for_rules(project: Project, table: pd.DataFrame) -> pd.DataFrame:
    """A rule may name any column, and in location so may the demand and the sites' objectives."""
    data, needs_all = project.dataset, "rules" in project.options or family_of(project).rows == "places"
    for column in (column for column in data.columns if needs_all and column not in table):
        table[column] = as_text(data.table[column]).to_numpy()
        with suppress(InputError):
            if data.is_numeric(column):
                table[column] = [cell_text(cell) for cell in _exact(project, column)]
    return table


def _rules(project: Project) -> list[str]:
    """With nodes under their own names and not their labels, and with a rule that shuts each zone."""
    data, rows, rules = project.dataset, elements_in(project), rules_of(project.problem())

    def by_own_names(text: str) -> str:
        names = rows.names(rows.meant_by(text)[0])
        return rows.label(tuple(map(as_word, names)), names_in(text)[1])

    for place, rule in enumerate(rules if data.aliases and rows.has_links else ()):
        if rule.verb == "via":
            node = data.network.nodes[data.network.find(unquoted(rule.element), "stop")]
            rules[place] = replace(rule, element=as_word(node))
        else:
            element, needed = (text and by_own_names(text) for text in (rule.element, rule.needed))
            rules[place] = replace(rule, element=element, needed=needed)
    if "source" in family_of(project).options:
        for zone in sorted(data.terminals - _stops(project)):
            rules.append(
                Rule("avoid", where=" or ".join(str(Condition(e, "=", zone)) for e in data.end_pair))
            )
    return list(map(str, rules))


def _stops(project: Project) -> set[str]:
    network = project.dataset.network
    return {network.nodes[network.find(name, "end")] for name in (project.source, project.target)}


def _exact(project: Project, column: str) -> list[str | int]:
    """As finely as the column allows, so that the script rounds as the dashboard did."""
    for decimals in (MOST_DECIMALS, project.decimals) if column in (project.dataset.place_pair or ()) else ():
        try:
            project.dataset.numbers(column, decimals)
        except InputError:
            continue
        return list(typed_cells(project.dataset, column, decimals))  # type: ignore[arg-type]
    return list(typed_cells(project.dataset, column, project.decimals))  # type: ignore[arg-type]


def _as_graph(project: Project, table: pd.DataFrame) -> pd.DataFrame:
    """What an edge list cannot say: zones that no path may cross, isolated nodes, the order of clients."""
    data, ends = project.dataset, list(project.dataset.end_pair)
    family = family_of(project)
    has_clients = family.chooses == "sites"
    if data.terminals and has_clients:
        raise InputError("A script cannot hold this network's zones. Save the project file instead.")
    if "source" in family.options:
        stops = _stops(project)
        # Rules may name or count the zones' links, so then those stay.
        if "rules" not in project.options:
            table = table[~table[ends].isin(list(data.terminals - stops)).any(axis=1)]
        looped = sorted(stops - set(table[ends].to_numpy().ravel()))
    else:
        nodes, seen = list(data.network.nodes), list(pd.unique(table[ends].to_numpy().ravel()))
        in_order = has_clients and nodes != seen
        looped = nodes if in_order else sorted(set(nodes) - set(seen))
    # No solution holds a loop, so one names a node and changes nothing else.
    loops = pd.DataFrame({c: looped if c in ends else "0" for c in table}, index=range(len(looped)))
    return pd.concat([loops, table] if has_clients else [table, loops])


def _literal(value: object) -> object:
    if isinstance(value, Mapping):
        return {name: _literal(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_literal(item) for item in value]
    if callable(value):
        raise InputError("A script cannot hold a Python function. Give the utility as a formula.")
    return value if value is None or type(value) in (bool, int, float) else str(value)


def _escape(match: re.Match[str]) -> str:
    return "\\" + match[0] if match[0] in '\\"' else f"\\x{ord(match[0]):02x}"
