"""Thirty students who all click at the same instant, as light clients that speak Streamlit's protocol."""

import asyncio
import os
import re
import socket
import subprocess
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack
from dataclasses import dataclass
from pathlib import Path
from statistics import median, quantiles
from tempfile import TemporaryDirectory
from time import perf_counter, sleep
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.measuring import CHECKOUT
from benchmarks.table import Row, figure
from benchmarks.waiting import MOCO, listens

STUDENTS, CLICKS = 30, 6
_AIM_SECONDS, _AIM_SHARE = 2, 95
_FINISHED = (ForwardMsg.FINISHED_SUCCESSFULLY, ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY)


@dataclass(frozen=True)
class Activity:
    """``query`` takes a student's number. ``click`` gives a click's label, and what must then show."""

    name: str
    page: str
    query: Callable[[int], str]
    click: Callable[[int], tuple[str, str]]


def _back_and_forth(click: int) -> tuple[str, str]:
    """A random exercise may have few steps."""
    return ("Forward", f"Step {click + 1} of") if click < 3 else ("Back", f"Step {5 - click} of")


ACTIVITIES = [
    Activity(
        "one lesson's steps",
        "learn",
        lambda student: "lesson=max-ordering&part=steps",
        lambda click: ("Forward", f"Step {click + 1} of"),
    ),
    Activity(
        "the steps of an exercise each",
        "learn",
        lambda student: f"lesson=max-ordering&part=steps&problem=random&seed={student}",
        _back_and_forth,
    ),
    Activity(
        "a question each",
        "learn",
        lambda student: f"lesson=weighted-sums&part=question&seed={100 * student + 100}",
        lambda click: ("Another question", f"the seed [0-9]+0{click + 1}\\."),
    ),
    Activity(
        "a concept in Explore",
        "",
        lambda student: "",
        lambda click: [("Best worst case", "with the best worst case"), ("In order", "in your order")][
            click % 2
        ],
    ),
]


class Student:
    def __init__(self, connection: ClientConnection, page: str, query: str) -> None:
        self.connection, self.page, self.query, self.page_hash = connection, page, query, ""
        # For each label: the widget's id, its fragment, and whether it is one of several options.
        self.controls: dict[str, tuple[str, str, bool]] = {}

    async def run(self, label: str = "", expected: str = "") -> float:
        """Seconds until a run that shows what is expected has ended. It polls, as a browser does."""
        started = perf_counter()
        while not re.search(expected, await self._rerun(label)):
            label = ""
            await asyncio.sleep(0.6)
        return perf_counter() - started

    async def _rerun(self, label: str) -> str:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_name, state.page_script_hash = self.query, self.page, self.page_hash
        if label:
            widget = state.widget_states.widgets.add()
            widget.id, state.fragment_id, is_option = self.controls[label]
            if is_option:
                widget.string_array_value.data.append(label)
            else:
                widget.trigger_value = True
        await self.connection.send(message.SerializeToString())
        shown: list[str] = []
        while True:
            reply = ForwardMsg.FromString(await self.connection.recv(decode=False))
            kind = reply.WhichOneof("type")
            if kind == "script_finished" and reply.script_finished in _FINISHED:
                return " ".join(shown)
            if kind == "page_info_changed":
                self.query = reply.page_info_changed.query_string
            elif kind == "navigation":
                self.page_hash = reply.navigation.page_script_hash
            elif kind == "delta":
                shown.append(self._note(reply.delta))

    def _note(self, delta: Any) -> str:
        element = delta.new_element
        if element.button.id:
            self.controls[element.button.label] = element.button.id, delta.fragment_id, False
        for option in element.button_group.options:
            self.controls[option.content] = element.button_group.id, delta.fragment_id, True
        return str(element.html.body or element.markdown.body)


async def _waits(
    port: int, activity: Activity, count: int, cpu: Callable[[], float]
) -> tuple[list[float], float]:
    """Each click's wait, and the server's processor time for all of them."""
    async with AsyncExitStack() as stack:
        students = []
        for number in range(count):
            address = f"ws://127.0.0.1:{port}/_stcore/stream"
            connection = await stack.enter_async_context(
                connect(address, max_size=None, proxy=None, ping_interval=None)
            )
            students.append(Student(connection, activity.page, activity.query(number + count)))
        await asyncio.gather(
            *(student.run(expected="Step 0 of|the seed|The fairest route") for student in students)
        )
        waits, before = [], cpu()
        for click in range(CLICKS):
            waits += await asyncio.gather(*(student.run(*activity.click(click)) for student in students))
        return waits, cpu() - before


def _processor_seconds(pid: int) -> float:
    """NaN where the system does not tell."""
    if not (stat := Path(f"/proc/{pid}/stat")).exists():
        return float("nan")
    return sum(map(int, stat.read_text().rpartition(")")[2].split()[11:13])) / os.sysconf("SC_CLK_TCK")


def _row(activity: Activity, port: int, pid: int, limit: float) -> Row:
    name, aim = f"Classroom: {activity.name}", f"{_AIM_SHARE}% within {_AIM_SECONDS} s"

    def lesson(count: int) -> tuple[list[float], float]:
        return asyncio.run(
            asyncio.wait_for(_waits(port, activity, count, lambda: _processor_seconds(pid)), limit)
        )

    try:
        # The lecturer has been there first.
        lesson(1)
        waits, spent = lesson(STUDENTS)
    except Exception as error:
        return Row(name, our_time="failed", aim=aim, met="no", fault=repr(error))
    most = quantiles(waits, n=100)[_AIM_SHARE - 1]
    times = (
        f"median {figure(median(waits))} s, {_AIM_SHARE}% within {figure(most)} s; "
        f"{1000 * spent / len(waits):.0f} ms of CPU a click"
    )
    size = f"{STUDENTS} students, {CLICKS} clicks each"
    return Row(name, size, our_time=times, aim=aim, met="yes" if most <= _AIM_SECONDS else "no")


def classroom_rows(limit: float) -> Iterator[Row]:
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        server = subprocess.Popen(
            [*MOCO, "--host", "127.0.0.1", "--no-browser", "--port", str(port)],
            cwd=CHECKOUT,
            env=os.environ | {"MOCO_DATA_DIR": folder, "MOCO_NO_WARM_UP": "1"},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            deadline = perf_counter() + limit
            while not listens(port) and server.poll() is None and perf_counter() < deadline:
                sleep(0.1)
            for activity in ACTIVITIES:
                yield _row(activity, port, server.pid, limit)
        finally:
            server.kill()
            server.wait()
