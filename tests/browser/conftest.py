"""Fixtures: `server` (with `.url`), `page` (a fresh browser), and `new_page()` for a second one."""

import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from moco_core.formats.project_file import read_project

ROOT = Path(__file__).parents[2]
# Milliseconds. A first solve may wait for the compiler, while other tests share the cores.
PATIENCE = 90_000
# The headless shell comes first: it takes a quarter less time than the whole browser.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
HOW_TO_GET_CHROMIUM = (
    "Browser tests need Playwright and Chromium: put chromium on the PATH, "
    "or run `python -m playwright install chromium`."
)


def pytest_itemcollected(item):
    """While a page runs again, Streamlit shows old elements beside new ones, and a click can meet both."""
    item.add_marker(pytest.mark.flaky(reruns=1))


class Server:
    def __init__(self, folder):
        self.folder = folder
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder / "server.log"

    def start(self):
        command = ["streamlit", "run", "app.py", f"--server.port={self.port}", "--server.headless=true"]
        environment = {**os.environ, "MOCO_DATA_DIR": str(self.folder), "MOCO_NO_WARM_UP": "1"}
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [sys.executable, "-m", *command], cwd=ROOT, env=environment, stdout=log, stderr=log
            )
        for _ in range(600):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            if self.process.poll() is not None:
                break
            time.sleep(0.1)
        self.stop()
        pytest.fail(f"The server did not start:\n{self.log.read_text()}")

    def stop(self):
        self.process.kill()
        self.process.wait()

    def restart(self):
        self.stop()
        self.start()


def _without_chromium():
    (pytest.fail if os.environ.get("CI") else pytest.skip)(HOW_TO_GET_CHROMIUM)


@pytest.fixture(scope="session")
def browser():
    try:
        from playwright.sync_api import expect, sync_playwright
    except ImportError:
        _without_chromium()
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        names = (*BROWSERS, playwright.chromium.executable_path)
        path = next(filter(None, map(shutil.which, names)), None)
        if path is None:
            _without_chromium()
        # Outside requests are noted by `new_page`, and go nowhere.
        only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        chromium = playwright.chromium.launch(executable_path=path, args=[only_loopback])
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("server"))
    running.start()
    yield running
    running.stop()


@pytest.fixture
def new_page(browser, server):
    """Each page has cookies of its own. An outside request, or a traceback on the server, fails the test."""
    contexts, outside = [], []
    logged_before = len(server.log.read_text())

    def note(request):
        address = urlsplit(request.url)
        if address.scheme in ("http", "https") and address.hostname != "127.0.0.1":
            outside.append(request.url)

    def open_page(**options):
        context = browser.new_context(viewport={"width": 1280, "height": 720}, **options)
        context.set_default_timeout(PATIENCE)
        context.on("request", note)
        contexts.append(context)
        return context.new_page()

    yield open_page
    for context in contexts:
        context.close()
    assert not outside, f"The page made outside requests: {outside}"
    logged = server.log.read_text()[logged_before:]
    assert "moco_core" not in logged or "Traceback" not in logged, logged


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture
def open_data(new_page, server):
    """Opens the Data page in a fresh browser."""

    def open_page(**options):
        page = new_page(**options)
        page.goto(f"{server.url}/data")
        return DataPage(page)

    return open_page


@pytest.fixture
def data(open_data):
    return open_data()


class DataPage:
    """What a user does on the Data page. Places are pixels from the canvas's top left corner."""

    def __init__(self, page):
        self.page = page
        self.canvas = page.locator(".board svg")
        self.nodes, self.edges = page.locator(".board .node"), page.locator(".board .edge")
        self.name = page.get_by_label("Project name")

    def settle(self):
        self.page.locator('[data-test-script-state="notRunning"]').wait_for()

    def button(self, name):
        return self.page.get_by_role("button", name=name).filter(visible=True).first

    def tab(self, name):
        self.page.get_by_role("tab", name=name, exact=True).click()

    def new(self, starter):
        self.button("New").click()
        self.page.get_by_role("menuitem", name=starter).click()

    def new_graph(self):
        self.new("Graph to draw")
        self.page.locator('.board[data-empty="true"]').wait_for()

    def at(self, x, y):
        box = self.canvas.bounding_box()
        return box["x"] + x, box["y"] + y

    def click(self, x, y):
        self.page.mouse.click(*self.at(x, y))

    def drag(self, start, end, *values):
        self.page.mouse.move(*self.at(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.at(*end), steps=2)
        self.page.mouse.up()
        for value in values:
            self.page.keyboard.type(f"{value}\n")

    def kept(self):
        """Waits until the server has the drawing's last edit."""
        self.page.locator('.board[data-kept="true"]').wait_for()

    def upload(self, name, content):
        self.tab("Upload")
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.page.locator("input[type=file]").first.set_input_files(file)

    def download(self, label):
        with self.page.expect_download() as started:
            self.button(label).click()
        return Path(started.value.path()).read_bytes()

    def saved_project(self):
        self.settle()
        return read_project(self.download("Save project"))[0]
