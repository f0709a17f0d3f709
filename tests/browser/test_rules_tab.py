import json
from pathlib import Path

from test_explore_page import click_mark, expect, sentence, settle, upload

ROADS = """from,to,*kind*,toll (€),time (min)
home,pier,road,1,4
pier,work,:red[ferry],1,4
home,park,road,6,6
park,work,road,7,7
home,work,road,20,12
"""


def choose(page, menu, option):
    settle(page)
    page.get_by_role("combobox", name=menu).click()
    page.get_by_role("option", name=option, exact=True).click()


def add(page, reads):
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_text(reads)).to_be_visible()
    dialog.get_by_role("button", name="Add", exact=True).click()
    expect(dialog).to_have_count(0)


def test_build_rules_from_the_menus_meet_a_conflict_and_resolve_it(page, server):
    upload(page, server, ROADS)
    expect(page.get_by_text("Your data:")).to_be_visible()
    choose(page, "End", "work")
    expect(sentence(page)).to_contain_text("toll 2 € and time 8 min")
    page.get_by_role("tab", name="Rules").click()
    listed, no_ferry = page.locator(".st-key-rules"), "Avoid every link where *kind* is :"

    page.get_by_role("button", name="Add a rule").click()
    page.get_by_text("Every link where…").click()
    choose(page, "Where", "*kind*")
    choose(page, "Value", ":red[ferry]")
    add(page, no_ferry)
    expect(sentence(page)).to_contain_text("toll 13 € and time 13 min")
    expect(page.locator(".legendtext", has_text="avoided")).to_be_visible()

    page.get_by_role("button", name="Add a rule").click()
    page.get_by_text("Limit a total").click()
    choose(page, "Column", "time (min)")
    page.get_by_role("textbox", name="Limit", exact=True).fill("10")
    add(page, "Total time at most 10 min")
    expect(page.get_by_text("No route keeps these 2 rules together")).to_be_visible()
    expect(listed.get_by_text("Conflicts with 1 other rule")).to_have_count(2)

    page.locator(".st-key-obstacle-0").get_by_role("button", name="Switch off").click()
    expect(sentence(page)).to_contain_text("toll 2 € and time 8 min")
    settle(page)
    expect(listed.get_by_text(no_ferry)).to_have_count(1)
    listed.get_by_text(no_ferry).click()
    page.locator(".st-key-obstacle-1").get_by_role("button", name="Total time at most 12 min").click()
    expect(sentence(page)).to_contain_text("toll 20 € and time 12 min")

    page.locator(".st-key-rule-close-1 button").first.click()
    expect(sentence(page)).to_contain_text("toll 13 € and time 13 min")
    avoid = page.get_by_role("button", name="Avoid", exact=True)
    click_mark(page, "Solution", "link middles", 2, until=avoid)
    avoid.click()
    expect(listed.get_by_text("Avoid home – park")).to_be_visible()
    expect(sentence(page)).to_contain_text("toll 20 € and time 12 min")

    page.get_by_role("button", name="Export").click()
    with page.expect_download() as started:
        page.get_by_role("button", name="Project", exact=True).click()
    rules = json.loads(Path(started.value.path()).read_bytes())["problem"]["rules"]
    assert rules == ["avoid where *kind* = :red[ferry]", "avoid home – park"]
