"""The state of one smoothing: the curves of some geometries, and a pin for each vertex."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._engine.pieces import ranges
from .._kernel import geometry as kernel
from .._types import Array, Settings
from . import borders, corners, globe
from .arcs import Arcs
from .capacity import in_progress, require_fit
from .curves import NO_INDICES, Curves, curve_of, neighbours
from .options import GeometryOptions
from .outlines import Outlines, is_sound
from .refined import CORNER, FROZEN, RefinedCurves


class Drawing(NamedTuple):
    """Refined curves, those they came from, and a function from a point to its vertex."""

    points: Array
    offsets: Array
    curves: Curves
    vertices: Callable[[Array], Array]

    @classmethod
    def of(cls, refined: RefinedCurves) -> "Drawing":
        return cls(refined.points, refined.offsets, refined.curves, refined.vertices)

    @classmethod
    def unrefined(cls, curves: Curves) -> "Drawing":
        return cls(curves.points, curves.offsets, curves, curves.vertices.take)

    def chains(self, groups: Array) -> kernel.Chains:
        return kernel.Chains(self.points, self.offsets, self.curves.closed, groups)


class PinnedCurves:
    def __init__(
        self, geometries: Array, places: Array, settings: Settings, options: GeometryOptions
    ):
        self.outlines, self.settings, self.options = Outlines(geometries), settings, options
        self.curves = self.outlines.read(places)
        self._markers = NO_INDICES
        if options.shared_borders:
            self.curves = borders.aligned(self.outlines, self.curves, options.half_turn)
        if options.half_turn is not None:
            self.curves, self._markers = globe.with_markers(self.curves, options.half_turn)

        self.pins = np.zeros(len(self.curves.points), np.uint8)
        if options.max_angle is not None:
            self._pin(corners.sharp_turns(self.curves, options.max_angle), CORNER)
        if options.shared_borders:
            self._pin(corners.junctions(self.ids, self.neighbours), CORNER)
        if options.half_turn is not None:
            self._pin(globe.on_antimeridian(self.curves, options.half_turn), CORNER)
            self._pin(self._markers, FROZEN)
            for side in self.neighbours:
                self._pin(side[self._markers], CORNER)
        self._first_pins = self.pins.copy()
        n_controls, width = self.curves.points.shape
        if options.spacing is not None:
            self.pins[self.pins == CORNER] = 0  # these end arcs, and backing off is yet to start
            n_controls = sum(self.arcs.n_steps.tolist())
        require_fit(n_controls, in_progress(width, options), settings, options.spacing)

    @cached_property
    def ids(self) -> Array:
        """A number for each vertex. Those that must be pinned together have the same."""
        points, offsets, closed, vertices = self.curves
        if self.options.shared_borders:
            return kernel.first_at_place(points)
        ids = vertices.copy()
        ids[offsets[1:][closed] - 1] = offsets[:-1][closed]
        return ids

    @cached_property
    def neighbours(self) -> tuple[Array, Array]:
        return neighbours(self.curves.offsets, self.curves.closed)

    @cached_property
    def arcs(self) -> Arcs:
        stops = self._first_pins == CORNER
        return Arcs(self.curves, stops, self.ids, self._markers, self.options.spacing)

    @cached_property
    def _verdicts(self) -> Array:
        return np.full(len(self.outlines.geometries), -1, np.int8)

    def came_sound(self, geometries: Array) -> Array:
        """Tell which of these were valid or simple before refining. Each is checked once."""
        new = geometries[self._verdicts[geometries] < 0]
        self._verdicts[new] = is_sound(self.outlines.geometries[new], self.outlines.polygonal[new])
        sound: Array = self._verdicts[geometries] > 0
        return sound

    def geometries_at(self, vertices: Array) -> Array:
        return np.unique(self.outlines.curve_geometry[curve_of(self.curves.offsets, vertices)])

    def with_copies(self, vertices: Array) -> Array:
        chosen = np.zeros(len(self.ids), bool)
        chosen[self.ids[vertices]] = True
        return np.flatnonzero(chosen[self.ids])

    def _pin(self, vertices: Array, pin: int) -> Array:
        """Pin these vertices and their copies at least so firmly. Return those that changed."""
        vertices = self.with_copies(vertices)
        vertices = vertices[self.pins[vertices] < pin]
        self.pins[vertices] = pin
        return vertices

    def back_off(self, blamed: Array) -> Array:
        """Pin the blamed vertices one step more firmly, and return all the vertices affected."""
        raised = self.with_copies(blamed[self.pins[blamed] < FROZEN])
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
            None if options.spacing is None else arcs.n_steps[chosen],
            (arcs.scale[chosen], arcs.enclosing[chosen]) if options.keep_area else None,
        )

    def draw(self, geometries: Array | None = None) -> Drawing:
        """Refine the curves of these geometries, or of all."""
        curves, numbers = self.curves, None
        if geometries is not None:
            bounds = self.outlines.geometry_curves
            numbers = ranges(bounds[geometries], bounds[geometries + 1] - bounds[geometries])
            curves = curves.take(numbers)
        if not self.options.reshapes:
            return Drawing.of(RefinedCurves(curves, self.pins, self.settings))
        chosen, bounds = self.arcs.of_curves(
            np.arange(len(curves.closed)) if numbers is None else numbers
        )
        refined = self.refine_arcs(chosen)
        rows, offsets = self.arcs.joined(chosen, bounds, refined.offsets)
        points = refined.points.take(rows, axis=0)
        return Drawing(points, offsets, curves, lambda these: refined.vertices(rows[these]))

    def build(self, drawing: Drawing, outlines: Outlines) -> Array:
        points, offsets = drawing.points, drawing.offsets
        if self._markers.size:
            rows = np.flatnonzero(np.isin(drawing.vertices(np.arange(len(points))), self._markers))
            points, offsets = np.delete(points, rows, 0), offsets - np.searchsorted(rows, offsets)
        return outlines.build(points, offsets)
