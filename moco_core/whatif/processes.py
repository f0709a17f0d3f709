"""A batch on this machine. The caller's process starts at once; others join if the work lasts."""

import signal
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from threading import Event, Lock, Thread

from moco_core.engine.run import Observer
from moco_core.model.project import Project
from moco_core.model.result import Elements
from moco_core.model.scenario import Change
from moco_core.whatif.findings import Finding, finding_for
from moco_core.whatif.yardstick import Yardstick

# The changes still to be solved, by their place in the batch.
Waiting = Mapping[int, Sequence[Change]]
Keep = Callable[[int, Finding], None]

# Starting a process costs more than most small batches do.
patience_seconds = 0.3
_POLL_SECONDS = 0.05


@dataclass(frozen=True, eq=False)
class Shared:
    """What every scenario needs. It goes to each worker once."""

    base: Project
    pick: Elements | None
    yardstick: Yardstick | None = None

    def solve(self, changes: Sequence[Change], observer: Observer | None = None) -> Finding:
        return finding_for(self.base, changes, self.pick, observer, self.yardstick)


_received: list[Shared] = []


def _receive(shared: Shared) -> None:
    # Ctrl-C reaches the whole process group; the parent decides what stops.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _received.append(shared)


def _solve_received(changes: Sequence[Change]) -> Finding:
    return _received[-1].solve(changes)


def solve_in_processes(
    shared: Shared, waiting: Waiting, keep: Keep, observer: Observer, workers: int | None
) -> None:
    """What a lost process was solving is solved here."""
    import loky

    queue, lock, over = deque(waiting), Lock(), Event()
    unfinished = set(waiting)

    def take() -> int | None:
        with lock:
            return queue.popleft() if queue else None

    def finish(place: int, finding: Finding) -> None:
        with lock:
            keep(place, finding)
            unfinished.discard(place)

    def lend() -> None:
        if over.wait(patience_seconds) or not queue:
            return
        pool = loky.ProcessPoolExecutor(1, initializer=_receive, initargs=(shared,))

        def answer(function: Callable[..., object], *arguments: object) -> object:
            future = pool.submit(function, *arguments)
            while not over.is_set():
                with suppress(TimeoutError):
                    return future.result(_POLL_SECONDS)
            raise InterruptedError

        place = None
        try:
            # A process takes no scenario until it is up, so that the batch never waits for its start.
            answer(int)
            while (place := take()) is not None:
                finish(place, answer(_solve_received, waiting[place]))  # type: ignore[arg-type]
        except Exception:
            queue.extend([] if place is None else [place])
        finally:
            pool.shutdown(kill_workers=True)

    lanes = [
        Thread(target=lend, daemon=True) for _ in range(min(workers or loky.cpu_count(), len(queue)) - 1)
    ]
    for lane in lanes:
        lane.start()
    try:
        while unfinished and not observer.stop.is_set():
            if (place := take()) is None:
                observer.stop.wait(_POLL_SECONDS / 5)
            else:
                finish(place, shared.solve(waiting[place], observer))
    finally:
        over.set()
        for lane in lanes:
            lane.join()
