"""Compare refined arcs with the input, and name the input vertex behind each fault.

    meeting       two segments meet that did not
    parted        a line crossed another arc, and no longer does
    passed        an arc has jumped clean over another
    reversed      a loop winds the other way
    area          no small move restores an arc's area
    off the map   a point lies beyond 180 or 90 degrees

Two arcs that cross in the input, like a road and a bridge, are not kept apart. Nor are those of
a geometry that came invalid or not simple: it can cross itself too often to search.
"""

from typing import NamedTuple

import numpy as np
import shapely

from .._base.lazy import lazy
from .._base.types import Array
from .._kernel import geometry as kernel
from .._kernel.polylines import FROZEN
from .._polylines.ragged import Polylines, curve_of, ranges
from .._polylines.shaping import PLANE
from .building import owners_of
from .corners import off_the_map
from .outlines import Outlines
from .pins import PinnedCurves
from .plane import NO_INDICES, OFF_CENTRE, as_complex, project
from .rays import Moves, changed_sides
from .refined import RefinedCurves, refine_pinned
from .searches import Boxes, Contacts, chains_of, contacts, exemptions_for
from .soundness import is_long_and_crossed, is_sound

_EDGES_IN_A_BOX = 16


class _Trial(NamedTuple):
    """Some distinct arcs, refined under the present pins."""

    arcs: Array
    refined: RefinedCurves
    chains: kernel.Chains  # of the refined points


class _Crossings(NamedTuple):
    """The pairs of edges that cross in the input."""

    ends: Array  # a row of four points for each pair
    arcs: Array  # two rows: the arc of the first edge, and that of the second
    pairs: Array  # the number of that pair of arcs


class FaultFinder:
    """Finds the faults in one copy of each arc.

    Arcs are numbered in three ways, and a name tells which:

        copies    among all the arcs of the outlines, in which a shared border comes twice
        arcs      among the distinct ones. `_copies` leads from these to the first numbering
        tried     among those of one trial. Its `arcs` lead from these to the second

    A pair of arcs has one number.

    `came_sound` flags the geometries that Shapely found valid or simple.
    """

    def __init__(self, outlines: Outlines, pinned: PinnedCurves) -> None:
        copies = pinned.arcs
        self._pinned = pinned
        self._options = pinned.options
        self._copies = np.sort(copies.distinct)
        self._curves = copies.curves.take(self._copies)

        geometries = outlines.curve_geometry[copies.parents]
        self._on_line = copies.in_any_copy(~outlines.polygonal[geometries])[self._copies]
        self._on_polygon = copies.in_any_copy(outlines.polygonal[geometries])[self._copies]
        self._groups = geometries[self._copies]
        if self._options.shared_borders:
            self._groups = np.zeros_like(self._groups)
        self._exempt_the_unsound(outlines, geometries)
        self._put_arcs_in_boxes()

    def _exempt_the_unsound(self, outlines: Outlines, geometries: Array) -> None:
        """Choose the arcs that are not compared with each other, given the geometry of each."""
        asked = ~is_long_and_crossed(outlines.geometries) & self._options.keep_valid
        presumed = asked & outlines.has_many_holes  # Shapely would be slow to judge these
        self.came_sound = is_sound(outlines.geometries, outlines.polygonal, asked & ~presumed)
        is_shared = self._pinned.arcs.differ_in_copies(geometries)
        exempt = ~(self.came_sound | presumed)[geometries] & ~is_shared
        self._exemptions = exemptions_for(geometries, exempt)[self._copies]
        # A geometry that came sound need not be searched for crossings in the input either.
        exempt |= self.came_sound[geometries]
        self._input_exemptions = exemptions_for(geometries, exempt)[self._copies]

    def _put_arcs_in_boxes(self) -> None:
        """Cover each arc with boxes, wide enough to hold it however it is refined."""
        offsets, points = self._curves.offsets, self._curves.points
        n_boxes = (np.diff(offsets) - 2) // _EDGES_IN_A_BOX + 1
        arcs = self._box_arcs = owners_of(n_boxes)
        starts = offsets[arcs] + _EDGES_IN_A_BOX * ranges(np.zeros_like(n_boxes), n_boxes)
        ends = np.minimum(starts + _EDGES_IN_A_BOX, offsets[arcs + 1] - 1)
        extremes = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
        spots = np.stack([as_complex(each) for each in (*extremes, points[ends])])
        margins = self._pinned.arcs.scale[self._copies[arcs]]
        self._boxes = Boxes.around(spots, self._groups[arcs], self._exemptions[arcs], margins)
        self._tree = kernel.BoxTree(self._boxes)

    def arcs_near(self, vertices: Array) -> Array:
        """Return the arcs that hold these vertices, and all they could meet."""
        chosen = np.zeros(len(self._pinned.pins), bool)
        chosen[vertices] = True
        arcs = np.logical_or.reduceat(chosen[self._curves.vertices], self._curves.offsets[:-1])
        if self._options.keep_valid and not arcs.all():
            _, near = self._tree.overlaps(self._boxes.take(np.flatnonzero(arcs[self._box_arcs])))
            arcs[self._box_arcs[near]] = True
        return np.flatnonzero(arcs)

    def blame(self, arcs: Array) -> Array:
        """Refine these arcs under the present pins, and return the vertices at fault."""
        options = self._options
        refined = self._pinned.refine_arcs(self._copies[arcs])
        blamed = [_inner_vertices(refined.curves, refined.failed)]
        if options.half_turn is not None:
            blamed.append(self._blame_off_the_map(refined, options.half_turn))
        if options.keep_valid:
            chains = kernel.Chains(refined.points, refined.offsets, refined.curves.closed)
            trial = _Trial(arcs, refined, chains)
            at_meetings, meeting_pairs = self._blame_meeting(trial)
            blamed.append(at_meetings)
            blamed.append(self._blame_passed(trial, meeting_pairs))
            if options.shared_borders and self._on_line.any():
                blamed.append(self._blame_parted(arcs, meeting_pairs))
            if options.reshapes:
                blamed.append(self._blame_reversed(trial))
        return np.concatenate(blamed)

    def _blame_meeting(self, trial: _Trial) -> tuple[Array, Array]:
        """Blame the segments that newly meet. Also return all the pairs of arcs that meet."""
        groups, exemptions = self._groups[trial.arcs], self._exemptions[trial.arcs]
        found = contacts(trial.chains, groups, exemptions, joined_anywhere=False)
        if not found.first.size:  # which spares the search of the input
            return NO_INDICES, NO_INDICES
        first_arcs = trial.arcs[curve_of(trial.refined.offsets, found.first)]
        second_arcs = trial.arcs[curve_of(trial.refined.offsets, found.second)]
        pairs = self._pair(first_arcs, second_arcs)
        ends = self._confirmed(trial.refined, found.take(self._kept_apart(pairs)))
        return self._blame_segments(trial.refined, ends), pairs

    def _blame_passed(self, trial: _Trial, meeting_pairs: Array) -> Array:
        """Where an arc has passed another, blame a segment of either, by the other's start."""
        tried_movers, tried_others = self._passed(trial)
        if not tried_movers.size:
            return NO_INDICES
        mover_arcs, other_arcs = trial.arcs[tried_movers], trial.arcs[tried_others]
        pairs = self._pair(mover_arcs, other_arcs)
        is_fault = self._kept_apart(pairs) & ~np.isin(pairs, meeting_pairs)
        if not self._options.reshapes:
            is_fault &= self._on_polygon[mover_arcs] & self._on_polygon[other_arcs]
        if not is_fault.any():
            return NO_INDICES

        refined = trial.refined
        tried = np.column_stack([tried_movers[is_fault], tried_others[is_fault]]).ravel()
        spots = refined.points[refined.offsets[tried_others[is_fault]].repeat(2), :PLANE]
        frozen = self._pinned.pins[refined.vertices(np.arange(len(refined.points)))] == FROZEN
        segments = trial.chains.nearest(tried, spots, frozen)
        ends = np.column_stack([segments, segments + 1]).reshape(-1, 4)
        return self._blame_segments(refined, ends)

    def _blame_parted(self, arcs: Array, meeting_pairs: Array) -> Array:
        """Blame the edges where a line crossed another arc, if the two no longer meet."""
        crossings = self._crossings
        one_curve, other_curve = self._pinned.arcs.parents[self._copies[crossings.arcs]]
        parted = self._on_line[crossings.arcs].any(axis=0) & (one_curve != other_curve)
        parted &= np.isin(crossings.arcs, arcs).all(axis=0)
        parted &= ~np.isin(crossings.pairs, meeting_pairs)
        return np.ravel(self._curves.vertices[crossings.ends[parted]])

    def _blame_reversed(self, trial: _Trial) -> Array:
        """Blame the loops that now wind the other way, as a horseshoe can under a wide spacing."""
        refined, given = trial.refined, trial.refined.curves
        copies = self._copies[trial.arcs]
        scales = self._pinned.arcs.scale[copies]
        before = kernel.areas(given.points, given.offsets, scales)
        after = kernel.areas(refined.points, refined.offsets, scales)
        loops = self._pinned.arcs.loops[copies] & (self._exemptions[trial.arcs] == 0)
        return _inner_vertices(given, np.flatnonzero(loops & (before * after < 0)))

    def _blame_off_the_map(self, refined: RefinedCurves, half_turn: float) -> Array:
        """Blame the vertices beside points that have left the map, in curves that came on it."""
        given = self._pinned.curves
        came_off = curve_of(given.offsets, np.flatnonzero(off_the_map(given.points, half_turn)))
        vertices = refined.vertices(np.flatnonzero(off_the_map(refined.points, half_turn)))
        return vertices[~np.isin(curve_of(given.offsets, vertices), came_off)]

    def _blame_segments(self, refined: RefinedCurves, ends: Array) -> Array:
        """From each row of four ends, pick the vertex whose curve strayed most from its edges."""
        if not len(ends):
            return NO_INDICES
        vertices = refined.vertices(ends)
        spots = as_complex(refined.points)[ends]
        given = as_complex(self._pinned.curves.points)
        neighbours = self._pinned.neighbours
        strayed = np.minimum(
            project(spots, given[vertices], given[neighbours.before[vertices]]).distance,
            project(spots, given[vertices], given[neighbours.after[vertices]]).distance,
        )
        frozen = self._pinned.pins[vertices] == FROZEN
        frozen |= frozen[:, [1, 0, 3, 2]]  # a segment with a frozen end cannot move
        worst = np.where(frozen, -1, strayed).argmax(axis=1)
        return np.asarray(vertices[np.arange(len(ends)), worst][~frozen.all(axis=1)])

    def _pair(self, one: Array, other: Array) -> Array:
        lesser = np.minimum(one, other).astype(np.int64)
        return np.asarray(lesser * len(self._copies) + np.maximum(one, other))

    def _kept_apart(self, pairs: Array) -> Array:
        """Tell which of these pairs of arcs did not cross in the input."""
        return ~np.isin(pairs, self._crossings.pairs)

    @lazy
    def _crossings(self) -> _Crossings:
        curves, pinned = self._curves, self._pinned
        found = contacts(
            chains_of(curves), self._groups, self._input_exemptions, joined_anywhere=True
        )
        if not self._options.shared_borders:
            # The rings of a valid polygon may touch, and must not come to cross there.
            found = found._replace(joined=np.ones_like(found.joined))
        as_given = refine_pinned(curves, pinned.pins, pinned.settings._replace(levels=0))
        ends = self._confirmed(as_given, found)
        arcs = curve_of(curves.offsets, ends[:, ::2].T)
        return _Crossings(ends, arcs, self._pair(arcs[0], arcs[1]))

    def _confirmed(self, refined: RefinedCurves, found: Contacts) -> Array:
        """Return the four ends of those of the kernel's contacts that hold in exact arithmetic."""
        ends = np.column_stack([found.first, found.first + 1, found.second, found.second + 1])
        if not len(ends):
            return ends
        # Curves may touch at a vertex where they touched before.
        spots = as_complex(refined.points)[ends]
        given = as_complex(self._pinned.curves.points)[refined.vertices(ends)]
        stayed = np.where(spots == given, spots, np.nan)
        may_touch = found.joined | (stayed[:, :2, None] == stayed[:, None, 2:]).any(axis=(1, 2))

        points = refined.points[ends, :PLANE]
        _, exponents = np.frexp(np.abs(points).max(axis=(1, 2), keepdims=True))
        near_unit = np.ldexp(points, -exponents)  # GEOS multiplies coordinates
        one, other = shapely.linestrings(near_unit[:, :2]), shapely.linestrings(near_unit[:, 2:])
        meet = shapely.intersects(one, other)
        meet[may_touch] &= ~shapely.touches(one[may_touch], other[may_touch])
        return np.compress(meet, ends, axis=0)

    def _passed(self, trial: _Trial) -> tuple[Array, Array]:
        """Return the tried arcs that have passed over the start of another, and those others."""
        moves, has_length = _moves_of_starts(trial.refined)
        boxes = Boxes.around(
            np.stack(moves), self._groups[trial.arcs], self._exemptions[trial.arcs]
        )
        tried_others, near_boxes = self._tree.overlaps(boxes)

        n_tried = len(trial.arcs)
        tried_of_arc = np.full(len(self._copies), -1, np.intp)
        tried_of_arc[trial.arcs] = np.arange(n_tried)
        tried_movers = tried_of_arc[self._box_arcs[near_boxes]]
        usable = (tried_movers >= 0) & (tried_movers != tried_others) & has_length[tried_others]
        if not usable.any():
            return NO_INDICES, NO_INDICES
        keys = np.sort(tried_others[usable] * n_tried + tried_movers[usable])
        distinct_keys = keys[np.diff(keys, prepend=-1) > 0]
        tried_others, tried_movers = np.divmod(distinct_keys, n_tried)

        moves = Moves(moves.old[tried_others], moves.new[tried_others])
        passed = changed_sides(trial.refined.curves, trial.chains, tried_movers, moves)
        return tried_movers[passed], tried_others[passed]


def _moves_of_starts(refined: RefinedCurves) -> tuple[Moves, Array]:
    """Move a spot from the edge at which each arc starts to its first segment.

    Also tell where both of those have a length.
    """
    given, xy = as_complex(refined.curves.points), as_complex(refined.points)
    segments = refined.offsets[:-1]
    edges = np.minimum(refined.owners(segments), refined.curves.offsets[1:] - 2)
    old = given[edges] + OFF_CENTRE * (given[edges + 1] - given[edges])
    new = xy[segments] + OFF_CENTRE * (xy[segments + 1] - xy[segments])
    return Moves(old, new), (old != given[edges]) & (new != xy[segments])


def _inner_vertices(curves: Polylines, chosen: Array) -> Array:
    if not chosen.size:
        return NO_INDICES
    starts = curves.offsets[chosen] + 1
    return curves.vertices.take(ranges(starts, curves.offsets[chosen + 1] - starts - 1))
