"""The state of one smoothing: the input curves, and a pin for each vertex."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from .._types import Array, Settings
from . import corners
from .arcs import Arcs
from .options import GeometryOptions, require_fit
from .plane import (
    NO_INDICES,
    OFF_CENTRE,
    Polylines,
    as_complex,
    as_points,
    first_at_place,
    neighbours,
)
from .refined import CORNER, FROZEN, RefinedCurves


class PinnedCurves:
    """`stops` marks the first corners: those given, and those that the options call for."""

    def __init__(
        self,
        curves: Polylines,
        settings: Settings,
        options: GeometryOptions,
        stops: Array | None = None,
    ) -> None:
        self.curves, self.settings, self.options = curves, settings, options
        self._markers = NO_INDICES
        held = [] if options.fixed is None else [corners.on_fixed(curves, options.fixed)]
        if options.half_turn is not None:
            held.append(corners.on_seam(curves, options.half_turn))
        if held:
            stops = self._mark(*np.any(held, axis=0))

        self.pins = np.zeros(len(self.curves.points), np.uint8)
        if stops is not None:
            self._pin(stops, CORNER)
        if options.max_angle is not None:
            self._pin(corners.sharp_turns(self.curves, options.max_angle), CORNER)
        if options.shared_borders:
            self._pin(corners.junctions(self.ids, self.neighbours), CORNER)
        if self._markers.size:
            self._pin(self._markers, FROZEN)
        self.stops = self.pins == CORNER
        n_controls, width = self.curves.points.shape
        if options.spacing is not None:
            self.pins[self.stops] = 0  # these end arcs, and backing off is yet to start
            n_controls = sum(self.arcs.n_steps.tolist())
        n_copies = 6 if options.shared_borders or options.reshapes else 3  # of a point, at the peak
        require_fit(n_controls, n_copies * width, settings, options.spacing)

    def _mark(self, stops: Array, frozen: Array) -> Array:
        """Add a marker to each frozen edge: a vertex whose freezing freezes that edge alone.

        Return the stops as they are then numbered, with the ends of the edges among them.
        """
        xy, edges = as_complex(self.curves.points), np.flatnonzero(frozen)
        west, east = np.sort([xy[edges], xy[edges + 1]], axis=0)
        markers = as_points(west + OFF_CENTRE * (east - west))
        self.curves = self.curves.with_points(edges, np.full(len(edges), OFF_CENTRE), markers)
        self._markers = edges + 1 + np.arange(len(edges))
        stops[edges] = stops[edges + 1] = True
        return np.insert(stops, edges + 1, False)

    @cached_property
    def ids(self) -> Array:
        """A number for each vertex. Those that must be pinned together have the same."""
        points, offsets, closed, vertices = self.curves
        if self.options.shared_borders:
            return first_at_place(as_complex(points))
        ids = vertices.copy()
        ids[offsets[1:][closed] - 1] = offsets[:-1][closed]
        return ids

    @cached_property
    def neighbours(self) -> tuple[Array, Array]:
        return neighbours(self.curves.offsets, self.curves.closed)

    @cached_property
    def arcs(self) -> Arcs:
        return Arcs(self.curves, self.stops, self.ids, self._markers, self.options.spacing)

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
        raised = self._with_copies(blamed[self.pins[blamed] < FROZEN])
        least = CORNER if self.options.spacing is None else 1
        self.pins[raised] = np.maximum(self.pins[raised] + 1, least)
        if not (frozen := raised[self.pins[raised] == FROZEN]).size:
            return raised
        beside = np.concatenate([side[frozen] for side in self.neighbours])
        return np.append(raised, self._pin(beside, CORNER))

    def refine_arcs(self, chosen: Array) -> RefinedCurves:
        arcs, options = self.arcs, self.options
        return RefinedCurves(
            arcs.curves.take(chosen),
            self.pins,
            self.settings,
            options.has_plan,
            None if options.spacing is None else arcs.n_steps[chosen],
            (arcs.scale[chosen], arcs.enclosing[chosen]) if options.keep_area else None,
        )

    def refine(self) -> tuple[Array, Array, Callable[[Array], Array]]:
        """Return the refined points, their offsets, and a function from rows to their vertices."""
        if self.options.reshapes:
            refined = self.refine_arcs(np.arange(len(self.arcs.parents)))
            rows, offsets = self.arcs.joined(refined.offsets)
        else:
            refined = RefinedCurves(self.curves, self.pins, self.settings, self.options.has_plan)
            if not self._markers.size:
                return refined.points, refined.offsets, refined.vertices
            rows, offsets = np.arange(len(refined.points)), refined.offsets
        if self._markers.size:
            extra = np.flatnonzero(np.isin(refined.vertices(rows), self._markers))
            rows, offsets = np.delete(rows, extra), offsets - np.searchsorted(extra, offsets)
        return refined.points.take(rows, 0), offsets, lambda these: refined.vertices(rows[these])
