"""The state of one smoothing: the input curves, and a pin for each vertex.

A pin says how firmly a vertex is held. At 0 it is free. Below CORNER, each unit halves the spacing
beside it. The edges at a FROZEN vertex are left exactly as they came.
"""

from typing import NamedTuple

import numpy as np

from .._base.lazy import lazy
from .._base.types import Array, Settings
from .._kernel.geometry import first_at_place
from .._kernel.polylines import CORNER, FROZEN
from .._polylines.corners import sharp_turns
from .._polylines.ragged import Polylines
from .._polylines.shaping import PLANE, require_fit
from . import corners
from .arcs import OutlineArcs
from .options import GeometryOptions
from .plane import (
    NO_INDICES,
    OFF_CENTRE,
    Neighbours,
    as_complex,
    neighbours,
    with_points,
)
from .refined import AreaGoals, RefinedCurves, refine_pinned

_COPIES = 3  # of a refined point that are in memory at once
_COPIES_IN_ARCS = 6


class Smoothed(NamedTuple):
    """Whole refined curves. `points` are those `rows` of `refined`, or with None all of them."""

    points: Array
    offsets: Array
    refined: RefinedCurves
    rows: Array | None = None

    def vertices(self, rows: Array) -> Array:
        """Return the input vertex that each of these points is next to."""
        return self.refined.vertices(rows if self.rows is None else self.rows[rows])


class PinnedCurves:
    """Curves with their `pins`. `stops` flags the corners that the options call for."""

    def __init__(self, curves: Polylines, settings: Settings, options: GeometryOptions) -> None:
        self.curves = curves
        self.settings = settings
        self.options = options
        self._markers = NO_INDICES
        held = corners.held(curves, options)
        held_vertices = None if held is None else self._add_markers(held)

        self.pins = np.zeros(len(self.curves.points), np.uint8)
        if held_vertices is not None:
            self._pin(held_vertices, CORNER)
            self._pin(self._markers, FROZEN)
        if options.max_angle is not None:
            self._pin(sharp_turns(self.curves, options.max_angle, PLANE), CORNER)
        if options.shared_borders:
            self._pin(corners.junctions(self.ids, self.neighbours), CORNER)
        self.stops = self.pins == CORNER
        if options.spacing is not None:
            self.pins[self.stops] = 0  # these end arcs, and backing off is yet to start
        self._require_fit()

    def _add_markers(self, held: corners.Held) -> Array:
        """Add a marker to each held edge: a vertex whose freezing freezes that edge alone.

        Return the mask of the held vertices as they are then numbered, with those edges' ends.
        """
        xy = as_complex(self.curves.points)
        edges = np.flatnonzero(held.edges)
        west, east = np.sort([xy[edges], xy[edges + 1]], axis=0)  # so that copies agree
        markers = west + OFF_CENTRE * (east - west)
        self.curves = with_points(self.curves, edges, np.full(len(edges), OFF_CENTRE), markers)
        self._markers = edges + 1 + np.arange(len(edges))
        vertices = held.vertices.copy()
        vertices[edges] = vertices[edges + 1] = True
        return np.insert(vertices, edges + 1, False)

    def _require_fit(self) -> None:
        options = self.options
        n_controls, width = self.curves.points.shape
        if options.spacing is not None:
            n_controls = sum(self.arcs.n_steps.tolist())
        n_copies = _COPIES_IN_ARCS if options.shared_borders or options.reshapes else _COPIES
        require_fit(n_controls, n_copies * width, self.settings.levels, options.spacing)

    @lazy
    def ids(self) -> Array:
        """A number for each vertex. Those that must be pinned together have the same."""
        curves = self.curves
        if self.options.shared_borders:
            return first_at_place(curves.points)
        ids = curves.vertices.copy()
        first, last = curves.ring_ends()
        ids[last] = first
        return ids

    @lazy
    def neighbours(self) -> Neighbours:
        return neighbours(self.curves.offsets, self.curves.closed)

    @lazy
    def arcs(self) -> OutlineArcs:
        return OutlineArcs(self.curves, self.stops, self.ids, self._markers, self.options.spacing)

    def _with_copies(self, vertices: Array) -> Array:
        chosen = np.zeros(len(self.ids), bool)
        chosen[self.ids[vertices]] = True
        return np.flatnonzero(chosen[self.ids])

    def _pin(self, vertices: Array, pin: int) -> Array:
        """Pin these vertices and their copies at least so firmly. Return those that changed."""
        vertices = self._with_copies(vertices)
        vertices = vertices[self.pins[vertices] < pin]
        self.pins[vertices] = pin
        return vertices

    def back_off(self, blamed: Array) -> Array:
        """Pin the blamed vertices one step more firmly, and return all the vertices affected."""
        if not blamed.size:
            return NO_INDICES
        raised = self._with_copies(blamed[self.pins[blamed] < FROZEN])
        least = CORNER if self.options.spacing is None else 1
        self.pins[raised] = np.maximum(self.pins[raised] + 1, least)
        frozen = raised[self.pins[raised] == FROZEN]
        if not frozen.size:
            return raised
        beside = np.append(self.neighbours.before[frozen], self.neighbours.after[frozen])
        return np.append(raised, self._pin(beside, CORNER))

    def refine_arcs(self, chosen: Array) -> RefinedCurves:
        """Refine the arcs that have these numbers, under the present pins."""
        arcs = self.arcs
        n_steps = None if self.options.spacing is None else arcs.n_steps[chosen]
        areas = None
        if self.options.keep_area:
            areas = AreaGoals(arcs.scale[chosen], arcs.enclosing[chosen])
        curves = arcs.curves.take(chosen)
        return refine_pinned(curves, self.pins, self.settings, n_steps=n_steps, areas=areas)

    def refine(self) -> Smoothed:
        """Refine all the curves, under the present pins."""
        if self.options.reshapes:
            refined = self.refine_arcs(np.arange(len(self.arcs.parents)))
            rows, offsets = self.arcs.joined(refined.offsets)
        else:
            refined = refine_pinned(self.curves, self.pins, self.settings)
            if not self._markers.size:
                return Smoothed(refined.points, refined.offsets, refined)
            rows, offsets = np.arange(len(refined.points)), refined.offsets
        if self._markers.size:
            on_markers = np.flatnonzero(np.isin(refined.vertices(rows), self._markers))
            rows = np.delete(rows, on_markers)
            offsets = offsets - np.searchsorted(on_markers, offsets)
        return Smoothed(refined.points.take(rows, axis=0), offsets, refined, rows)
