import pytest

from moco_core.formats.lp import read_lp

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_guess_at_typed_text_is_shown_and_the_program_is_saved_for_other_solvers(data):
    page = data.page
    data.new("Linear program")
    page.get_by_label("as LP text").fill("max a: x\nmin b: x - y\nst\n 0.333333333333 x + y <= 2\ngen\n x y")
    data.button("Solve").click()
    expect(page.get_by_text("0.333333333333 for 1/3").first).to_be_visible()
    data.settle()
    data.button("Save for another solver").click()
    both = read_lp(data.download("CPLEX or Gurobi").decode()).program
    assert [(o.name, o.sense) for o in both.objectives] == [("a", "max"), ("b", "min")]
    assert set(read_lp(data.download("Any solver").decode()).program.variables) == {"x", "y", "a", "b"}
