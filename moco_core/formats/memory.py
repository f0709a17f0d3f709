"""Refuses an input before it reaches a cap on memory, where the process might be ended without a word."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf
from pathlib import Path

from moco_core.model.errors import InputError

# Smaller needs are not checked, and this much is kept free to report the refusal.
_SPARE = 50_000_000
_ITEMS_BETWEEN_CHECKS = 20_000


def shortage() -> InputError:
    return InputError(
        "There is not enough memory to read the input. Use a part of it, or a machine with more memory."
    )


def require(size: float) -> None:
    """``size`` is the least number of further bytes that the next step takes."""
    if size > _SPARE and size > room():
        raise shortage()


def watch(count: int) -> None:
    """For loops that keep something of each item: looks now and then whether room is left."""
    if count and not count % _ITEMS_BETWEEN_CHECKS and room() < 0:
        raise shortage()


def room() -> float:
    """The bytes left under ``ulimit -v`` and a container's cap. Only Linux tells of these."""
    try:
        import resource

        pages = Path("/proc/self/statm").read_text().split()
    except (ImportError, OSError):
        return inf
    mapped, resident = (int(count) * resource.getpagesize() for count in pages[:2])
    caps = list(_container_caps())
    if (addresses := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        # Mapped memory that is not yet in use may still serve, so it only counts when it reaches the cap.
        caps.append(addresses if mapped < addresses - _SPARE else 0)
    return min(caps, default=inf) - resident - _SPARE


def _container_caps() -> Iterator[int]:
    for file in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError):
            yield int(Path("/sys/fs/cgroup", file).read_text())
