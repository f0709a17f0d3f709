"""Chores that must not delay the first screen."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from threading import Thread
from time import sleep

import moco_core
from moco_core.dashboard.store import keep_days, remove_expired, workspaces_folder

# A low priority does not keep the compiler from slowing a browser that was started elsewhere.
_SECONDS_TO_DRAW = 4


@cache
def start() -> None:
    """Acts once in a process."""
    if days := keep_days():
        Thread(target=_expire_daily, args=[days], name="moco-expiry", daemon=True).start()
    if not os.environ.get("MOCO_NO_WARM_UP") and "pytest" not in sys.modules:
        Thread(target=_compile_kernels, name="moco-warm-up", daemon=True).start()


def _expire_daily(days: int) -> None:
    while True:
        remove_expired(workspaces_folder(), days)
        sleep(24 * 3600)


def _compile_kernels() -> None:
    """Fill numba's cache from another process, since the compiler holds the interpreter's lock."""
    sleep(_SECONDS_TO_DRAW)
    with subprocess.Popen(
        [sys.executable, "-m", "moco_core.warm"],
        cwd=Path(moco_core.__file__).parents[1],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        creationflags=getattr(subprocess, "IDLE_PRIORITY_CLASS", 0),
    ) as process:
        if sys.platform != "win32":
            os.setpriority(os.PRIO_PROCESS, process.pid, 19)
