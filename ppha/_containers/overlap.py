"""Tell whether arrays share storage.

numpy compares addresses. But two maps of one file have different addresses, and writing to one
still changes the other. So a mapped array is also traced back to the bytes of its file.
"""

import mmap
import os
from collections.abc import Hashable
from pathlib import Path
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from .._base.types import Array

# After this much work numpy gives up, and answers yes. Its stubs allow only 0 and -1.
_EFFORT: Any = 100_000
_MAPS = Path("/proc/self/maps")


class _Mapping(NamedTuple):
    """Which file a map shows, and at what addresses."""

    file: Hashable  # equal for all the names of one file
    origin: int  # the address that the file's first byte would have


class _Extent(NamedTuple):
    """The bytes of a file from an array's lowest element to its highest."""

    file: Hashable
    start: int
    stop: int


# Looking one up takes longer than a small call.
_mappings: WeakKeyDictionary[mmap.mmap, _Mapping | None] = WeakKeyDictionary()


def may_overlap(a: Array, b: Array) -> bool:
    """Tell whether writing to `a` could change `b`, in memory or through a mapped file."""
    if a.flags.owndata and b.flags.owndata:
        return a is b and a.size > 0
    if np.may_share_memory(a, b, max_work=_EFFORT):
        return True
    if (first := _extent(a)) is None or (second := _extent(b)) is None:
        return False
    return first.file == second.file and first.start < second.stop and second.start < first.stop


def overlaps_itself(array: Array) -> bool:
    """Tell whether two elements share memory.

    Moving both along an axis by the same amount keeps them together. So it is enough to compare
    the first row with the other rows, then to do the same within that first row, and so on.
    """
    if array.flags.c_contiguous or array.flags.f_contiguous:
        return False
    while array.ndim:
        if np.may_share_memory(array[:1], array[1:], max_work=_EFFORT):
            return True
        array = array[0]
    return False


def _extent(array: Array) -> _Extent | None:
    """Return the part of a file that the array spans, if it is known to map one."""
    mapping = _mapping(array)
    if mapping is None or array.size == 0:
        return None
    start = array.ctypes.data - mapping.origin
    stop = start + array.itemsize
    for length, stride in zip(array.shape, array.strides, strict=True):
        reach = (length - 1) * stride
        start += min(reach, 0)
        stop += max(reach, 0)
    return _Extent(mapping.file, start, stop)


def _mapping(array: Array) -> _Mapping | None:
    """Follow a view to the owner of its memory, and describe that owner if it is a map."""
    view: Any = array
    owner = _owner(view)
    while not isinstance(owner, mmap.mmap):
        if owner is None:
            return None
        view = owner
        owner = _owner(view)
    if owner not in _mappings:
        _mappings[owner] = _as_linux_lists_it(owner) if _MAPS.exists() else _as_numpy_names_it(view)
    return _mappings[owner]


def _owner(view: Any) -> Any:
    return view.obj if type(view) is memoryview else getattr(view, "base", None)


def _as_linux_lists_it(memory: mmap.mmap) -> _Mapping | None:
    address = np.frombuffer(memory, np.uint8).ctypes.data
    for line in _MAPS.read_bytes().split(b"\n")[:-1]:
        addresses, _, offset, device, inode, *_ = line.split()
        low, high = (int(each, 16) for each in addresses.split(b"-"))
        is_file = int(inode) != 0
        if is_file and low <= address < high:
            return _Mapping(file=(device, inode), origin=low - int(offset, 16))
    return None


def _as_numpy_names_it(view: Any) -> _Mapping | None:
    if not (isinstance(view, np.memmap) and view.filename and os.path.exists(view.filename)):
        return None
    return _Mapping(file=_identity(view.filename), origin=view.ctypes.data - view.offset)


def _identity(path: str) -> Hashable:
    status = os.stat(path)
    if status.st_ino == 0:  # some drives on Windows do not number their files
        return os.path.normcase(os.path.realpath(path))
    return status.st_dev, status.st_ino
