"""The Learn page, used as a lecturer and a student use it."""

import re

import pytest

from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.questions import ask

expect = pytest.importorskip("playwright.sync_api").expect


def button(page, name):
    return page.get_by_role("button", name=name).filter(visible=True).first


def choose(page, name):
    page.get_by_role("radio", name=name).click()


def click_dot(page, option):
    page.locator(".learn-figure").scroll_into_view_if_needed()
    dot = page.locator(".learn-figure .trace:has(.textpoint) .point").nth(option)
    expect(dot).to_be_visible()
    box = dot.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, steps=3)
    expect(page.locator(".hovertext")).to_be_visible()
    page.mouse.down()
    page.mouse.up()


def test_every_quick_arrow_key_counts(page, server):
    page.goto(f"{server.url}/learn?lesson=max-ordering&part=steps")
    sentence = page.locator(".learn-sentence")
    expect(page.locator(".learn-arrows")).to_be_attached()
    for key in ["Left", *["Right"] * 6, "Left"]:
        page.keyboard.press(f"Arrow{key}")
    expect(sentence).to_contain_text("Step 5 of")
    # The slider takes the keys itself.
    page.get_by_role("slider").press("ArrowRight")
    expect(sentence).to_contain_text("Step 6 of")

    page.get_by_role("radio", name="The idea").click()
    expect(page.locator(".learn-arrows")).not_to_be_attached()
    page.get_by_role("radio", name="Watch the solver").click()
    expect(page.locator(".learn-arrows")).to_be_attached()
    page.locator(".learn-sentence").click()
    page.keyboard.press("ArrowLeft")
    expect(sentence).to_contain_text("Step 5 of")


def test_step_through_a_lesson_and_answer_its_question(page, server, tmp_path):
    page.goto(f"{server.url}/learn?lesson=max-ordering&level=35")
    sentence = page.locator(".learn-sentence")
    expect(sentence).to_contain_text("first touches a route, (35, 32)")

    button(page, "Watch the solver").click()
    expect(sentence).to_contain_text("Step 0 of")
    button(page, "Forward").click()
    expect(sentence).to_contain_text("Optimising time alone")
    page.keyboard.press("ArrowRight")
    expect(sentence).to_contain_text("Optimising risk alone")
    button(page, "Back").click()
    expect(page).to_have_url(re.compile("part=steps&step=1&"))
    expect(sentence).to_contain_text("Step 1 of")

    page.get_by_role("slider").press("End")
    expect(sentence).to_contain_text("The best route is (35, 32)")
    expect(page.locator(".learn-figure").first).to_contain_text("the answer")
    button(page, "Back").click()
    expect(sentence).to_contain_text("past the stopping line")
    button(page, "Play").click()
    expect(sentence).to_contain_text("The answer")
    expect(button(page, "Play")).to_be_visible()

    with page.expect_download() as started:
        button(page, "Handout").click()
    started.value.save_as(tmp_path / "handout.html")

    question = ask(LESSONS["max-ordering"].question, 1)
    (right,) = question.correct
    wrong = (right + 1) % len(question.values)
    button(page, "Question").click()
    expect(page.get_by_text(question.prompt)).to_be_visible()
    click_dot(page, wrong)
    expect(page.get_by_test_id("stAlert")).to_contain_text(
        f"Not quite. The answer is {question.names[right]}."
    )
    expect(page.get_by_test_id("stAlert")).to_contain_text(question.reasons[wrong])
    page.get_by_role("button", name=question.names[right], exact=True).click()
    expect(page.get_by_test_id("stAlert")).to_contain_text("Right.")

    page.goto((tmp_path / "handout.html").as_uri())
    expect(page.locator("section").last).to_contain_text("The best route is (35, 32)")
    expect(page.locator("section").last.locator(".js-plotly-plot")).to_have_count(3)


def test_a_link_opens_its_step_and_a_bad_part_is_explained(page, server):
    page.goto(f"{server.url}/learn?lesson=methods&method=sum-bottleneck&step=2&seed=![x](y)")
    sentence = page.locator(".learn-sentence")
    expect(sentence).to_contain_text("Step 2 of")
    expect(page.get_by_test_id("stAlert")).to_contain_text("The seed must be a whole number")
    expect(page.get_by_test_id("stAlert").locator("img")).to_have_count(0)
    expect(page.locator(".learn-figure").nth(1)).to_contain_text("banned")

    choose(page, "My problem")
    expect(page.locator(".learn-source")).to_contain_text("Hazardous-goods route")
    expect(page).to_have_url(re.compile("method=two-phase&problem=own"))
