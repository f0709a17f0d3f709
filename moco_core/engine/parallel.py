"""Independent jobs on several cores. Threads suffice, because kernels and CP-SAT release the GIL."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from typing import TypeVar

Returned = TypeVar("Returned")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(jobs: Sequence[Callable[[], Returned]], is_worth_it: bool = True) -> list[Returned]:
    if not is_worth_it or CORES == 1 or len(jobs) < 2:
        return [job() for job in jobs]
    pool = ThreadPoolExecutor(CORES - 1)
    try:
        futures = {place: pool.submit(copy_context().run, job) for place, job in enumerate(jobs) if place}
        # This thread takes every job that no other has started.
        mine = {place: job() for place, job in enumerate(jobs) if not place or futures[place].cancel()}
        return [mine[place] if place in mine else futures[place].result() for place in range(len(jobs))]
    finally:
        # After an error the others end at their next check of the run.
        pool.shutdown(wait=False, cancel_futures=True)
