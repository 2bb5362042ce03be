"""Keep the promises of the options, with one loop:

    refine the arcs --> find faults --> none: build the geometries
          ^                  |
          +-- pin the vertex behind each fault one step more firmly

A pin goes from free, through a spacing halved three times, to corner and frozen. An arc whose
vertices are all frozen is the input itself, which has no fault. So the loop ends.

Shapely never locates a fault. It picks the geometries that need the loop, and checks those of its
results that have several rings.
"""

import numpy as np
import shapely

from .._base.types import Array, Settings
from .._curves.refining import refine_piece
from .._engine.blocks import ONE_BLOCK
from .._kernel import geometry as kernel
from .._polylines.ragged import curve_of
from .._polylines.shaping import PLANE
from .borders import aligned
from .corners import off_the_map
from .faults import FaultFinder
from .options import GeometryOptions
from .outlines import Outlines
from .pins import PinnedCurves, Smoothed
from .plane import NO_INDICES, as_complex, neighbours
from .searches import contacts, exemptions_for
from .soundness import is_long_and_crossed, spoiled


def smooth(geometries: Array, places: Array, settings: Settings, options: GeometryOptions) -> Array:
    """Refine non-empty lines and polygons. `places` are their indices, for messages."""
    outlines = Outlines(geometries)
    curves = outlines.read(places)
    if options.shared_borders:
        curves = aligned(outlines, curves, places, options.half_turn)
    pinned = PinnedCurves(curves, settings, options)
    has_promises = options.keep_valid or options.keep_area or options.half_turn
    if has_promises and (options.shared_borders or options.reshapes):
        return _repaired(outlines, pinned)

    # Each geometry stands alone, and most need no repair.
    result = _unrepaired(outlines, pinned)
    suspect = _suspects(outlines, result, options)
    if np.count_nonzero(suspect):
        outlines = Outlines(geometries[suspect])
        pinned = PinnedCurves(outlines.read(places[suspect]), settings, options)
        result[suspect] = _repaired(outlines, pinned)
    return result


def _unrepaired(outlines: Outlines, pinned: PinnedCurves) -> Array:
    curves, settings = pinned.curves, pinned.settings
    is_short = len(curves.closed) == 1 and curves.points.size <= ONE_BLOCK >> settings.levels
    is_free = not (pinned.options.reshapes or np.count_nonzero(pinned.pins))
    if is_short and is_free and curves.points.shape[1] == PLANE:
        points = refine_piece(curves.points, None, settings)
        return outlines.build(points, np.array([0, len(points)], np.intp))
    smoothed = pinned.refine()
    return outlines.build(smoothed.points, smoothed.offsets)


def _suspects(outlines: Outlines, result: Array, options: GeometryOptions) -> Array:
    """Tell which results may break a promise."""
    suspect = np.zeros(len(result), bool)
    if options.keep_valid:
        too_slow = outlines.has_many_holes | is_long_and_crossed(
            outlines.geometries, laps_only=True
        )
        suspect = outlines.has_many_holes | spoiled(outlines, result, asked=~too_slow)
    if options.half_turn:
        bounds = shapely.bounds(result)
        for corner in (bounds[:, :PLANE], bounds[:, PLANE:]):
            suspect |= off_the_map(corner, options.half_turn)
    return suspect


def _repaired(outlines: Outlines, pinned: PinnedCurves) -> Array:
    finder = FaultFinder(outlines, pinned)
    raised = pinned.curves.vertices  # so that all arcs are looked at first
    while True:
        while raised.size:
            raised = pinned.back_off(finder.blame(finder.arcs_near(raised)))
        smoothed = pinned.refine()
        result = outlines.build(smoothed.points, smoothed.offsets)
        if pinned.options.keep_valid:
            raised = _back_off_among_rings(outlines, pinned, finder.came_sound, smoothed, result)
        if not raised.size:
            return result


def _back_off_among_rings(
    outlines: Outlines, pinned: PinnedCurves, came_sound: Array, smoothed: Smoothed, result: Array
) -> Array:
    """Back off in polygons of several rings that are invalid, though no segments meet.

    Return the vertices affected.
    """
    geometries = outlines.curve_geometry
    has_several_rings = outlines.polygonal & (np.bincount(geometries) > 1)
    invalid = spoiled(outlines, result, came_sound & has_several_rings)
    doubtful = invalid if pinned.options.shared_borders else invalid | outlines.has_many_holes
    if not doubtful.any():
        return NO_INDICES
    raised = pinned.back_off(_crossings_at_vertices(smoothed, geometries, doubtful))
    if raised.size:
        return raised
    # Nothing explains Shapely's verdict, but the input itself is valid.
    sizes = np.diff(pinned.curves.offsets)
    return pinned.back_off(np.flatnonzero(invalid[geometries].repeat(sizes)))


def _crossings_at_vertices(smoothed: Smoothed, geometries: Array, asked: Array) -> Array:
    """Return the vertices at which two rings cross, in the geometries asked about.

    Rings that touch at two vertices, both of which stay, can come to cross at those very vertices.
    No pair of segments shows that.
    """
    offsets = smoothed.offsets
    closed = np.ones(len(geometries), bool)
    chains = kernel.Chains(smoothed.points, offsets, closed)
    exemptions = exemptions_for(geometries, ~asked[geometries])
    one, other, _ = contacts(chains, geometries, exemptions, joined_anywhere=False)
    xy = as_complex(smoothed.points)
    touch = (xy[one] == xy[other]) & (curve_of(offsets, one) != curve_of(offsets, other))
    one, other = one[touch], other[touch]

    def angle_to(points: Array) -> Array:
        """Measure anticlockwise from the segment by which the first ring leaves."""
        turn = np.angle(xy[points] - xy[one]) - np.angle(xy[one + 1] - xy[one])
        return np.asarray(turn % (2 * np.pi))

    # The rings cross if the other's two segments are on opposite sides of the first ring.
    before = neighbours(offsets, closed).before
    own = angle_to(before[one])
    crossing = (angle_to(other + 1) < own) != (angle_to(before[other]) < own)
    return smoothed.vertices(np.append(one[crossing], other[crossing]))
