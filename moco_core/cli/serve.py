"""Start the dashboard, from a checkout or from an installed wheel."""

import os
import socket
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from moco_core.model.errors import InputError, quoted

_PORTS = range(8501, 8601)
_SECONDS_A_SHARED_SOLVE = "300"


def serve(host: str, port: int | None, open_browser: bool, allowed_hosts: Sequence[str] = ()) -> int:
    """Runs until it is interrupted."""
    flags = {
        "server.address": host,
        "server.port": free_port(host, port),
        "server.headless": True,
        "browser.gatherUsageStats": False,
        "logger.level": "warning",
    }

    from streamlit.web.cli import main

    from moco_core.dashboard import access, launch

    if not access.is_loopback(host):
        os.environ.setdefault("MOCO_LONGEST_SOLVE", _SECONDS_A_SHARED_SOLVE)
    os.environ["MOCO_ALLOWED_HOSTS"] = ",".join([os.environ.get("MOCO_ALLOWED_HOSTS", ""), *allowed_hosts])
    launch.browser_is_wanted = open_browser
    # Streamlit reads .streamlit/config.toml beside the script, wherever the command is run from.
    arguments = ["run", str(app_script()), *(f"--{name}={value}" for name, value in flags.items())]
    with suppress(KeyboardInterrupt), main.make_context("streamlit", arguments) as context:
        main.invoke(context)
    return 0


def app_script() -> Path:
    package = Path(__file__).resolve().parents[1]
    bundled = package / "_bundled" / "app.py"
    return bundled if bundled.is_file() else package.parent / "app.py"


def free_port(host: str, wanted: int | None) -> int:
    reason = None
    for port in _PORTS if wanted is None else [wanted]:
        try:
            socket.create_server(
                (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
            ).close()
            return port
        except OSError as error:
            reason = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such address"
    raise InputError(
        f"Cannot listen on {quoted(host)}, port {wanted or _PORTS[0]}: {reason}. "
        "Choose another --port or --host."
    )
