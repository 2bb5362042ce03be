"""Bring the positions of a ragged batch to float64, and into order."""

from typing import Any, NamedTuple

import numpy as np

from .._base.types import Array
from .._interp import times


class Sorted(NamedTuple):
    x: Array  # in ticks, if the positions are times
    order: Array | None  # the rows in rising order, unless they came so
    period: float  # 0 for none
    ticks_per_unit: float  # the unit of a time is the second


def sort(given: Array, offsets: Array, period: Any) -> Sorted:
    """Sort the positions of each line, which are all there."""
    ticks_per_unit = 1.0
    if given.dtype.kind in "mM":
        given, period, ticks_per_unit = _in_ticks(given, period)
    x = _as_floats(given, offsets, period)
    falls = np.flatnonzero(x[1:] < x[:-1]) + 1
    order = None
    if (offsets[np.searchsorted(offsets, falls)] != falls).any():  # not just between lines
        order = np.lexsort((x, np.arange(len(offsets) - 1).repeat(np.diff(offsets))))
        x = x[order]
    return Sorted(x, order, float(period or 0), ticks_per_unit)


def _in_ticks(given: Array, period: Any) -> tuple[Array, Any, float]:
    """Return times and their period as counts of ticks, and the ticks in a second."""
    if times.unit(given) in ("Y", "M", "generic"):  # which have no fixed length
        given = given.astype(f"{given.dtype.kind}8[s]")
    unit, count = np.datetime_data(given.dtype)
    tick = np.array(count, f"m8[{unit}]")
    if period is not None:
        period = period / tick if period % tick else int(period // tick)
    return given.astype(np.int64), period, float(np.timedelta64(1, "s") / tick)


def _as_floats(given: Array, offsets: Array, period: Any) -> Array:
    """Count whole numbers, and phases, from each line's least, so that they keep their digits."""
    is_whole = given.dtype.kind != "f"
    x: Array = given.astype(np.int64 if is_whole else np.float64, copy=False)
    if x.size and not is_whole and float(x.max()) - float(x.min()) == np.inf:
        raise ValueError(f"x must have steps that float64 can hold; got {x.min()} to {x.max()}")
    if x.size and (is_whole or period):
        sizes = np.diff(offsets)
        x = x - np.minimum.reduceat(x, offsets[:-1][sizes > 0]).repeat(sizes[sizes > 0])
        x = x.view(np.uint64) if is_whole else x  # a difference may have wrapped round
    if period:
        is_exact = is_whole and isinstance(period, int) and period < 2**64
        x = x % (np.uint64(period) if is_exact else float(period))
    return np.ascontiguousarray(x, np.float64)
