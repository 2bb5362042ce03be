"""From the given points to the control points, which a scheme refines or a spline passes through.

Here `closed`, `corners`, `max_angle` and `spacing` get their meaning for plain arrays.
"""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._engine.rows import real_columns
from .._kernel import polylines as kernel
from .arcs import Arcs
from .corners import sharp_turns
from .means import count_steps, means_along
from .places import places_among_means
from .ragged import LARGEST, Polylines, to_offsets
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
    of_given: Array  # for each given point, its place here, as `places` defines it
    added: Array  # for each curve: it is a ring that was given without its last point
    backwards: Array  # for each curve: it is a ring whose means were taken the other way round


class _Chosen(NamedTuple):
    """The fields of `Controls` that depend on the spacing."""

    points: Array
    offsets: Array
    corners: Array
    marked: Array
    places: Array  # of each vertex
    backwards: Array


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
        first, last = curves.ring_ends()
        marked[first] = marked[last] = marked[first] | marked[last]

    if np.count_nonzero(rings.added):
        new_rows = np.delete(new_rows, rings.offsets[1:][rings.added] - 1)
    if shaping.spacing is None:
        chosen = _vertices(curves, marked)
    else:
        chosen = _means(curves, marked, dims, shaping.spacing, levels)
    return Controls(
        points=chosen.points,
        offsets=chosen.offsets,
        closed=curves.closed,
        corners=chosen.corners,
        marked=chosen.marked,
        of_given=chosen.places.take(new_rows),
        added=rings.added,
        backwards=chosen.backwards,
    )


def _tidied(rings: ClosedRings, closed: Array | None, shaping: Shaping) -> tuple[Polylines, Array]:
    """Return a copy in float64 without repeated points, and the row there of each point."""
    points = np.array(rings.points, float, order="C")
    if (bad := kernel.first_unusable(points, LARGEST)) >= 0:
        is_shaped = shaping.spacing is not None or shaping.max_angle is not None
        when = " with spacing or max_angle" if is_shaped else ""
        raise ValueError(f"points must be at most {LARGEST} in size{when}; got {points.flat[bad]}")
    new_rows = np.empty(len(points), np.intp)
    return Polylines.tidied(points, rings.offsets.astype(np.intp), closed, new_rows), new_rows


def _vertices(curves: Polylines, marked: Array) -> _Chosen:
    """Take the vertices themselves for control points."""
    places = curves.vertices - curves.offsets[:-1].repeat(np.diff(curves.offsets))
    backwards = np.zeros(len(curves.closed), bool)
    return _Chosen(curves.points, curves.offsets, marked, marked, places.astype(float), backwards)


def _means(curves: Polylines, stops: Array, dims: int, spacing: float, levels: int) -> _Chosen:
    """Take means along the arcs between the stops for control points."""
    arcs = Arcs(curves, stops, dims)
    along = arcs.along()
    n_steps = count_steps(along[arcs.curves.offsets[1:] - 1], arcs.loops, spacing)
    n_floats = _COPIES_WITH_SPACING * curves.points.shape[1]
    require_fit(sum(n_steps.tolist()), n_floats, levels, spacing)
    means = means_along(arcs.curves, n_steps, dims)

    marked = means.kept & stops[arcs.curves.vertices[means.sources]]
    corners = means.kept.copy()
    is_open = ~arcs.curves.closed
    for ends in (means.offsets[:-1][is_open], means.offsets[1:][is_open] - 1):
        corners[ends] = marked[ends]  # the end of a curve is kept, but is no corner
    backwards = np.zeros(len(curves.closed), bool)
    backwards[arcs.parents] = arcs.flipped & arcs.curves.closed & (n_steps > 0)

    rows, offsets = arcs.joined(means.offsets)
    chosen = _Chosen(
        points=means.points.take(rows, axis=0),
        offsets=offsets,
        corners=corners[rows],
        marked=marked[rows],
        places=places_among_means(curves, arcs, along, np.diff(means.offsets) - 1),
        backwards=backwards,
    )
    return _with_lone_points(chosen, curves, stops)


def _with_lone_points(chosen: _Chosen, curves: Polylines, stops: Array) -> _Chosen:
    """Put back the curves of one point, which are on no arc."""
    is_lone = np.diff(curves.offsets) == 1
    if not np.count_nonzero(is_lone):
        return chosen
    lone = curves.offsets[:-1][is_lone]
    before = chosen.offsets[:-1][is_lone]
    return chosen._replace(
        points=np.insert(chosen.points, before, curves.points[lone], axis=0),
        offsets=chosen.offsets + to_offsets(is_lone),
        corners=np.insert(chosen.corners, before, stops[lone]),
        marked=np.insert(chosen.marked, before, stops[lone]),
    )


def from_first_points(shaped: Controls, given_offsets: Array) -> Controls:
    """Start each ring at the control point nearest to its first given point.

    `of_given` then never falls along a curve. A ring's first and last places may lie up to half an
    edge before or beyond its seam.
    """
    sizes = np.diff(given_offsets)
    shifts = np.zeros(len(sizes), np.intp)
    shifts[shaped.closed] = np.rint(shaped.of_given[given_offsets[:-1][shaped.closed]])

    # Once a ring's places have passed its old seam, they are a lap further on.
    n_falls = np.cumsum(np.diff(shaped.of_given, prepend=0) < 0)
    laps: Array = n_falls - n_falls[given_offsets[:-1].repeat(sizes)]
    periods = np.diff(shaped.offsets) - 1
    rows = rolled_rows(shaped.offsets, shifts)
    return shaped._replace(
        points=shaped.points.take(rows, axis=0),
        corners=shaped.corners[rows],
        marked=shaped.marked[rows],
        of_given=shaped.of_given + (laps * periods.repeat(sizes) - shifts.repeat(sizes)),
    )
