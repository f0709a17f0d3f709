"""Columns that a formula works out: exact, rounded once, and kept in step with the table."""

import json
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from random import Random

import pandas as pd
import pytest

import moco_core
from moco_core import Change, InputError, Scenario
from moco_core.cli import main
from moco_core.formats.project_file import read_project, write_project
from moco_core.model.project import Project, data_key

ROADS = pd.DataFrame({"from": [*"AAB"], "to": [*"CBC"], "length (km)": [100, 40, 50], "toll": [0, 2, 3]})


def fuelled():
    return moco_core.from_frame(ROADS).with_column("fuel (€) = length * 0.31 + toll")


def test_values_are_exact_and_rounded_only_once():
    random = Random(0)
    a, b = (
        [Decimal(random.randint(1, 10**9)).scaleb(-random.randint(0, 9)) for _ in range(200)] for _ in "ab"
    )
    a, b = [*a, Decimal("2.5"), Decimal("0.0000025") + Decimal("1e-25")], [*b, Decimal(3), Decimal(3)]
    data = moco_core.from_frame(pd.DataFrame({"a": map(str, a), "b": [str(v + 1) for v in b]}))
    data = data.with_column("part = a / b").with_column("whole = part * b")
    for name, values in (("part", [Fraction(x) / Fraction(y + 1) for x, y in zip(a, b)]), ("whole", a)):
        for decimals in (0, 6):
            column = data.numbers(name, decimals)
            found = [Fraction(integer, 10**column.places) for integer in column.integers.tolist()]
            assert found == [round(Fraction(value), decimals) for value in values]


def test_it_follows_an_edit_and_a_project_file():
    data = fuelled()
    edited = replace(data, table=data.table.assign(toll=[1, 1, 1]))
    assert edited.table["fuel (€)"].tolist() == ["32", "13.4", "16.5"]
    assert data.table["fuel (€)"].tolist() == ["31", "14.4", "18.5"]
    opened, _ = read_project(write_project(Project("Roads", edited, "path")))
    assert opened.data.formulas == data.formulas and data_key(opened.data) == data_key(edited)


@pytest.mark.parametrize(
    ("change", "least"),
    [
        (Change.set("toll", 0), "27.9"),
        (Change.add({"from": "A", "to": "C", "length": 10, "toll": 1}), "4.1"),
        (Change.scale("fuel", 2), "62"),
        (Change.version(moco_core.from_frame(ROADS.assign(toll=[-9, 2, 3]))), "22"),
    ],
)
def test_it_follows_scenarios(change, least):
    problem = moco_core.Problem(fuelled(), "path", ["fuel"], source="A", target="C")
    compared = moco_core.compare(problem, [Scenario("Changed", [change])])
    assert compared["Changed"].best.values == (Decimal(least),)


@pytest.mark.parametrize(
    ("definition", "told"),
    [
        ("rate = length / toll", "'rate', row 0: the formula divides by zero"),
        ("rate = min(5, 1 / toll)", "row 0: the formula divides by zero"),
        ("rate = log(toll)", "row 0: the formula takes the logarithm of 0"),
        ("rate = lenght * 2", "'lenght', which is not known. Did you mean 'length'"),
        ("rate = rate + 1", "'rate', which is not known"),
        ("rate = f3", "'f3', which is not known"),
        ("rate = to * 2", "'to', row 0: 'C' is not a number"),
        ("toll = 2 * toll", "already is a column 'toll'"),
        ("length * 2", "Write NAME = FORMULA"),
    ],
)
def test_a_faulty_formula_is_refused(definition, told):
    with pytest.raises(InputError, match=told):
        moco_core.from_frame(ROADS).with_column(definition)


@pytest.mark.parametrize(("empty", "least"), [("drop", 5.25), ("0", 1.5), (None, None)])
def test_the_command_reads_decimal_commas_and_settles_empty_inputs(tmp_path, capsys, empty, least):
    (offers := tmp_path / "offers.csv").write_text("name;price;fee\na;1,5;\nb;2,25;3\n")
    words = ["solve", str(offers), "--problem", "choice", "--column", "all = price + fee", "-o", "all"]
    code = main([*words, "--output", str(tmp_path / "out.json"), *(["--empty", empty] if empty else [])])
    if empty:
        assert json.loads((tmp_path / "out.json").read_text())["best"]["values"] == [least]
    else:
        assert code == 2 and "Column 'fee', row 2: the cell is empty" in capsys.readouterr().err
