"""What this process may use, which in a container is less than the machine has."""

import math
import os
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_MEMBERSHIP = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def cpu_count() -> int:
    allowed = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    return min([len(allowed) if allowed else os.cpu_count() or 1, *_cpu_quotas()])


@cache
def memory_bytes() -> int:
    try:
        physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        physical = sys.maxsize
    limits = (
        _numbers(folder / "memory.max", folder / "memory.limit_in_bytes")
        for folder in _folders("memory")
    )
    return min([physical, *(limit[0] for limit in limits if limit)])


@cache
def _cpu_quotas() -> list[int]:
    pairs = (
        _numbers(folder / "cpu.max", folder / "cpu.cfs_quota_us", folder / "cpu.cfs_period_us")
        for folder in _folders("cpu")
    )
    return [math.ceil(pair[0] / pair[1]) for pair in pairs if len(pair) == 2]


def _folders(controller: str) -> Iterator[Path]:
    """Yield the process's control groups, of version 1 or 2, and those above them."""
    for line in _text(_MEMBERSHIP).strip().splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            # In version 1 a folder's name lists its controllers, in an order of its own.
            named = (each for each in _GROUPS.glob("*") if controller in each.name.split(","))
            for top in named if controllers else [_GROUPS]:
                yield from (top / each for each in (own, *own.parents))


def _numbers(*paths: Path) -> list[int]:
    """Return the positive numbers in these files. No limit is written as "max" or -1."""
    return [int(word) for path in paths for word in _text(path).split() if word.isdigit()]


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
