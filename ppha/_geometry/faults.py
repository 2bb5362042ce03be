"""Compare refined arcs with the input, and name the input vertex behind each fault.

    meeting       two segments meet that did not
    parted        a line crossed another arc, and no longer does
    passed        an arc has jumped clean over another
    reversed      a loop winds the other way
    area          no small move restores an arc's area
    off the map   a point lies beyond 180 or 90 degrees

Two arcs that cross in the input, like a road and a bridge, are not kept apart. Nor are those of
a tangle, a geometry that came invalid or not simple: it can cross itself too often to search.
"""

import numpy as np
import shapely

from .._kernel import geometry as kernel
from .._kernel.polylines import FROZEN
from .._lazy import lazy
from .._polylines.ragged import Polylines, curve_of, ranges
from .._types import Array
from .corners import off_the_map
from .outlines import Outlines, is_sound, is_tangle
from .pins import PinnedCurves
from .plane import OFF_CENTRE, as_complex, as_points, boxes_round, project
from .refined import RefinedCurves, refine_pinned

_EDGES_IN_A_BOX = 16


class FaultFinder:
    """Works on one copy of each arc. Those are numbered here from 0, and a pair has one number."""

    def __init__(self, outlines: Outlines, pinned: PinnedCurves) -> None:
        self._pinned, self._options, arcs = pinned, pinned.options, pinned.arcs
        self._arcs = chosen = np.sort(arcs.distinct)
        self._curves = arcs.curves.take(chosen)
        geometries = outlines.curve_geometry[arcs.parents]
        self._on_line = arcs.in_any_copy(~outlines.polygonal[geometries])[chosen]
        self._on_polygon = arcs.in_any_copy(outlines.polygonal[geometries])[chosen]
        self._groups = geometries[chosen] * (not self._options.shared_borders)

        asked = ~is_tangle(outlines.geometries) & self._options.keep_valid
        slow = asked & outlines.has_many_holes  # for Shapely to judge, and taken to be valid
        self.came_sound = is_sound(outlines.geometries, outlines.polygonal, asked & ~slow)
        sound = self.came_sound | slow
        tangles = np.where(sound[geometries] | arcs.differ_in_copies(geometries), 0, geometries + 1)
        self._tangles = tangles[chosen]
        # A geometry that came sound need not be searched for crossings in the input either.
        self._input_tangles = np.where(self.came_sound[geometries], geometries + 1, tangles)[chosen]

        self._box_arcs, extents = _stretches(self._curves)
        self._boxes = self._boxes_round(extents, self._box_arcs, arcs.scale[chosen][self._box_arcs])
        self._tree = kernel.BoxTree(self._boxes)

    def _boxes_round(self, spots: Array, arcs: Array, margins: Array | float = 0) -> Array:
        return boxes_round(spots, margins, self._groups[arcs], self._tangles[arcs])

    def arcs_near(self, vertices: Array) -> Array:
        """Return the arcs that hold these vertices, and all they could meet."""
        chosen = np.zeros(len(self._pinned.pins), bool)
        chosen[vertices] = True
        arcs = np.logical_or.reduceat(chosen[self._curves.vertices], self._curves.offsets[:-1])
        if self._options.keep_valid and not arcs.all():
            arcs[self._box_arcs[self._tree.query(self._boxes[arcs[self._box_arcs]])[1]]] = True
        return np.flatnonzero(arcs)

    def blame(self, active: Array) -> Array:
        """Refine these arcs under the present pins, and return the vertices at fault."""
        refined, options = self._pinned.refine_arcs(self._arcs[active]), self._options
        blamed = [_inner_vertices(refined.curves, refined.failed)]
        if options.half_turn is not None:
            blamed.append(self._blame_off_the_map(refined, options.half_turn))
        if not options.keep_valid:
            return np.concatenate(blamed)

        chains = kernel.Chains(refined.points, refined.offsets, refined.curves.closed)
        contacts = chains.contacts(self._groups[active], self._tangles[active], False)
        a, b = active[curve_of(refined.offsets, np.stack(contacts[:2]))]
        guarded, meeting = self._guarded(a, b), self._pair(a, b)
        ends = self._meeting(refined, *(column[guarded] for column in contacts))
        blamed.append(self._blame_segments(refined, ends))
        if options.shared_borders and self._on_line.any():
            blamed.append(self._blame_parted(active, meeting))

        a, b = self._passed(active, refined, chains)
        new = self._guarded(active[a], active[b])
        new &= ~np.isin(self._pair(active[a], active[b]), meeting)
        if options.reshapes:
            blamed.append(self._blame_reversed(active, refined))
        else:
            new &= self._on_polygon[active[a]] & self._on_polygon[active[b]]
        if new.any():
            blamed.append(self._blame_passed(refined, chains, np.c_[a[new], b[new]]))
        return np.concatenate(blamed)

    @lazy
    def _crossed(self) -> tuple[Array, Array]:
        """The ends of the edges that cross in the input, and their two arcs."""
        curves, pinned = self._curves, self._pinned
        a, b, joined = kernel.Chains(*curves[:3]).contacts(self._groups, self._input_tangles, True)
        as_given = refine_pinned(curves, pinned.pins, pinned.settings._replace(levels=0))
        # The rings of a valid polygon may touch, and must not come to cross there.
        ends = self._meeting(as_given, a, b, joined | (not self._options.shared_borders))
        return ends, curve_of(curves.offsets, ends[:, ::2].T)

    def _pair(self, a: Array, b: Array) -> Array:
        return np.asarray(np.minimum(a, b) * len(self._arcs) + np.maximum(a, b))

    def _guarded(self, a: Array, b: Array) -> Array:
        """Tell which of these pairs of arcs must be kept apart."""
        if not len(a):
            return np.zeros(0, bool)
        return ~np.isin(self._pair(a, b), self._pair(*self._crossed[1]))

    def _meeting(self, refined: RefinedCurves, a: Array, b: Array, joined: Array) -> Array:
        """Return the four ends of those of the kernel's contacts that hold in exact arithmetic."""
        ends = np.stack([a, a + 1, b, b + 1], axis=1)
        if not len(ends):
            return ends
        # Curves may touch at a vertex where they touched before.
        xy, given = as_complex(refined.points)[ends], as_complex(self._pinned.curves.points)
        stayed = np.where(xy == given[refined.vertices(ends)], xy, np.nan)
        joined = joined | (stayed[:, :2, None] == stayed[:, None, 2:]).any(axis=(1, 2))
        corners = refined.points[ends, :2]
        exponents = np.frexp(np.abs(corners).max(axis=(1, 2), keepdims=True))[1]
        lines = shapely.linestrings(np.ldexp(corners, -exponents).reshape(-1, 2, 2, 2))  # in range
        meet = shapely.intersects(*lines.T)
        meet[joined] &= ~shapely.touches(*lines[joined].T)
        return np.compress(meet, ends, axis=0)

    def _blame_segments(self, refined: RefinedCurves, ends: Array) -> Array:
        """From each row of four ends, pick the vertex whose curve strayed most from its edges."""
        if not len(ends):
            return ends.ravel()
        vertices, xy = refined.vertices(ends), as_complex(refined.points)[ends]
        given, sides = as_complex(self._pinned.curves.points), self._pinned.neighbours
        before, after = (project(xy, given[vertices], given[side[vertices]])[0] for side in sides)
        frozen = self._pinned.pins[vertices] == FROZEN
        frozen |= frozen[:, [1, 0, 3, 2]]  # a segment with a frozen end cannot move
        worst = np.where(frozen, -1, np.minimum(before, after)).argmax(axis=1)
        return np.asarray(vertices[np.arange(len(ends)), worst][~frozen.all(axis=1)])

    def _blame_passed(self, refined: RefinedCurves, chains: kernel.Chains, pairs: Array) -> Array:
        """Blame one of the movable segments, of each pair of arcs, nearest the second's start."""
        spots = refined.points[refined.offsets[pairs[:, 1]].repeat(2), :2]
        frozen = self._pinned.pins[refined.vertices(np.arange(len(refined.points)))] == FROZEN
        segments = chains.nearest(pairs.ravel(), spots, frozen)
        return self._blame_segments(refined, np.c_[segments, segments + 1].reshape(-1, 4))

    def _blame_off_the_map(self, refined: RefinedCurves, half_turn: float) -> Array:
        """Blame the vertices beside points that have left the map, in curves that came on it."""
        points, offsets = self._pinned.curves[:2]
        came_off = curve_of(offsets, np.flatnonzero(off_the_map(points, half_turn)))
        vertices = refined.vertices(np.flatnonzero(off_the_map(refined.points, half_turn)))
        return vertices[~np.isin(curve_of(offsets, vertices), came_off)]

    def _blame_parted(self, active: Array, meeting: Array) -> Array:
        """Blame the edges where a line crossed another arc, if the two no longer meet."""
        ends, arcs = self._crossed
        parents = self._pinned.arcs.parents[self._arcs[arcs]]
        parted = self._on_line[arcs].any(axis=0) & (parents[0] != parents[1])
        parted &= np.isin(arcs, active).all(axis=0) & ~np.isin(self._pair(*arcs), meeting)
        return np.ravel(self._curves.vertices[ends[parted]])

    def _blame_reversed(self, active: Array, refined: RefinedCurves) -> Array:
        """Blame the loops that now wind the other way, as a horseshoe can under a wide spacing."""
        arcs, chosen = self._pinned.arcs, self._arcs[active]
        before = kernel.areas(*refined.curves[:2], arcs.scale[chosen])
        after = kernel.areas(refined.points, refined.offsets, arcs.scale[chosen])
        loops = arcs.loops[chosen] & (self._tangles[active] == 0)
        return _inner_vertices(refined.curves, np.flatnonzero(loops & (before * after < 0)))

    def _passed(
        self, active: Array, refined: RefinedCurves, chains: kernel.Chains
    ) -> tuple[Array, Array]:
        """Return the arcs that have passed over the start of another, and those others.

        A point on the other's first edge moves to its first segment. It has changed sides if a
        ray from it gains or loses a crossing with the arc, other than by passing one of its ends.
        """
        curves, first = refined.curves, refined.offsets[:-1]
        given, xy = as_complex(curves.points), as_complex(refined.points)
        edge = np.minimum(refined.owners(first), curves.offsets[1:] - 2)
        old = given[edge] + OFF_CENTRE * (given[edge + 1] - given[edge])
        new = xy[first] + OFF_CENTRE * (xy[first + 1] - xy[first])
        others, boxes = self._tree.query(self._boxes_round(np.stack([old, new]), active))

        place = np.full(len(self._arcs), -1)
        place[active] = np.arange(len(active))
        arcs = place[self._box_arcs[boxes]]
        has_length = (old != given[edge]) & (new != xy[first])
        usable = (arcs >= 0) & (arcs != others) & has_length[others]
        pairs = np.sort(others[usable] * len(active) + arcs[usable])
        others, arcs = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], len(active))

        old, new = old[others], new[others]
        passed = kernel.Chains(*curves[:3]).odd_crossings(arcs, as_points(old))
        passed ^= chains.odd_crossings(arcs, as_points(new))
        for end in (given[curves.offsets[arcs]], given[curves.offsets[arcs + 1] - 1]):
            level = (end.imag > old.imag) != (end.imag > new.imag)
            with np.errstate(all="ignore"):
                share = (end - old).imag / (new - old).imag
                passed ^= level & ((end - old).real > share * (new - old).real)
        return arcs[passed], others[passed]


def _inner_vertices(curves: Polylines, chosen: Array) -> Array:
    starts = curves.offsets[chosen] + 1
    return curves.vertices.take(ranges(starts, curves.offsets[chosen + 1] - starts - 1))


def _stretches(curves: Polylines) -> tuple[Array, Array]:
    """Cut arcs into stretches. Return the arc of each, and spots round it."""
    counts = (np.diff(curves.offsets) - 2) // _EDGES_IN_A_BOX + 1
    arcs = np.repeat(np.arange(len(counts)), counts)
    starts = curves.offsets[arcs] + _EDGES_IN_A_BOX * ranges(np.zeros_like(counts), counts)
    ends = np.minimum(starts + _EDGES_IN_A_BOX, curves.offsets[arcs + 1] - 1)
    low, high = (each.reduceat(curves.points, starts) for each in (np.minimum, np.maximum))
    return arcs, np.stack([as_complex(each) for each in (low, high, curves.points[ends])])
