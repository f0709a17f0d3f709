"""Answer only under the server's own names, and only to its own pages.

Any site can point its name at this machine (DNS rebinding), but the browser still sends that name as Host.
Streamlit's own list of hosts guards the WebSocket alone. And to judge a WebSocket from another origin,
Streamlit asks an outside service for this machine's address, so that is settled here first.
"""

import os
import socket
from collections.abc import Iterable
from fnmatch import fnmatchcase
from ipaddress import ip_address
from urllib.parse import urlsplit

import streamlit as st
from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Receive, Scope, Send
from starlette.websockets import WebSocketClose

_REFUSAL = (
    "MOCO Explorer is not served under this name. Open the address that it printed when it started.\n"
    "If you run the server and the name is yours, start it with `moco --allow-host NAME`, "
    "or set MOCO_ALLOWED_HOSTS=NAME.\n"
)


def listening_address() -> str:
    return st.get_option("server.address") or "0.0.0.0"


def is_loopback(name: str) -> bool:
    return ip_address(name).is_loopback if _is_number(name) else name == "localhost"


class OwnNamesOnly:
    """ASGI middleware."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        address = listening_address()
        self.is_shared = not is_loopback(address)
        self.stated = _names(os.environ.get("MOCO_ALLOWED_HOSTS", "").replace(",", " ").split())
        self.stated += _names([st.get_option("browser.serverAddress")])
        self.stated += _names(st.get_option("server.allowedHosts"))
        self.stated += _names(st.get_option("server.corsAllowedOrigins"))
        self.own = _names([address, *(_machine_names() if self.is_shared else ())])

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        answer = self.app
        if scope["type"] == "http" and not self._serves(Headers(scope=scope)):
            answer = PlainTextResponse(_REFUSAL, status_code=403)
        elif scope["type"] == "websocket":
            headers = Headers(scope=scope)
            if not self._serves(headers) or not self._trusts_origin(headers):
                answer = WebSocketClose()
            scope = {**scope, "headers": [pair for pair in headers.raw if pair[0] != b"origin"]}
        await answer(scope, receive, send)

    def _serves(self, headers: Headers) -> bool:
        name = _name(headers.get("host", ""))
        # No site can pose as a number, and behind a router we do not know all of ours.
        is_by_number = self.is_shared and _is_number(name)
        return is_by_number or is_loopback(name) or _is_among(name, self.own + self.stated)

    def _trusts_origin(self, headers: Headers) -> bool:
        origin = headers.get("origin")
        if origin is None or origin.partition("://")[2] == headers.get("host"):
            return True
        # A proxy may have put its own Host in place of the browser's. A bare * speaks of hosts only.
        names = self.own + [name for name in self.stated if name != "*"]
        return not st.get_option("server.enableCORS") or _is_among(_name(origin), names)


MIDDLEWARE = [Middleware(OwnNamesOnly)]


def _machine_names() -> list[str]:
    name = socket.gethostname()
    short = name.partition(".")[0]
    return [name, short, f"{short}.local", socket.getfqdn()]


def _names(addresses: Iterable[str]) -> list[str]:
    return list(filter(None, map(_name, addresses)))


def _name(address: str) -> str:
    """Without scheme and port; empty if it cannot be read.

    >>> _name("https://Lab.Example.org.:8501"), _name("[::1]:8501"), _name("[")
    ('lab.example.org', '::1', '')
    """
    try:
        return (urlsplit(address if "://" in address else f"//{address}").hostname or "").rstrip(".")
    except ValueError:
        return ""


def _is_among(name: str, patterns: list[str]) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in patterns)


def _is_number(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True
