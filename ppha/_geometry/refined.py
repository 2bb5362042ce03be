"""Curves refined under one set of pins."""

from typing import NamedTuple

import numpy as np

from .._base.types import Array, Settings
from .._curves.refining import Layout
from .._kernel import geometry as kernel
from .._kernel.polylines import CORNER, FROZEN
from .._polylines.means import means_along
from .._polylines.ragged import Polylines
from .._polylines.shaping import PLANE
from .heights import gaps_in, reopen_gaps, with_gaps_filled
from .plane import NO_INDICES


class AreaGoals(NamedTuple):
    scales: Array  # of each arc
    enclosing: Array  # whether it bounds an area, and so must keep its own


class RefinedCurves(NamedTuple):
    """The refined `points` and `offsets` of `curves`, and the way back from one to the other."""

    curves: Polylines
    points: Array
    offsets: Array
    sources: Array | None = None  # with means, the point of `curves` that each is next to
    pieces: Layout | None = None  # with levels, how the control points were subdivided
    failed: Array = NO_INDICES  # the arcs that could not keep their area

    def owners(self, rows: Array) -> Array:
        """Return the point of `curves` that each of these refined points is next to."""
        controls = _controls_beside(rows, self.pieces)
        return controls if self.sources is None else self.sources[controls]

    def vertices(self, rows: Array) -> Array:
        """Do as `owners`, but number the points as the whole outlines do."""
        return self.curves.vertices.take(self.owners(rows))


class _Controls(NamedTuple):
    points: Array
    offsets: Array
    closed: Array
    pins: Array
    corners: Array
    sources: Array | None


def refine_pinned(
    curves: Polylines,
    pins: Array,
    settings: Settings,
    *,
    n_steps: Array | None = None,
    areas: AreaGoals | None = None,
) -> RefinedCurves:
    """Refine curves, given a pin for every vertex of the outlines.

    Only arcs can have the other two arguments. With `n_steps`, the scheme refines means along
    them. With `areas`, they keep their area.
    """
    controls = _controls(curves, pins.take(curves.vertices), n_steps)
    points = controls.points
    gaps = gaps_in(points)
    if gaps is not None:
        points = with_gaps_filled(points, controls.offsets, controls.closed, gaps)
    if areas is not None:
        points = np.column_stack([points, _area_weights(controls, areas)])

    offsets, pieces = controls.offsets, None
    if settings.levels:
        pieces = _pieces(points, controls, settings)
        points, offsets = pieces.refine(), pieces.offsets
    if gaps is not None:
        nearest = _controls_beside(np.arange(len(points)), pieces)
        reopen_gaps(points, controls.points, nearest, gaps, settings.grid.keeps_samples)

    refined = RefinedCurves(curves, points, offsets, controls.sources, pieces)
    return refined if areas is None else _with_areas_restored(refined, areas, settings)


def _controls(curves: Polylines, pins: Array, n_steps: Array | None) -> _Controls:
    if n_steps is None:
        return _Controls(curves.points, curves.offsets, curves.closed, pins, pins >= CORNER, None)
    means = means_along(curves, n_steps, PLANE, pins)
    return _Controls(
        means.points, means.offsets, curves.closed, pins[means.sources], means.kept, means.sources
    )


def _pieces(points: Array, controls: _Controls, settings: Settings) -> Layout:
    """Plan the subdivision. A scheme that takes lengths takes them in x and y alone."""
    frozen = controls.pins == FROZEN if np.count_nonzero(controls.corners) else None
    follower = settings.record.follower
    return Layout(
        points,
        controls.offsets,
        controls.closed,
        controls.corners,
        settings,
        frozen,
        dims=PLANE if follower else None,
        carried=settings._replace(scheme=follower) if follower else None,
    )


def _controls_beside(rows: Array, pieces: Layout | None) -> Array:
    return rows if pieces is None else pieces.owners(rows)


def _area_weights(controls: _Controls, areas: AreaGoals) -> Array:
    """Return how freely each control point may move to restore an area.

    The weights are refined as one more column, so that the move fades in and out smoothly.
    """
    may_move = ~controls.corners & areas.enclosing.repeat(np.diff(controls.offsets))
    is_open = ~controls.closed
    may_move[controls.offsets[:-1][is_open]] = False
    may_move[controls.offsets[1:][is_open] - 1] = False
    weights: Array = may_move * 0.5**controls.pins
    return weights


def _with_areas_restored(
    refined: RefinedCurves, areas: AreaGoals, settings: Settings
) -> RefinedCurves:
    """Move the arcs along their normals, and drop the column of weights."""
    arcs = refined.curves
    targets = kernel.areas(arcs.points, arcs.offsets, areas.scales)
    half_a_step = max(settings.grid.factor // 2, 1)
    points, failed = kernel.restore_areas(
        refined.points, refined.offsets, arcs.closed, areas.scales, targets, span=half_a_step
    )
    return refined._replace(points=points, failed=np.flatnonzero(failed & areas.enclosing))
