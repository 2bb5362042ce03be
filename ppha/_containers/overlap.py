"""Tell whether two arrays share storage."""

import mmap
import os
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .._types import Array

_EFFORT: Any = 100_000  # numpy's stubs allow only 0 and -1; past this effort it says yes
_MAPS = Path("/proc/self/maps")


class _Place(NamedTuple):
    file: tuple[Any, int]  # device and inode, which are the same under any name, or none
    offset: int


_places: WeakKeyDictionary[mmap.mmap, _Place | None] = WeakKeyDictionary()  # slow to look up


def may_overlap(a: Array, b: Array) -> bool:
    """Tell whether writing to `a` could change `b`, in memory or through a mapped file."""
    if np.may_share_memory(a, b, max_work=_EFFORT):
        return True
    if (place_a := _place(a)) is None or (place_b := _place(b)) is None:
        return False
    (low_a, high_a), (low_b, high_b) = _span(a, place_a.offset), _span(b, place_b.offset)
    return place_a.file == place_b.file and low_a < high_b and low_b < high_a


def _span(array: Array, start: int) -> tuple[int, int]:
    reach = [(n - 1) * step for n, step in zip(array.shape, array.strides, strict=True)]
    low = start + sum(min(distance, 0) for distance in reach)
    return low, start + sum(max(distance, 0) for distance in reach) + array.itemsize


def _place(array: Array) -> _Place | None:
    """Return where the first element lies in a file, if the array maps one."""
    view: Any = None
    owner: Any = array
    while not isinstance(owner, mmap.mmap):
        if owner is None or not array.size:
            return None
        view, owner = owner, getattr(owner, "obj" if type(owner) is memoryview else "base", None)
    start = np.frombuffer(owner, np.uint8).ctypes.data
    if owner not in _places:
        _places[owner] = _listed(start) if _MAPS.exists() else _named(view, start)
    place = _places[owner]
    return place and _Place(place.file, place.offset + array.ctypes.data - start)


def _listed(address: int) -> _Place | None:
    for line in _MAPS.read_bytes().splitlines():
        addresses, _, offset, device, inode, *_ = line.split()
        low, high = (int(each, 16) for each in addresses.split(b"-"))
        if low <= address < high and int(inode):
            return _Place((device, int(inode)), int(offset, 16) + address - low)
    return None


def _named(view: Any, address: int) -> _Place | None:
    if not isinstance(view, np.memmap) or view.filename is None:
        return None
    try:
        status = os.stat(view.filename)
    except OSError:
        return None
    return _Place((status.st_dev, status.st_ino), view.offset + address - view.ctypes.data)


def overlaps_itself(array: Array) -> bool:
    """Tell whether two elements share memory. If so, two do of which one starts some axis."""
    if array.flags.c_contiguous or array.flags.f_contiguous:
        return False
    corners = (array[(0,) * axis] for axis in range(array.ndim))
    return any(np.may_share_memory(a[:1], a[1:], max_work=_EFFORT) for a in corners)
