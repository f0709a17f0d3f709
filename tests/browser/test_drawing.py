from itertools import pairwise

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

A, B, C = (80, 220), (330, 70), (600, 220)


def draw_triangle(data):
    data.new_graph()
    for place in (A, B, C):
        data.click(*place)
    data.drag(A, C, 1, 9)
    data.drag(A, B, 3, 3)
    data.drag(B, C, 3, 3)


def test_draw_a_graph_and_solve_it(data):
    page = data.page
    draw_triangle(data)
    data.drag(A, C, 9, 1)
    expect(page.get_by_text("3 trade-offs")).to_be_visible()
    expect(page.get_by_text("The fairest route has cost 6 and time 6")).to_be_visible()
    expect(page.locator(".edge.picked")).to_have_count(2)
    paths = page.locator(".edge .line").evaluate_all("lines => lines.map(line => line.getAttribute('d'))")
    assert len(set(paths)) == 4

    data.click(*B)
    page.keyboard.type("<b>rc</b>\n")
    expect(page.get_by_text("A → <b>rc</b> → C")).to_be_visible()
    data.click(*B)
    data.button("Delete the node").click()
    expect(page.get_by_text("2 trade-offs")).to_be_visible()
    data.button("Undo").click()
    expect(page.get_by_text("3 trade-offs")).to_be_visible()

    page.get_by_role("link", name="look closer in Explore").click()
    expect(page.get_by_text("has cost 6 and time 6")).to_be_visible()


def test_fast_clicks_are_never_lost(data):
    data.new_graph()
    places = [(60 + 110 * (i % 6), 50 + 80 * (i // 6)) for i in range(30)]
    for place in places:
        data.click(*place)
    for start, end in pairwise(places[:6]):
        data.drag(start, end)
    data.kept()
    data.page.reload()
    expect(data.nodes).to_have_count(30)
    expect(data.edges).to_have_count(5)


def test_criteria_ends_direction_and_places_reach_the_project(data):
    page = data.page
    draw_triangle(data)
    page.get_by_label("Name of the criterion").first.fill("toll (€)")
    data.button("Add a criterion").click()
    page.keyboard.type("noise\n")
    page.get_by_label("One-way edges").check()
    data.click(*B)
    data.button("End here").click()
    data.button("Move").click()
    data.drag(C, (600, 320))
    data.kept()
    project = data.saved_project()
    assert [objective.column for objective in project.objectives] == ["toll (€)", "time", "noise"]
    assert (project.source, project.target, project.dataset.directed) == ("A", "B", True)
    heights = project.dataset.coordinates["y"]
    assert heights["A"] - heights["C"] == pytest.approx(100, abs=1)


def test_the_drawing_and_the_table_stay_in_step(open_data):
    data = open_data(permissions=["clipboard-read", "clipboard-write"])
    page = data.page
    draw_triangle(data)
    data.tab("Table")
    expect(page.get_by_test_id("glide-cell-2-2")).to_have_text("B")
    page.evaluate("text => navigator.clipboard.writeText(text)", "B\tC\t3\t3\nA\tD\t4\t1\nD\tC\t4\t1")
    page.locator(".dvn-scroller").click(position={"x": 200, "y": 35 * 3 + 17})
    page.keyboard.press("Control+V")
    expect(page.get_by_text("3 trade-offs")).to_be_visible()
    data.tab("Draw")
    expect(data.nodes).to_have_count(4)
    expect(data.edges).to_have_count(5)


def test_a_whole_vector_in_one_box_and_the_delete_key(data):
    page, labels = data.page, data.page.locator(".board .values")
    data.new_graph()
    for place in (A, B, C):
        data.click(*place)
    data.drag(A, B, "(1.5, 9)")
    data.drag(B, C, "2,8")
    expect(labels).to_have_text(["2, 8", "1.5, 9"])
    expect(page.locator(".board .question")).to_contain_text("Does “2,8” mean cost 2 and time 8?")
    data.button("No, one number").click()
    expect(labels).to_have_text(["2,8; 1", "1.5, 9"])
    data.drag(A, C, "1 2 3")
    expect(page.locator(".board .hint")).to_contain_text("That is 3 values")
    page.keyboard.press("Control+A")
    page.keyboard.type("3,5\n4\n")
    expect(labels.first).to_have_text("3,5; 4")

    data.click(*B)
    page.keyboard.press("Home")
    page.keyboard.press("Delete")
    page.keyboard.type("Z\n")
    expect(data.nodes.nth(1)).to_contain_text("Z")
    data.click(*B)
    page.keyboard.press("Delete")
    expect(data.nodes).to_have_count(2)
    labels.first.click()
    page.keyboard.press("Delete")
    expect(data.edges).to_have_count(0)
