"""A batch on a Dask cluster."""

import pickle
from collections.abc import Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from moco_core.engine.run import Observer
from moco_core.model.errors import InputError, quoted
from moco_core.model.scenario import Change
from moco_core.whatif.findings import Finding
from moco_core.whatif.processes import Keep, Shared, Waiting

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.1


def _unpack(packed: bytes) -> Shared:
    shared: Shared = pickle.loads(packed)
    return shared


def _solve(shared: Shared, changes: Sequence[Change]) -> Finding:
    return shared.solve(changes)


def solve_on_cluster(shared: Shared, waiting: Waiting, keep: Keep, observer: Observer, address: str) -> None:
    """The scheduler gives a lost worker's scenarios to the others."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError("A cluster needs Dask. Install it with: pip install 'moco-explorer[dask]'") from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            f"No Dask scheduler answers at {quoted(address)}. Give the address that `dask scheduler` prints, "
            "such as tcp://127.0.0.1:8786."
        ) from None
    with client:
        # Scattered data would be lost with the workers that hold it; a task's input stays on the scheduler.
        base = client.submit(_unpack, pickle.dumps(shared), pure=False)
        futures = client.map(_solve, [base] * len(waiting), list(waiting.values()), pure=False)
        places = {future.key: place for future, place in zip(futures, waiting)}
        done: SimpleQueue[Any] = SimpleQueue()
        for future in futures:
            future.add_done_callback(done.put)
        while places and not observer.stop.is_set():
            with suppress(Empty):
                future = done.get(timeout=_POLL_SECONDS)
                keep(places.pop(future.key), _outcome(future))
                future.release()


def _outcome(future: Any) -> Finding:
    try:
        finding: Finding = future.result()
    except Exception as error:
        return Finding(
            fault=f"The cluster could not solve it ({type(error).__name__}: {quoted(error)}). "
            "Check that the workers run and have this release of MOCO Explorer, then resume."
        )
    return finding
