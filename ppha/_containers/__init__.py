"""From what a caller holds to plain arrays, and back."""

from typing import Any

import numpy as np

from .._checks import array, result_dtype
from .._types import Array
from .overlap import may_overlap


def samples(x: Any, name: str) -> tuple[Array, Array | None, np.dtype[Any]]:
    """Return the data of `x`, its mask if it has one, and the dtype that it refines to."""
    data = array(x, name)
    dtype = result_dtype(data, name)
    if data is x:
        return data, None, dtype
    if data.ndim > 1 and isinstance(x, (list, tuple)) and any(map(np.ma.isMaskedArray, x)):
        x = np.ma.array(x)
    return data, np.ma.getmaskarray(x) if isinstance(x, np.ma.MaskedArray) else None, dtype


def unmasked_samples(x: Any, name: str) -> tuple[Array, np.dtype[Any]]:
    data, mask, dtype = samples(x, name)
    if mask is not None and mask.any():
        raise ValueError(f"{name} must have no masked values; only ppha.refine splits at a mask")
    return data, dtype


def out_array(out: Any, shape: tuple[int, ...], dtype: np.dtype[Any], x: Array) -> Array:
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a numpy array; got {type(out).__name__}")
    if out.shape != shape:
        raise ValueError(f"out must have the result's shape {shape}; got {out.shape}")
    if out.dtype != dtype:
        raise TypeError(f"out must have the result's dtype {dtype}; got {out.dtype}")
    if not out.flags.writeable:
        raise ValueError("out must be writeable; got a read-only array")
    if out.size and any(n > 1 and step == 0 for n, step in zip(shape, out.strides, strict=True)):
        raise ValueError("out must not overlap itself; got a broadcast array")
    if may_overlap(out, x):
        raise ValueError("out must not overlap x")
    return np.asarray(out)


def points(value: Any) -> tuple[Array, np.dtype[Any]]:
    data, dtype = unmasked_samples(value, "points")
    if data.ndim != 2 or data.shape[1] == 0:
        raise ValueError(f"points must have shape (n, d) with d >= 1; got {data.shape}")
    return data, dtype


def real_signal(x: Any, name: str, least: int) -> Array:
    """Return at least `least` finite, real samples as float64."""
    data, dtype = unmasked_samples(x, name)
    if dtype.kind == "c":
        raise TypeError(f"{name} must be real; got dtype {data.dtype}")
    if data.ndim != 1 or len(data) < least:
        raise ValueError(f"{name} must have shape (n,) with n >= {least}; got {data.shape}")
    if not np.isfinite(data).all():
        raise ValueError(f"{name} must be finite; it is not at index {np.isfinite(data).argmin()}")
    return data.astype(np.float64)
