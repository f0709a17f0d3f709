import random

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

ROADS = """from,to,toll (€),time (min)
home,bridge,1,10
bridge,work,1,10
home,park,6,6
park,work,7,7
home,work,20,2
"""
_PLACE_OF_MARK = """([name, trace, index]) => {
    const chart = [...document.querySelectorAll(".moco-chart")].find((c) => c.layout?.meta?.name === name);
    const marks = chart?._fullData?.find((candidate) => candidate.name === trace);
    if (!marks || !chart._ev?.listenerCount("plotly_click")) return null;
    const { xaxis, yaxis } = chart._fullLayout;
    const box = chart.getBoundingClientRect();
    const along = (axis, values) => axis._offset + axis.l2p(values[index]);
    return [box.x + along(xaxis, marks.x), box.y + along(yaxis, marks.y)];
}"""


def sentence(page):
    return page.locator(".st-key-sentence")


def settle(page):
    expect(page.locator(".stApp")).to_have_attribute("data-test-script-state", "notRunning")


def click_mark(page, chart, trace, index, until):
    """The plot shifts when a layer arrives from a side solve, so a click can miss."""
    for _ in range(10):
        settle(page)
        x, y = page.wait_for_function(_PLACE_OF_MARK, arg=[chart, trace, index]).json_value()
        page.mouse.move(x - 1, y)
        page.mouse.click(x, y, delay=100)
        try:
            return expect(until).to_be_visible(timeout=3000)
        except AssertionError:
            continue
    pytest.fail(f"Clicks on {trace} had no effect.")


def upload(page, server, text):
    page.goto(server.url)
    expect(sentence(page)).to_be_visible()
    page.get_by_text("Upload your own data").click()
    file = {"name": "mine.csv", "mimeType": "text/csv", "buffer": text.encode()}
    page.locator("input[type=file]").set_input_files(file)


def test_the_first_screen_tells_the_story_without_scrolling(page, server):
    page.goto(server.url)
    expect(sentence(page)).to_contain_text("The fairest route has time 84 min")
    expect(page.get_by_text("Proved complete")).to_be_visible()
    for name in ("halving line", "lex-MO", "phase-2 triangle"):
        expect(page.locator(".annotation-text", has_text=name)).to_be_visible()
    legend = page.locator(".moco-chart").first.locator(".legendtext")
    expect(legend).to_have_text(["supported", "unsupported"])
    expect(page.locator(".project-name")).to_have_text("Hazardous-goods route")
    for chart in (0, 1):
        expect(page.locator(".moco-chart").nth(chart)).to_be_in_viewport(ratio=1)


def test_upload_solve_click_a_point_and_make_it_the_pick(page, server):
    upload(page, server, ROADS)
    expect(page.get_by_text("Your data:")).to_be_visible()
    end = page.get_by_role("combobox", name="End")
    end.click()
    page.get_by_role("option", name="work").click()
    expect(sentence(page)).to_contain_text("The fairest route has toll 13 € and time 13 min")

    click_mark(
        page, "Trade-offs", "supported", 0, until=page.get_by_text("The route you clicked has toll 2 €")
    )
    page.get_by_role("button", name="Make it the fairest").click()
    expect(sentence(page)).to_contain_text("The fairest route has toll 2 € and time 20 min")

    click_mark(page, "Solution", "nodes", 1, until=page.get_by_role("button", name="End here"))
    page.get_by_role("button", name="End here").click()
    expect(sentence(page)).to_contain_text("toll 1 € and time 10 min")


def test_a_long_solve_stops_and_is_not_called_complete(page, server):
    numbers = random.Random(1)
    items = [f"item{n}," + ",".join(str(numbers.randint(1, 999)) for _ in range(3)) for n in range(300)]
    upload(page, server, "\n".join(["name,profit a,profit b,weight", *items]))
    expect(page.get_by_text("Your data:")).to_be_visible()
    page.get_by_role("button", name="Add an objective").click()
    expect(sentence(page)).to_contain_text("found so far")
    expect(sentence(page)).to_contain_text("weight")
    page.get_by_role("button", name="Stop").last.click()
    expect(page.locator(".st-key-status")).to_contain_text("Stopped early")
    expect(page.get_by_text("Proved complete")).to_have_count(0)
    expect(page.locator(".js-plotly-plot")).to_have_count(2)
