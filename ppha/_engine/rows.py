"""Rows of points in the form that the kernel reads."""

from typing import Any

import numpy as np

from .._base.types import Array


def native(x: Array, dtype: np.dtype[Any]) -> Array:
    """Return `x` as the kernel can read it, with no copy if it already can."""
    return x if x.dtype == dtype and x.flags.aligned else x.astype(dtype)


def real_columns(points: Array) -> Array:
    """Return rows of complex numbers as rows of twice as many real ones."""
    if points.dtype.kind == "c":
        return np.ascontiguousarray(points).view(points.real.dtype)
    return points


def take_rows(points: Array, index: Array) -> Array:
    # take is several times as fast, but it first copies the whole of a strided array.
    return points.take(index, 0) if points.flags.c_contiguous else points[index]
