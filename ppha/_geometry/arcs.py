"""Arcs as geometry needs them: with their copies, and with a scale."""

import numpy as np

from .._base.types import Array
from .._polylines.arcs import Arcs
from .._polylines.means import count_steps
from .._polylines.ragged import Polylines
from .._polylines.shaping import PLANE
from .plane import as_complex, edge_vectors

_LEAST_SCALE = 1e-300  # so that an arc of no length can be divided by its scale


class OutlineArcs(Arcs):
    """The arcs of outlines. A border that two curves share is two arcs, which are copies.

    `ids` are equal for the copies of a vertex. An arc that holds one of the `markers` is a frozen
    edge, and gets no means.

    `distinct` lists one copy of each arc. For each arc, `enclosing` tells whether it bounds an
    area, and `scale` is the length of its steps under a spacing, or else of its longest edge.
    """

    def __init__(
        self, curves: Polylines, stops: Array, ids: Array, markers: Array, spacing: float | None
    ) -> None:
        super().__init__(curves, stops, PLANE)
        starts, ends = self.curves.offsets[:-1], self.curves.offsets[1:] - 1

        # Copies part only at a junction, so the first edge tells an arc from any other.
        first, second = self.curves.vertices[starts], self.curves.vertices[starts + 1]
        keys = ids[first].astype(np.int64) * len(ids) + ids[second]
        _, self.distinct, self._copy_of = np.unique(keys, return_index=True, return_inverse=True)

        xy = as_complex(curves.points)
        parent_starts = xy[curves.offsets[self.parents]]
        parent_ends = xy[curves.offsets[self.parents + 1] - 1]
        self.enclosing = self.in_any_copy(parent_starts == parent_ends)

        if spacing is None:
            scale = np.maximum.reduceat(np.abs(edge_vectors(self.curves)), starts)
        else:
            lengths = self.along()[ends]
            lengths[np.isin(second, markers)] = 0
            self.n_steps = count_steps(lengths, self.loops, spacing)
            scale = lengths / np.maximum(self.n_steps, 1)
        self.scale = np.maximum(scale, _LEAST_SCALE)

    def in_any_copy(self, flags: Array) -> Array:
        """Tell which arcs have a flag, themselves or in a copy."""
        return np.bincount(self._copy_of, flags)[self._copy_of] > 0

    def differ_in_copies(self, values: Array) -> Array:
        """Tell which arcs have a copy with another value."""
        return self.in_any_copy(values != values[self.distinct][self._copy_of])
