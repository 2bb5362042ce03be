"""What this process may use, which in a container is less than the machine has."""

import math
import os
import sys
from collections.abc import Iterator
from functools import cache
from itertools import chain, product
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
    return min([physical, *chain(*_read("memory", "memory.max", "memory.limit_in_bytes"))])


@cache
def _cpu_quotas() -> list[int]:
    pairs = _read("cpu", "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    return [math.ceil(pair[0] / pair[1]) for pair in pairs if len(pair) == 2]


def _read(controller: str, *files: str) -> Iterator[list[int]]:
    """Yield the numbers in these files, for the process's control groups and those above them."""
    for line in _text(_MEMBERSHIP).strip().splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(group.lstrip("/"))
            # In version 1 a folder's name lists its controllers, in an order of its own.
            named = (each for each in _GROUPS.glob("*") if controller in each.name.split(","))
            for top, folder in product(named if controllers else [_GROUPS], (own, *own.parents)):
                words = " ".join(_text(top / folder / file) for file in files).split()
                yield [int(word) for word in words if word.isdigit()]  # no limit is "max" or -1


def _text(path: Path) -> str:
    try:
        return path.read_text()
    except OSError:
        return ""
