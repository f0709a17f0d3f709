import json
from fractions import Fraction

import pytest

from moco_core import InputError
from moco_core.formats.lp import read_lp
from moco_core.formats.reading import read_files

MPS = """NAME demo
OBJSENSE MAX
ROWS
 N gain
 N risk
 L r1
 E r2
COLUMNS
 M1 'MARKER' 'INTORG'
 x gain 3 risk 1
 x r1 1 r2 1
 M2 'MARKER' 'INTEND'
 y gain 0.1 r1 2
RHS
 RHS r1 8 gain -5
 RHS r2 3
RANGES
 RNG r1 6 r2 -2
BOUNDS
 UP BND x 4
 FR BND y
ENDATA
"""
LP = """\\ the same program
Maximize multi-objectives
 gain: Priority=2 Weight=1 AbsTol=0 RelTol=0
   3x + 0.1 y
   + 5
 risk:
   x
Subject To
 r1: 2 <= x
   + 2 y <= 8
 r2: 1 <= x <= 3
Bounds
 x <= 4
 -inf <= y <= +inf
Generals
 x
End
"""


def affine(constant, **terms):
    listed = [{"coefficient": factor, "variable": name} for name, factor in terms.items()]
    return {"type": "ScalarAffineFunction", "terms": listed, "constant": constant}


X = {"type": "Variable", "name": "x"}
MOF = {
    "variables": [{"name": "x"}, {"name": "y"}],
    "objective": {
        "sense": "max",
        "function": {
            "type": "VectorAffineFunction",
            "terms": [
                {"output_index": index, "scalar_term": {"coefficient": factor, "variable": name}}
                for index, factor, name in [(1, 3, "x"), (1, 0.1, "y"), (2, 1, "x")]
            ],
            "constants": [5, 0],
        },
    },
    "constraints": [
        {"function": affine(1, x=1, y=2), "set": {"type": "Interval", "lower": 3, "upper": 9}},
        {"function": affine(0, x=1), "set": {"type": "Interval", "lower": 1, "upper": 3}},
        {"function": X, "set": {"type": "GreaterThan", "lower": 0}},
        {"function": X, "set": {"type": "LessThan", "upper": 4}},
        {"function": X, "set": {"type": "Integer"}},
    ],
}


def program(text, name="upload"):
    return read_files([(name, text.encode())]).program


def bounds(holder):
    return holder.lower, holder.upper


@pytest.mark.parametrize(
    "text",
    [
        MPS,
        MPS.replace("OBJSENSE MAX", "OBJSENSE\n  MAXIMIZE"),
        MPS.replace(" RHS r", " r"),
        LP,
        json.dumps(MOF),
    ],
)
def test_every_format_gives_the_same_program(text):
    found = program(text)
    assert [(o.terms, o.constant, o.sense) for o in found.objectives] == [
        ({"x": 3, "y": Fraction(1, 10)}, 5, "max"),
        ({"x": 1}, 0, "max"),
    ]
    assert [(c.terms, *bounds(c)) for c in found.constraints] == [({"x": 1, "y": 2}, 2, 8), ({"x": 1}, 1, 3)]
    assert [(*bounds(v), v.integer) for v in found.variables.values()] == [(0, 4, True), (None, None, False)]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("LO BND y -2", (-2, None, False)),
        ("UP y 2.5", (0, 2.5, False)),
        ("UP BND y -2", (None, -2, False)),
        ("UP BND y 1e30", (0, None, False)),
        ("FX BND y 3", (3, 3, False)),
        ("MI BND y", (None, None, False)),
        ("PL y", (0, None, False)),
        ("BV BND y 1", (0, 1, True)),
        ("LI BND y 2", (2, None, True)),
        ("UI BND y 7", (0, 7, True)),
    ],
)
def test_mps_bounds(line, expected):
    variable = program(MPS.replace("FR BND y", line)).variables["y"]
    assert (*bounds(variable), variable.integer) == expected


@pytest.mark.parametrize(
    ("row", "span", "expected"), [("E", 2, (3, 5)), ("G", -2, (3, 5)), ("L", -2, (1, 3))]
)
def test_mps_ranges(row, span, expected):
    assert (
        bounds(program(MPS.replace("E r2", f"{row} r2").replace("r2 -2", f"r2 {span}")).constraints[1])
        == expected
    )


def test_an_mps_integer_with_no_bound_is_binary_with_a_note():
    data = read_files([("a.mop", MPS.replace(" UP BND x 4\n", "").encode())])
    assert bounds(data.program.variables["x"]) == (0, 1)
    assert "0 or 1" in data.notes[0]
    assert data.row_names == ["x", "y"]


def test_fixed_mps_may_have_spaces_in_names():
    found = program("NAME\nROWS\n N  my cost\nCOLUMNS\n    my x      my cost              2\nENDATA\n")
    assert found.objectives[0].terms == {"my x": 2}


@pytest.mark.parametrize(
    "text", [MPS.replace("N risk", "N risk 1 -1 0 0"), LP.replace("risk:", "risk: Weight=-1")]
)
def test_a_negative_weight_turns_an_objective_round(text):
    assert [objective.sense for objective in program(text).objectives] == ["max", "min"]


def test_moip_aira_keeps_its_objectives_in_the_last_constraints():
    found = program("Maximize 0\ns.t.\n a + b\n< 1.5\n 2 a +\n 3 b > 1\n 4 a + b > 2\nBINARY\na\nb\nEND\n")
    assert [(o.terms, o.sense) for o in found.objectives] == [
        ({"a": 2, "b": 3}, "max"),
        ({"a": 4, "b": 1}, "max"),
    ]
    assert [bounds(constraint) for constraint in found.constraints] == [(None, 1.5)]


def test_typed_text_may_mix_senses_and_put_variables_on_both_sides():
    found = read_lp(
        "max profit: 3*x + bin\nmin waste: x[1,2] - x\n"
        "subject to\n x ≤ 2 bin + 1\n -x >= -4\n bin <= 3\nbinary x[1,2]"
    ).program
    assert [objective.sense for objective in found.objectives] == ["max", "min"]
    assert [(c.terms, *bounds(c)) for c in found.constraints] == [
        ({"x": 1, "bin": -2}, None, 1),
        ({"x": -1}, -4, None),
        ({"bin": 1}, None, 3),
    ]
    assert bounds(found.variables["x[1,2]"]) == (0, 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MPS.replace("x r1 1", "x r11 1"), "Line 11: There is no row 'r11'. Did you mean 'r1'"),
        (MPS.replace("0.1", "0,1"), "Line 13: '0,1' is not a number"),
        (MPS.replace("ENDATA", ""), "cut short"),
        (MPS.replace("ENDATA", "QUADOBJ\n x x 1\nENDATA"), "linear"),
        (MPS.replace("FR BND y", "SC BND y 3"), "Semi-continuous"),
        (LP.replace("+ 5", "+ [ x ^ 2 ]"), "Line 5: .* linear"),
        (LP.replace("2 y <= 8", "2 y z <= 8"), "Line 10: .*'z'"),
        (LP.replace("1 <= x <= 3", "x = 1 -> y <= 3"), "Line 11: .* linear"),
        (LP.replace("Generals", "SOS"), "not supported"),
        ("a plan\nmax a: x\nmin b: y\nst\n x <= 1", "Line 1: LP text starts with"),
        (LP.replace("x <= 4", "2x <= 4"), "Line 13: A bound is on one variable"),
        (LP.replace("x <= 4", "x-y <= 4"), "Line 13: A bound is on one variable"),
        (LP.replace("0.1 y", "2 (x + y)"), "Line 4: Multiply the brackets out"),
        (LP.replace("0.1 y", "1/0 y"), "Line 4: '1/0' is not a number"),
        ("/* plan */\nmax: 3 x;\nc1: x <= 4;", "Line 1: .*lp_solve.*MPS"),
        ("min: 2 a + b; // cost\na + b >= 2;\nint a;", "Line 1: .*lp_solve.*MPS"),
        (json.dumps(MOF).replace("Integer", "SOS1"), "Constraint 5 .*'SOS1'"),
        (json.dumps(MOF).replace('"variable": "y"', '"variable": "z"'), "'z'"),
    ],
)
def test_a_faulty_program_is_refused_with_the_place(text, words):
    with pytest.raises(InputError, match=words):
        program(text, "model.lp")
