"""Arcs: the parts of curves between their stops, and the rings that have none.

An arc's start and direction follow from its coordinates. So the copies of a border, a reversed
curve, and a ring begun elsewhere go through the same arithmetic and come out with the same bits.
"""

import numpy as np

from .._base.types import Array
from .._kernel import polylines as kernel
from .ragged import Polylines, ranges, to_offsets


class Arcs:
    """Curves cut at the points that `stops` flags. A ring's two ends must have the same flag.

    `curves` holds the arcs themselves. For each arc, `parents` has its curve, `flipped` tells
    whether it runs against that curve, and `loops` whether it ends where it starts.
    `curve_offsets` divides the arcs among the curves.
    """

    def __init__(self, curves: Polylines, stops: Array, dims: int) -> None:
        vertices, offsets, self.parents, self.flipped, whole_rings = kernel.cut_arcs(
            curves.points, curves.offsets, curves.closed, stops, dims
        )
        points = curves.points.take(vertices, axis=0)
        self.curves = Polylines(points, offsets, whole_rings, vertices=vertices)
        self.dims = dims
        self.loops = np.ones(len(self.parents), bool)
        for column in points.T[:dims]:
            self.loops &= column[offsets[:-1]] == column[offsets[1:] - 1]
        self.curve_offsets = np.searchsorted(self.parents, np.arange(len(curves.offsets)))

    def along(self) -> Array:
        """Return the length from the start of its arc to each point."""
        return kernel.lengths_along(self.curves.points, self.curves.offsets, self.dims)

    def joined(self, offsets: Array) -> tuple[Array, Array]:
        """Return the rows and the offsets that string new points for the arcs into curves.

        `offsets` divides the new points among the arcs.
        """
        follows = np.diff(self.parents, prepend=-1) == 0  # so its first point is there already
        counts = np.diff(offsets) - follows
        # A row counted down from n is the size of one counted up from -n.
        starts = np.where(self.flipped, 1 - offsets[1:], offsets[:-1]) + follows
        return np.abs(ranges(starts, counts)), to_offsets(counts)[self.curve_offsets]
