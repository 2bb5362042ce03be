"""Gaps in Z and M, which are NaN: bridge them for the scheme, and open them again after it."""

import numpy as np

from .._base.types import Array
from .._polylines.shaping import PLANE
from .plane import as_complex


def gaps_in(points: Array) -> Array | None:
    """Return the mask of NaN in the columns after x and y, or None if there is none."""
    if points.shape[1] == PLANE:
        return None
    gaps = np.isnan(points[:, PLANE:])
    return gaps if gaps.any() else None


def with_gaps_filled(points: Array, offsets: Array, closed: Array, gaps: Array) -> Array:
    """Put a straight line in each gap, so that the values beside it can be refined."""
    points = points.copy()
    has_points = np.diff(offsets) > 0
    first, last = offsets[:-1][has_points], offsets[1:][has_points] - 1
    for column, missing in zip(points[:, PLANE:].T, gaps.T, strict=True):
        _fill_ends(column, np.flatnonzero(~missing), first, last, closed[has_points])
        inner = np.isnan(column)
        column[inner] = np.interp(np.flatnonzero(inner), np.flatnonzero(~inner), column[~inner])
    return points


def _fill_ends(column: Array, known: Array, first: Array, last: Array, closed: Array) -> None:
    """Give the ends of each curve its nearest known value, so that no curve borrows another's."""
    values = np.append(column[known], 0)  # the 0 is for curves that lie beyond all known values
    earliest = np.searchsorted(known, first)
    latest = np.searchsorted(known, last, "right") - 1
    has_value = earliest <= latest
    column[first] = np.where(has_value, values[earliest], 0)
    column[last] = np.where(has_value, values[np.where(closed, earliest, latest)], 0)


def reopen_gaps(
    refined: Array, controls: Array, nearest: Array, gaps: Array, keeps_samples: bool
) -> None:
    """Put NaN in the refined points whose `nearest` control point had one."""
    missing = gaps[nearest]
    if keeps_samples:  # the point halfway along an edge is as near to the control before it
        is_new = as_complex(refined) != as_complex(controls)[nearest]
        missing[1:] |= missing[:-1] & is_new[1:, None]
    refined[:, PLANE : PLANE + gaps.shape[1]][missing] = np.nan
