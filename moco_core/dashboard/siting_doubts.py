"""Uploads that may be about clients and sites although their headers do not say so, and faults in them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from moco_core.analysis.defaults import likely_family
from moco_core.families.location.family import FAMILY as LOCATION
from moco_core.families.location.places import places_of
from moco_core.formats.options import ReadOptions
from moco_core.formats.packing import File
from moco_core.formats.reading import read_files
from moco_core.formats.siting import has_two_sides
from moco_core.model.dataset import Dataset
from moco_core.model.errors import InputError
from moco_core.model.family import family_named, family_of
from moco_core.model.names import CLIENT_WORDS, SITE_WORDS, whole_words
from moco_core.model.project import Project
from moco_core.model.questions import Ambiguous

_TELLING = whole_words("|".join([*CLIENT_WORDS, *SITE_WORDS, "distance|dist|travel|km|demand|population"]))


def read_unless_in_doubt(files: Sequence[File], options: ReadOptions) -> Dataset:
    """Raises `Ambiguous` for a matrix, or a table with two sides, whose words hint at siting."""
    if options.family is not None or options.layout is not None:
        return read_files(files, options)
    try:
        data = read_files(files, options)
    except InputError:
        # A matrix and its table of sites make sense together in no other family.
        if len(files) > 1 and (sited := _as_pairs(files, options)):
            return sited
        raise
    if data.program is not None or data.has_pairs or data.place_pair:
        return data
    other = family_named(likely_family(data))
    if other.on_graph and not has_two_sides(data):
        return data
    if other.rows == "items":
        # One alternative a row has criteria for columns, and at most a few of those sound like sites.
        telling = sum(bool(_TELLING.search(column)) for column in data.columns[1:])
        is_hinted = 2 * telling >= len(data.columns) or any(_TELLING.search(name) for name, _ in files)
        is_in_doubt = is_hinted and _as_pairs(files, options) is not None
    else:
        is_hinted = any(map(_TELLING.search, data.columns))
        is_in_doubt = is_hinted and not data.named_ends and has_two_sides(data)
    if not is_in_doubt:
        return data
    question = "This may be a table of clients and the sites that could serve them. What do you want to find?"
    raise Ambiguous(question, question, "family", {family.title: family.name for family in (LOCATION, other)})


def _as_pairs(files: Sequence[File], options: ReadOptions) -> Dataset | None:
    with suppress(InputError):
        if (data := read_files(files, replace(options, family=LOCATION.name))).has_pairs:
            return data
    return None


def fault_in_siting(project: Project) -> InputError | None:
    """Such as a site that the sites' file lacks."""
    if family_of(project) is LOCATION:
        try:
            places = places_of(project)
            if project.demand is not None:
                places.demand(project.demand, project.decimals)
        except InputError as fault:
            return fault.with_traceback(None)
    return None
