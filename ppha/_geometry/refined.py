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
    layout: Layout | None = None  # with levels, how the control points were subdivided
    failed: Array = NO_INDICES  # the arcs that could not keep their area

    def owners(self, rows: Array) -> Array:
        """Return the point of `curves` that each of these refined points is next to."""
        controls = _controls_beside(rows, self.layout)
        return controls if self.sources is None else self.sources[controls]

    def vertices(self, rows: Array) -> Array:
        """Do as `owners`, but number the points as the whole outlines do."""
        return self.curves.vertices.take(self.owners(rows))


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
    pins = pins.take(curves.vertices)
    if n_steps is None:
        controls = Polylines(curves.points, curves.offsets, curves.closed, corners=pins >= CORNER)
    else:
        controls = means_along(curves, n_steps, PLANE, pins)
        pins = pins[controls.vertices]
    points = controls.points
    gaps = gaps_in(points)
    if gaps is not None:
        points = with_gaps_filled(points, controls.offsets, controls.closed, gaps)
    if areas is not None:
        points = np.column_stack([points, _area_weights(controls, pins, areas)])

    offsets, layout = controls.offsets, None
    if settings.levels:
        layout = _layout(controls._replace(points=points), pins, settings)
        points, offsets = layout.refine(), layout.offsets
    if gaps is not None:
        nearest = _controls_beside(np.arange(len(points)), layout)
        reopen_gaps(points, controls.points, nearest, gaps, settings.grid.keeps_samples)

    refined = RefinedCurves(curves, points, offsets, controls.vertices, layout)
    return refined if areas is None else _with_areas_restored(refined, areas, settings)


def _layout(controls: Polylines, pins: Array, settings: Settings) -> Layout:
    """Plan the subdivision. A scheme that takes lengths takes them in x and y alone."""
    frozen = pins == FROZEN if np.count_nonzero(controls.corners) else None
    if follower := settings.record.follower:
        return Layout(controls, settings, frozen, PLANE, settings._replace(scheme=follower))
    return Layout(controls, settings, frozen)


def _controls_beside(rows: Array, layout: Layout | None) -> Array:
    return rows if layout is None else layout.owners(rows)


def _area_weights(controls: Polylines, pins: Array, areas: AreaGoals) -> Array:
    """Return how freely each control point may move to restore an area.

    The weights are refined as one more column, so that the move fades in and out smoothly.
    """
    may_move = ~controls.corners & areas.enclosing.repeat(controls.sizes)
    is_open = ~controls.closed
    may_move[controls.offsets[:-1][is_open]] = False
    may_move[controls.offsets[1:][is_open] - 1] = False
    weights: Array = may_move * 0.5**pins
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
