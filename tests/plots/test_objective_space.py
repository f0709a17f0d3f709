from fractions import Fraction

import numpy as np
import pytest

from moco_core.analysis.front import Front
from moco_core.model.result import Solution
from moco_core.model.scale import Axis, Outcomes
from moco_core.model.steps import Ranked, Triangle
from moco_core.plots import many_objectives
from moco_core.plots.objective_space import LAYERS, Highlights, objective_space

# Cost is minimised and gain maximised; (5, 6) lies off the hull.
AXES = (Axis("cost", "€"), Axis("gain", sign=-1))
POINTS = {(0, 0): True, (5, 6): False, (6, 9): True, (10, 10): True}
FRONT = Front(AXES, tuple(Solution(values, (), flag) for values, flag in POINTS.items()), True, True)
OUTCOMES = Outcomes(AXES, [Fraction(1), Fraction(2)], [Fraction(0), Fraction(10)])


def drawn(figure):
    return {trace.name: np.column_stack([trace.x, trace.y]) for trace in figure.data}


def test_points_are_told_apart_and_carry_their_rows():
    traces = {trace.name: trace for trace in objective_space(FRONT).data}
    assert list(traces["supported"].customdata) == [0, 2, 3]
    assert list(traces["unsupported"].customdata) == [1]
    assert traces["supported"].marker.symbol != traces["unsupported"].marker.symbol


def test_the_guides_follow_weights_and_senses():
    layers = drawn(objective_space(FRONT, OUTCOMES, Highlights(fair=(6, 9)), layers=LAYERS))
    cost, gain = layers["halving line"].T
    assert cost == pytest.approx(2 * (10 - gain))
    assert layers["level square"][1].tolist() == [6, 7]
    assert layers["level square"][2, 1] > 10
    assert layers["ideal point"].tolist() == [[0, 10]]
    assert layers["hull"].tolist() == [[0, 0], [6, 9], [10, 10]]
    assert layers["triangles"][:3].tolist() == [[0, 0], [6, 0], [6, 9]]


def test_at_first_the_legend_has_only_the_points_and_the_guides_are_named_in_the_plot():
    steps = [Triangle(((0, 0), (6, 9), (6, 0))), Ranked(1, FRONT.solutions[0], "")]
    figure = objective_space(FRONT, OUTCOMES, Highlights(shown=(6, 9), fair=(6, 9), steps=steps))
    assert {trace.name for trace in figure.data if trace.showlegend is not False} == {
        "supported",
        "unsupported",
    }
    labels = {label.text: (label.x, label.y) for label in figure.layout.annotations}
    assert labels.keys() == {"halving line", "fairest (lex-MO)", "phase-2 triangle"}
    assert (labels["fairest (lex-MO)"], labels["phase-2 triangle"]) == ((6, 9), (6, 0))


def test_layers_switch_off():
    assert set(drawn(objective_space(FRONT, OUTCOMES, layers=["hull"]))) == {
        "hull",
        "supported",
        "unsupported",
    }


def test_an_unproved_front_has_no_hull_and_no_ideal_point():
    partial = Front(AXES, tuple(Solution(values, ()) for values in POINTS))
    assert set(drawn(objective_space(partial, layers=LAYERS))) == {"found"}


def test_ranked_solutions_are_numbered_in_their_triangle():
    corners = ((0, 0), (6, 9), (6, 0))
    steps = [Triangle(corners), *(Ranked(n + 1, FRONT.solutions[row], "") for n, row in enumerate((0, 2, 1)))]
    figure = objective_space(FRONT, OUTCOMES, Highlights(steps=steps), layers=LAYERS)
    ranked = next(trace for trace in figure.data if trace.name == "ranked tries")
    assert {text.strip(): x for text, x in zip(ranked.text, ranked.x)} == {"1": 0, "2": 6, "3": 5}
    assert drawn(figure)["phase-2 triangle"][:3].tolist() == list(map(list, corners))


def test_the_contour_has_the_utility_of_the_optimum():
    def utility(values):
        return Fraction(values[0]) ** 2 - 8 * Fraction(values[1])

    cost, gain = drawn(objective_space(FRONT, highlights=Highlights(pick=(6, 9), utility=utility)))[
        "utility contour"
    ].T
    assert len(cost) > 15
    assert cost**2 - 8 * gain == pytest.approx(-36, abs=0.05)


def test_parallel_lines_put_the_best_on_top_in_either_sense():
    figure = many_objectives.parallel_coordinates(FRONT, Highlights(shown=(0, 0)))
    assert drawn(figure)["on show"][:2].tolist() == [[0, 1], [1, 0]]
    assert many_objectives.parallel_ranges(FRONT, Highlights(), (0.8, 1.3), (0.5, 1)) == {1: [5, 10]}
    assert many_objectives.parallel_ranges(FRONT, Highlights(), (0.2, -0.1), (0.75, 1)) == {0: [2.5, 0]}


def test_sorted_bars_run_from_the_worst_off():
    axes = [Axis(name, kind="each", column="distance") for name in "abc"]
    (bars,) = many_objectives.sorted_outcomes(axes, {"lex-MO": (2, 7, 4)}).data
    assert (list(bars.y), bars.hovertext[0], bars.name) == ([7, 4, 2], "b: 7", "lex-MO: total 13")
