"""From parsed flags to a problem and its settings."""

from argparse import Namespace
from dataclasses import replace

from moco_core.formats.options import DROP, ReadOptions
from moco_core.formats.reading import load_with_sites, read_files
from moco_core.formats.roles import settle_empty
from moco_core.model.choices import DEFAULT_DECIMALS, FAMILIES
from moco_core.model.dataset import COUNT, Dataset
from moco_core.model.errors import InputError, quoted
from moco_core.model.family import Family, family_named
from moco_core.model.names import find_column
from moco_core.model.objective import parse_objective
from moco_core.model.options import OPTIONS, items_of
from moco_core.model.problem import Problem
from moco_core.model.scopes import numeric_columns
from moco_core.model.settings import Settings


def settings_from(flags: Namespace, saved: Settings | None = None) -> Settings:
    """The flags that are given replace what is ``saved``."""
    saved = saved or Settings()
    given = {name: getattr(flags, name, None) for name in vars(saved)} | {"method": flags.method or None}
    given |= {name: items_of(given[name]) for name in ("weights", "reference")}
    changes = {name: value for name, value in given.items() if value is not None and value is not False}
    if flags.concept not in (None, saved.concept):
        changes = {
            "method": "auto",
            "utility": None,
            "maximise_utility": False,
            "top": None,
        } | changes
    return replace(saved, **changes)


def problem_from(flags: Namespace) -> Problem:
    if flags.directed and flags.undirected:
        raise InputError("Give --directed or --undirected, not both.")
    directed = True if flags.directed else False if flags.undirected else None
    stated = {
        name: option.form.from_flag(given)
        for name, option in OPTIONS.items()
        if option.flag and (given := getattr(flags, option.flag[2:].replace("-", "_"))) is not None
    }
    files, sites = load_with_sites(flags.files, flags.sites)
    options = ReadOptions(
        sheet=flags.sheet,
        encoding=flags.encoding,
        delimiter=flags.delimiter,
        decimal_mark=flags.decimal_mark,
        header=flags.header,
        layout=flags.layout,
        ends=_two_columns("--ends", flags.ends),
        xy=_two_columns("--xy", flags.xy),
        name=flags.name,
        client=flags.client,
        site=flags.site,
        sites=sites,
        no_guess=[name for text in flags.no_guess for name in items_of(text) or ()],
        family=flags.problem,
        directed=directed,
    )
    data = read_files(files, options)
    if flags.problem is None and data.program is None:
        raise InputError(f"Say what to solve with --problem: {', '.join(FAMILIES)}.")
    family = family_named(flags.problem or "program")
    if family.chooses != "sites" and (flags.client or flags.site or sites):
        raise InputError(f"--client, --site and --sites belong to --problem location, not to {family.name}.")
    decimals = DEFAULT_DECIMALS if flags.decimals is None else flags.decimals
    if family.joins_points and data.has_points:
        # Columns are computed for the links between the points.
        points = settle_empty(data, _empty_policies(flags, family, data, []))
        data = Problem(points, family.name, [COUNT], metric=stated.get("metric"), decimals=decimals).data
    for definition in flags.column or ():
        data = data.with_column(definition)
    return Problem(
        settle_empty(
            data,
            _empty_policies(
                flags, family, data, [*stated.get("capacities", ()), *filter(None, [flags.demand])]
            ),
        ),
        family.name,
        flags.objective,
        directed=directed,
        **stated,
        decimals=decimals,
    )


def _two_columns(flag: str, text: str | None) -> tuple[str, str] | None:
    if (names := items_of(text)) is None:
        return None
    if len(names) != 2:
        raise InputError(f"{flag} needs two columns with a comma between them, not {quoted(text)}.")
    return names[0], names[1]


def _empty_policies(flags: Namespace, family: Family, data: Dataset, limited: list[str]) -> dict[str, object]:
    """A policy with no column holds for all the columns that the problem uses."""
    policies: dict[str, object] = {}
    for text in sorted(flags.empty if data.points is None else (), key=lambda text: "=" in text):
        column, _, policy = text.rpartition("=")
        if column:
            policies[data.find(column)] = policy
            continue
        used = limited + [parse_objective(given, data.columns).column for given in flags.objective]
        if family.rows == "places" or (family.joins_points and data.has_points):
            # The others are the sites' own, or are worked out.
            used = [name for name in used if find_column(name, data.columns)]
            used += data.place_pair if data.place_pair and data.has_points else ()
        used += numeric_columns(flags.rule or (), data)
        if policy == DROP and family.rows != "items":
            used += data.named_ends or ()
        policies |= {found: policy for found in map(data.find, used) if found in data.table}
    return policies
