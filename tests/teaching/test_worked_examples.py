"""The papers' examples, as the Learn page tells them."""

from fractions import Fraction

from moco_core.model.settings import Settings
from moco_core.model.steps import PlacesFixed, Ranked, Restricted, Triangle
from moco_core.plots.palette import LIGHT
from moco_core.teaching import examples, experiments
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.recording import Recorder
from moco_core.teaching.story import story_of


def story(name, case=None):
    demo = DEMOS[name]
    return story_of(Recorder(demo.on(demo.cases.get(case, demo.example))).result())


def test_ehrgott_example_1_separates_the_three_sets():
    def sentence(favour):
        return experiments.LEX_MAX_ORDERING.scene({"favour": favour}, LIGHT).sentence

    assert sentence("nobody").startswith("c, d and e tie on the worst value, 7, although e is dominated")
    assert sentence("nobody").endswith("only c.")
    assert "d dominates e" in sentence("e")
    assert sentence("a").startswith("The weights 1, 1/3, 1/8, 1/2, 1/4 are")
    for row, name in enumerate("abcd"):
        table = experiments.LEX_MAX_ORDERING.scene({"favour": name}, LIGHT).panels[1].content
        assert [at for at, line in enumerate(table.rows) if line.look == "good"] == [row]
        assert table.rows[row].cells[2] == "1, 1, 1, 1, 1"


def test_ehrgott_example_2_gives_its_table_of_tuples():
    told = story("restricted-bottleneck")
    steps = told.recording.result.steps
    pairs = {s.fixed: s.worst for s in steps if isinstance(s, Restricted) and len(s.fixed) == 2}
    assert pairs == {(0, 1): 4, (0, 2): 3, (0, 3): 3, (1, 2): 3, (1, 3): 4, (2, 3): 3}
    assert [s.fixed for s in steps if isinstance(s, Restricted) and not s.pruned][-1] == (1, 2, 0)
    assert [s.outcomes for s in steps if isinstance(s, PlacesFixed)][-1] == (4, 4, 3, 1)
    assert "4, 4, 3, 1" in told.frames[-1].sentence
    assert len(examples.solved(examples.FOUR_BOTTLENECKS, Settings()).result.solutions) == 4


def test_ehrgott_and_skriver_example_1_is_won_by_no_pair():
    winners = {"f1 and f2": "second", "f2 and f3": "third", "f1 and f3": "fourth", "all three": "first"}
    for objectives, winner in winners.items():
        assert (
            f"the {winner} option wins" in experiments.PAIRS.scene({"objectives": objectives}, LIGHT).sentence
        )
    told = story("pairs")
    assert [frame.solution.values for frame in told.frames[1:]] == [
        (6, 4, 8),
        (6, 8, 2),
        (9, 4, 2),
        (7, 5, 3),
    ]
    assert "wins none of these pairs" in told.frames[-1].sentence


def test_a_weighted_sum_on_the_halving_line_ends_the_search():
    told = story("two-phase", "lemma-3")
    assert not any(isinstance(step, Triangle | Ranked) for step in told.recording.result.steps)
    assert [frame.solution.values for frame in told.frames[1:]] == [(1, 9), (9, 1), (4, 4), (4, 4)]
    assert all("Lemma 3" in frame.sentence and frame.bound == 4 for frame in told.frames[-2:])


def test_a_point_on_the_hulls_edge_narrows_the_bracket():
    told = story("two-phase", "remark-1")
    (frame,) = (frame for frame in told.frames if "Remark 1" in frame.sentence)
    assert (frame.solution.values, frame.bracket) == ((5, 9), ((5, 9), (12, 2)))
    assert told.frames[-1].solution.values == (8, 7)


def test_the_last_weighted_sum_gives_the_lagrangian_dual():
    told = story("two-phase")
    points = told.recording.feasible_values
    dual = max(min(Fraction(w * x + (410 - w) * y, 410) for x, y in points) for w in range(411))
    (frame,) = (frame for frame in told.frames if "best Lagrangian" in frame.sentence)
    assert frame.bound == dual == Fraction(1263, 41)


def test_the_k_best_table_lists_the_routes_by_their_score():
    told = story("two-phase")
    table = told.panels(len(told.frames) - 2)[2].content
    scores = sorted(22 * time + 19 * risk for time, risk in told.recording.feasible_values)
    assert [row.cells[2] for row in table.rows] == [f"{score:,}" for score in scores[:6]]


def test_ozlen_example_gives_the_papers_counts_and_its_table():
    told = story("shrinking-bounds")
    last = told.frames[-1]
    assert told.frames[1].solution.values == (86, 214, 324)
    assert (last.solution.values, last.reached) == ((96, 186, 204), 15_809_256)
    assert "6 integer programs (8 without reuse)" in last.sentence
    assert "15 points takes 31 integer programs (56 without reuse)" in last.sentence
    assert len(told.frames) < 20
    rows = [list(row.cells) for row in told.panels(len(told.frames) - 1)[2].content.rows]
    assert rows[3:9] == [
        ["1", "invert", "≤ 342", "≤ 346", "≤ 346"],
        ["2", "LP", "", "≥ 131", "≥ 130"],
        ["3", "reused", "86", "214", "324"],
        ["3", "IP 4", "96", "186", "204"],
        ["1", "invert", "≤ 224", "≤ 234", "≤ 234"],
        ["2", "LP", "≥ 94", "≥ 170", "≥ 158"],
    ]


def test_the_made_up_examples_show_what_they_are_for():
    routes = story("two-phase")
    assert len({frame.triangle for frame in routes.frames if frame.triangle}) >= 3
    front = examples.solved(examples.ROUTES, Settings())
    assert not next(
        s for s in front.result.solutions if s.values == routes.frames[-1].solution.values
    ).supported
    assert len(experiments.DOMINANCE.controls[0].options) == len(front.feasible)
    rounds = [frame.solution.values for frame in story("sum-bottleneck").frames if frame.step]
    assert rounds[0][0] < rounds[0][1] and rounds[-1][0] > rounds[-1][1]
    verdicts = {(f.step.verdict, bool(f.solution)) for f in story("threshold").frames if f.step}
    assert verdicts == {("solved", True), ("skipped", True), ("skipped", False), ("infeasible", False)}
