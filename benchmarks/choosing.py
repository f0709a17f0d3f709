"""Times the Explore page's steps on a made-up front of 5,000 points: python -m benchmarks.choosing

Each figure is the server's part of one step: the callback and a run of the whole page, with no browser.
"""

import os
from argparse import ArgumentParser
from collections.abc import Callable, Iterator
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter, process_time, sleep

import numpy as np
import pandas as pd
from streamlit.testing.v1 import AppTest

from moco_core import Objective, from_frame
from moco_core.model.project import Project
from moco_core.model.settings import Settings

AIM = 0.3


def on_a_sphere(points: int, objectives: int) -> Project:
    """No option beats another, and only the ends are supported."""
    directions = np.abs(np.random.default_rng(1).normal(size=(points, objectives)))
    values = (directions / np.linalg.norm(directions, axis=1, keepdims=True) * 10**12).astype(np.int64)
    table = pd.DataFrame(values).add_prefix("cost ")
    aims = tuple(map(Objective, table))
    return Project("Sphere", from_frame(table), "choice", aims, settings=Settings(normalise=True))


def _page() -> None:
    import streamlit as st

    from moco_core.dashboard import workspace
    from moco_core.dashboard.explore import page

    if "start" in st.session_state:
        workspace.start(st.session_state.pop("start"))
    page.show()


def _opened(project: Project) -> AppTest:
    app = AppTest.from_function(_page, default_timeout=600)
    app.session_state["start"] = project
    while any(button.label == "Stop" for button in app.run().button):
        sleep(1)
    return app


def _brushes(app: AppTest) -> Iterator[None]:
    for step in (*range(2, 20, 2), 0):
        slider = next(slider for slider in app.select_slider if slider.label.endswith("less is better"))
        slider.set_range(slider.options[step], slider.options[-1 - step])
        yield


def _answers(app: AppTest) -> Iterator[None]:
    random = np.random.default_rng(1)
    app.session_state["explore-details"] = "A or B?"
    yield
    while buttons := [button for button in app.button if button.label.startswith("I prefer")]:
        buttons[random.integers(2)].click()
        app.session_state["explore-details"] = "A or B?"
        yield


def _timed(app: AppTest, steps: Callable[[AppTest], Iterator[None]]) -> str:
    walls, cpus = [], []
    for _ in steps(app):
        wall, cpu = perf_counter(), process_time()
        if app.run().exception or app.error:
            raise RuntimeError("The page failed.")
        walls.append(perf_counter() - wall)
        cpus.append(process_time() - cpu)
    return f"{len(walls)} | {median(walls):.2f} s | {median(cpus):.2f} s | {max(cpus):.2f} s"


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=5000)
    parser.add_argument("--objectives", type=int, nargs="+", default=[2, 3, 4])
    flags = parser.parse_args()
    print(f"The aim is {AIM} s a step.\n")
    print("| Objectives | Step | Steps | Median | Median CPU | Most CPU |\n|---|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        os.environ["MOCO_DATA_DIR"] = folder
        for count in flags.objectives:
            app = _opened(on_a_sphere(flags.points, count))
            for name, steps in (("Brush, with a new shortlist", _brushes), ("Answer A or B", _answers)):
                print(f"| {count} | {name} | {_timed(app, steps)} |", flush=True)


if __name__ == "__main__":
    main()
