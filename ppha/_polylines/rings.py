"""Which curves are rings, and how their ends meet."""

import numpy as np

from .._engine.calls import real_columns
from .._kernel import layout
from .._types import Array


def ends_meet(points: Array, offsets: Array, slack: float = 0) -> Array:
    """Tell which curves have a last point that repeats their first."""
    return layout.ends_meet(real_columns(points), offsets, slack)


def with_exact_seams(points: Array, offsets: Array, closed: Array | bool) -> Array:
    """Make a ring's last point its first where rounding parted them, as sin(2 pi) is not 0."""
    near = closed & ends_meet(points, offsets, np.finfo(points.dtype).eps ** 0.5)
    if np.count_nonzero(near) and (near := near & ~ends_meet(points, offsets)).any():
        points = points.copy()
        points[offsets[1:][near] - 1] = points[offsets[:-1][near]]
    return points
