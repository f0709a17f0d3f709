"""Links that carry a problem, predictions, worksheets and races."""

import re
import zlib
from base64 import urlsafe_b64encode
from dataclasses import replace
from html import unescape

import pytest

from moco_core import InputError
from moco_core.engine.run import Observer
from moco_core.formats.project_link import MOST_CHARACTERS, packed
from moco_core.generators import Recipe, generate
from moco_core.model.settings import Settings
from moco_core.plots.palette import LIGHT
from moco_core.samples import SAMPLES
from moco_core.teaching import examples
from moco_core.teaching.demos import DEMOS
from moco_core.teaching.exercises import exercise
from moco_core.teaching.links import Place, place_of
from moco_core.teaching.models import location_model
from moco_core.teaching.predictions import predictions
from moco_core.teaching.race import Race, Racer, entrants_for
from moco_core.teaching.race_presets import PRESETS
from moco_core.teaching.recording import Recorder
from moco_core.teaching.standings import standings_panels, verdict
from moco_core.teaching.story import story_of
from moco_core.teaching.worksheet import answer_key, refusal, worksheet

OWN = Place("methods", "steps", "two-phase", "own", step=4, plot=1, panels=("algorithm",), predict=True)


def told(name, project=None):
    return story_of(Recorder(DEMOS[name].on(project or DEMOS[name].example)).result())


@pytest.mark.parametrize("name", SAMPLES)
def test_a_link_carries_the_problem_its_settings_and_the_step(name):
    sender = SAMPLES[name].project()
    query = OWN.query(sender)
    place, faults = place_of(query, examples.CABLES)
    assert not faults and (place.shared.key, place.shared.name) == (sender.key, sender.name)
    assert replace(place, shared=None, problem="own") == OWN
    assert place.query(examples.CABLES) == query
    assert place_of(query, sender) == (OWN, [])


def test_a_problem_too_large_for_a_link_opens_only_for_those_who_have_it():
    large = generate(Recipe("path", "roads", 900))
    query = OWN.query(large)
    assert "data" not in query and place_of(query, large) == (OWN, [])
    for link in (query, {"lesson": "methods", "problem": "own"}):
        place, (fault,) = place_of(link, examples.ROUTES)
        assert "project file" in fault and (place.problem, place.step) == ("example", 0)


def compressed(content):
    return urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda data: "", "damaged"),
        (lambda data: data[:-3], "damaged"),
        (lambda data: data[:200], "damaged"),
        (lambda data: data[:99] + data[99:].swapcase(), "damaged"),
        (lambda data: data + ").", "damaged"),
        (lambda data: "A" * (MOST_CHARACTERS + 1), "too large"),
        (lambda data: compressed(b" " * 4_000_000), "too large"),
        (lambda data: compressed(b'{"format": "moco-project", "version": 99}'), "Upgrade"),
    ],
)
def test_a_bad_links_problem_is_refused(change, fault):
    place, (message,) = place_of({"problem": "shared", "data": change(packed(examples.ROUTES))})
    assert fault in message and len(message) < 400 and place == Place()


def test_weights_may_be_any_multiple_and_a_threshold_any_that_bans_the_same():
    weights, route = predictions(told("two-phase"), 3)
    assert all(map(weights.is_right, ["19, 18", "38:36", "0.51 0.49", "19/37; 18/37"]))
    assert not any(map(weights.is_right, ["18, 19", "20 19", "0.5 0.5", "0 0", "-19 -18"]))
    assert route.is_right("(41, 19)")
    for slip in ("", "41", "none", "a b", "1/0 2"):
        with pytest.raises(InputError):
            route.is_right(slip)
    # The bottleneck was 46, and the next delay in the data is 42.
    threshold, _ = predictions(told("sum-bottleneck"), 3)
    assert [limit for limit in range(60) if threshold.is_right(str(limit))] == [42, 43, 44, 45]


@pytest.mark.parametrize("name", [name for name in DEMOS if name != "shrinking-bounds"])
def test_a_seeds_worksheet_has_blanks_where_its_key_has_the_answers(name):
    demo = DEMOS[name]
    project = exercise(demo, 5)
    assert project.key == exercise.__wrapped__(demo, 5).key != demo.on(demo.example).key
    story = story_of(Recorder(project).result())
    sheet, key = (
        re.findall(
            r"<td>\d+</td><td>(.*?)</td><td>(.*?)</td>",
            unescape(make(story).decode()).split("<h2>")[1][:9000],
        )
        for make in (worksheet, answer_key)
    )
    assert len(key) > 2 and [task for task, _ in sheet] == [task for task, _ in key]
    assert not any(answer for _, answer in sheet) and all(answer for _, answer in key)
    assert str(story.recording.result.best.values) in key[-1][1] or name == "two-phase-front"


def test_a_worksheet_states_what_the_data_do_not_and_keeps_users_text_as_text():
    project = replace(SAMPLES["town-projects"].project(), name="<b>x</b>", rules=("count <= 3",))
    text = worksheet(told("two-phase", project)).decode()
    assert all(part in text for part in ("cost (k€) 1800", "count &lt;= 3", "More is better", "&lt;b&gt;x"))
    assert (
        "The outcome of time is 1/36 × (time − 18)."
        in worksheet(told("two-phase", replace(examples.ROUTES, settings=Settings(normalise=True)))).decode()
    )
    assert "up to 60 rows" in refusal(told("two-phase", generate(Recipe("path", "grid", 49))))


def test_the_location_model_holds_each_villages_distances():
    written = location_model(told("ordered-values").recording)
    # Ash is 4 km from Beech, 10 from Cedar and 13 from Oak.
    assert re.search(r"y_\{1\} &= 4 x'_\{2,1\} \+ 10 x'_\{3,1\} .*? 13 x'_\{8,1\} \\\\", written)


def race_of(preset, entrants=None, seconds=60):
    formula = "f1^3 + f2^3 + f3^3" if preset.concept == "utility" else None
    size = preset.sizes[0]
    project = replace(preset.make(size, 1), settings=Settings(preset.concept, utility=formula))
    assert set(preset.entrants) <= set(entrants_for(project))
    return Race(entrants or preset.entrants, {size: project, size + 1: project}, preset.unit, seconds)


@pytest.mark.parametrize("name", [name for name, preset in PRESETS.items() if preset.sizes])
def test_a_presets_methods_agree_and_the_papers_savings_show(name):
    standings = Racer(race_of(PRESETS[name])).result()
    laps = standings.laps
    assert len(laps) == 2 * len(PRESETS[name].entrants) and len({lap.answer for lap in laps}) == 1
    assert laps[0].answer is not None and "answers agree" in verdict(standings)
    assert name not in ("bounds", "skipping") or laps[0].subproblems < laps[1].subproblems
    assert len(standings_panels(standings, LIGHT)[0].content.rows) == len(laps)
    assert "differ" in verdict(replace(standings, laps=[replace(laps[0], answer=-1), *laps[1:]]))


def test_a_method_out_of_time_leaves_the_race_and_a_stopped_race_ends():
    standings = Racer(race_of(PRESETS["skipping"], seconds=0)).result()
    assert [lap.answer for lap in standings.laps] == [None, None]
    assert verdict(standings) == "No method finished."
    observer = Observer()
    observer.stop.set()
    assert not Racer(race_of(PRESETS["skipping"]), observer).result().laps
