"""Allocate results."""

import math
from typing import Any

import numpy as np

from .._base import limits
from .._base.types import Array


def require_room(shape: tuple[int, ...], dtype: np.dtype[Any]) -> None:
    """Refuse what cannot fit. A system may grant more than it has, then kill the process."""
    n_bytes = math.prod(shape) * dtype.itemsize
    if n_bytes > limits.memory_bytes():
        raise MemoryError(
            f"a result of shape {shape} and dtype {dtype} has a size of {n_bytes} bytes "
            f"({n_bytes >> 30:,} GiB), more than the {limits.memory_bytes()} bytes of memory "
            "that this process may use; ask for fewer outputs"
        )


def allocate(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Array:
    require_room(shape, dtype)
    return np.empty(shape, dtype)
