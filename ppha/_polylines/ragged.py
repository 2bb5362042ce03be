"""Curves that lie one after another in one array. Edge i runs from point i to point i + 1."""

import sys
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._base.types import Array
from .._kernel import polylines as kernel

LARGEST = 1e300  # near the largest float, differences overflow and a ring would not close

# A field that is None until some step fills it, after which its users need not ask.
_Filled: TypeAlias = Array | Any


class Polylines(NamedTuple):
    """Curves at any step on their way. The arrays may be the caller's own."""

    points: Array  # (n, d), of a native float or complex dtype, with any strides
    offsets: Array  # curve i is points[offsets[i]:offsets[i + 1]]
    closed: _Filled = None  # for each curve: it is a ring. None goes by their looks
    corners: _Filled = None  # for each point: it stays sharp
    hides_last: _Filled = None  # for each curve: it is a ring that was given without its last point
    vertices: _Filled = None  # for each point: its row in the curves that these were taken from

    @classmethod
    def tidied(
        cls,
        points: Array,
        offsets: Array,
        closed: Array | None = None,
        new_rows: Array | None = None,
    ) -> "Polylines":
        """Drop repeated float64 points, in place. `new_rows` is filled with where each went."""
        rings = kernel.drop_repeats(points, offsets, closed, new_rows)
        n_points = int(offsets[-1])
        return cls(points[:n_points], offsets, rings, vertices=np.arange(n_points, dtype=np.intp))

    @property
    def width(self) -> int:
        return n_real_columns(self.points)

    @property
    def sizes(self) -> Array:
        """The number of points in each curve."""
        sizes: Array = self.offsets[1:] - self.offsets[:-1]
        return sizes

    def ring_ends(self) -> tuple[Array, Array]:
        """Return the first row of each ring, and its last."""
        return self.offsets[:-1][self.closed], self.offsets[1:][self.closed] - 1

    def part(self, chosen: slice) -> "Polylines":
        """Return some consecutive curves, with no copy of their points."""
        offsets = self.offsets[chosen.start : chosen.stop + 1]
        if len(offsets) == len(self.offsets):
            return self
        rows = slice(offsets[0], offsets[-1])
        return self._selected(self.points[rows], offsets - offsets[0], chosen, rows)

    def take(self, chosen: Array) -> "Polylines":
        """Return the curves that have these numbers."""
        sizes = self.offsets[chosen + 1] - self.offsets[chosen]
        rows = ranges(self.offsets[chosen], sizes)
        return self._selected(self.points.take(rows, axis=0), to_offsets(sizes), chosen, rows)

    def _selected(
        self, points: Array, offsets: Array, curves: slice | Array, rows: slice | Array
    ) -> "Polylines":
        return Polylines(
            points,
            offsets,
            None if self.closed is None else self.closed[curves],
            None if self.corners is None else self.corners[rows],
            None if self.hides_last is None else self.hides_last[curves],
            None if self.vertices is None else self.vertices[rows],
        )


def n_real_columns(points: Array) -> int:
    """Count the columns. A complex column counts as two."""
    n_columns: int = points.shape[-1]
    return 2 * n_columns if points.dtype.kind == "c" else n_columns


def divide(offsets: Array, most_points: int, most_curves: int = sys.maxsize) -> list[slice]:
    """Group consecutive curves. A curve of more than `most_points` is a group of its own."""
    groups = []
    start, n_curves, n_points = 0, len(offsets) - 1, offsets.item(-1)
    while start < n_curves:
        reach = offsets.item(start) + most_points
        stop = n_curves if reach >= n_points else int(offsets.searchsorted(reach, "right")) - 1
        stop = min(max(stop, start + 1), start + most_curves)
        groups.append(slice(start, stop))
        start = stop
    return groups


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


def name_point(offsets: Array, row: int) -> str:
    """Say where a point is, for a message."""
    curve = curve_of(offsets, np.array(row))
    return f"curve {curve}, vertex {row - offsets[curve]}"


def require_in_range(points: Array, offsets: Array, when: str = "") -> None:
    """Refuse packed float64 points that are too large to take differences of."""
    if (bad := kernel.first_unusable(points, LARGEST)) >= 0:
        place = name_point(offsets, bad // points.shape[1])
        raise ValueError(
            f"points must be at most {LARGEST} in size{when}; got {points.flat[bad]} in {place}"
        )
