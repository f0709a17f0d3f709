"""A staffing table from the upload to an answer, and a computed column that follows an edit."""

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

HOURS = {"Ann": (4, 3, 5, 2, 6), "Bo": (5, 5, 6, 4, 7)}
TABLE = "Job,Employee,Time (h),Rate (€),Capacity (h)\n" + "".join(
    f"{job},{name},{hours},{rate},{most}\n"
    for (name, own), rate, most in zip(HOURS.items(), (50, 30), (12, 14))
    for job, hours in zip(("Roof", "Door", "Wall", "Sink", "Yard"), own)
)


def test_a_staffing_table_is_recognised_and_a_formula_prices_it(data):
    page = data.page
    data.upload("week.csv", TABLE.encode())
    expect(page.get_by_text("is in use")).to_be_visible()
    data.tab("Table")
    data.button("Formula").click()
    box = page.get_by_label("A column worked out from others")
    box.fill("pay = rate / (time - 4)")
    data.button("Compute column").click()
    expect(page.get_by_text("row 2: the formula divides by zero")).to_be_visible()
    box.fill("pay (€) = time * rate")
    data.button("Compute column").click()
    expect(page.get_by_text("ƒ pay (€) = time * rate")).to_be_visible()
    project = data.saved_project()
    assert project.data.table["pay (€)"].tolist()[:2] == ["200", "150"]
    assert (project.assign_each, project.rules) == ("Job", ("total Time (h) <= Capacity (h) per Employee",))

    page.get_by_role("link", name="Explore").first.click()
    expect(page.get_by_label("Guessed pairing")).to_have_value("every Job to some Employee")
    data.button("Yes, that is my question").click()
    expect(page.get_by_text("Proved complete")).to_be_visible()
    loads = page.locator(".js-plotly-plot .ytick text")
    expect(loads.filter(has_text="Ann:")).to_contain_text("of 12")
    expect(loads.filter(has_text="Bo:")).to_contain_text("of 14")
