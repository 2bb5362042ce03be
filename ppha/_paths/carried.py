"""The columns after the coordinates, which are carried along by `interp`."""

import numpy as np

from .._base.types import Array
from .._interp.interp import interp
from .fitting import FLOAT, Fitted


def carried_values(fitted: Fitted, curve: int, s: Array) -> Array:
    """Return a curve's carried columns at a line of arc lengths."""
    given = fitted.outline.given
    rows = slice(given.offsets[curve], given.offsets[curve + 1])
    values = given.points[rows, fitted.outline.dims :].astype(FLOAT)
    stations, length = fitted.stations[rows], fitted.lengths[curve]
    s = np.where(np.isfinite(s), s, np.nan)
    period = None
    if fitted.outline.closed[curve] and length:
        n_before_seam = np.searchsorted(stations, length)
        if (values[n_before_seam:] == values[0]).all():
            stations, values, period = stations[:n_before_seam], values[:n_before_seam], length
        else:  # a lap's time, say, jumps at the seam, and has its last value at `length`
            s = np.where(s == length, s, s % length)
    result: Array = interp(s, stations, values, period=period, monotone=True)
    return result
