"""Curves that lie one after another in one array. Edge i runs from point i to point i + 1."""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._kernel import polylines as kernel

LARGEST = 1e300  # near the largest float, differences overflow and a ring would not close


class Polylines(NamedTuple):
    """Float64 curves in which no point repeats the one before, unless the curve never moves."""

    points: Array
    offsets: Array
    closed: Array  # if so, the curve's last point repeats its first
    vertices: Array  # each point's number among those of the curves that these were taken from

    @classmethod
    def tidied(
        cls,
        points: Array,
        offsets: Array,
        closed: Array | None = None,
        new_rows: Array | None = None,
    ) -> "Polylines":
        """Drop repeated points, in place. `new_rows` is filled with where each point went."""
        rings = kernel.drop_repeats(points, offsets, closed, new_rows)
        n_points = int(offsets[-1])
        return cls(points[:n_points], offsets, rings, np.arange(n_points, dtype=np.intp))

    def ring_ends(self) -> tuple[Array, Array]:
        """Return the first row of each ring, and its last."""
        return self.offsets[:-1][self.closed], self.offsets[1:][self.closed] - 1

    def take(self, chosen: Array) -> "Polylines":
        """Return the curves that have these numbers."""
        sizes = self.offsets[chosen + 1] - self.offsets[chosen]
        rows = ranges(self.offsets[chosen], sizes)
        points = self.points.take(rows, axis=0)
        return Polylines(points, to_offsets(sizes), self.closed[chosen], self.vertices[rows])


def ranges(starts: Array, counts: Array) -> Array:
    """Join `arange(start, start + count)` for every pair."""
    shifts: Array = np.repeat(starts - to_offsets(counts)[:-1], counts)
    return shifts + np.arange(shifts.size, dtype=np.intp)


def to_offsets(counts: Array) -> Array:
    offsets = np.zeros(len(counts) + 1, np.intp)
    np.add.accumulate(counts, dtype=np.intp, out=offsets[1:])
    return offsets


def curve_of(offsets: Array, rows: Array) -> Array:
    """Return the curve that each of these points is in."""
    return np.searchsorted(offsets, rows, "right") - 1
