"""Trace the faults of refined outlines to the input vertices that cause them."""

from typing import NamedTuple

import numpy as np
import shapely

from .._engine.pieces import ranges
from .._kernel import geometry as kernel
from .._types import Array
from .curves import OFF_CENTRE, as_complex, as_points, curve_of, project
from .globe import off_the_map
from .pins import Drawing, PinnedCurves
from .refined import FROZEN


class Contacts(NamedTuple):
    """Pairs of segments that meet. With an end in common, they count only if they overlap."""

    ends: Array  # rows of four points
    overlap: Array


class Inquiry:
    """Searches of a drawing."""

    def __init__(self, pinned: PinnedCurves, drawing: Drawing) -> None:
        self._pinned, self._drawing, self._offsets = pinned, drawing, drawing.offsets
        self._xy, self._original = as_complex(drawing.points), as_complex(pinned.curves.points)

    def _frozen(self, rows: Array) -> Array:
        frozen = self._pinned.pins == FROZEN
        return frozen[self._drawing.vertices(rows)] if frozen.any() else np.zeros_like(rows, bool)

    def contacts(self, a: Array, b: Array, joined: Array) -> Contacts:
        """Keep those of the kernel's contacts that hold in exact arithmetic."""
        ends = np.stack([a, a + 1, b, b + 1], axis=1)
        if not len(ends):
            return Contacts(ends, joined)
        # Curves may touch at a vertex where they touched before.
        xy = self._xy[ends]
        stayed = np.where(xy == self._original[self._drawing.vertices(ends)], xy, np.nan)
        joined = joined | (stayed[:, :2, None] == stayed[:, None, 2:]).any(axis=(1, 2))
        corners = self._drawing.points[ends, :2]
        exponents = np.frexp(np.abs(corners).max(axis=(1, 2), keepdims=True))[1]
        lines = shapely.linestrings(np.ldexp(corners, -exponents).reshape(-1, 2, 2, 2))  # in range
        meet = shapely.intersects(*lines.T)
        meet[joined] &= ~shapely.touches(*lines[joined].T)
        return Contacts(ends[meet], joined[meet])

    def blame_contacts(self, ends: Array) -> Array:
        """Return a vertex for each pair of segments."""
        faults = np.repeat(np.arange(len(ends)), 4)
        movable = ~self._frozen(ends).reshape(-1, 2).any(axis=1).repeat(2)
        return self._blame(faults[movable], ends.ravel()[movable], np.zeros(movable.sum()))

    def blame_off_the_map(self, half_turn: float) -> Array:
        """Return the vertices beside points that have left the map, in curves that came on it."""
        drawing, curves = self._drawing, self._drawing.curves
        came_off = curve_of(curves.offsets, np.flatnonzero(off_the_map(curves.points, half_turn)))
        rows = np.flatnonzero(off_the_map(drawing.points, half_turn))
        return drawing.vertices(rows[~np.isin(curve_of(self._offsets, rows), came_off)])

    def misplaced(self, first_curve: int, end_curve: int) -> tuple[Array, Array]:
        """Return the pairs of these rings in which the second has entered or left the first."""
        curves = np.arange(first_curve, end_curve)
        curves = curves[self._offsets[curves + 1] > self._offsets[curves]]
        before = _nesting(*self._drawing.curves[:2], curves)
        after = _nesting(self._drawing.points, self._offsets, curves)
        outer, inner = np.divmod(np.setxor1d(before, after, assume_unique=True), len(curves))
        return curves[outer], curves[inner]

    def blame_passing(self, these: Array, those: Array) -> Array:
        """Return a vertex for each of these curves that has passed over the start of another."""
        searched = np.stack([these, those], axis=1).ravel()
        spots = np.repeat(self._xy[self._offsets[those]], 2)
        return self.blame_nearest(np.arange(len(spots)) // 2, searched, searched + 1, spots)

    def blame_nearest(
        self,
        faults: Array,
        first_curves: Array,
        end_curves: Array,
        spots: Array,
        apart: Array | bool = False,
    ) -> Array:
        """Return a vertex for each fault, from the segments nearest to its spots in their curves.

        Where `apart` is set, a ring is misplaced without touching another, so the nearest
        segment of another ring is a suspect too.
        """
        if not len(spots):
            return faults
        points, xy = self._drawing.points, self._xy
        searches = np.stack(np.broadcast_arrays(first_curves, end_curves, apart), axis=1)
        spot, segments = kernel.nearest_segments(
            points, self._offsets, self._frozen(np.arange(len(points))), searches, as_points(spots)
        )
        distances, along = project(spots[spot], xy[segments], xy[segments + 1])
        return self._blame(faults[spot], segments + (along > 0.5), distances)

    def _blame(self, faults: Array, points: Array, distances: Array) -> Array:
        """Pick a vertex for each fault, from refined points at these distances from it.

        That is the one whose curve has strayed furthest from its edges, unless the fault lies
        beyond where it has moved.
        """
        vertices, original = self._drawing.vertices(points), self._original
        strayed = np.minimum(
            *(
                project(self._xy[points], original[vertices], original[side[vertices]])[0]
                for side in self._pinned.neighbours
            )
        )
        beyond = np.maximum(distances - np.abs(self._xy[points] - original[vertices]), 0)
        order = np.lexsort((beyond - strayed, faults))
        blamed: Array = vertices[order][np.diff(faults[order], prepend=-1) > 0]
        return blamed


def _nesting(points: Array, offsets: Array, curves: Array) -> Array:
    """Return `outer * len(curves) + inner` for each pair of these rings, one inside the other.

    The rings must not cross. They may touch, so a point within a side stands for each.
    """
    sizes = offsets[curves + 1] - offsets[curves]
    numbers = np.repeat(np.arange(len(curves)), sizes)
    rings = shapely.linearrings(points[ranges(offsets[curves], sizes), :2], indices=numbers)
    with np.errstate(all="ignore"):
        probes = shapely.line_interpolate_point(rings, OFF_CENTRE, normalized=True)
        outer, inner = shapely.STRtree(probes).query(shapely.polygons(rings), "contains")
    pairs: Array = (outer * len(curves) + inner)[outer != inner]
    return pairs
