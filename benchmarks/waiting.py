"""The waits that a user feels, imports included, starting from an empty numba cache."""

import compileall
import os
import shutil
import signal
import socket
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, sleep

from benchmarks.measuring import CHECKOUT
from benchmarks.table import Row, figure

MOCO = [sys.executable, "-m", "moco_core"]
_SMALL_SOLVE = [
    *("solve", "sample_data/town-projects.csv", "--problem", "knapsack", "--capacity", "cost (k€)=1000"),
    *("-o", "CO2 saved (t):sum:max", "-o", "residents served:sum:max"),
]
_BARE_APP = """
import plotly.graph_objects as go, streamlit as st
st.plotly_chart(go.Figure(go.Scatter(x=[1, 2], y=[1, 2])))
"""
_SENTENCE, _CHART = ".st-key-answer .st-key-sentence p", ".js-plotly-plot .point"
_REPEATS = 5
_SECONDS_TO_OPEN_A_BROWSER = 2


class _Missing(Exception):
    pass


def waiting_rows(limit: float) -> Iterator[Row]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        fresh = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/numba", "MOCO_DATA_DIR": f"{folder}/data"}
        fresh.pop("MOCO_NO_WARM_UP", None)
        # As pip does when it installs the package.
        compileall.compile_dir(CHECKOUT / "moco_core", quiet=2)
        Path(folder, "bare.py").write_text(_BARE_APP)
        ours = [*MOCO, "--host", "127.0.0.1", "--no-browser", "--port"]
        bare = [sys.executable, "-m", "streamlit", "run", f"{folder}/bare.py", "--server.headless=true"]
        repeats = f"median of {_REPEATS}"
        for name, aim, command, selector in [
            ("first screen, its answer", 5, ours, _SENTENCE),
            ("first screen, its chart", 5, ours, _CHART),
            ("the chart of a bare Streamlit app", 0, [*bare, "--server.port"], _CHART),
        ]:
            yield _row(name, repeats, aim, partial(_first_screen, command, selector, fresh, limit))
        yield _row("`moco --help`", repeats, 0.3, partial(_command, ["--help"], fresh, limit))
        yield _row("a small `moco solve`", repeats, 1.5, partial(_command, _SMALL_SOLVE, fresh, limit))


def _row(name: str, size: str, aim: float, wait: Callable[[], float]) -> Row:
    row = partial(Row, f"Waiting: {name}", size, aim=f"{aim:g} s" if aim else "")
    try:
        seconds = median(wait() for _ in range(_REPEATS))
    except _Missing as missing:
        return row(our_time=f"{missing} is missing", met="unknown")
    except Exception as error:
        return row(our_time="failed", met="no", fault=str(error))
    return row(our_time=f"{figure(seconds)} s", met="" if not aim else "yes" if seconds <= aim else "no")


def _command(arguments: list[str], environment: dict[str, str], limit: float) -> float:
    started = perf_counter()
    subprocess.run(
        MOCO + arguments, cwd=CHECKOUT, env=environment, capture_output=True, check=True, timeout=limit
    )
    return perf_counter() - started


def _first_screen(command: list[str], selector: str, environment: dict[str, str], limit: float) -> float:
    """From starting the server, with the browser already open. The command lacks only its port."""
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        raise _Missing("Playwright") from None
    with sync_playwright() as playwright:
        names = ("chromium", "chromium-browser", "google-chrome", playwright.chromium.executable_path)
        if (chromium := next(filter(None, map(shutil.which, names)), None)) is None:
            raise _Missing("Chromium")
        page = playwright.chromium.launch(executable_path=chromium).new_page()
        page.set_default_timeout(1000 * limit)
        sleep(_SECONDS_TO_OPEN_A_BROWSER)
        with socket.create_server(("127.0.0.1", 0)) as free:
            port = free.getsockname()[1]
        started = perf_counter()
        server = subprocess.Popen(
            [*command, str(port)],
            cwd=CHECKOUT,
            env=environment,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            while not listens(port):
                if server.poll() is not None or perf_counter() - started > limit:
                    raise RuntimeError("the server did not start")
                sleep(0.02)
            page.goto(f"http://127.0.0.1:{port}", wait_until="commit")
            # A locator's wait looks only twice a second; this looks at every frame.
            page.wait_for_function(f"() => document.querySelector('{selector}')")
            return perf_counter() - started
        finally:
            # The whole group, or the server's background compiler would slow the next rows.
            with suppress(ProcessLookupError):
                os.killpg(server.pid, signal.SIGKILL)
            server.wait()
            shutil.rmtree(environment["NUMBA_CACHE_DIR"], ignore_errors=True)


def listens(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
