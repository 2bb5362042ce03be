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

from .._engine.blocks import ONE_BLOCK
from .._kernel import geometry as kernel
from .._polylines.pieces import refine_piece
from .._polylines.ragged import curve_of
from .._types import Array, Settings
from .borders import aligned
from .corners import off_the_map
from .faults import FaultFinder
from .options import GeometryOptions
from .outlines import Outlines, is_tangle
from .pins import PinnedCurves
from .plane import NO_INDICES, as_complex, neighbours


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
    is_short = len(curves.closed) == 1 and curves.points.size <= ONE_BLOCK >> settings.levels
    is_free = not (options.reshapes or np.count_nonzero(pinned.pins))
    if is_short and is_free and curves.points.shape[1] == 2:
        points = refine_piece(curves.points, None, settings)
        result = outlines.build(points, np.array([0, len(points)]))
    else:
        smoothed = pinned.refine()
        result = outlines.build(smoothed.points, smoothed.offsets)
    suspect = outlines.has_many_holes & options.keep_valid
    if options.keep_valid:
        suspect |= outlines.spoiled(result, ~(suspect | is_tangle(geometries, laps_only=True)))
    if options.half_turn:
        corners = shapely.bounds(result).reshape(-1, 2)
        suspect |= off_the_map(corners, options.half_turn).reshape(-1, 2).any(axis=1)
    if np.count_nonzero(suspect):
        outlines = Outlines(geometries[suspect])
        pinned = PinnedCurves(outlines.read(places[suspect]), settings, options)
        result[suspect] = _repaired(outlines, pinned)
    return result


def _repaired(outlines: Outlines, pinned: PinnedCurves) -> Array:
    options, finder = pinned.options, FaultFinder(outlines, pinned)
    raised = pinned.curves.vertices
    several_rings = outlines.polygonal & (np.bincount(outlines.curve_geometry) > 1)
    while raised.size:
        while raised.size:
            raised = pinned.back_off(finder.blame(finder.arcs_near(raised)))
        smoothed = pinned.refine()
        points, offsets = smoothed.points, smoothed.offsets
        result = outlines.build(points, offsets)
        if not options.keep_valid:
            break
        spoiled = outlines.spoiled(result, finder.came_sound & several_rings)
        doubtful = spoiled | outlines.has_many_holes & (not options.shared_borders)
        crossings = _crossings_at_vertices(points, offsets, outlines.curve_geometry, doubtful)
        raised = pinned.back_off(smoothed.vertices(crossings))
        if not raised.size:  # nothing explains Shapely's verdict, but the input itself is valid
            sizes = np.diff(pinned.curves.offsets)
            raised = pinned.back_off(np.flatnonzero(spoiled[outlines.curve_geometry].repeat(sizes)))
    return result


def _crossings_at_vertices(points: Array, offsets: Array, geometries: Array, asked: Array) -> Array:
    """Return the points at which two rings cross, in the geometries asked about.

    Rings that touch at two vertices, both of which stay, can come to cross at those very vertices.
    No pair of segments shows that.
    """
    if not asked.any():
        return NO_INDICES
    xy, closed = as_complex(points), np.ones(len(geometries), bool)
    tangles = np.where(asked[geometries], 0, geometries + 1)
    a, b, _ = kernel.Chains(points, offsets, closed).contacts(geometries, tangles, False)
    touch = (xy[a] == xy[b]) & (curve_of(offsets, a) != curve_of(offsets, b))
    a, b, before = a[touch], b[touch], neighbours(offsets, closed)[0]
    angles = np.angle(xy[[a + 1, before[a], b + 1, before[b]]] - xy[a])
    own, one, other = (angles[1:] - angles[0]) % (2 * np.pi)
    crossing = (one < own) != (other < own)
    return np.append(a[crossing], b[crossing])
