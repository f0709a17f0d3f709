"""Each recorded run against all feasible solutions, which are listed here without the solver."""

from dataclasses import replace
from fractions import Fraction
from itertools import combinations, permutations
from random import Random

import networkx as nx
import pandas as pd
import pytest
from scipy.optimize import linprog

import moco_core
from moco_core.engine.run import Observer
from moco_core.model import steps
from moco_core.model.objective import parse_objective
from moco_core.model.project import Project
from moco_core.model.settings import Settings
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.models import three_models
from moco_core.teaching.predictions import predictions
from moco_core.teaching.recording import Recorder
from moco_core.teaching.story import story_of
from moco_core.teaching.walkthroughs.pairs import PairSolved
from moco_core.teaching.walkthroughs.two_phase import lagrangian_bound

KINDS = {
    "two-phase": ["sum", "sum"],
    "two-phase-front": ["sum", "sum"],
    "sum-bottleneck": ["sum", "bottleneck"],
    "restricted-bottleneck": ["bottleneck"] * 3,
    "threshold": ["sum", "bottleneck", "kmax=2"],
    "ordered-outcomes": ["sum", "sum", "bottleneck"],
    "ordered-values": ["bottleneck", "kmax=2", "bottleneck"],
    "shrinking-bounds": ["sum"] * 3,
    "recursive": ["sum", "sum"],
    "pairs": ["sum", "sum", "bottleneck"],
}
FAMILIES = ["tree", "assignment", "path", "knapsack", "tour", "steiner"]


def structure(family):
    """The table's first columns, the project's options, and every solution as rows."""
    if family == "knapsack":
        sizes = [2, 3, 4, 3, 2, 5]
        subsets = [rows for count in range(7) for rows in combinations(range(6), count)]
        fitting = [rows for rows in subsets if sum(sizes[row] for row in rows) <= 9]
        return {"name": list("uvwxyz"), "size": sizes}, {"capacities": {"size": 9}}, fitting
    if family == "assignment":
        pairs = {"worker": [w for w in "PQRS" for _ in range(4)], "task": list("KLMN") * 4}
        return pairs, {}, [[4 * w + t for w, t in enumerate(order)] for order in permutations(range(4))]
    edges = list(combinations("ABCDE", 2))[1:]
    ends = {"from": [tail for tail, _ in edges], "to": [head for _, head in edges]}
    if family == "tree":
        trees = [rows for rows in combinations(range(len(edges)), 4) if spans([edges[row] for row in rows])]
        return ends, {}, trees
    if family == "tour":
        sets = combinations(range(len(edges)), 5)
        return ends, {}, [rows for rows in sets if degrees(edges, rows) == dict.fromkeys("ABCDE", 2)]
    if family == "steiner":
        sets = [rows for count in (2, 3, 4) for rows in combinations(range(len(edges)), count)]
        trees = {
            rows: degrees(edges, rows) for rows in sets if nx.is_tree(nx.Graph([edges[r] for r in rows]))
        }
        joining = [
            rows for rows, at in trees.items() if {n for n in at if at[n] == 1} <= set("ABC") <= set(at)
        ]
        return ends, {"terminals": tuple("ABC")}, joining
    paths = nx.all_simple_edge_paths(nx.Graph(edges), "A", "B")
    return ends, {"source": "A", "target": "B"}, [[edges.index(tuple(sorted(e))) for e in p] for p in paths]


def degrees(edges, rows):
    return dict(nx.Graph([edges[row] for row in rows]).degree)


def spans(edges):
    graph = nx.Graph(edges)
    return len(graph) == 5 and nx.is_tree(graph)


def measured(cells, kind, sense):
    if kind == "sum":
        return sum(cells)
    rank = 2 if kind == "kmax=2" else 1
    return sorted(cells, reverse=sense == "min")[rank - 1] if len(cells) >= rank else None


def random_case(name, seed):
    random, family = Random(f"{name} {seed}"), FAMILIES[seed % len(FAMILIES)]
    table, options, solutions = structure(family)
    objectives, points = [], [[] for _ in solutions]
    for q, kind in enumerate(KINDS[name]):
        sense = random.choice(["min", "max"]) if family != "path" else "min"
        sense = "max" if family == "knapsack" and not q else sense
        unit, top = random.choice([1, Fraction(1, 2)]), random.choice([4, 30])
        column = [random.randint(1, top) * unit for _ in next(iter(table.values()))]
        table[f"c{q}"] = [float(cell) for cell in column]
        objectives.append(parse_objective(f"c{q}:{kind}:{sense}"))
        for rows, values in zip(solutions, points):
            value = measured([column[row] for row in rows], kind, sense)
            values.append((0 if sense == "min" else max(column)) if value is None else value)
    settings = Settings(weights=[random.randint(1, 3) for _ in objectives], normalise=seed % 3 > 0)
    data = moco_core.from_frame(pd.DataFrame(table))
    project = Project(
        "Random", data, family.replace("steiner", "tree"), tuple(objectives), settings=settings, **options
    )
    return DEMOS[name].on(project), [tuple(values) for values in points]


def exact(values):
    return tuple(map(Fraction, values))


@pytest.fixture(
    scope="module",
    params=[(n, s) for n in DEMOS for s in range(len(FAMILIES))],
    ids=lambda p: f"{p[0]}-{p[1]}",
)
def case(request):
    project, points = random_case(*request.param)
    return story_of(Recorder(project).result()), points


def costs(story, values):
    return tuple(axis.sign * Fraction(value) for axis, value in zip(story.recording.axes, values))


def front(story, points):
    kept = {}
    for own, values in sorted((costs(story, values), values) for values in set(points)):
        if not any(all(a <= b for a, b in zip(other, own)) for other in kept):
            kept[own] = values
    return set(kept.values())


def merit(story, values):
    """What the concept minimises, most important first."""
    recording = story.recording
    if recording.result.concept == "utility":
        return [sum(cost**3 for cost in costs(story, values))]
    terms = zip(recording.result.weights, costs(story, values), costs(story, recording.result.reference))
    profile = sorted((weight * (cost - origin) for weight, cost, origin in terms), reverse=True)
    return profile[:1] if recording.result.concept == "max-ordering" else profile


def test_the_grey_points_are_all_feasible_solutions(case):
    story, points = case
    assert sorted(map(exact, story.recording.feasible_values)) == sorted(points)


def test_a_trace_ends_in_the_solvers_answer(case):
    story, points = case
    result, (*during, last) = story.recording.result, story.frames
    assert result.status == "complete" and last.heading == "The answer"
    if result.concept == "pareto":
        shown = [exact(frame.solution.values) for frame in during if frame.solution]
        assert front(story, shown) == {exact(s.values) for s in result.solutions} == front(story, points)
    else:
        assert last.solution.values == result.best.values
        assert isinstance(during[-1].step, PairSolved) or during[-1].best.values == result.best.values
        assert merit(story, result.best.values) == min(merit(story, point) for point in points)
        assert last.bound == last.reached == merit(story, result.best.values)[0]


def test_what_each_step_claims_is_true(case):
    story, points = case
    result = story.recording.result
    optimum = None if result.concept == "pareto" else min(merit(story, point) for point in points)
    nondominated = front(story, points)
    for frame in story.frames[1:]:
        step = frame.step
        if frame.bound is not None:
            assert frame.bound <= optimum[0] <= frame.reached == merit(story, frame.best.values)[0]
        if isinstance(step, steps.PlacesFixed):
            assert list(step.outcomes) == optimum[: len(step.outcomes)]
        if isinstance(step, steps.Restricted):
            assert step.least == optimum[len(step.fixed)] and step.pruned == (step.worst > step.least)
        if isinstance(step, steps.Constrained):
            check_subproblem(story, step, points)
        if isinstance(step, steps.WeightedSum | steps.Ranked):
            check_weighted(story, frame, points)
        if isinstance(step, PairSolved):
            levels = {p: max(story.recording.outcomes_of(p)[q] for q in step.pair) for p in points}
            assert step.level == min(levels.values())
            assert {exact(s.values) for s in step.winners} == {
                p for p in nondominated if levels[p] == step.level
            }
        if isinstance(step, steps.BoxShrunk):
            better = [p for p in nondominated if merit(story, p)[0] < step.utility]
            sides = costs(story, step.best_case), costs(story, step.worst_case)
            assert all(low <= c <= high for p in better for low, high, c in zip(*sides, costs(story, p)))


def test_all_lex_max_ordering_optima_are_listed(case):
    story, points = case
    best, listed = min(merit(story, point) for point in points), story.recording.lex_max_ordering_optima
    tied = [point for point in points if merit(story, point) == best]
    is_lex = story.recording.result.concept == "lex-max-ordering"
    assert sorted(exact(solution.values) for solution in listed) == sorted(tied) * is_lex


def test_each_step_marks_a_line_of_the_algorithm(case):
    story, _ = case
    for index in range(len(story.frames)):
        marked = [row for row in story.algorithm_panel(index).content.rows if row.is_current]
        assert bool(marked) == bool(index)


def test_a_prediction_accepts_the_solvers_step_and_exactly_the_solutions_that_tie(case):
    story, points = case
    for index, frame in enumerate(story.frames):
        for asked in predictions(story, index):
            if not asked.is_solution:
                answer = asked.answer.partition(", or")[0]
                answer = answer.replace(",", "") if len(asked.fields) == 1 else answer
                assert asked.is_right(answer) and not asked.is_right(answer.replace("−", "") + "9999999e9")
                continue
            accepted = {p for p in set(points) if asked.is_right(" ".join(map(str, p)))}
            assert (
                exact(frame.solution.values) in accepted
                if getattr(frame.step, "solution", True)
                else asked.is_right("None")
            )
            step = frame.step
            if isinstance(step, steps.WeightedSum):
                scores = {p: sum(w * c for w, c in zip(step.weights, costs(story, p))) for p in points}
                assert accepted == {p for p in points if scores[p] == min(scores.values())}
            if isinstance(step, steps.Constrained):
                inside = [costs(story, p)[0] for p in within(story, step, points)]
                assert accepted == {
                    p for p in within(story, step, points) if costs(story, p)[0] == min(inside)
                }


def least_of(criterion, outcomes):
    """The criterion as written, for fixed outcomes."""
    known = {f"y_{{{j}}}": outcome for j, outcome in enumerate(outcomes, 1)}
    names = sorted({name for terms, _ in criterion.rows for name in terms} - known.keys())
    lower = [0 if name in (*criterion.binary, *criterion.nonnegative) else None for name in names]
    return linprog(
        [float(criterion.goal.get(name, 0)) for name in names],
        [[-float(terms.get(name, 0)) for name in names] for terms, _ in criterion.rows],
        [
            float(sum(terms.get(y, 0) * v for y, v in known.items()) - least)
            for terms, least in criterion.rows
        ],
        bounds=[(low, 1 if name in criterion.binary else None) for name, low in zip(names, lower)],
        integrality=[name in criterion.binary for name in names],
    ).fun


@pytest.mark.parametrize("seed", [0, 2])
def test_the_three_models_as_written_have_the_lex_max_ordering_optimum(seed):
    project, points = random_case("restricted-bottleneck", seed)
    recording = Recorder(project).result()
    best = recording.worst_first(recording.result.best.values)
    for model in three_models(recording):
        left = {tuple(recording.outcomes_of(point)) for point in points}
        for criterion, stated in zip(model.criteria, model.optimum, strict=True):
            values = {outcomes: least_of(criterion, outcomes) for outcomes in left}
            assert min(values.values()) == pytest.approx(float(stated), abs=1e-5)
            left = {outcomes for outcomes in left if values[outcomes] < float(stated) + 1e-5}
        assert all(sorted(outcomes, reverse=True) == best for outcomes in left)


def within(story, step, points):
    signs = [axis.sign for axis in story.recording.axes]
    limited = [(q, signs[q] * limit) for q, limit in enumerate(step.limits) if limit is not None]
    return [p for p in points if all(signs[q] * p[q] <= limit for q, limit in limited)]


def check_subproblem(story, step, points):
    inside = within(story, step, points)
    assert bool(inside) == bool(step.solution)
    if inside:
        assert exact(step.solution.values) in inside
        assert costs(story, step.solution.values)[0] == min(costs(story, p)[0] for p in inside)


def check_weighted(story, frame, points):
    step = frame.step

    def score(values):
        return sum(weight * cost for weight, cost in zip(step.weights, costs(story, values)))

    if isinstance(step, steps.WeightedSum):
        assert score(step.between[0]) == score(step.between[1])
        assert score(step.solution.values) == min(map(score, points))
        if frame.best:
            bound = lagrangian_bound(story.recording, step)
            assert bound <= frame.bound and (step.below_line or bound == frame.bound)
        return
    assert score(step.solution.values) == sorted(map(score, points))[step.rank - 1]
    is_past = step.stop_at is None or score(step.solution.values) > score(step.stop_at)
    assert is_past == ("stop." in frame.sentence or "stops." in frame.sentence)
    following = story.frames[story.frames.index(frame) + 1].step
    assert not (is_past and isinstance(following, steps.Ranked))
    if frame.best:
        corner = costs(story, frame.triangle.corners[-1])
        for better in (p for p in points if merit(story, p)[0] < frame.reached):
            assert score(better) <= score(step.stop_at)
            assert all(cost < limit for cost, limit in zip(costs(story, better), corner))


def test_frames_show_the_space_the_solution_and_the_method(case):
    story, _ = case
    space, _, _ = story.panels(len(story.frames) // 2)
    assert space.title.startswith("Objective space")
    assert all(
        any(character.isdigit() for character in frame.sentence) or not frame.solution
        for frame in story.frames
    )


@pytest.mark.parametrize("name", DEMOS)
def test_recording_costs_nothing_when_it_is_off(name, monkeypatch):
    project = DEMOS[name].on(DEMOS[name].example)
    recorded = Recorder(project).result().result
    options = {"concept": recorded.concept, "method": recorded.method, "utility": project.settings.utility}

    def refuse(*arguments, **named):
        pytest.fail("A step was made although nobody keeps steps.")

    for kind in steps.Step.__subclasses__():
        monkeypatch.setattr(kind, "__init__", refuse)
    plain = moco_core.solve(project.problem(), **options)
    assert (recorded.steps or name == "pairs") and not plain.steps
    assert (plain.solutions, plain.subproblems) == (recorded.solutions, recorded.subproblems)


def long_run(count):
    """Every option ties under the weights and none is on the halving line, so the ranking meets them all."""
    table = pd.DataFrame({"a": range(0, 2 * count, 2), "b": range(2 * count + 1, 1, -2)})
    objectives = tuple(map(parse_objective, "ab"))
    return DEMOS["two-phase"].on(Project("Line", moco_core.from_frame(table), "choice", objectives))


def test_a_long_run_is_thinned_and_says_so():
    story = story_of(Recorder(long_run(600)).result())
    kept = story.kept()
    assert len(kept) == 120 and (kept[0], kept[-1]) == (0, len(story.frames) - 1)
    assert f"119 of {len(story.frames) - 1} steps" in story.thinning_note()


def test_a_very_long_run_keeps_its_ends_and_counts_the_rest():
    project = long_run(2400)
    story = story_of(Recorder(project).result())
    kept = story.recording.result.steps
    ranked = [step.rank for step in kept if isinstance(step, steps.Ranked)]
    (gap,) = (step for step in kept if isinstance(step, steps.Omitted))
    assert len(kept) <= steps.StepLog.MOST_STEPS and ranked[0] == 1 and ranked[-1] > 1200
    assert f"{gap.count:,} more reports" in story.thinning_note()
    at = next(index for index in story.kept() if story.frames[index].step is gap)
    assert all(len(story.panels(index)) == 3 for index in (at, at + 1))
    assert story.frames[-1].solution.values == (2400, 2401) and story.recording.feasible is None


def test_large_solutions_get_fewer_steps():
    log, step = steps.StepLog(), steps.Extreme(0, moco_core.Solution((1, 2), tuple(range(50_000))))
    for _ in range(500):
        log.append(step)
    assert len(log) <= 40
    assert sum(entry.count if isinstance(entry, steps.Omitted) else 1 for entry in log) == 500


@pytest.mark.parametrize("name", [name for name in DEMOS if name != "pairs"])
def test_a_stopped_run_is_not_called_an_answer(name):
    class StopsEarly(steps.StepLog):
        def append(self, step):
            super().append(step)
            observer.stop.set()

    observer = Observer()
    recorder = Recorder(DEMOS[name].on(DEMOS[name].example), observer)
    observer.steps = StopsEarly()
    story = story_of(recorder.result())
    assert story.frames[-1].heading == "Stopped early: not proved" and not story.bounds_line(-1)
    assert len(story.panels(len(story.frames) - 1)) == 3


@pytest.mark.parametrize("name", DEMOS)
def test_an_infeasible_problem_says_why(name):
    project, _ = random_case(name, FAMILIES.index("path"))
    story = story_of(Recorder(replace(project, source="B", target="A", directed=True)).result())
    assert "cannot be reached" in story.frames[-1].sentence
    assert all(len(story.panels(index)) == 3 for index in (0, len(story.frames) - 1))


def test_a_method_that_does_not_apply_names_those_that_do():
    with pytest.raises(moco_core.InputError, match=r"needs bottlenecks only.*two-phase"):
        DEMOS["restricted-bottleneck"].on(DEMOS["two-phase"].example)
