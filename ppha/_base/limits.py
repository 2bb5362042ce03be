"""What this process may use, which in a container is less than the machine has.

Linux limits a container through *control groups*. These form a tree of folders, and a process
is bound by the limits of its own group and of each group above it.
"""

import math
import os
import struct
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_MEMBERSHIP = Path("/proc/self/cgroup")
_GROUPS = Path("/sys/fs/cgroup")


def cpu_count() -> int:
    """Count the CPUs that the process may keep busy, unless the user has stated their number."""
    return _stated_cpu_count() or min([_allowed_cpu_count(), *_cpu_quotas()])


@cache
def memory_bytes() -> int:
    """Return the most memory that the process could hold, however much is free now."""
    limits = [_physical_bytes()]
    for folder in _group_folders("memory"):
        limits += _numbers(folder / "memory.max")  # version 2
        limits += _numbers(folder / "memory.limit_in_bytes")  # version 1
    return min(limits)


def _stated_cpu_count() -> int | None:
    """Read Python's own setting, which Python itself honours only from 3.13 on."""
    stated = str(sys._xoptions.get("cpu_count") or os.environ.get("PYTHON_CPU_COUNT"))
    return int(stated) if stated.isdecimal() else None


def _allowed_cpu_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@cache
def _cpu_quotas() -> list[int]:
    """Return each group's quota in whole CPUs. A quota is so much CPU time in each period."""
    quotas = []
    for folder in _group_folders("cpu"):
        version_2 = _numbers(folder / "cpu.max")
        version_1 = _numbers(folder / "cpu.cfs_quota_us") + _numbers(folder / "cpu.cfs_period_us")
        match version_2 or version_1:
            case [time, period]:
                quotas.append(math.ceil(time / period))
    return quotas


if sys.platform == "win32":

    def _physical_bytes() -> int:
        import ctypes

        # MEMORYSTATUSEX holds its own size, the load, the physical total and six other amounts.
        layout = struct.Struct("IIQ6Q")
        status = ctypes.create_string_buffer(layout.size)
        struct.pack_into("I", status, 0, layout.size)
        if not ctypes.WinDLL("kernel32").GlobalMemoryStatusEx(status):
            return sys.maxsize
        _, _, total, *_ = layout.unpack(status)
        return int(total)

else:

    def _physical_bytes() -> int:
        try:
            n_pages = os.sysconf("SC_PHYS_PAGES")
        except (AttributeError, ValueError, OSError):
            return sys.maxsize
        return n_pages * os.sysconf("SC_PAGE_SIZE") if n_pages > 0 else sys.maxsize


def _group_folders(controller: str) -> Iterator[Path]:
    """Yield the folders of the groups that may limit the process's "cpu" or "memory"."""
    # A group's name is any bytes but a line feed.
    for line in filter(None, _read(_MEMBERSHIP).split(b"\n")):
        _, controllers, name = os.fsdecode(line).split(":", 2)
        if not controllers:  # version 2 has one tree
            trees = [_GROUPS]
        elif controller in controllers.split(","):  # version 1 names a tree for its controllers
            trees = [tree for tree in _GROUPS.glob("*") if controller in tree.name.split(",")]
        else:
            continue
        own = Path(name.lstrip("/"))
        for tree in trees:
            for group in (own, *own.parents):
                yield tree / group


def _numbers(path: Path) -> list[int]:
    """Return the numbers in a group's file, without the "max" or -1 that stands for no limit."""
    return [int(word) for word in _read(path).split() if word.isdigit()]


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError:
        return b""
