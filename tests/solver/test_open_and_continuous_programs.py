"""Programs whose variables have no bounds, or are continuous."""

from decimal import Decimal

import pytest

from moco_core import InputError, Problem, solve
from moco_core.formats.reading import read_files


def program(first, second, constraints, integers="x y", sense="Minimize"):
    text = f"{sense} multi-objectives\n one: Priority=1\n {first}\n two: Priority=1\n {second}\nSubject To\n"
    text += "".join(f" c{i}: {row}\n" for i, row in enumerate(constraints))
    text += f"Generals\n {integers}\n" * bool(integers) + "End\n"
    return Problem(read_files([("p.lp", text.encode())]), "program")


def values(result):
    assert result.status == "complete", result.notes
    return sorted(solution.values for solution in result.solutions)


def test_an_endless_set_with_a_finite_front():
    assert values(solve(program("x", "y", ["x + y >= 2"]))) == [(0, 2), (1, 1), (2, 0)]


def test_variables_that_hold_each_other_up():
    problem = program("x", "y", ["x - y <= 1", "y - x <= 1", "x + y >= 5"])
    assert values(solve(problem)) == [(2, 3), (3, 2)]


@pytest.mark.parametrize("concept", ["pareto", "lex-max-ordering", "lexicographic"])
def test_unbounded(concept):
    result = solve(program("x", "y", ["x - y <= 1"], sense="Maximize"), concept=concept)
    assert result.status == "unbounded" and "without end" in result.notes[-1]


def test_a_pick_from_an_endless_front_is_not_called_unbounded_or_proved():
    result = solve(program("x", "y - x", ["y >= 1"]), concept="lexicographic")
    assert (result.status, result.best.values) == ("partial", (0, 1))
    assert "no bounds" in result.notes[-1]


def test_no_integers_in_an_unbounded_relaxation():
    assert solve(program("-x", "y", ["2 x - 2 y = 1"])).status == "infeasible"


CORNERS = program("x", "y", ["3 x + y >= 6", "x + y >= 4", "x + 3 y >= 6"], integers="")
MIXED = program("x", "y", ["x + y >= 4.5"], integers="x")


@pytest.mark.parametrize(
    ("problem", "options", "expected"),
    [
        (CORNERS, {"concept": "supported"}, [(0, 6), (1, 3), (3, 1), (6, 0)]),
        (CORNERS, {"concept": "lexicographic"}, [(0, 6)]),
        (CORNERS, {"concept": "max-ordering"}, [(2, 2)]),
        (
            CORNERS,
            {"concept": "lex-max-ordering", "weights": [2, 1]},
            [(Decimal("1.333333"), Decimal("2.666667"))],
        ),
        (MIXED, {"concept": "lex-max-ordering", "normalise": True, "method": "floating-point"}, [(2, 2.5)]),
    ],
)
def test_continuous_answers_say_that_they_are_floating_point(problem, options, expected):
    result = solve(problem, **options)
    assert values(result) == expected
    assert any("floating-point" in note for note in result.notes)


def test_continuous_utility():
    ((x, y),) = values(solve(CORNERS, concept="utility", utility="f1^2 + 2*f2^2"))
    assert x**2 + 2 * y**2 == pytest.approx(Decimal(32) / 3, abs=Decimal("0.008"))


def test_continuous_fronts_are_refused():
    with pytest.raises(InputError, match="infinitely many"):
        solve(CORNERS)


@pytest.mark.parametrize(("rows", "status"), [(["x + y <= -1"], "infeasible"), (["x - y <= 1"], "unbounded")])
def test_continuous_programs_without_an_answer(rows, status):
    assert solve(program("-x", "-y", rows, integers=""), concept="max-ordering").status == status
