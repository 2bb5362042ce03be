"""Allocate results."""

import math
import os
from typing import Any

import numpy as np

from .._types import Array

try:
    _PHYSICAL_BYTES = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
except (AttributeError, ValueError, OSError):
    _PHYSICAL_BYTES = np.iinfo(np.intp).max


def require_room(shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    """Refuse what cannot fit. A system may grant more than it has, then kill the process."""
    n_bytes = math.prod(shape) * dtype.itemsize
    if n_bytes > _PHYSICAL_BYTES:
        raise MemoryError(
            f"a result of shape {shape} and dtype {dtype} has a size of {n_bytes} bytes "
            f"({n_bytes >> 30:,} GiB), more than this machine's memory; lower levels"
        )


def allocate(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    require_room(shape, dtype)
    return np.empty(shape, dtype)
