"""What each lesson says at every position of its controls, against solutions listed without the solver."""

import re
from fractions import Fraction
from itertools import combinations, product
from math import dist

import networkx as nx
import pytest

from moco_core import solve
from moco_core.plots.palette import LIGHT
from moco_core.samples import SAMPLES
from moco_core.teaching import examples
from moco_core.teaching.lessons import LESSONS


def sentences(lesson):
    experiment = LESSONS[lesson].experiment
    names = [control.name for control in experiment.controls]
    for options in product(*(control.options for control in experiment.controls)):
        yield *options, experiment.scene(dict(zip(names, options)), LIGHT).sentence


def numbers(sentence):
    return [Fraction(text.replace(",", "")) for text in re.findall(r"\d+(?:,\d{3})*(?:\.\d+)?", sentence)]


def flat(points):
    return [value for point in points for value in point]


def beats(first, second):
    return first != second and all(a <= b for a, b in zip(first, second))


ROADS = nx.from_pandas_edgelist(
    examples.ROUTES.dataset.table.astype({"from": str, "to": str}), "from", "to", True
)
ROUTES = sorted(
    tuple(sum(int(ROADS.edges[link][column]) for link in path) for column in ("time", "risk"))
    for path in nx.all_simple_edge_paths(ROADS, "S", "T")
)
FRONT = [route for route in ROUTES if not any(beats(other, route) for other in ROUTES)]
SUPPORTED = {min(FRONT, key=lambda r, w=w: w * r[0] + (1000 - w) * r[1]) for w in range(1, 1000)}


def test_dominance():
    for (_, sentence), route in zip(sentences("dominance"), ROUTES, strict=True):
        better = [other for other in ROUTES if beats(other, route)]
        worse = sum(beats(route, other) for other in ROUTES)
        verdict = [len(better), *better[0]] if better else [len(FRONT)]
        assert numbers(sentence) == [*route, *verdict, *[worse] * bool(worse)]
        assert ("on the front" in sentence) == (route in FRONT)


def test_weighted_sums():
    hidden, ties = sorted(set(FRONT) - SUPPORTED), 0
    for percent, sentence in sentences("weighted-sums"):
        share = Fraction(percent.removesuffix("%")) / 100
        scores = {route: share * route[0] + (1 - share) * route[1] for route in ROUTES}
        least = min(scores.values())
        winners = [route for route in scores if scores[route] == least]
        assert numbers(sentence) == [
            share,
            1 - share,
            *flat(winners),
            least,
            *flat(hidden),
            *map(scores.get, hidden),
        ]
        assert ("tie" in sentence) == (len(winners) > 1)
        ties += len(winners) > 1
    assert ties


def test_max_ordering():
    (best,) = (route for route in ROUTES if max(route) == min(map(max, ROUTES)))
    assert best not in SUPPORTED
    for level, sentence in sentences("max-ordering"):
        inside = sum(max(route) <= int(level) for route in ROUTES)
        rest = [] if not inside else best if int(level) == max(best) else [inside, *best, max(best)]
        assert numbers(sentence) == [int(level), *rest]
        assert ("empty" in sentence) == (not inside)


def test_bottlenecks():
    cables = examples.CABLES.dataset.table.astype({"cost": int, "delay": int}).to_dict("records")
    graphs = ((five, nx.Graph((c["from"], c["to"]) for c in five)) for five in combinations(cables, 5))
    trees = [
        (sorted((c["delay"] for c in five), reverse=True), sum(c["cost"] for c in five))
        for five, graph in graphs
        if len(graph) == 6 and nx.is_tree(graph)
    ]
    for k, sentence in sentences("bottlenecks"):
        said = numbers(sentence)
        delays, total, (kth, cost) = said[:5], said[5], said[-2:]
        assert (delays, cost) in trees and total == sum(delays) and kth == delays[int(k) - 1]
        assert (kth, cost) == min((own[int(k) - 1], price) for own, price in trees)


def test_location():
    villages = examples.CLINICS.dataset.table[["x", "y"]].astype(int).to_numpy().tolist()
    for rule, count, sentence in sentences("location"):
        every = sorted(
            sorted((min(round(dist(village, site)) for site in sites) for village in villages), reverse=True)
            for sites in combinations(villages, int(count))
        )
        fairest, said = every[0], numbers(sentence)
        tied = [trips for trips in every if trips[0] == fairest[0]]
        if rule == "least total":
            total = min(map(sum, every))
            worst = min(trips[0] for trips in every if sum(trips) == total)
            assert said == ([total] if worst == fairest[0] else [total, worst, fairest[0]])
            assert ("sacrifices nobody" in sentence) == (worst == fairest[0])
        elif rule == "lex-MO":
            assert said[:9] == fairest + [every.count(fairest)] * (every.count(fairest) > 1)
        elif len(tied) == 1:
            assert said == fairest[:1] and "Only one choice" in sentence
        elif tied[-1] == fairest:
            assert said == [fairest[0], len(tied)] and "tie on every other place" in sentence
        else:
            at = int(said[2]) - 1
            assert said == [fairest[0], len(tied), at + 1, tied[-1][at], fairest[at]]
            assert tied[-1][:at] == fairest[:at] and tied[-1][at] > fairest[at]


def test_utility():
    for power, sentence in sentences("utility"):
        (value, best), (second, _) = sorted((sum(v ** int(power) for v in r), r) for r in ROUTES)[:2]
        assert numbers(sentence)[-3:] == [*best, value] and value < second
        assert ("no weighted sum" in sentence) == (best not in SUPPORTED)


def test_three_objectives():
    options = [(7, 5, 3), (6, 4, 8), (9, 4, 2), (6, 8, 2)]
    for asked, sentence in sentences("three-objectives"):
        counting = [q for q in range(3) if f"f{q + 1}" in asked] or range(3)
        (level, best), (second, _) = sorted((max(o[q] for q in counting), o) for o in options)[:2]
        left_out = [best[q] for q in range(3) if q not in counting]
        assert numbers(sentence.replace(asked, "")) == [level, *left_out, *[7] * len(left_out)]
        assert level < second


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("ehrgott-1", (7, 5, 4, 6, 1)),
        ("ehrgott-2", (3, 4, 4, 1)),
        ("ehrgott-skriver", (7, 5, 3)),
        ("ozlen", (96, 186, 204)),
    ],
)
def test_a_papers_sample_opens_unscaled_with_the_papers_answer(name, answer):
    project = SAMPLES[name].project()
    result = solve(project.problem(), **vars(project.settings))
    assert result.best.values == answer
    assert set(result.weights) == {1} and not any(result.reference)
