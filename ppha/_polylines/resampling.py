"""Resample ragged curves at equal arc length."""

from typing import Any

import numpy as np

from .. import _kernel
from .._engine.calls import real_columns
from .._engine.memory import allocate
from .._types import Array
from .ragged import to_offsets


def resample(
    points: Array, offsets: Array, corners: Array | None, drop_last: Array, step: Any, size: Any
) -> tuple[Array, Array]:
    """Give each curve `size` points, or else cut it at the rows `corners`, then evenly by `step`.

    `drop_last` flags the curves whose last point is not shown. Return points and offsets.
    """
    rows, filled = real_columns(points), np.diff(offsets) > 0
    first, last, shows_last = offsets[:-1][filled], offsets[1:][filled] - 1, ~drop_last[filled]
    is_stop, lengths = np.zeros(len(rows), bool), _kernel.resampling.edge_lengths(rows)
    is_stop[first] = is_stop[last] = is_stop[[] if corners is None else corners] = True
    stops, lengths[last] = np.flatnonzero(is_stop), 0
    # A length that rounding alone takes over a whole number of steps needs no more of them.
    longest = (step or np.inf) * (1 + 4 * float(np.finfo(rows.dtype).eps))
    with np.errstate(all="ignore"):
        totals = np.add.reduceat(lengths, stops)
        counts = np.ceil(totals / longest).clip(1, 2.0**64)
    if not np.isfinite(totals).all():
        raise ValueError("points must span a length that is finite, for step or size")
    counts[stops.searchsorted(last)] = shows_last
    if size:
        counts[stops.searchsorted(first)] = size - (shows_last & (first < last))
    out = allocate((int(counts.sum()), rows.shape[1]), rows.dtype)
    _kernel.resampling.divide(
        rows, lengths, stops, totals / counts.clip(1), counts.astype(np.intp), out
    )
    new_offsets = to_offsets(counts.astype(np.int64))[stops.searchsorted(offsets)]
    return out.view(points.dtype), new_offsets
