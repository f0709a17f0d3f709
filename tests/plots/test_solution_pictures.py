from dataclasses import asdict, replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist

import moco_core
from moco_core.analysis.front import front_of
from moco_core.model.elements import elements_in
from moco_core.model.result import Solution, axes_of
from moco_core.plots import many_objectives
from moco_core.plots.layout import layout_of
from moco_core.plots.network import edge_middles, network_picture
from moco_core.plots.objective_space import Highlights, objective_space
from moco_core.plots.palette import DARK
from moco_core.plots.pictures import solution_picture
from moco_core.samples import SAMPLES


def pictured(name):
    project = SAMPLES[name].project()
    result = moco_core.solve(project.problem(), **asdict(project.settings))
    figure = solution_picture(project.problem(), axes_of(result), result.best, DARK)
    return project, result, figure


def named(figure, start):
    return next(trace for trace in figure.data if trace.name.startswith(start))


def links(*pairs):
    return moco_core.from_frame(pd.DataFrame(pairs, columns=["from", "to"]).assign(cost=1))


def test_the_weakest_bridge_is_marked():
    project, result, figure = pictured("heavy-load")
    limits = project.dataset.numbers("bridge limit", 0).integers
    weakest = [row for row in result.best.elements if limits[row] == result.best.values[2]]
    mark = named(figure, "bottleneck")
    assert np.column_stack([mark.x, mark.y]).tolist() == edge_middles(project.dataset)[weakest].tolist()


def test_each_village_is_joined_to_the_site_that_the_solver_counted():
    _, result, figure = pictured("clinics")
    lines = named(figure, "served by")
    lengths = np.hypot(lines.x[0::3] - lines.x[1::3], lines.y[0::3] - lines.y[1::3])
    assert lengths == pytest.approx(np.array(result.best.values, dtype=float), abs=0.051)


def test_sites_on_a_graph_serve_along_its_edges():
    table = pd.DataFrame({"from": list("abc"), "to": list("bcd"), "km": [9, 1, 1]})
    problem = moco_core.Problem(moco_core.from_frame(table), "location", ["km"], facilities=2)
    lines = named(solution_picture(problem, (), Solution((3,), ("a", "d"))), "served by")
    assert lines.x[1::3].tolist() == layout_of(problem.data).places[[0, 3, 3, 3], 0].tolist()


def test_packed_items_stay_under_each_capacity():
    _, result, figure = pictured("town-projects")
    *stacks, _ = [trace.y for trace in figure.data if trace.type == "bar"]
    assert {~mark for mark in named(figure, "left out").customdata} == {*range(16)} - {*result.best.elements}
    assert [len(stack) for stack in stacks] == [len(result.best.elements)] * 2
    assert all(50 < sum(stack) <= 100.001 for stack in stacks)


@pytest.mark.parametrize(
    ("name", "avoided"),
    [
        ("islands", "Holm – Skerry"),
        ("suppliers", "Egret"),
        ("clinics", "Barrow"),
        ("county-budget", "Dairy"),
        ("technicians", ""),
    ],
)
def test_a_rule_marks_the_element_that_a_click_there_names(name, avoided):
    project = SAMPLES[name].project()
    rows = elements_in(project)
    row = rows.meant_by(avoided or rows.written(3))[0]
    problem = replace(project, rules=(*(project.rules or ()), f"avoid {rows.written(row)}")).problem()
    result = moco_core.solve(problem, concept="lexicographic")
    figure = solution_picture(problem, axes_of(result), result.best)
    trace = next(trace for trace in figure.data if trace.customdata is not None and ~row in trace.customdata)
    place = list(trace.customdata).index(~row)
    assert all(part in trace.hovertext[place] for part in rows.names(row))
    if trace.type == "bar":
        assert [text for text in trace.text if "✕" in text] == [f"✕ {avoided}"]
    else:
        mark = named(figure, "avoided")
        assert [*mark.x, *mark.y] == [trace.x[place], trace.y[place]]


def test_each_pair_has_a_spot_of_its_own_to_click():
    spots = named(pictured("technicians")[2], "pairs")
    assert pdist(np.column_stack([spots.x, spots.y])).min() > 0.03


def test_a_matching_joins_each_worker_once():
    starts = named(pictured("technicians")[2], "chosen pairs").y[0::3]
    assert len(starts) == len(set(starts)) == 7


def test_a_program_shows_the_variables_that_are_not_zero():
    _, result, figure = pictured("workshop")
    shown = dict(zip(figure.layout.yaxis.ticktext, figure.data[0].x))
    assert shown == {name: value for name, value in result.best.elements.items() if value}


@pytest.mark.parametrize("family", ["path", "tree", "choice", "assignment", "knapsack"])
def test_users_text_stays_text(family):
    tag = '<a href="x">%{y}$a$'
    table = pd.DataFrame({"from": [tag, "b"], "to": [tag + "2", tag], tag + "c": [1, 2], "d": [2, 1]})
    options = {"path": {"source": "b", "target": tag + "2"}, "knapsack": {"capacities": {tag + "c": 1}}}
    objectives = [moco_core.Objective(tag + "c", "bottleneck"), "d:sum:min", "count:sum:max"]
    if family == "path":
        objectives[2] = "count"
    problem = moco_core.Problem(moco_core.from_frame(table), family, objectives, **options.get(family, {}))
    result = moco_core.solve(problem)
    front, marks = front_of(result), Highlights(pinned={tag: result.best.values})
    figures = [
        solution_picture(problem, front.axes, result.best),
        objective_space(front, highlights=marks),
        many_objectives.parallel_coordinates(front, marks),
        many_objectives.scatter_matrix(front, marks, (0, 1, 2)),
        many_objectives.three_dimensions(front, marks, (0, 1, 2)),
    ]
    for figure in figures:
        text = repr(figure.to_plotly_json())
        assert "&lt;a" in text
        assert "<a" not in text and "%{y}$" not in text


def test_the_layout_is_stable_and_keeps_nodes_apart():
    pairs = [*nx.petersen_graph().edges, (20, 21), (30, 30)]
    first, second = (layout_of(links(*pairs)).places for _ in range(2))
    assert np.array_equal(first, second)
    assert min(np.hypot(*(a - b)) for n, a in enumerate(first) for b in first[:n]) > 0.05


def test_degrees_get_the_right_aspect_and_a_missing_node_sits_between_its_neighbours():
    coordinates = pd.DataFrame({"x": [10.0, 12.0], "y": [59.5, 60.5]}, index=["a", "c"])
    data = replace(links(("a", "b"), ("b", "c")), coordinates=coordinates, geographic=True)
    places = layout_of(data).places
    assert places[2] - places[0] == pytest.approx([1, 1])
    assert places[1] == pytest.approx(places[[0, 2]].mean(axis=0))


def test_parallel_edges_do_not_hide_each_other():
    middles = edge_middles(links(("a", "b"), ("b", "a"), ("a", "b")))
    assert len(np.unique(middles.round(6), axis=0)) == 3


def test_a_large_graph_is_an_image_under_a_small_figure():
    data = links(*((f"{a}", f"{b}") for a, b in nx.grid_2d_graph(70, 70).edges))
    problem = moco_core.Problem(data, "path", ["cost"], source="(0, 0)", target="(69, 69)")
    figure = network_picture(problem, (), None)
    assert figure.layout.images[0].source.startswith("data:image/png")
    assert sum(len(trace.x) for trace in figure.data) < 1100


@pytest.mark.parametrize("family", ["path", "tree", "location"])
def test_a_small_graph_shows_its_numbers_and_crossing_links_keep_them_apart(family):
    table = pd.DataFrame({"from": list("ABCDAB"), "to": list("BCDACD"), "cost": [1, 2.5, 3, 4, 5, 6]})
    square = pd.DataFrame({"name": list("ABCD"), "x": [0, 9, 9, 0], "y": [0, 0, 9, 9]})
    data = moco_core.from_frame(table.assign(time=range(11, 17)), nodes=square)
    options = {"path": {"source": "A", "target": "C"}, "location": {"facilities": 1}}.get(family, {})
    problem = moco_core.Problem(data, family, ["cost", "time:bottleneck"], **options)
    result = moco_core.solve(problem)
    figure = solution_picture(problem, axes_of(result), result.best)
    labels = figure.layout.annotations
    assert [label.text for label in labels] == ["1, 11", "2.5, 12", "3, 13", "4, 14", "5, 15", "6, 16"]
    assert named(figure, "links show").name == "links show cost, time"
    assert all(abs(label.y - 4.5) > 0.5 for label in labels[4:])
    assert abs(labels[4].y - labels[5].y) > 0.5 or abs(labels[4].x - labels[5].x) > 1.2
    if family != "location":
        assert [row for row in range(6) if labels[row].borderwidth] == [max(result.best.elements)]
