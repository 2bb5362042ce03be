"""Results of another dtype than the one they are computed in."""

from typing import Any

import numpy as np

from .._types import Array

_SINGLE, _DOUBLE = np.dtype(np.float32), np.dtype(np.float64)
_ROOM = np.float64(4096)


def working_dtype(samples: np.dtype[Any], result: np.dtype[Any]) -> np.dtype[Any]:
    """Return the precision to compute in: single only if it holds every value of both."""
    if result.kind == "c" or result == _DOUBLE:
        return result
    return _SINGLE if np.can_cast(samples, _SINGLE) and np.can_cast(result, _SINGLE) else _DOUBLE


def stays_finite(samples: Array) -> Array:
    """Tell which samples leave room for the arithmetic. An overflow would end in NaN."""
    return np.abs(samples) < np.finfo(_SINGLE if samples.itemsize <= 4 else _DOUBLE).max / _ROOM


def convert(values: Array, mask: Array | None, out: Array) -> None:
    """Fill `out`, rounding and clipping to an integer type. `values` are used up."""
    if out.dtype.kind == "f":
        out[...] = values
        return
    if mask is not None:
        values[mask] = 0
    limits = np.iinfo(out.dtype)
    beyond = values >= 2.0 * (limits.max // 2 + 1) if out.itemsize == 8 else None
    top = limits.max if beyond is None else np.nextafter(float(limits.max), 0)  # which rounds up
    np.rint(values.clip(limits.min, top, out=values), out=out, casting="unsafe")
    if beyond is not None:
        out[beyond] = limits.max
