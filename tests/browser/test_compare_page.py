from io import BytesIO
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

expect = pytest.importorskip("playwright.sync_api").expect

_PLACE_OF_LINK = """(row) => {
    const charts = [...document.querySelectorAll(".js-plotly-plot")];
    const chart = charts.find((c) => c.layout?.meta?.name === "What changes");
    const marks = chart?._fullData?.find((trace) => trace.name === "links" && trace.customdata);
    if (!marks || !chart._ev?.listenerCount("plotly_click")) return null;
    const { xaxis, yaxis } = chart._fullLayout;
    const box = chart.getBoundingClientRect();
    return [box.x + xaxis._offset + xaxis.l2p(marks.x[row]), box.y + yaxis._offset + yaxis.l2p(marks.y[row])];
}"""


@pytest.fixture
def compare(page, server):
    page.goto(f"{server.url}/compare")
    expect(sentence(page)).to_contain_text("Weak bridges shut")
    return page


def sentence(page):
    return page.locator(".st-key-sentence").first


def settle(page):
    expect(page.locator(".stApp")).to_have_attribute("data-test-script-state", "notRunning")


def press(page, name):
    settle(page)
    page.get_by_role("button", name=name).filter(visible=True).first.click()


def download(page, label):
    with page.expect_download() as started:
        press(page, label)
    return Path(started.value.path()).read_bytes()


def test_closing_an_edge_changes_the_pick_and_the_scenario_is_kept(compare):
    page = compare
    press(page, "New")
    expect(sentence(page)).to_contain_text("New scenario: The recommended route stays the same.")
    settle(page)
    page.get_by_role("combobox", name="Element").click()
    page.get_by_role("option", name="Oakham – Selby").click()
    press(page, "Add the change")
    expect(sentence(page)).to_contain_text("Close Oakham – Selby: The base's route is no longer possible.")
    expect(sentence(page)).to_contain_text("time falls by 3 min to 81 min")
    expect(page.get_by_text("Dropped:").locator("..")).to_contain_text("Oakham – Selby")

    settle(page)
    page.get_by_role("combobox", name="Add a change").click()
    page.get_by_role("option", name="Add a rule").click()
    page.get_by_role("textbox", name="Rule").fill("require Oakham -> Selby")
    press(page, "Add the change")
    expect(sentence(page)).to_contain_text("No route keeps these rules together")

    press(page, "Rename")
    page.get_by_role("textbox", name="Name").fill("![x](y) <b>flood</b>")
    press(page, "Save")
    expect(sentence(page)).to_contain_text("![x](y) <b>flood</b>")
    page.reload()
    expect(sentence(page)).to_contain_text("![x](y) <b>flood</b>: No route is possible.")
    press(page, "Remove")
    expect(sentence(page)).to_contain_text("Weak bridges shut")
    press(page, "Put back")
    expect(sentence(page)).to_contain_text("flood")


def test_a_click_on_the_map_a_bad_filter_and_the_other_views(compare):
    page = compare
    settle(page)
    x, y = page.wait_for_function(_PLACE_OF_LINK, arg=0).json_value()
    page.mouse.move(x - 1, y)
    page.mouse.click(x, y, delay=100)
    press(page, "Close it")
    expect(sentence(page)).to_contain_text("No route is possible")
    page.locator(".st-key-compare-drop-1 button").filter(visible=True).click()
    expect(sentence(page)).to_contain_text("With the new one")

    settle(page)
    page.get_by_text("By filter").click()
    page.get_by_role("textbox", name="Filter").fill("tiem > 10")
    press(page, "Add the change")
    expect(page.get_by_role("alert")).to_contain_text("There is no column 'tiem'")
    expect(page.get_by_role("textbox", name="Filter")).to_have_value("tiem > 10")

    for view, text in (
        ("Robustness", "The robust route works in every scenario"),
        ("What matters", "Losing Refinery – Ashby hurts most"),
        ("Sweep", "The fairest route stays the same while time has from"),
    ):
        page.get_by_text(view, exact=True).click()
        expect(sentence(page)).to_contain_text(text)
    press(page, "Export")
    sheets = CalamineWorkbook.from_filelike(BytesIO(download(page, "Excel"))).sheet_names
    assert {"Scenarios", "Fronts", "Robust pick", "Losses", "Weight intervals"} <= set(sheets)
    assert b"The robust pick in each scenario" in download(page, "Report")
