import re
from dataclasses import asdict
from fractions import Fraction

import pytest

from moco_core import Problem, solve
from moco_core.formats.export.lp import multi_objective_lp, program_to_lp, single_objective_lp
from moco_core.formats.lp import read_lp

MIXED = """max gain: 3 x + 2 y + 5
min waste: 1/3 x + y - 2
subject to
 room: 2 <= 2/3 x + y <= 6
bounds
 x <= 4.5
general
 x y
"""


def front(data):
    return sorted(solution.values for solution in solve(Problem(data, "program")).solutions)


@pytest.mark.parametrize(
    "text",
    [
        "min a: 1/3 x + 2/7\nst\n c: x >= 5/6",
        "\\ read as written\nmin a: 0.333333333333 x\nst\n c: x >= 1",
        "\\ read as written\nmin a: x + 2 Constant\nst\n c: x >= 1\nbounds\n Constant = 1",
        "min a: 0 x\nst\n c: x >= 1\n d: x <= 2",
    ],
)
def test_our_own_text_is_not_changed_by_the_readers_guesses(text):
    program = read_lp(text).program
    assert asdict(read_lp(program_to_lp(program)).program) == asdict(program)


def test_the_text_for_cplex_and_gurobi_has_one_sense_and_the_same_front():
    data = read_lp(MIXED)
    text = multi_objective_lp(data.program)
    assert re.findall(r"(?m)^M.*", text) == ["Maximize multi-objectives"]
    assert "waste: Priority=1 Weight=-1" in text
    assert "+ 5 Constant" in text
    assert "/" not in text
    assert asdict(read_lp(text).program)["objectives"] == asdict(data.program)["objectives"]
    assert front(read_lp(text)) == front(data)


def test_the_text_for_any_solver_defines_each_objective_and_optimises_the_first():
    found = read_lp(single_objective_lp(read_lp(MIXED).program)).program
    assert [(o.terms, o.sense) for o in found.objectives] == [({"gain": 1}, "max")]
    assert [(row.terms, row.lower, row.upper) for row in found.constraints[-2:]] == [
        ({"x": 3, "y": 2, "gain": -1}, -5, -5),
        ({"x": Fraction(1, 3), "y": 1, "waste": -1}, 2, 2),
    ]
    assert (found.variables["waste"].lower, found.variables["x"].upper) == (None, 4)


def test_names_are_respelt_for_other_solvers_and_stay_distinct():
    long = "w" * 300
    program = read_lp(
        f"min e1: e1 + inflow + a[b-c] + a_b_c_ + {long}1 + {long}2 + end\nst\n e1 >= 1"
    ).program
    names = list(read_lp(single_objective_lp(program)).program.variables)
    assert len(names) == len(program.variables) + 1
    assert {"_e1", "_inflow", "a_b_c_", "_end"} < set(names)
    assert all(re.fullmatch(r"\w{1,100}", name) for name in names)
