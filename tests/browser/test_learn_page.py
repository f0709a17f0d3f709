"""The Learn page, used as a lecturer and a student use it."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from moco_core.teaching.lessons import LESSONS
from moco_core.teaching.questions import ask

expect = pytest.importorskip("playwright.sync_api").expect


def button(page, name):
    return page.get_by_role("button", name=name).filter(visible=True).first


def select(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option).click()


def download(page, label):
    with page.expect_download() as started:
        button(page, label).click()
    return Path(started.value.path()).read_text(encoding="utf-8")


def click_dot(page, option, trace=".trace:has(.textpoint)"):
    page.locator(".learn-figure").first.scroll_into_view_if_needed()
    dot = page.locator(f".learn-figure {trace} .point").nth(option)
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
    expect(sentence).to_contain_text("Optimising time first")
    page.keyboard.press("ArrowRight")
    expect(sentence).to_contain_text("Optimising risk first")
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

    button(page, "Share").click()
    (tmp_path / "handout.html").write_text(download(page, "Handout"), encoding="utf-8")
    page.keyboard.press("Escape")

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

    select(page, "Run it on", "My problem")
    expect(page.locator(".learn-source")).to_contain_text("Hazardous-goods route")
    expect(page).to_have_url(re.compile("method=two-phase&problem=shared.*&data="))


def test_a_drawn_graph_goes_by_link_to_a_student_who_predicts_its_steps(data, new_page, server):
    teacher, (a, b, c) = data.page, [(80, 220), (330, 70), (600, 220)]
    data.new_graph()
    for place in (a, b, c):
        data.click(*place)
    for start, end, values in ((a, c, "1 9"), (a, b, "2 2"), (b, c, "2 2"), (a, c, "9 1")):
        data.drag(start, end, values)
    data.kept()
    teacher.get_by_role("link", name="Learn").click()
    teacher.get_by_role("radio", name="Step through").click()
    select(teacher, "Run it on", "My problem")
    expect(teacher.locator(".learn-source")).to_contain_text("My graph")
    button(teacher, "Forward").click()
    expect(teacher.locator(".learn-sentence")).to_contain_text("Step 1 of")
    teacher.get_by_text("Predict first").click()
    expect(teacher.get_by_label("Your prediction")).to_be_visible()
    button(teacher, "Share").click()
    link = teacher.get_by_test_id("stCode").inner_text().strip()
    assert "Worksheet: My graph" in download(teacher, "Worksheet")
    assert "{9, 1}" in download(teacher, "TikZ")
    picture = ElementTree.fromstring(download(teacher, "Solution (1, 9) as SVG"))
    assert "9, 1" in picture.itertext() and not any("class" in part.attrib for part in picture.iter())

    student = new_page()
    student.goto(link)
    sentence, verdict = student.locator(".learn-sentence"), student.locator(".learn-verdict")
    expect(sentence).to_have_text(teacher.locator(".learn-sentence").text_content())
    student.get_by_label("Your prediction").fill("4, 4")
    button(student, "Check").click()
    expect(verdict).to_contain_text("Not quite: you said 4, 4. The route with the best time: (9, 1).")
    expect(sentence).to_contain_text("Step 2 of")
    student.get_by_label("Your prediction").fill("8:8")
    student.keyboard.press("Enter")
    expect(student.get_by_text("the best route under 1 × cost + 1 × time")).to_be_visible()
    expect(sentence).to_contain_text("Step 2 of")
    click_dot(student, 2, ".trace:has(.point)")
    expect(verdict).to_contain_text("2 of 3 right")
    expect(sentence).to_contain_text("Lemma 3")

    student.locator(".st-key-learn-projector button").filter(visible=True).click()
    expect(student.locator(".learn-title")).to_have_count(2)
    button(student, "Algorithm").click()
    expect(student.locator(".ledger .current").last).to_contain_text("on the halving line")

    student.goto(link[:-40])
    expect(student.get_by_test_id("stAlert")).to_contain_text("cut short")
    student.goto(f"{server.url}/data")
    expect(student.get_by_label("Project name")).to_have_value("Hazardous-goods route")


def test_a_race_runs_in_the_background_and_can_be_stopped(page, server):
    page.goto(f"{server.url}/learn?lesson=race")
    button(page, "Start").click()
    expect(page.locator(".ledger")).to_contain_text("ordered-values")
    button(page, "Stop").click()
    expect(page.locator(".learn-sentence")).to_contain_text("Stopped.")

    select(page, "The race", "Thresholds with and without skipping")
    expect(page.locator(".learn-sentence")).to_contain_text("This is the last race")
    button(page, "Start").click()
    expect(page.locator(".learn-sentence")).to_contain_text(re.compile("At 13 nodes, .*answers agree"))
    expect(page.locator(".ledger tbody tr")).to_have_count(10)
    expect(page.locator(".learn-figure").first).to_contain_text("every threshold")

    page.goto(f"{server.url}/learn?lesson=location&part=maths&criterion=2")
    expect(page.locator(".katex-display")).to_have_count(4)
    expect(page.locator(".katex-error")).to_have_count(0)
