"""What happens once when the server starts, whichever command started it."""

import socket
import sys
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from importlib import import_module
from threading import Thread

import streamlit as st

from moco_core.dashboard.access import is_loopback, listening_address

_EVERY_INTERFACE = {"0.0.0.0": "127.0.0.1", "::": "::1"}

# `moco` runs Streamlit headless, which spares the user its prompts, and may still want a browser.
browser_is_wanted = False


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    """Greets in Streamlit's place, since its greeting may look up the machine's outside address."""
    address, port = listening_address(), st.get_option("server.port")
    host = _EVERY_INTERFACE.get(address, address)
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    path = st.get_option("server.baseUrlPath").strip("/")
    url = f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/{path}".rstrip("/")
    print(f"MOCO Explorer is at {url}  (Ctrl-C stops it)", file=sys.stderr)
    if not is_loopback(address):
        name = socket.gethostname() if address in _EVERY_INTERFACE else address
        print(f"Anyone who can reach {name} on port {port} can use it: there is no login.", file=sys.stderr)
    if browser_is_wanted or not st.get_option("server.headless"):
        Thread(target=webbrowser.open, args=[url], daemon=True).start()
    # While the browser loads. Every script imports this first, and so waits for it if it comes early.
    Thread(target=import_module, args=["moco_core.dashboard.shell"], daemon=True).start()
    yield
