"""Follows the tutorial in Chromium and takes the manual's pictures: `python docs/pictures/renew.py`."""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, expect, sync_playwright

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
sys.path.insert(0, str(ROOT / "tests" / "browser"))

from conftest import Server  # noqa: E402


def settle(page: Page) -> None:
    for _ in range(2):
        page.wait_for_timeout(1500)
        expect(page.locator(".stApp")).to_have_attribute("data-test-script-state", "notRunning")


def take(page: Page, name: str) -> None:
    page.mouse.move(0, 0)
    settle(page)
    expect(page.locator(".st-key-status")).to_be_attached()
    settle(page)
    page.screenshot(path=HERE / f"{name}.png")
    print(f"{name}: {page.locator('.st-key-sentence').inner_text()}")


def press(page: Page, name: str) -> None:
    settle(page)
    page.get_by_role("button", name=name).filter(visible=True).first.click()


def follow(page: Page, folder: Path) -> None:
    expect(page.locator(".annotation-text", has_text="phase-2 triangle")).to_be_visible()
    take(page, "explore")
    page.get_by_text("Upload your own data").click()
    page.locator("input[type=file]").first.set_input_files(ROOT / "sample_data" / "county-projects.csv")
    budget = page.get_by_label("Guessed limit 1")
    budget.fill("1600")
    budget.press("Enter")
    take(page, "question")
    press(page, "Yes, that is my question")
    settle(page)
    page.get_by_text("Upload your own data").click()
    page.get_by_role("tab", name="Rules").click()
    for rule in ("count >= 1 per region", "Pool needs Car park"):
        press(page, "Add a rule")
        dialog = page.get_by_role("dialog")
        dialog.get_by_text("Type it").click()
        dialog.get_by_role("textbox").fill(rule)
        dialog.get_by_role("textbox").press("Enter")
        settle(page)
        dialog.get_by_role("button", name="Add", exact=True).click()
        expect(dialog).to_have_count(0)
    take(page, "rules")
    page.get_by_role("tab", name="A or B?").click()
    page.get_by_role("button", name="I prefer B").scroll_into_view_if_needed()
    take(page, "choosing")
    with page.expect_download() as started:
        press(page, "Report")
    started.value.save_as(report := folder / "report.html")
    page.goto(report.as_uri())
    expect(page.locator(".first .js-plotly-plot")).to_have_count(2)
    page.locator(".first").screenshot(path=HERE / "report.png")


if __name__ == "__main__":
    with TemporaryDirectory() as name, sync_playwright() as playwright:
        server = Server(Path(name))
        server.start()
        try:
            expect.set_options(timeout=90_000)
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            tab = browser.new_page(viewport={"width": 1280, "height": 800})
            tab.set_default_timeout(90_000)
            tab.goto(server.url)
            follow(tab, Path(name))
        finally:
            server.stop()
