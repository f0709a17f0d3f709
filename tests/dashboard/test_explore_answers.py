"""The Explore page without a browser."""

import sys
from dataclasses import replace

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

from moco_core import from_frame, solving
from moco_core.analysis.rules.fit import limitable
from moco_core.dashboard.explore import problem_form
from moco_core.generators import Recipe, generate
from moco_core.model.elements import elements_in
from moco_core.model.objective import Objective
from moco_core.model.project import Project
from moco_core.model.settings import Settings
from moco_core.samples import SAMPLES


def explore_page():
    import streamlit as st

    from moco_core.dashboard import workspace
    from moco_core.dashboard.explore import page

    if "start" in st.session_state:
        workspace.start(st.session_state.pop("start"))
    page.show()


def finished(app):
    for _ in range(200):
        app.run(timeout=120)
        if not any(button.label == "Stop" for button in app.button):
            assert not app.exception
            return app
    pytest.fail("The solve did not end.")


@pytest.fixture
def opened(tmp_path, monkeypatch):
    monkeypatch.setenv("MOCO_DATA_DIR", str(tmp_path))
    # Streamlit leaves its script as the main module, which a process spawned by a later test would run.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

    def open_project(project):
        app = AppTest.from_function(explore_page)
        app.session_state["start"] = project
        return finished(app)

    return open_project


def text(app):
    return " ".join(element.value for element in app.markdown).replace("\\", "")


def labelled(widgets, start):
    return next(widget for widget in widgets if widget.label.startswith(start))


@pytest.mark.parametrize("name", SAMPLES)
def test_every_sample_opens_solved(opened, name):
    app = opened(SAMPLES[name].project())
    assert not app.error
    assert "Proved complete" in text(app)


def test_weights_and_limits_move_the_pick_without_a_solve(opened, monkeypatch):
    app = opened(SAMPLES["suppliers"].project())
    assert "Fulmar" in text(app)
    monkeypatch.delattr(solving, "Solver")

    def lowest(label):
        return labelled(app.select_slider, label).options[0]

    labelled(app.select_slider, "Weight of price").set_value("7")
    assert "Bexley" in text(finished(app))
    labelled(app.select_slider, "delivery (days), less").set_range(lowest("delivery"), "12")
    assert "within your limits, Dunlin," in text(finished(app))
    labelled(app.select_slider, "price (€), less").set_range(lowest("price"), "455")
    assert "No solution found meets all your limits" in text(finished(app))


def in_tab(app, name):
    app.session_state["explore-details"] = name
    return finished(app)


def test_answers_become_the_pick_without_a_solve_and_can_be_undone(opened, monkeypatch):
    app = opened(SAMPLES["suppliers"].project())
    monkeypatch.delattr(solving, "Solver")
    for _ in range(15):
        if not in_tab(app, "A or B?").success:
            labelled(app.button, "I prefer A").click()
    winner = app.success[0].value.split(": ")[1].split(".**")[0].replace("\\", "")
    labelled(app.button, "Make it my pick").click()
    assert f"has {winner}:" in text(in_tab(app, "A or B?"))
    labelled(app.button, "Undo the last answer").click()
    assert "Which option would you rather have?" in text(in_tab(app, "A or B?"))


def test_a_reversed_answer_that_contradicts_a_later_one_is_named(opened):
    app = opened(SAMPLES["hazardous-goods"].project())
    for _ in range(2):
        labelled(in_tab(app, "A or B?").button, "I prefer A").click()
    labelled(in_tab(app, "A or B?").button, "Reverse").click()
    assert "Answers 1 and 2 contradict each other" in in_tab(app, "A or B?").warning[0].value


def test_my_own_route_is_clicked_together_and_beaten(opened):
    app = opened(SAMPLES["hazardous-goods"].project())
    for stop in ("Denby", "Ashby", "Elmley", "Irwell", "Oakham", "Selby", "Harbour"):
        labelled(in_tab(app, "Why not mine?").button, stop).click()
    assert any("The fewest changes that improve it" in text(in_tab(app, "Why not mine?")) for _ in range(100))
    assert "It is beaten by" in app.info[0].value and "Drops:] Refinery – Denby" in text(app)


def test_ties_are_counted_and_listed_beside_the_runners_up(opened):
    offers = pd.DataFrame({"name": list("abcde"), "price": [1, 5, 5, 6, 9], "days": [9, 5, 5, 6, 1]})
    app = opened(Project("Offers", from_frame(offers), "choice", (Objective("price"), Objective("days"))))
    assert any(len(in_tab(app, "Ties, runners-up").dataframe) == 2 for _ in range(100))
    ties, best = (list(table.value["option"]) for table in app.dataframe)
    assert (sorted(ties), sorted(best[:2]), best[2]) == (["b", "c"], ["b", "c"], "d")
    captions = (" ".join(caption.value for caption in finished(app).caption) for _ in range(100))
    assert any("2 solutions share this point" in shown for shown in captions)


def test_bad_weights_hide_the_former_answer_and_can_be_mended(opened):
    app = opened(SAMPLES["suppliers"].project())
    labelled(app.text_input, "Weights").set_value("1, 2")
    assert "3 numbers" in finished(app).error[0].value
    assert "Proved" not in text(app)
    labelled(app.button, "Reset priorities").click()
    assert "Fulmar" in text(finished(app))


def test_the_bars_of_a_matching_hold_its_least_total(opened):
    project = SAMPLES["technicians"].project()
    least = solving.solve(project.problem(), concept="lexicographic").best.values[0]
    app = opened(
        replace(project, objectives=(Objective("travel", "each"),), settings=Settings("max-ordering"))
    )
    # The bars arrive from solves on the side.
    runs = ("".join(str(chart.proto) for chart in finished(app).get("bidi_component")) for _ in range(100))
    assert any(f"total-optimal: total {least}" in charts for charts in runs)


def test_a_solve_out_of_time_is_not_called_complete(opened):
    project = SAMPLES["workshop"].project()
    app = opened(replace(project, settings=replace(project.settings, time_limit=0)))
    assert "Stopped before any solution" in app.warning[0].value
    assert "Proved" not in text(app)


def test_an_option_without_a_widget_of_its_own_gets_a_plain_one(opened, monkeypatch):
    monkeypatch.setattr(problem_form, "_WIDGETS", {})
    app = opened(generate(Recipe("location", "uniform", 6)))
    labelled(app.text_input, "Facilities").set_value("2")
    labelled(finished(app).text_input, "Metric").set_value("as the crow flies")
    assert "manhattan" in finished(app).error[0].value
    labelled(app.text_input, "Metric").set_value("manhattan")
    assert not finished(app).error
    assert labelled(app.text_input, "Facilities").value == "2"
    assert labelled(app.multiselect, "Candidates").value == []


def kept_project(app):
    return app.session_state["workspace"].project


def test_a_typed_limit_is_a_rule_and_the_library_gives_the_same_pick(opened):
    app = opened(SAMPLES["suppliers"].project())
    for typed, rules in [("20", ["total delivery (days) <= 20"]), ("12", ["total delivery (days) <= 12"])]:
        labelled(app.text_input, "delivery at most").set_value(typed)
        assert list(kept_project(finished(app)).rules) == rules
    project = kept_project(app)
    (row,) = solving.solve(project.problem(), normalise=True).best.elements
    assert f"The fairest option, {project.dataset.row_names[row]}," in text(app)
    labelled(app.text_input, "delivery at most").set_value("")
    assert kept_project(finished(app)).rules is None


def test_a_limit_saved_in_a_view_filters_the_screen_until_it_is_made_a_rule(opened):
    app = opened(project := SAMPLES["suppliers"].project())
    app.session_state["workspace"].view = {"limits": {"for": project.problem_key, "value": {"1": "12"}}}
    assert "4 within your limits" in text(finished(app))
    assert kept_project(app).rules is None
    labelled(app.button, "Make them rules").click()
    assert "within your limits" not in text(finished(app))
    assert "4 trade-offs" in text(app)
    assert kept_project(app).rules == ("total delivery (days) <= 12",)


def test_rules_that_do_not_fit_are_explained_and_can_be_switched_off(opened):
    rules = ("total *weight* <= 3", "avoid Fulmar", "nonsense")
    app = opened(replace(SAMPLES["suppliers"].project(), rules=rules))
    assert "2 rules do not fit" in app.warning[0].value
    assert any(r"no column '\*weight\*'" in caption.value for caption in app.sidebar.caption)
    for _ in range(2):
        labelled(app.button, "Switch off").click()
        finished(app)
    assert "Proved complete" in text(app)
    assert (kept_project(app).rules, kept_project(app).rules_off) == (rules, rules[::2])


@pytest.mark.parametrize("name", ["islands", "technicians", "county-budget", "clinics", "workshop"])
def test_every_kind_of_rule_has_menus_that_open_on_a_rule_and_give_it_back(opened, name):
    project = SAMPLES[name].project()
    rows, column = elements_in(project), limitable(project)[0]
    first, second, naming = rows.written(0), rows.written(1), rows.data.columns[0]
    where = f"where {naming} != {rows.names(0)[0]} and {naming} contains e"
    rules = [f"require {first}", f"avoid {where}", f"{first} needs {second}", f"every {column} >= 2"]
    rules += [f"total {column} = 7 {where}", f"count <= 2 per {naming}", *(project.rules or ())]
    rules = list(dict.fromkeys(rules))
    app = opened(replace(project, rules=tuple(rules), rules_off=tuple(rules)))
    for place in range(len(rules)):
        app.button(f"rule-edit-{place}").click().run()
        assert not labelled(app.toggle, "Type it").value
        labelled(app.toggle, "Type it").set_value(True).run()
        assert labelled(app.text_input, "Rule").value == rules[place]


def test_a_rule_that_says_more_than_the_menus_can_opens_as_text(opened):
    rules = ("every jobs <= cost per name", "avoid where jobs < 5 or jobs > 50")
    app = opened(replace(SAMPLES["county-budget"].project(), rules=rules, rules_off=rules))
    for place, rule in enumerate(rules):
        assert labelled(app.button(f"rule-edit-{place}").click().run().text_input, "Rule").value == rule
    labelled(app.text_input, "Rule").set_value("avoid Poool")
    labelled(app.button, "Save").click().run()
    assert any("Did you mean 'Pool'" in caption.value for caption in app.caption)
    assert kept_project(app).rules == rules
    labelled(app.text_input, "Rule").set_value("avoid Pool")
    labelled(app.button, "Save").click()
    assert kept_project(finished(app)).options["rules"] == ("avoid Pool",)


def test_each_rule_shows_its_price_on_request(opened):
    app = opened(replace(SAMPLES["suppliers"].project(), rules=("avoid Egret", "avoid Fulmar")))
    labelled(app.toggle, "Show what each rule costs").set_value(True)
    remarks = [caption.value for caption in finished(app).sidebar.caption]
    idle = remarks.index(":green[Costs nothing.]")
    assert remarks[idle + 1].startswith("Without it, the recommendation would have price 640 €")
