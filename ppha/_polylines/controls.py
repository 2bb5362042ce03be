"""From the given points to the control points, which a scheme refines or a spline passes through.

Here `closed`, `corners`, `max_angle` and `spacing` get their meaning for plain arrays.
"""

from typing import NamedTuple

import numpy as np

from .._engine.calls import real_columns
from .._kernel import polylines as kernel
from .._types import Array, Settings
from .arcs import Arcs
from .corners import sharp_turns
from .means import Means, count_steps, means_along
from .pieces import Pieces
from .ragged import LARGEST, Polylines, ranges, to_offsets
from .rings import ClosedRings, close_rings, rolled_rows
from .shaping import PLANE, Shaping, require_fit

_COPIES = 3  # of a refined point that are in memory at once
_COPIES_WITH_SPACING = 6


class Controls(NamedTuple):
    """Control points. No point repeats the one before, unless its curve never moves."""

    points: Array  # float64, in C order
    offsets: Array
    closed: Array  # for each curve; if so, its last point repeats its first
    corners: Array  # for each point: it is marked, or on an arc of no length, which has no means
    marked: Array  # for each point: `corners` or `max_angle` named it
    of_given: Array  # for each given point, its row here, which a spacing makes a fraction
    added: Array  # for each curve: it is a ring that was given without its last point
    backwards: Array  # for each curve: it is a ring whose means were taken the other way round


def controls(
    points: Array,
    offsets: Array,
    closed: Array | None,
    corners: Array | None,
    shaping: Shaping,
    levels: int = 0,
) -> Controls:
    """Return the control points of curves of finite floats, real or complex.

    `closed` has a flag for each curve, and `corners` one for each point; either may be None. Under
    a spacing, a ring starts at its first corner, or with none at its least point. A spacing is
    refused if the controls, refined by `levels`, would not fit in memory.
    """
    rings = close_rings(real_columns(points), offsets, closed, corners)
    curves, new_rows = _tidied(rings, closed, shaping)
    dims = shaping.dims or min(curves.points.shape[1], PLANE)

    marked = np.zeros(len(curves.points), bool)
    if shaping.max_angle is not None:
        marked = sharp_turns(curves, shaping.max_angle, dims)
    if rings.corners is not None:
        marked[new_rows[rings.corners]] = True
        first, last = _ring_ends(curves)
        marked[first] = marked[last] = marked[first] | marked[last]

    if np.count_nonzero(rings.added):
        new_rows = np.delete(new_rows, rings.offsets[1:][rings.added] - 1)
    vertices = Controls(
        curves.points,
        curves.offsets,
        curves.closed,
        corners=marked,
        marked=marked,
        of_given=new_rows.astype(float),
        added=rings.added,
        backwards=np.zeros(len(curves.closed), bool),
    )
    if shaping.spacing is None:
        return vertices
    return _spaced(vertices, Arcs(curves, marked, dims), shaping.spacing, levels)


def _tidied(rings: ClosedRings, closed: Array | None, shaping: Shaping) -> tuple[Polylines, Array]:
    """Return a copy in float64 without repeated points, and the row there of each point."""
    points = np.array(rings.points, float, order="C")
    if (bad := kernel.first_unusable(points, LARGEST)) >= 0:
        is_shaped = shaping.spacing is not None or shaping.max_angle is not None
        when = " with spacing or max_angle" if is_shaped else ""
        raise ValueError(f"points must be at most {LARGEST} in size{when}; got {points.flat[bad]}")
    new_rows = np.empty(len(points), np.intp)
    return Polylines.tidied(points, rings.offsets.astype(np.intp), closed, new_rows), new_rows


def _ring_ends(curves: Polylines) -> tuple[Array, Array]:
    return curves.offsets[:-1][curves.closed], curves.offsets[1:][curves.closed] - 1


def _spaced(vertices: Controls, arcs: Arcs, spacing: float, levels: int) -> Controls:
    """Put means along the arcs in place of the vertices."""
    along = arcs.along()
    n_steps = count_steps(along[arcs.curves.offsets[1:] - 1], arcs.loops, spacing)
    n_floats = _COPIES_WITH_SPACING * vertices.points.shape[1]
    require_fit(sum(n_steps.tolist()), n_floats, levels, spacing)
    means = means_along(arcs.curves, n_steps, arcs.dims)

    rows, offsets = arcs.joined(means.offsets)
    points = means.points.take(rows, axis=0)
    corners = means.kept[rows]
    marked = corners & vertices.marked[arcs.curves.vertices[means.sources[rows]]]
    # A lone point is on no arc, and stays as it is.
    is_lone = np.diff(vertices.offsets) == 1
    lone = vertices.offsets[:-1][is_lone]
    if lone.size:
        before = offsets[:-1][is_lone]
        points = np.insert(points, before, vertices.points[lone], axis=0)
        corners = np.insert(corners, before, vertices.marked[lone])
        marked = np.insert(marked, before, vertices.marked[lone])
        offsets = offsets + to_offsets(is_lone)

    is_open = ~vertices.closed & (offsets[1:] > offsets[:-1])
    for ends in (offsets[:-1][is_open], offsets[1:][is_open] - 1):
        corners[ends] = marked[ends]
    backwards = np.zeros(len(is_open), bool)
    backwards[arcs.parents] = arcs.flipped & arcs.curves.closed & (n_steps > 0)

    places = np.empty(len(vertices.points))
    places[lone] = offsets[:-1][is_lone]
    places[arcs.curves.vertices] = _places_among_means(arcs, along, means, offsets)
    _place_seams(places, vertices, offsets)
    return vertices._replace(
        points=points,
        offsets=offsets,
        corners=corners,
        marked=marked,
        of_given=places[vertices.of_given.astype(np.intp)],
        backwards=backwards,
    )


def _places_among_means(arcs: Arcs, along: Array, means: Means, offsets: Array) -> Array:
    """Return the fractional row of each point of the arcs, once the means are joined."""
    sizes = np.diff(arcs.curves.offsets)
    lengths = along[arcs.curves.offsets[1:] - 1]
    n_edges = np.diff(means.offsets) - 1
    if lengths.all():
        steps = along / lengths.repeat(sizes) * n_edges.repeat(sizes)
    else:  # an arc of no length has kept its points
        steps = ranges(np.zeros_like(sizes), sizes).astype(float)
        spread = (lengths > 0).repeat(sizes)
        steps[spread] = (
            along[spread] / lengths.repeat(sizes)[spread] * n_edges.repeat(sizes)[spread]
        )

    edges_before = to_offsets(n_edges)[:-1]
    first_arc = np.searchsorted(arcs.parents, arcs.parents)  # of the same curve
    first_rows = offsets[arcs.parents] + edges_before - edges_before[first_arc]
    starts = np.where(arcs.flipped, first_rows + n_edges, first_rows)
    directions = np.where(arcs.flipped, -1.0, 1.0)
    places: Array = starts.repeat(sizes) + directions.repeat(sizes) * steps
    return places


def _place_seams(places: Array, vertices: Controls, offsets: Array) -> None:
    """Give a ring's last vertex the place of its first, or if that is at the seam the last row."""
    closed = vertices.closed
    first, last = vertices.offsets[:-1][closed], vertices.offsets[1:][closed] - 1
    first_row, last_row = offsets[:-1][closed], offsets[1:][closed] - 1
    at_seam = (places[first] == first_row) | (places[first] == last_row)
    places[last] = np.where(at_seam, last_row, places[first])
    places[first] = np.where(at_seam, first_row, places[first])


def from_first_points(shaped: Controls, given_offsets: Array) -> Controls:
    """Start each ring at the control point nearest to its first given point.

    `of_given` then never falls along a curve. A ring's first and last places may lie up to half a
    row outside its rows, and mean that much before or beyond its seam.
    """
    sizes = np.diff(given_offsets)
    starts = shaped.offsets[:-1]
    shifts = np.zeros(len(sizes), np.intp)
    first_places = shaped.of_given[given_offsets[:-1][shaped.closed]]
    shifts[shaped.closed] = np.rint(first_places) - starts[shaped.closed]

    # Once a ring's places have passed its old seam, they are a lap further on.
    falls = np.diff(shaped.of_given, prepend=-np.inf) < 0
    n_falls = to_offsets(falls)
    laps = n_falls[1:] - n_falls[given_offsets[:-1]].repeat(sizes)
    periods = np.diff(shaped.offsets) - 1
    rows = rolled_rows(shaped.offsets, shifts)
    return shaped._replace(
        points=shaped.points.take(rows, axis=0),
        corners=shaped.corners[rows],
        marked=shaped.marked[rows],
        of_given=shaped.of_given + laps * periods.repeat(sizes) - shifts.repeat(sizes),
    )


def refine_controls(
    shaped: Controls, settings: Settings, dims: int | None = None
) -> tuple[Array, Array, Array]:
    """Return the refined points, their offsets, and the rows of the marked corners among them."""
    if not settings.levels:
        return shaped.points, shaped.offsets, np.flatnonzero(shaped.marked)
    pieces = Pieces(
        shaped.points, shaped.offsets, shaped.closed, shaped.corners, settings, dims=dims
    )
    points = pieces.refine()
    if np.count_nonzero(shaped.backwards) and not settings.grid.keeps_samples:
        # Such a ring starts with its first point's last output, as its reverse does with the first.
        shifts = shaped.backwards.astype(np.intp) * (settings.grid.factor - 1)
        points = points.take(rolled_rows(pieces.offsets, shifts), axis=0)
    return points, pieces.offsets, pieces.rows_of(shaped.marked)


def refine_shaped(
    points: Array,
    offsets: Array,
    closed: Array | None,
    corners: Array | None,
    settings: Settings,
    shaping: Shaping,
) -> tuple[Array, Array, Array]:
    """Do as `controls` and `refine_controls`, but keep the dtype and the form of the rings."""
    is_idle = shaping.spacing is None and not settings.levels
    if is_idle or not (np.diff(offsets) > 1).any():
        corner_rows = np.empty(0, np.intp) if corners is None else np.flatnonzero(corners)
        return points.copy(), offsets.astype(np.int64), corner_rows

    shaped = controls(points, offsets, closed, corners, shaping, settings.levels)
    n_controls, width = shaped.points.shape
    require_fit(n_controls, _COPIES * width, settings.levels, shaping.spacing)
    refined, bounds, corner_rows = refine_controls(shaped, settings, shaping.dims)
    if np.count_nonzero(shaped.added):
        extra = bounds[1:][shaped.added] - 1
        refined = np.delete(refined, extra, axis=0)
        bounds = bounds - to_offsets(shaped.added)
        corner_rows = np.setdiff1d(corner_rows, extra, assume_unique=True)
        corner_rows -= np.searchsorted(extra, corner_rows)
    result = np.ascontiguousarray(refined, points.real.dtype).view(points.dtype)
    return result, bounds.astype(np.int64), corner_rows
