"""Tell whether two arrays share storage."""

import os
from typing import Any

import numpy as np

from .._types import Array


def may_overlap(a: Array, b: Array) -> bool:
    """Tell whether writing to `a` could change `b`, in memory or through a mapped file."""
    effort: Any = 100_000  # numpy's stubs allow only 0 and -1; past this effort it says yes
    if np.may_share_memory(a, b, max_work=effort):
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
