"""Whom the server answers. The servers here listen on 127.0.0.1, and their look-ups are mocks."""

import asyncio
import os
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection

import pytest
import streamlit as st

from moco_core.cli.serve import app_script
from moco_core.dashboard.access import OwnNamesOnly

WITH_MOCKS = """
import runpy, sys, webbrowser
from streamlit import net_util
net_util.get_external_ip = net_util.get_internal_ip = lambda: print("LOOKED UP", flush=True)
webbrowser.open = lambda url: print("OPENED", url, flush=True)
runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
"""
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "A" * 22 + "==",
}


def status(port, path, **headers):
    with closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status


def socket_status(port, host, origin):
    return status(port, "/_stcore/stream", Host=host, Origin=origin, **UPGRADE)


@contextmanager
def started(folder, command, **environment):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with (folder / "log").open("w") as log:
        server = subprocess.Popen(
            [sys.executable, "-c", WITH_MOCKS, *command.format(port=port).split()],
            cwd=app_script().parent,
            env=os.environ | {"MOCO_DATA_DIR": str(folder), "MOCO_NO_WARM_UP": "1"} | environment,
            stdout=log,
            stderr=log,
        )
    try:
        for _ in range(600):
            if server.poll() is not None or "OPENED" in (folder / "log").read_text():
                break
            time.sleep(0.1)
        yield server, port
    finally:
        server.kill()
        server.wait()


@pytest.mark.parametrize(
    ("command", "environment"),
    [
        ("moco_core --port {port} --allow-host proxy.test", {}),
        (
            "streamlit run app.py --server.port {port} --server.headless false",
            {"MOCO_ALLOWED_HOSTS": "other.test, proxy.test"},
        ),
    ],
)
def test_a_server_answers_to_its_names_only_and_looks_nothing_up(tmp_path, command, environment):
    with started(tmp_path, command, **environment) as (server, port):
        own = f"127.0.0.1:{port}"
        for host in (own, f"localhost:{port}", "proxy.test"):
            assert status(port, "/", Host=host) == 200
            assert socket_status(port, host, f"http://{host}") == 101
        stranger = f"stranger.test:{port}"
        for path in ("/", "/learn", "/_stcore/health", "/media/any.csv"):
            assert status(port, path, Host=stranger) == 403
        assert socket_status(port, stranger, f"http://{stranger}") == 403
        assert socket_status(port, own, "http://stranger.test") == 403
        assert socket_status(port, own, "https://proxy.test") == 101
        if sys.platform != "win32":
            server.send_signal(signal.SIGINT)
            assert server.wait(60) == 0 or command.startswith("streamlit")
    log = (tmp_path / "log").read_text()
    assert f"is at http://{own} " in log and f"OPENED http://{own}" in log
    assert "LOOKED UP" not in log and "Traceback" not in log


@pytest.mark.parametrize(
    ("address", "host", "is_served"),
    [
        ("127.0.0.1", "[::1]:8501", True),
        ("127.0.0.1", "LOCALHOST.", True),
        ("127.0.0.1", "lab3:8501", False),
        ("127.0.0.1", "192.0.2.7:8501", False),
        ("127.0.0.1", "localhost.stranger.test", False),
        ("127.0.0.1", "127.0.0.1.stranger.test", False),
        ("127.0.0.1", "", False),
        ("127.0.0.1", "[", False),
        ("127.0.0.1", "a.class.test", True),
        ("0.0.0.0", "192.0.2.7:8501", True),
        ("::", "[2001:db8::7]:8501", True),
        ("0.0.0.0", "lab3:8501", True),
        ("0.0.0.0", "lab3.local:8501", True),
        ("0.0.0.0", "lab3.school.test:8501", True),
        ("0.0.0.0", "localhost:8501", True),
        ("0.0.0.0", "lab3.stranger.test:8501", False),
        ("alias.test", "alias.test:8501", True),
    ],
)
def test_the_names_follow_the_address_listened_on(monkeypatch, address, host, is_served):
    option, reached = st.get_option, []
    monkeypatch.setattr(st, "get_option", lambda name: address if name == "server.address" else option(name))
    monkeypatch.setattr(socket, "gethostname", lambda: "Lab3")
    monkeypatch.setattr(socket, "getfqdn", lambda: "lab3.school.test")
    monkeypatch.setenv("MOCO_ALLOWED_HOSTS", "*.class.test")

    async def app(scope, *_):
        reached.append(scope["type"])

    async def send(_):
        pass

    async def ask():
        headers = [(b"host", host.encode()), (b"origin", f"http://{host}".encode())]
        for kind in ("http", "websocket"):
            await OwnNamesOnly(app)({"type": kind, "headers": headers}, None, send)

    # In a thread, since the browser tests leave an event loop running in this one.
    with ThreadPoolExecutor() as pool:
        pool.submit(asyncio.run, ask()).result()
    assert reached == ["http", "websocket"] * is_served
