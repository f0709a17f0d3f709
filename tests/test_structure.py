"""A new family is one folder, its pictures and a line in the registry."""

import ast
from pathlib import Path

import pytest

import moco_core
from moco_core.model.choices import FAMILIES
from moco_core.plots.pictures import PICTURES

PACKAGE = Path(moco_core.__file__).parent
MAY_NAME_FAMILIES = ("families/", "plots/pictures.py")


def lines_that_tell_families_apart(source):
    """Comparisons with a family's name, and tables with several as their keys."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Compare):
            # One layout of a table shares its name with a family.
            parts, least = [] if "layout" in ast.unparse(node) else ast.walk(node), 1
        elif isinstance(node, ast.MatchValue):
            parts, least = [node.value], 1
        else:
            parts, least = getattr(node, "keys", None) or getattr(node, "elts", []), 2
        if sum(isinstance(part, ast.Constant) and part.value in FAMILIES for part in parts) >= least:
            yield node.lineno


@pytest.mark.parametrize(
    "source",
    ['p.family == "path"', 'f in ("tree", x)', '{"path": 1, "tree": 2}', 'LISTED = ("choice", "knapsack")'],
)
def test_the_search_finds_each_way_to_tell_families_apart(source):
    assert set(lines_that_tell_families_apart(source)) == {1}


def test_no_other_code_tells_families_apart_by_name():
    found = [
        f"{name}:{line}"
        for path in PACKAGE.rglob("*.py")
        if not (name := path.relative_to(PACKAGE).as_posix()).startswith(
            (*MAY_NAME_FAMILIES, "model/choices.py")
        )
        for line in lines_that_tell_families_apart(path.read_text(encoding="utf-8"))
    ]
    assert not found, "Ask the Family instead."


def test_every_family_has_a_folder_and_pictures():
    folders = {path.parent.name for path in PACKAGE.glob("families/*/family.py")}
    assert folders == set(FAMILIES) == set(PICTURES)
