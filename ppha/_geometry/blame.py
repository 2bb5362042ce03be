"""Trace the faults of refined outlines to the input vertices that cause them."""

import numpy as np
import shapely

from .._engine.blocks import by_size
from .._engine.pieces import ranges
from .._types import Array
from .corners import FROZEN
from .draft import Draft
from .outlines import as_complex, moves

_SEGMENTS_AT_ONCE = 1 << 18


class Inquiry:
    """Searches of a draft. Segment i runs from refined point i to point i + 1."""

    def __init__(self, draft: Draft) -> None:
        self._outlines, self._points, self._offsets = draft.outlines, draft.points, draft.offsets
        self._owners = draft.pieces.owners()
        self._xy, self._original = as_complex(draft.points), as_complex(draft.outlines.points)
        self._curve = np.repeat(np.arange(len(draft.offsets) - 1), np.diff(draft.offsets))
        free = draft.pins[self._owners] < FROZEN
        self._movable = free[:-1] & free[1:]

    def blame_nearest(self, faults: Array, geometries: Array, spots: Array, apart: Array) -> Array:
        """Return a vertex for each fault, searching for each of its spots in one geometry.

        Where `apart` is set, a ring is misplaced without touching another, so the nearest
        segment of another ring is a suspect too.
        """
        curves = self._outlines.geometry_curves
        return self._search(faults, curves[geometries], curves[geometries + 1], spots, apart)

    def blame_misplaced(self, geometry: int) -> Array:
        """Return a vertex for every ring of the geometry that has entered or left another."""
        curves = np.arange(*self._outlines.geometry_curves[geometry : geometry + 2])
        curves = curves[self._offsets[curves + 1] > self._offsets[curves]]
        before = _nesting(self._outlines.points, self._outlines.offsets, curves)
        after = _nesting(self._points, self._offsets, curves)
        outer, inner = (curves[i] for i in np.divmod(np.setxor1d(before, after), len(curves)))
        searched = np.stack([outer, inner], axis=1).ravel()
        spots = np.repeat(self._xy[self._offsets[inner]], 2)
        faults = np.arange(len(spots)) // 2
        return self._search(faults, searched, searched + 1, spots, np.zeros(len(spots), bool))

    def blame_crossings(self, geometry: int) -> Array:
        """Return a vertex for every place where the geometry's outline meets itself."""
        first, last = self._outlines.geometry_curves[geometry : geometry + 2]
        offsets = self._offsets[first : last + 1] - self._offsets[first]
        rows = np.arange(self._offsets[first], self._offsets[last])
        moved = moves(self._points[rows, :2], offsets)
        moved[offsets[:-1][np.diff(offsets) > 0]] = False
        ends = rows[moved]  # of the segments that have a length
        ring_offsets = np.searchsorted(ends, self._offsets[first : last + 1])
        following = np.arange(1, len(ends) + 1)
        filled = np.diff(ring_offsets) > 0
        following[ring_offsets[1:][filled] - 1] = ring_offsets[:-1][filled]

        lines = shapely.linestrings(self._points[np.stack([ends - 1, ends], axis=1), :2])
        a, b = shapely.STRtree(lines).query(lines)
        distant = (a < b) & (following[a] != b) & (following[b] != a)
        a, b = a[distant], b[distant]
        meet = shapely.intersects(lines[a], lines[b])
        points = np.stack([ends[a] - 1, ends[a], ends[b] - 1, ends[b]], axis=1)[meet]
        # Rings may touch at a vertex where they touched before.
        xy, original = self._xy[points], self._original[self._owners[points]]
        stayed = np.where(xy == original, xy, np.nan)
        points = points[~(stayed[:, :2, None] == stayed[:, None, 2:]).any(axis=(1, 2))]

        faults = np.repeat(np.arange(len(points)), 4)
        movable = self._movable[points[:, [0, 0, 2, 2]]].ravel()
        return self._blame(faults[movable], points.ravel()[movable], np.zeros(movable.sum()))

    def _search(
        self, faults: Array, first_curves: Array, end_curves: Array, spots: Array, apart: Array
    ) -> Array:
        """Blame among the segments nearest to each spot, in that spot's range of curves."""
        if not len(spots):
            return faults
        starts = self._offsets[first_curves]
        counts = self._offsets[end_curves] - starts - 1
        suspects = []
        for batch in by_size(counts, _SEGMENTS_AT_ONCE):
            segments = ranges(starts[batch], counts[batch])
            spot = np.repeat(np.arange(batch.start, batch.stop), counts[batch])
            distance, along = _distance(spots[spot], self._xy[segments], self._xy[segments + 1])
            curve = self._curve[segments]
            distance[curve != self._curve[segments + 1]] = np.inf
            searches = [np.where(self._movable[segments], distance, np.inf)]
            if apart[batch].any():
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
        vertices, original = self._owners[points], self._original
        strayed = np.minimum(
            *(
                _distance(self._xy[points], original[vertices], original[side[vertices]])[0]
                for side in self._outlines.neighbours
            )
        )
        beyond = np.maximum(distances - np.abs(self._xy[points] - original[vertices]), 0)
        order = np.lexsort((beyond - strayed, faults))
        blamed: Array = vertices[order][_firsts(faults[order])]
        return blamed


def _distance(spot: Array, start: Array, end: Array) -> tuple[Array, Array]:
    """Return a spot's distance from a segment, and how far along it the nearest point is."""
    edge, offset = end - start, spot - start
    with np.errstate(all="ignore"):
        along = np.fmin(np.fmax((offset / edge).real, 0), 1)
    return np.abs(offset - along * edge), along


def _firsts(groups: Array) -> Array:
    """Return where each group starts, in a sorted array of group numbers."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


def _least(groups: Array, values: Array, tolerance: Array | float) -> Array:
    """Find the finite values that are the least of their group, within the group's tolerance."""
    limit = np.minimum.reduceat(values, _firsts(groups)) + tolerance
    return np.flatnonzero((values <= limit[groups - groups[0]]) & np.isfinite(values))


def _nesting(points: Array, offsets: Array, curves: Array) -> Array:
    """Return `outer * len(curves) + inner` for each pair of these rings, one inside the other."""
    sizes = offsets[curves + 1] - offsets[curves]
    numbers = np.repeat(np.arange(len(curves)), sizes)
    rings = shapely.linearrings(points[ranges(offsets[curves], sizes), :2], indices=numbers)
    discs = shapely.polygons(rings)
    outer, inner = shapely.STRtree(discs).query(discs, "contains")
    pairs: Array = (outer * len(curves) + inner)[outer != inner]
    return pairs
