"""Index arithmetic for curves that lie one after another in one array."""

import numpy as np

from .._types import Array


def ranges(starts: Array, counts: Array) -> Array:
    """Join `arange(start, start + count)` for every pair."""
    shifts: Array = np.repeat(starts - (np.cumsum(counts) - counts), counts)
    return shifts + np.arange(shifts.size)


def to_offsets(counts: Array) -> Array:
    offsets = np.zeros(len(counts) + 1, np.intp)
    np.add.accumulate(counts, dtype=np.intp, out=offsets[1:])
    return offsets
