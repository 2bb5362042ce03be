"""Tell whether two arrays share storage."""

import mmap
import os
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from .._types import Array

_EFFORT: Any = 100_000  # numpy's stubs allow only 0 and -1; past this effort it says yes
_MAPS = Path("/proc/self/maps")
_Start = tuple[object, int] | None  # a map's device and inode, which any name shares, and offset
_starts: WeakKeyDictionary[mmap.mmap, _Start] = WeakKeyDictionary()  # slow to look up


def may_overlap(a: Array, b: Array) -> bool:
    """Tell whether writing to `a` could change `b`, in memory or through a mapped file."""
    if np.may_share_memory(a, b, max_work=_EFFORT):
        return True
    (file_a, span_a), (file_b, span_b) = _place(a), _place(b)
    return file_a == file_b and span_a.start < span_b.stop and span_b.start < span_a.stop


def _place(array: Array) -> tuple[object, range]:
    """Return the file that the array maps, and the bytes of it that it spans, or none."""
    view: Any = None
    owner: Any = array
    while not isinstance(owner, mmap.mmap):
        if owner is None or not array.size:
            return None, range(0)
        view, owner = owner, getattr(owner, "obj" if type(owner) is memoryview else "base", None)
    address = np.frombuffer(owner, np.uint8).ctypes.data
    if owner not in _starts:
        _starts[owner] = _listed(address) if _MAPS.exists() else _named(view, address)
    if (start := _starts[owner]) is None:
        return None, range(0)
    reach = [(n - 1) * step for n, step in zip(array.shape, array.strides, strict=True)]
    low = start[1] + array.ctypes.data - address + sum(min(each, 0) for each in reach)
    return start[0], range(low, low + sum(map(abs, reach)) + array.itemsize)


def _listed(address: int) -> _Start:
    for line in _MAPS.read_bytes().splitlines():
        addresses, _, offset, device, inode, *_ = line.split()
        low, high = (int(each, 16) for each in addresses.split(b"-"))
        if low <= address < high and int(inode):
            return (device, inode), int(offset, 16) + address - low
    return None


def _named(view: Any, address: int) -> _Start:
    if not (isinstance(view, np.memmap) and view.filename and os.path.exists(view.filename)):
        return None
    status = os.stat(view.filename)
    return (status.st_dev, status.st_ino), view.offset + address - view.ctypes.data


def overlaps_itself(array: Array) -> bool:
    """Tell whether two elements share memory. If so, two do of which one starts some axis."""
    if array.flags.c_contiguous or array.flags.f_contiguous:
        return False
    corners = (array[(0,) * axis] for axis in range(array.ndim))
    return any(np.may_share_memory(a[:1], a[1:], max_work=_EFFORT) for a in corners)
