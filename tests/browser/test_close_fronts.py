"""A front that is only proved to be close, from the menu to the exports."""

import pytest

from moco_core.formats.project_file import write_project
from moco_core.generators import Recipe, generate

expect = pytest.importorskip("playwright.sync_api").expect


def test_a_close_front_says_how_close_and_can_be_made_whole(page, server):
    page.goto(server.url)
    status = page.locator(".st-key-status")
    expect(status).to_be_visible()
    page.get_by_text("Upload your own data").click()
    content = write_project(generate(Recipe("assignment", "square", 15)))
    file = {"name": "staff.moco.json", "mimeType": "application/json", "buffer": content}
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.locator(".st-key-sentence")).to_contain_text("assignment")
    page.get_by_role("tab", name="Method").click()
    page.get_by_role("combobox", name="How much of the front").click()
    page.get_by_role("option", name="Within 10% of it").click()
    expect(status).to_contain_text("of the true front")
    expect(page.get_by_text("a listed one is worse by at most")).to_be_visible()
    expect(page.get_by_text("where unseen ones can lie")).to_be_visible()
    slack = page.get_by_text("a listed one is worse by at most")
    before, box = slack.inner_text(), page.locator(".moco-chart .nsewdrag").first.bounding_box()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 0.4 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 2, box["y"] + box["height"] - 2, steps=4)
    page.mouse.up()
    page.get_by_role("button", name="Refine this part").click()
    expect(slack).not_to_have_text(before)
    page.get_by_role("button", name="Find all").click()
    expect(status).to_contain_text("Proved complete")
