"""Trace the faults of refined outlines to the input vertices that cause them."""

from typing import NamedTuple

import numpy as np
import shapely

from .._engine.blocks import by_size
from .._engine.pieces import ranges
from .._kernel import geometry as kernel
from .._types import Array
from .curves import OFF_CENTRE, as_complex, holder, project
from .draft import FROZEN
from .sketch import Drawing, Sketch

_SEGMENTS_AT_ONCE = 1 << 18


class Contacts(NamedTuple):
    """Pairs of segments that meet. With an end in common, they count only if they overlap."""

    ends: Array  # rows of four points
    overlap: Array


class Inquiry:
    """Searches of a drawing."""

    def __init__(self, sketch: Sketch, drawing: Drawing) -> None:
        self._sketch, self._drawing, self._offsets = sketch, drawing, drawing.offsets
        self._xy, self._original = as_complex(drawing.points), as_complex(sketch.curves.points)

    def _movable(self, segments: Array) -> Array:
        pins, vertices = self._sketch.pins, self._drawing.vertices
        free: Array = np.maximum(pins[vertices(segments)], pins[vertices(segments + 1)]) < FROZEN
        return free

    def chains(self, groups: Array) -> kernel.Chains:
        drawing = self._drawing
        return kernel.Chains(drawing.points, drawing.offsets, drawing.curves.closed, groups)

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
        movable = self._movable(ends[:, [0, 0, 2, 2]]).ravel()
        return self._blame(faults[movable], ends.ravel()[movable], np.zeros(movable.sum()))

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
        apart: Array | None = None,
    ) -> Array:
        """Return a vertex for each fault, from the segments nearest to its spots in their curves.

        Where `apart` is set, a ring is misplaced without touching another, so the nearest
        segment of another ring is a suspect too.
        """
        if not len(spots):
            return faults
        starts = self._offsets[first_curves]
        counts = self._offsets[end_curves] - starts - 1
        suspects = []
        for batch in by_size(counts, _SEGMENTS_AT_ONCE):
            segments = ranges(starts[batch], counts[batch])
            spot = np.repeat(np.arange(batch.start, batch.stop), counts[batch])
            distance, along = project(spots[spot], self._xy[segments], self._xy[segments + 1])
            curve = holder(self._offsets, segments)
            distance[segments + 1 == self._offsets[curve + 1]] = np.inf
            searches = [np.where(self._movable(segments), distance, np.inf)]
            if apart is not None and apart[batch].any():
                nearest = _least(spot, distance, 0)
                own = curve[nearest[_firsts(spot[nearest])]][spot - batch.start]
                searches.append(np.where(apart[spot] & (curve != own), searches[0], np.inf))
            for searched in searches:
                # Shapely prints a place to 15 digits; both sides of a crossing must count.
                found = _least(spot, searched, 1e-13 * np.abs(spots[batch]))
                point = segments[found] + (along[found] > 0.5)
                suspects.append((faults[spot[found]], point, distance[found]))
        return self._blame(*map(np.concatenate, zip(*suspects, strict=True)))

    def _blame(self, faults: Array, points: Array, distances: Array) -> Array:
        """Pick a vertex for each fault, from refined points at these distances from it.

        That is the one whose curve has strayed furthest from its edges, unless the fault lies
        beyond where it has moved.
        """
        vertices, original = self._drawing.vertices(points), self._original
        strayed = np.minimum(
            *(
                project(self._xy[points], original[vertices], original[side[vertices]])[0]
                for side in self._sketch.neighbours
            )
        )
        beyond = np.maximum(distances - np.abs(self._xy[points] - original[vertices]), 0)
        order = np.lexsort((beyond - strayed, faults))
        blamed: Array = vertices[order][_firsts(faults[order])]
        return blamed


def _firsts(groups: Array) -> Array:
    """Return where each group starts, in a sorted array of group numbers."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


def _least(groups: Array, values: Array, tolerance: Array | float) -> Array:
    """Find the finite values that are the least of their group, within the group's tolerance."""
    limit = np.minimum.reduceat(values, _firsts(groups)) + tolerance
    return np.flatnonzero((values <= limit[groups - groups[0]]) & np.isfinite(values))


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
