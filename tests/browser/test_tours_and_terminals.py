import pytest

expect = pytest.importorskip("playwright.sync_api").expect

A, B, C, HUB = (80, 260), (330, 50), (600, 260), (330, 190)


def test_terminals_are_marked_on_the_drawing_and_picked_from_the_list(data):
    page = data.page
    data.new_graph()
    for place in (A, B, C, HUB):
        data.click(*place)
    for start, end, cost in ((A, B, 5), (B, C, 5), (A, C, 6), (A, HUB, 4), (C, HUB, 4)):
        data.drag(start, end, cost, cost)
    page.get_by_text("A round trip").click()
    expect(page.get_by_text("A → B → C → D → A")).to_be_visible()
    page.get_by_text("A connecting network").click()
    expect(page.get_by_text("has cost 13 and time 13")).to_be_visible()
    for place in (A, C):
        data.click(*place)
        data.button("Join only the nodes marked so").click()
    expect(page.get_by_text("has cost 6 and time 6")).to_be_visible()
    expect(page.locator(".node.terminal")).to_have_count(2)

    page.get_by_role("link", name="look closer in Explore").click()
    expect(page.get_by_text("Pin to compare")).to_be_visible()
    page.get_by_role("combobox", name="Nodes to join").click()
    page.get_by_role("option", name="B", exact=True).click()
    expect(page.get_by_text("has cost 10 and time 10")).to_be_visible()
