"""From the given points to the control points, which a scheme refines or a spline passes through.

Here `closed`, `corners`, `max_angle` and `spacing` get their meaning for plain arrays. This ring
was given as the five points 0 to 4, and `spacing` has taken the eight means a to h in their place:

       1 ---- d ---- e ---- 2       the control points   a b c d e f g h a
       c                    f       `places`             0 is at 1.2, 1 at 2.5, ... 4 at 7.5
       0                    |       `hides_last`         the last a is not to be shown
       b                    g
       4 ---- a ---- h ---- 3

Means start at the ring's least point and go the way that its coordinates choose, so that they have
the same bits wherever the ring was begun. If the ring was given the other way round, they are then
reversed, and it is `backwards`. With a corner, a ring starts there instead.
"""

from typing import NamedTuple

import numpy as np

from .._base.types import Array
from .._base.warning import warn
from .._engine.rows import real_columns
from .._kernel import polylines as kernel
from .arcs import Arcs
from .corners import sharp_turns
from .means import count_steps, means_along
from .places import places_among_means
from .ragged import Polylines, curve_of, require_in_range, to_offsets
from .rings import rolled_rows, with_rings_closed
from .shaping import PLANE, Shaping, require_fit

_COPIES_WITH_SPACING = 6  # of a refined point that are in memory at once


class ControlPoints(NamedTuple):
    """Float64 curves in C order, whose rings repeat their first point, and how they came about."""

    curves: Polylines  # its `corners` are those that `corners` or `max_angle` named
    unsmoothed: Array  # for each point: it is a corner, or on an arc of no length and so no means
    places: Array  # for each given point, where it lies among these, as `places.py` defines it
    backwards: Array  # for each curve
    tight_turn: tuple[int, Array] | None = None  # the first curve that has one, and where

    def from_first_points(self, given: Polylines) -> "ControlPoints":
        """Start each ring at the control point nearest to its first given point.

        The places then never fall along a curve. A ring's first and last may lie up to half an edge
        before or beyond its seam.
        """
        curves, sizes, firsts = self.curves, given.sizes, given.offsets[:-1]
        shifts = np.zeros(len(sizes), np.intp)
        shifts[curves.closed] = np.rint(self.places[firsts[curves.closed]])

        # Once a ring's places have passed its old seam, they are a lap further on.
        n_falls = np.cumsum(np.diff(self.places, prepend=0) < 0)
        laps: Array = n_falls - n_falls[firsts.repeat(sizes)]
        places = self.places + (laps * (curves.sizes - 1).repeat(sizes) - shifts.repeat(sizes))
        rows = rolled_rows(curves.offsets, shifts)
        rolled = curves._replace(points=curves.points.take(rows, 0), corners=curves.corners[rows])
        return self._replace(curves=rolled, unsmoothed=self.unsmoothed[rows], places=places)

    def warn_of_tight_turns(self) -> None:
        """Warn if the means of a spacing turn far more tightly than that spacing."""
        if self.tight_turn is not None:
            curve, point = self.tight_turn
            warn(
                f"curve {curve} turns far more tightly than its spacing near {point.tolist()}, "
                "where its points wander on the spot, as a noisy trace does at a stop. spacing "
                "takes that for length; to take the noise out, give Curve noise in place of spacing"
            )


def control_points(given: Polylines, shaping: Shaping, levels: int = 0) -> ControlPoints:
    """Return the control points of curves of finite floats, real or complex.

    A spacing is refused if they would not fit in memory, once refined by `levels`.
    """
    rings = with_rings_closed(given._replace(points=real_columns(given.points)))
    curves, new_rows = _tidied(rings, shaping)
    dims = shaping.dims or min(curves.width, PLANE)

    corners = np.zeros(len(curves.points), bool)
    if shaping.max_angle is not None:
        corners = sharp_turns(curves, shaping.max_angle, dims)
    if rings.corners is not None:
        corners[new_rows[rings.corners]] = True
        first, last = curves.ring_ends()
        corners[first] = corners[last] = corners[first] | corners[last]
    curves = curves._replace(corners=corners, hides_last=rings.hides_last)

    if shaping.spacing is None:
        chosen = _vertices(curves)
    else:
        chosen = _with_lone_points(_means(curves, dims, shaping.spacing, levels), curves)
    if np.count_nonzero(rings.hides_last):
        new_rows = np.delete(new_rows, rings.offsets[1:][rings.hides_last] - 1)
    return chosen._replace(places=chosen.places.take(new_rows))


def spline_controls(given: Polylines, shaping: Shaping) -> ControlPoints:
    """Return the control points that a spline passes through."""
    controls = control_points(given, shaping)
    if shaping.spacing is not None:  # a spline would follow the least edge, wherever it points
        kernel.level_means(controls.curves.points, controls.curves.offsets, controls.unsmoothed)
    return controls.from_first_points(given)


def _tidied(rings: Polylines, shaping: Shaping) -> tuple[Polylines, Array]:
    """Return a copy in float64 without repeated points, and the row there of each point."""
    points = np.array(rings.points, float, order="C")
    is_shaped = shaping.spacing is not None or shaping.max_angle is not None
    require_in_range(points, rings.offsets, " with spacing or max_angle" if is_shaped else "")
    new_rows = np.empty(len(points), np.intp)
    return Polylines.tidied(points, rings.offsets.astype(np.intp), rings.closed, new_rows), new_rows


def _vertices(curves: Polylines) -> ControlPoints:
    """Take the vertices themselves for control points."""
    places = curves.vertices - curves.offsets[:-1].repeat(curves.sizes)
    backwards = np.zeros(len(curves.closed), bool)
    return ControlPoints(curves, curves.corners, places.astype(float), backwards)


def _means(curves: Polylines, dims: int, spacing: float, levels: int) -> ControlPoints:
    """Take means along the arcs between the corners for control points."""
    arcs = Arcs(curves, curves.corners, dims)
    along = arcs.along()
    lengths = along[arcs.curves.offsets[1:] - 1]
    n_steps = count_steps(lengths, arcs.loops, spacing)
    require_fit(sum(n_steps.tolist()), _COPIES_WITH_SPACING * curves.width, levels, spacing)
    means = means_along(arcs.curves, n_steps, dims)

    corners = means.corners & curves.corners[arcs.curves.vertices[means.vertices]]
    unsmoothed = means.corners.copy()
    is_open = ~means.closed
    for ends in (means.offsets[:-1][is_open], means.offsets[1:][is_open] - 1):
        unsmoothed[ends] = corners[ends]  # the end of a curve is kept, but is no corner
    backwards = np.zeros(len(curves.closed), bool)
    backwards[arcs.parents] = arcs.flipped & means.closed & (n_steps > 0)

    rows, offsets = arcs.joined(means.offsets)
    points = means.points.take(rows, axis=0)
    return ControlPoints(
        curves=Polylines(points, offsets, curves.closed, corners[rows], curves.hides_last),
        unsmoothed=unsmoothed[rows],
        places=places_among_means(curves, arcs, along, means.sizes - 1),
        backwards=backwards,
        tight_turn=_tight_turn(means, arcs, lengths / np.maximum(n_steps, 1)),
    )


def _tight_turn(means: Polylines, arcs: Arcs, steps: Array) -> tuple[int, Array] | None:
    row = kernel.first_tight_turn(means.points, means.offsets, steps, arcs.dims)
    if row < 0:
        return None
    curve = int(arcs.parents[curve_of(means.offsets, np.array(row))])
    return curve, means.points[row, : arcs.dims]


def _with_lone_points(chosen: ControlPoints, curves: Polylines) -> ControlPoints:
    """Put back the curves of one point, which are on no arc."""
    is_lone = curves.sizes == 1
    if not np.count_nonzero(is_lone):
        return chosen
    lone, means = curves.offsets[:-1][is_lone], chosen.curves
    before = means.offsets[:-1][is_lone]
    return chosen._replace(
        curves=means._replace(
            points=np.insert(means.points, before, curves.points[lone], axis=0),
            offsets=means.offsets + to_offsets(is_lone),
            corners=np.insert(means.corners, before, curves.corners[lone]),
        ),
        unsmoothed=np.insert(chosen.unsmoothed, before, curves.corners[lone]),
    )
