"""Which curves are rings, and how their ends meet."""

import numpy as np

from .._base.types import Array
from .._engine.rows import real_columns, take_rows
from .._kernel import layout
from .._kernel import polylines as kernel
from .ragged import Polylines, ranges, to_offsets

_SEAM_SLACK = {kind: float(np.finfo(kind).eps ** 0.5) for kind in "fd"}


def ends_meet(points: Array, offsets: Array, slack: float = 0) -> Array:
    """Tell which curves have a last point that repeats their first."""
    return layout.ends_meet(real_columns(points), offsets, slack)


def are_rings(points: Array, offsets: Array, closed: Array | None) -> Array:
    """Tell which curves are rings. `closed` has a flag for each, or is None to go by their ends."""
    return kernel.are_rings(closed, offsets, ends_meet(points, offsets))


def with_exact_seams(points: Array, offsets: Array, closed: Array | bool) -> Array:
    """Make a ring's last point its first where rounding parted them, as sin(2 pi) is not 0."""
    near = closed & ends_meet(points, offsets, _SEAM_SLACK[points.dtype.char.lower()])
    if not np.count_nonzero(near):
        return points
    parted = near & ~ends_meet(points, offsets)
    if parted.any():
        points = points.copy()
        points[offsets[1:][parted] - 1] = points[offsets[:-1][parted]]
    return points


def with_rings_closed(curves: Polylines) -> Polylines:
    """End every ring exactly on its first point, and fill `hides_last`. Copy only what changes."""
    points, offsets, closed, corners = curves[:4]
    if closed is None:  # then only curves that already do so are rings
        return Polylines(points, offsets, closed, corners, np.zeros(len(offsets) - 1, bool))
    points = with_exact_seams(points, offsets, closed)
    meet = ends_meet(points, offsets)
    hides_last = kernel.are_rings(closed, offsets, meet) & ~meet
    if not np.count_nonzero(hides_last):
        return Polylines(points, offsets, closed, corners, hides_last)
    new_offsets = offsets + to_offsets(hides_last)
    rows = ranges(offsets[:-1], np.diff(new_offsets))
    rows[new_offsets[1:][hides_last] - 1] = offsets[:-1][hides_last]
    corners = None if corners is None else corners[rows]
    return Polylines(take_rows(points, rows), new_offsets, closed, corners, hides_last)


def rolled_rows(offsets: Array, shifts: Array) -> Array:
    """Return the rows that start each ring so many points later. Other curves must shift by 0."""
    starts = offsets[:-1]
    # From the new start up to the repeated point, and then from the second point round again.
    firsts = np.column_stack([starts + shifts, starts + 1])
    counts = np.column_stack([np.diff(offsets) - shifts, shifts])
    return ranges(firsts.ravel(), counts.ravel())
