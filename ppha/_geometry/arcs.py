"""Arcs: the stretches of curves between their stops, and the rings that have none.

An arc's start and direction follow from its coordinates. So the copies of a border, and a ring
begun elsewhere, go through the same arithmetic and come out with the same bits.
"""

import numpy as np

from .._kernel import geometry as kernel
from .._polylines.ragged import ranges, to_offsets
from .._types import Array
from .plane import Polylines, as_complex, edge_vectors

_LEAST_STEPS, _LEAST_STEPS_ROUND = 2, 4


class Arcs:
    """`ids` are equal for the copies of a vertex. Arcs with a `marked` vertex are not resampled.

    Each arc has a `scale`: the length of its steps under a spacing, else of its longest edge.
    """

    def __init__(
        self, curves: Polylines, stops: Array, ids: Array, marked: Array, spacing: float | None
    ) -> None:
        vertices, table = kernel.cut_arcs(*curves[:3], stops)
        ends, self.parents, self._flipped, rings = table.T
        offsets = np.append(0, ends)
        self.curves = Polylines(curves.points.take(vertices, axis=0), offsets, rings > 0, vertices)
        self._curve_arcs = np.searchsorted(self.parents, np.arange(len(curves.offsets)))

        # Copies part only at a junction, so the first edge tells an arc from any other.
        first, second = vertices[offsets[:-1]], vertices[offsets[:-1] + 1]
        keys = ids[first] * len(ids) + ids[second]
        _, self.distinct, self._copy_of = np.unique(keys, return_index=True, return_inverse=True)

        xy = as_complex(curves.points)
        self.loops = xy[first] == xy[vertices[ends - 1]]
        starts = curves.offsets[self.parents]
        self.enclosing = self.in_any_copy(xy[starts] == xy[curves.offsets[self.parents + 1] - 1])

        if spacing is None:
            scale = np.maximum.reduceat(np.abs(edge_vectors(self.curves)), offsets[:-1])
        else:
            lengths = kernel.lengths_along(*self.curves[:2])[ends - 1]
            lengths[np.isin(second, marked)] = 0
            least = np.where(self.loops, _LEAST_STEPS_ROUND, _LEAST_STEPS)
            with np.errstate(over="ignore"):
                self.n_steps = np.where(lengths > 0, np.ceil(lengths / spacing).clip(least), 0)
            scale = lengths / self.n_steps.clip(1)
        self.scale = scale.clip(1e-300)

    def in_any_copy(self, flags: Array) -> Array:
        return np.bincount(self._copy_of, flags)[self._copy_of] > 0

    def differ_in_copies(self, values: Array) -> Array:
        return self.in_any_copy(values != values[self.distinct][self._copy_of])

    def joined(self, offsets: Array) -> tuple[Array, Array]:
        """Return the rows and the offsets that string the refined arcs together."""
        follows = np.diff(self.parents, prepend=-1) == 0  # so its first point is there
        counts = np.diff(offsets) - follows
        # A row counted down from n is the size of one counted up from -n.
        starts = np.where(self._flipped, 1 - offsets[1:], offsets[:-1]) + follows
        return np.abs(ranges(starts, counts)), to_offsets(counts)[self._curve_arcs]
