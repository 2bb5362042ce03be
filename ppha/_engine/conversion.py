"""Results of another dtype than the one they are computed in."""

from typing import Any

import numpy as np

from .._base.types import Array

_SINGLE = np.dtype(np.float32)
_DOUBLE = np.dtype(np.float64)
_ROOM = np.float64(4096)  # a wide margin for ghosts and differences, which outgrow the samples


def working_dtype(samples: np.dtype[Any], result: np.dtype[Any]) -> np.dtype[Any]:
    """Return the precision to compute in: single only if it holds every value of both."""
    if result.kind == "c" or result == _DOUBLE:
        return result
    return _SINGLE if np.can_cast(samples, _SINGLE) and np.can_cast(result, _SINGLE) else _DOUBLE


def stays_finite(samples: Array) -> Array:
    """Tell which samples leave room for the arithmetic. An overflow would end in NaN."""
    largest = np.finfo(_SINGLE if samples.itemsize <= 4 else _DOUBLE).max
    return np.abs(samples) < largest / _ROOM


def convert(values: Array, mask: Array | None, out: Array) -> None:
    """Fill `out`, rounding and clipping to an integer type. `values` are used up."""
    if out.dtype.kind == "f":
        out[...] = values
        return
    if mask is not None:
        values[mask] = 0
    limits = np.iinfo(out.dtype)
    if out.itemsize < 8:
        _round_into(values, limits.min, limits.max, out)
        return
    # No float equals the largest integer of 64 bits. The nearest is one more, and would overflow.
    too_large = float(limits.max)
    overflows = values >= too_large
    _round_into(values, limits.min, np.nextafter(too_large, 0), out)
    out[overflows] = limits.max


def _round_into(values: Array, least: float, most: float, out: Array) -> None:
    values.clip(least, most, out=values)
    np.rint(values, out=out, casting="unsafe")
