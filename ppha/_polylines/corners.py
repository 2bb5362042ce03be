"""The corners that `max_angle` finds."""

import numpy as np

from .._base.types import Array
from .._kernel import polylines as kernel
from .ragged import Polylines


def sharp_turns(curves: Polylines, max_angle: float, dims: int) -> Array:
    """Tell at which points the direction turns by more than so many degrees."""
    sines, cosines = kernel.turns(curves.points, curves.offsets, curves.closed, dims)
    is_sharp: Array = np.degrees(np.arctan2(sines, cosines)) > max_angle
    return is_sharp
