"""Model files in the manner of the tools that write them. All the models are made up."""

import json
import random
from dataclasses import asdict
from fractions import Fraction

import pytest

from moco_core import Problem, solve
from moco_core.formats.printed_numbers import Numbers
from moco_core.formats.reading import read_files

GUROBI = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
MPS = """NAME kiln
ROWS
 N  gain
 L  clay
COLUMNS
    pots      gain      4              clay      2
    mugs      gain      3              clay      1
RHS
    RHS       clay      9
ENDATA
"""


def read(text):
    return read_files([("model.mps" if "ENDATA" in text else "model.lp", text.encode())])


def rows(text):
    return [(row.name, row.terms, row.lower, row.upper) for row in read(text).program.constraints]


def goals(text):
    return [(o.name, o.terms, o.constant, o.sense) for o in read(text).program.objectives]


def variables(text):
    return {name: (v.lower, v.upper, v.integer) for name, v in read(text).program.variables.items()}


def notes(text):
    return " ".join(read(text).notes)


def before_end(section):
    return MPS.replace("ENDATA", f"{section}\nENDATA")


@pytest.mark.parametrize("form", ["%.12g", "%.12f", "%.12e", "%.15g", "%.16g", "%.17g", "%r", "%.16e"])
def test_printed_fractions_and_decimals_are_restored(form):
    draw = random.Random(1)
    for _ in range(300):
        value = Fraction(draw.randint(-5000, 5000), draw.choice([3, 6, 7, 12, 27, 60, 100, 365, 1000]))
        assert Numbers()(form % float(value)) == value


@pytest.mark.parametrize(
    "text",
    [
        "0.3333",
        "0.3333333333",
        "0.666666666666",
        "0.999999999999",
        "1.0000000000000001",
        "0.000000000001",
        "3.141592653589793",
        "1234.333333",
        "333333333.33",
        "99999999999999.99",
        "9007199254740993",
    ],
)
def test_other_numbers_keep_every_digit(text):
    assert Numbers()(text) == Fraction(text)


def test_the_noise_of_arithmetic_on_doubles_is_dropped():
    assert [Numbers()(repr(value)) for value in (0.1 + 0.2, 1.1 * 3, 1 - 2 / 3)] == [
        Fraction(3, 10),
        Fraction(33, 10),
        Fraction(1, 3),
    ]


def test_rounded_sevenths_lose_no_solution_unless_read_as_written():
    text = "Maximize\nn: days\nSubject To\nweeks: 0.428571428571 days = 3\nGenerals\ndays"
    assert solve(Problem(read(text), "program")).best.values == (7,)
    assert "0.428571428571 for 3/7" in notes(text)
    assert solve(Problem(read("\\ read as written\n" + text), "program")).status == "infeasible"


def test_a_full_mps_field_is_a_rounded_number():
    text = MPS.replace("clay      2", "clay      0.6666666667")
    assert rows(text)[0][1]["pots"] == Fraction(2, 3)
    assert rows("* read as written\n" + text)[0][1]["pots"] == Fraction("0.6666666667")


def test_mathoptformat_may_have_thirds_and_no_objective():
    third = {"function": {"type": "Variable", "name": "x"}, "set": {"type": "LessThan", "upper": 1 / 3}}
    model = {"variables": [{"name": "x"}], "objective": {"sense": "feasibility"}, "constraints": [third]}
    assert variables(json.dumps(model)) == {"x": (None, Fraction(1, 3), False)}
    assert goals(json.dumps(model)) == [("f1", {}, 0, "min")]
    assert variables(json.dumps(model | {"description": "Read as written"}))["x"][1] == Fraction(str(1 / 3))


@pytest.mark.parametrize("name", ["end", "Bounds", "bound", "general", "bin", "st", "max", "sos", "end date"])
@pytest.mark.parametrize("layout", [" {}:\n  {}\n", "{}:\n{}\n", " {}: {}\n"])
def test_a_row_may_be_named_like_a_heading(name, layout):
    listed = layout.format("first", "x + y <= 9") + layout.format(name, "x >= -2")
    text = (
        f"Minimize\n{layout.format('cost', 'x + y')}Subject To\n{listed}Bounds\n x <= 5\nGeneral\n y\nEnd\n"
    )
    assert rows(text) == [("first", {"x": 1, "y": 1}, None, 9), (name, {"x": 1}, -2, None)]
    assert variables(text) == {"x": (0, 5, False), "y": (0, None, True)}


@pytest.mark.parametrize("name", ["min", "bounds", "End", "st"])
def test_an_objective_may_be_named_like_a_heading(name):
    assert goals(f"Maximize\n{name}:\n 2 x\nSubject To\nc: x <= 1\nEnd") == [(name, {"x": 2}, 0, "max")]


def test_an_objective_named_min_cost_keeps_the_common_sense():
    text = "Maximize multi-objectives\n a: Weight=1\n  x\n min cost: Weight=1\n  - x\nSubject To\n x <= 1"
    assert goals(text)[1] == ("min cost", {"x": -1}, 0, "max")


@pytest.mark.parametrize("name", ["end", "End", "bin", "gen", "st", "max", "bound", "inf"])
@pytest.mark.parametrize("indent", ["", " "])
def test_a_variable_may_be_named_like_a_heading(name, indent):
    text = (
        f"Minimize\n{indent}span: {name}\nSubject To\n{indent}c: {name} - a - z >= 1\nBounds\n {name} <= 8\n"
        f"Generals\n{indent}a\n{indent}{name}\n{indent}z\nEnd\n"
    )
    assert variables(text) == {name: (0, 8, True), "a": (0, None, True), "z": (0, None, True)}


def test_the_last_end_is_no_variable():
    assert variables("min: end\nst\n end - x >= 0\n general\n x\n end")["end"] == (0, None, False)


def test_typed_headings_may_end_in_colons():
    text = "Maximize:\n x + y\nSubject To:\n x + y <= 4\nBounds:\n x >= -3\n y free\nGeneral:\n x,y\nEnd:"
    assert variables(text) == variables(text.replace("General:\n", "int "))
    assert variables(text) == {"x": (-3, None, True), "y": (None, None, True)}


@pytest.mark.parametrize(
    ("name", "header", "ending"),
    [
        ("to[Aix-en-Provence,08:30]", "", ""),
        ("to(Aix-Nord)", "", ""),
        ("Aix-Nord", GUROBI, ""),
        ("2nd", GUROBI, ""),
        ("Aix-Nord", "", "Generals\n Aix-Nord\n"),
        ("lot-1", "", "Bounds\n lot-1 <= 4\n"),
        ("at_08:30", "", "Binaries\nat_08:30\n"),
    ],
)
def test_a_name_may_look_like_an_expression(name, header, ending):
    text = f"{header}Minimize\n  3 {name} - y\nSubject To\n 1st-row: {name} + y >= 2\n{ending}End\n"
    assert rows(text) == [("1st-row", {name: 1, "y": 1}, 2, None)]
    assert list(variables(text)) == [name, "y"]


def test_typed_text_needs_no_spaces():
    assert rows("min: x-y\nst\nc:2x-y[1]-y<=4\nbounds\n x-1 <= 3") == [
        ("c", {"x": 2, "y[1]": -1, "y": -1}, None, 4)
    ]


def test_empty_rows_lazy_constraints_and_cuts_are_rows():
    text = "max\n x\nst\n a: <= +3\n b:\n >= 1\nLazy Constraints 3\n c: x <= 4\n"
    text += "User Cuts\n d: x <= 5\ngen\n x\nsemi\nend"
    assert rows(text) == [
        ("a", {}, None, 3),
        ("b", {}, 1, None),
        ("c", {"x": 1}, None, 4),
        ("d", {"x": 1}, None, 5),
    ]
    assert solve(Problem(read(text), "program")).status == "infeasible"
    assert [
        row[0] for row in rows(MPS.replace("COLUMNS", "LAZYCONS 2\n L  a\nUSERCUTS\n G  b\nCOLUMNS"))
    ] == [
        "clay",
        "a",
        "b",
    ]


@pytest.mark.parametrize(
    ("between", "names"),
    [
        ("\\* open\na: x <= 1\n\\* closed *\\\n", ["a", "z"]),
        ("\\* open\na: x <= 1 \\* closed *\\\n", ["a", "z"]),
        ("\\* open\na: x <= 1\n", ["a", "z"]),
        ("\\* open\na: x <= 1\n\\* block;\nb: x <= 2\nends *\\\n", ["a", "z"]),
    ],
)
def test_a_comment_hides_further_lines_only_if_it_is_closed(between, names):
    assert [row[0] for row in rows(f"\\* m *\\\nMaximize\n x\nSubject To\n{between}z: x <= 3\nEnd")] == names


@pytest.mark.parametrize(
    ("header", "objective", "ending"),
    [
        ("", "x + 7 Constant", "Bounds\n Constant = 1"),
        ("", "+7 ONE_VAR_CONSTANT\n+1 x", "c_e_ONE_VAR_CONSTANT:\nONE_VAR_CONSTANT = 1.0"),
        ("\\* Source Pyomo model name=m *\\\n", "+7 x2\n+1 x", "bounds\n   1 <= x2 <= 1"),
        ("", "x + 7", "_dummy: __dummy = 0"),
        ("", "+ x\n\\* constant term = 7 *\\", ""),
    ],
)
def test_a_constant_comes_back_to_its_objective(header, objective, ending):
    text = f"{header}max\ngain: {objective}\ns.t.\nc: x <= 2\n{ending}\nend"
    assert (goals(text), rows(text)) == ([("gain", {"x": 1}, 7, "max")], [("c", {"x": 1}, None, 2)])
    assert list(variables(text)) == ["x"]


@pytest.mark.parametrize(
    ("row", "bound"),
    [("x- Rgc = 9", "-4 <= Rgc <= 0"), ("x + Rgc = 9", "Rgc <= 4"), ("+ x - ~r_1 = 5", "0 <= ~r_1 <= 4")],
)
def test_a_range_comes_back_to_its_row(row, bound):
    text = f"Minimize\n x\nSubject To\n c: {row}\nBounds\n {bound}\nEnd"
    assert (rows(text), list(variables(text))) == ([("c", {"x": 1}, 5, 9)], ["x"])


def test_the_users_own_variables_stay_whatever_their_names():
    text = "min: Rgas + Constant + x\nst\n as: x + Rgas = 9\n b: x + Rgb >= 2\n c: x + Rgold = 2\n"
    text += "bounds\n Rgas <= 4\n Rgb <= 1\n Rgold <= 1"
    assert list(variables(text)) == ["Rgas", "Constant", "x", "Rgb", "Rgold"]


@pytest.mark.parametrize("objective", ["obj: 0 x", "", "obj:", "Obj: +0", "OBJ: __dummy"])
def test_a_model_with_no_objective_keeps_all_its_rows(objective):
    fixed = " __dummy = 0\n" if "dummy" in objective else ""
    text = f"Minimize\n {objective}\nSubject To\n a: x >= 1\n b: x + y = 2\nBounds\n{fixed}General\n x y\nEnd"
    assert [row[0] for row in rows(text)] == ["a", "b"]
    assert solve(Problem(read(text), "program")).best.values == (0,)
    assert "nothing to optimise" in notes(text)


def test_coin_or_writes_free_for_no_lower_bound():
    text = "Minimize\nOBJROW: x\nSubject To\nr: x >= -9\nBounds\nx <= -1\n x Free\nEnd"
    assert variables("\\Problem name: m\n" + text)["x"] == (None, -1, False)
    assert variables(text)["x"] == (None, None, False)


@pytest.mark.parametrize(
    ("text", "sense"),
    [
        ("*SENSE:Maximize\n" + MPS, "max"),
        ("* Objective sense: MAX\n" + MPS, "max"),
        ("*SENSE:Minimize\n" + MPS, "min"),
        ("* it makes sense: max two kilns\n" + MPS, "min"),
        ("*SENSE:Maximize\n" + MPS.replace("ROWS", "OBJSENSE\n MIN\nROWS"), "min"),
    ],
)
def test_the_sense_of_mps_may_be_in_a_comment(text, sense):
    assert goals(text)[0][3] == sense


def test_glpk_writes_the_constant_itself_and_no_sense():
    text = "* Non-zeros:  4\n* Format:     Free MPS\n*\n" + before_end("    RHS       gain      6")
    assert goals(text)[0][2:] == (6, "min")
    assert "OBJSENSE MAX" in notes(text)


def test_the_first_of_several_sets_is_used():
    text = before_end(
        "    LATER     clay      20\nRANGES\n    NOW       clay      2\n    LATER     clay      5\n"
        "BOUNDS\n UP NOW       pots      3\n UP LATER     pots      8\n LO LATER     mugs      1"
    )
    assert rows(text)[0][2:] == (7, 9)
    assert variables(text) == {"pots": (0, 3, False), "mugs": (0, None, False)}
    assert notes(text).count("and not 'LATER'") == 3


@pytest.mark.parametrize(
    "text",
    [
        MPS.replace("clay      1", "clay      1   $ a remark"),
        MPS.replace("4              clay", "4\n              clay"),
    ],
)
def test_mps_may_have_remarks_and_leave_out_a_repeated_name(text):
    assert asdict(read(text).program) == asdict(read(MPS).program)


def test_wide_mps_may_have_spaces_in_names():
    text = (
        "NAME\nROWS\n N  my total gain 1    1    0    0\n L  clay in store\nCOLUMNS\n"
        "    large pots  my total gain     4  clay in store    2\nBOUNDS\n UP bnd   large pots   3\nENDATA"
    )
    assert rows(text) == [("clay in store", {"large pots": 2}, None, 0)]
    assert variables(text) == {"large pots": (0, 3, False)}
