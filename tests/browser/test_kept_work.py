import re
from dataclasses import replace

import pytest

from moco_core.dashboard.workspace import COOKIE, Workspace
from moco_core.formats.project_file import write_project
from moco_core.generators import Recipe, generate

expect = pytest.importorskip("playwright.sync_api").expect


def draw_an_edge(data, name):
    data.new_graph()
    data.name.fill(name)
    data.name.press("Enter")
    data.click(100, 100)
    data.drag((100, 100), (400, 200), 41, 42)
    data.kept()


def expect_the_edge(data, name):
    expect(data.name).to_have_value(name)
    expect(data.page.get_by_text("has cost 41 and time 42")).to_be_visible()


def test_work_survives_a_refresh_and_a_restart_with_cold_deep_links(data, server):
    page = data.page
    draw_an_edge(data, "Homework")
    page.reload()
    expect_the_edge(data, "Homework")
    for path in ("/data", "/"):
        page.goto("about:blank")
        server.restart()
        page.goto(server.url + path)
        expect(page.get_by_text("has cost 41 and time 42")).to_be_visible()
        expect(page.get_by_test_id("stTopNavLink").first).to_contain_text("Explore")
        expect(page.get_by_test_id("stSidebarNav")).to_have_count(0)
        assert page.url == server.url + path


def test_two_browsers_stay_apart_and_a_saved_project_passes_between_them(open_data):
    ann, bo = open_data(), open_data()
    draw_an_edge(ann, "Ann's")
    bo.page.goto(ann.page.url)
    expect(bo.name).to_have_value("Hazardous-goods route")
    ann.settle()
    bo.upload("ann.moco.json", ann.download("Save project"))
    expect_the_edge(bo, "Ann's")
    bo.click(300, 20)
    bo.kept()
    ann.page.reload()
    expect(ann.nodes).to_have_count(2)


def test_replaced_work_can_be_resumed(data):
    draw_an_edge(data, "First")
    data.tab("Generate")
    data.button("Generate").click()
    expect(data.name).to_have_value("Random path: roads, 30 nodes")
    data.button("Earlier work").click()
    data.button("First").click()
    expect_the_edge(data, "First")


def test_a_tab_left_open_does_not_overwrite_newer_work(data):
    draw_an_edge(data, "Older")
    other = type(data)(data.page.context.new_page())
    other.page.goto(data.page.url)
    other.new("Table of options")
    expect(other.name).to_have_value("My options")
    data.click(500, 60)
    data.kept()
    expect(data.nodes).to_have_count(3)
    data.button("Earlier work").click()
    expect(data.button("My options")).to_be_visible()


def test_a_long_solve_survives_a_refresh_and_stops_with_what_it_found(open_data):
    ann, bo = open_data(), open_data()
    expect(bo.page.get_by_text("Proved complete")).to_be_visible()
    endless = generate(Recipe("knapsack", "two capacities", 80, objectives=5, correlation=-1))
    ann.upload("endless.moco.json", write_project(endless))
    expect(ann.button("Stop")).to_be_visible()
    ann.page.goto("about:blank")
    bo.new("Table of options")
    expect(bo.page.get_by_text("3 trade-offs")).to_be_visible()
    ann.page.goto(bo.page.url)
    expect(ann.page.get_by_text(re.compile("[1-9][0-9,]* solutions? so far"))).to_be_visible()
    ann.button("Stop").click()
    expect(ann.page.get_by_text("Stopped early")).to_be_visible()
    expect(ann.page.get_by_text("selection found so far")).to_be_visible()


def test_a_long_list_of_earlier_work_can_be_searched_and_deleting_asks(new_page, server, monkeypatch):
    monkeypatch.setenv("MOCO_DATA_DIR", str(server.folder))
    stored = Workspace("c" * 32)
    for seed in range(41):
        stored.start(replace(generate(Recipe("path", "grid", 6, seed=seed)), name=f"Sheet {seed:02}"))
    page = new_page()
    page.context.add_cookies([{"name": COOKIE, "value": stored.token, "url": server.url}])
    page.goto(f"{server.url}/data")
    page.get_by_role("button", name="Earlier work").click()
    expect(page.get_by_text("List all 40")).to_be_visible()
    page.get_by_label("Find by name").fill("sheet 00")
    page.get_by_label("Find by name").press("Enter")
    expect(page.get_by_role("button", name="Sheet 39")).to_have_count(0)
    page.get_by_role("button", name="Delete").filter(visible=True).last.click()
    expect(page.get_by_text("for good?")).to_be_visible()
    assert len(Workspace(stored.token).earlier) == 40
    page.get_by_role("button", name="Yes, delete").click()
    expect(page.get_by_text("No project has that in its name")).to_be_visible()
    assert [entry.head.name for entry in Workspace(stored.token).earlier][-1] == "Sheet 01"
