"""Tell whether two arrays share storage."""

import os
from typing import Any

import numpy as np

from .._types import Array

_EFFORT: Any = 100_000  # numpy's stubs allow only 0 and -1; past this effort it says yes


def may_overlap(a: Array, b: Array) -> bool:
    """Tell whether writing to `a` could change `b`, in memory or through a mapped file."""
    if np.may_share_memory(a, b, max_work=_EFFORT):
        return True
    span_a, span_b = _file_span(a), _file_span(b)
    if span_a is None or span_b is None or span_a[0] != span_b[0]:
        return False
    return span_a[1] < span_b[2] and span_b[1] < span_a[2]


def _file_span(array: Array) -> tuple[str, int, int] | None:
    """Return the file that `array` maps, and the range of its bytes there."""
    root = array
    while isinstance(root.base, np.ndarray):
        root = root.base
    if not isinstance(root, np.memmap) or root.filename is None or not array.size:
        return None
    start = root.offset + array.ctypes.data - root.ctypes.data
    reach = [(n - 1) * step for n, step in zip(array.shape, array.strides, strict=True)]
    low = start + sum(min(distance, 0) for distance in reach)
    high = start + sum(max(distance, 0) for distance in reach) + array.itemsize
    return os.path.realpath(root.filename), low, high


def overlaps_itself(array: Array) -> bool:
    """Tell whether two elements share memory. If so, two do of which one starts some axis."""
    if array.flags.c_contiguous or array.flags.f_contiguous:
        return False
    corners = (array[(0,) * axis] for axis in range(array.ndim))
    return any(np.may_share_memory(a[:1], a[1:], max_work=_EFFORT) for a in corners)
