"""Made-up workbooks, each taken from the upload to the printed recommendation in at most ten clicks."""

import re
from io import BytesIO

import pytest
from xlsxwriter import Workbook

expect = pytest.importorskip("playwright.sync_api").expect

# Letter is shorter than A4. Its height less the report's margins, in CSS pixels.
PRINTABLE_HEIGHT = (279.4 - 24) / 25.4 * 96

ROADS = [
    ["From", "To", "Road no.", "Toll (€)", "Time (min)"],
    ["Depot", "Bridge", 11, 1, 30],
    ["Depot", "Park", 27, 6, 16],
    ["Depot", "Ring", 35, 9, 5],
    ["Bridge", "Park", 42, 1, 4],
    ["Bridge", "Port", 58, 1, 30],
    ["Park", "Port", 63, 7, 17],
    ["Ring", "Port", 74, 11, 6],
]
PROJECTS = [
    ["Project", "Year", "Cost (k€)", "NPV (k€)", "Risk"],
    ["Pool", 2027, 60, 90, 5],
    ["Park", 2028, 20, 25, 1],
    ["Library", 2027, 40, 55, 2],
    ["Depot", 2029, 30, 20, 1],
    ["Solar roofs", 2028, 50, 80, 4],
]

STAFF = [["Person", "Job", "Hours", "Available", "Cost (€)", "Skill"]] + [
    [person, job, hours, available, rate * hours, skill]
    for person, available, rate, skill in (("Ann", 12, 60, 5), ("Bo", 10, 40, 3), ("Cy", 8, 25, 1))
    for job, hours in (("Audit", 6), ("Launch", 5), ("Repair", 4), ("Survey", 3), ("Training", 4))
]


class Visitor:
    """Counts the clicks on the page. Choosing the file in the system's dialog is not among them."""

    def __init__(self, page, folder):
        self.page, self.folder, self.clicks = page, folder, 0
        self.sentence, self.guess = page.locator(".st-key-sentence"), page.locator(".st-key-guess")

    def click(self, target):
        self.settle()
        target.click()
        self.clicks += 1

    def settle(self):
        expect(self.page.locator(".stApp")).to_have_attribute("data-test-script-state", "notRunning")

    def press(self, name):
        self.click(self.page.get_by_role("button", name=name).filter(visible=True).first)

    def upload(self, rows):
        content = BytesIO()
        with Workbook(content) as book:
            sheet = book.add_worksheet()
            for place, row in enumerate(rows):
                sheet.write_row(place, 0, row)
        self.click(self.page.get_by_text("Upload your own data"))
        with self.page.expect_file_chooser() as dialog:
            self.click(self.page.get_by_test_id("stFileUploaderDropzone").locator("button"))
        dialog.value.set_files({"name": "Our plan.xlsx", "mimeType": "", "buffer": content.getvalue()})
        expect(self.page.get_by_text("Rests on a guess")).to_be_visible()
        expect(self.page.get_by_text("Proved complete")).to_have_count(0)

    def confirm(self):
        self.press("Yes, that is my question")
        expect(self.page.get_by_text("Proved complete")).to_be_visible()

    def first_page(self):
        with self.page.expect_download() as started:
            self.press("Report")
        started.value.save_as(report := self.folder / "report.html")
        self.page.emulate_media(media="print")
        self.page.goto(report.as_uri())
        first = self.page.locator(".first")
        expect(first.locator(".js-plotly-plot")).to_have_count(2)
        box = first.bounding_box()
        assert box["y"] + box["height"] <= PRINTABLE_HEIGHT
        return first.text_content()


@pytest.fixture
def visitor(page, server, tmp_path):
    page.goto(server.url)
    # Until its charts are drawn, the page is too busy to take a click.
    expect(page.locator(".moco-chart .scatterlayer")).to_have_count(2, timeout=120_000)
    page.set_default_timeout(60_000)
    return Visitor(page, tmp_path)


def test_a_route_by_answering_questions(visitor):
    page = visitor.page
    visitor.upload(ROADS)
    expect(visitor.guess).to_contain_text("Not used: Road no.")
    visitor.confirm()
    expect(visitor.sentence).to_contain_text("Toll 13 € and Time 33 min")
    visitor.click(page.get_by_role("tab", name="A or B?"))
    # B is always the dearer and faster of the two.
    for number in (1, 2):
        expect(page.get_by_text(f"Question {number}.")).to_be_visible()
        visitor.press("I prefer B")
    expect(page.get_by_text("One route wins")).to_be_visible()
    visitor.press("Make it my pick")
    expect(visitor.sentence).to_contain_text("The fairest route has Toll 20 € and Time 11 min")
    text = visitor.first_page()
    assert "Find a route from Depot to Port" in text and "Depot → Ring → Port" in text and "Cheapest" in text
    assert visitor.clicks == 8


def test_a_project_budget_by_brushing(visitor):
    page = visitor.page
    visitor.upload(PROJECTS)
    expect(visitor.guess).to_contain_text("Not used: Year")
    visitor.click(budget := page.get_by_label("Guessed limit 1"))
    budget.fill("130")
    budget.press("Enter")
    expect(visitor.guess).not_to_contain_text("half of all")
    visitor.confirm()
    visitor.settle()
    plot = page.locator(".moco-chart .nsewdrag").first.bounding_box()
    page.mouse.move(plot["x"] + 0.8 * plot["width"], plot["y"] + 0.97 * plot["height"])
    page.mouse.down()
    page.mouse.move(plot["x"] + plot["width"], plot["y"], steps=4)
    page.mouse.up()
    visitor.clicks += 1
    expect(visitor.sentence).to_contain_text("within your limits has NPV 170 k€ and Risk 8")
    text = visitor.first_page()
    assert "The total Cost (k€) is at most 130." in text and "NPV (more is better)" in text
    assert "Pool, Park, Library" in text
    assert visitor.clicks == 6


def test_staffing_as_it_is_guessed(visitor):
    visitor.upload(STAFF)
    expect(visitor.guess).to_contain_text("Total Hours at most")
    visitor.confirm()
    text = visitor.first_page()
    assert "Each Job goes to exactly one Person" in text and "Alternatives" in text
    expect(visitor.page.get_by_role("row", name=re.compile(r"Hours of Cy \d at most 8"))).to_be_visible()
    assert visitor.clicks == 4
