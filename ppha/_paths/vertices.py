"""The points that the curves pass through, and where the given points lie among them."""

from typing import NamedTuple

import numpy as np

from .. import _kernel
from .._base.types import Array
from .._polylines.controls import spline_controls
from .._polylines.ragged import Polylines, require_in_range
from .._polylines.rings import with_rings_closed
from .arguments import FLOAT, Outline


class Vertices(NamedTuple):
    curves: Polylines  # float64 in C order, with `hides_last`. A ring repeats its first point
    # For each given point, the edges from its curve's first vertex to it, with a fraction. With
    # None, the given points are the vertices.
    places: Array | None = None

    def given_stations(self, stations: Array, given: Polylines) -> Array:
        """From the stations of the vertices, find those of the given points."""
        offsets = self.curves.offsets
        if self.places is None:
            if len(stations) == len(given.points):
                return stations
            is_given = np.ones(len(stations), bool)
            is_given[offsets[1:][self.curves.hides_last] - 1] = False
            return stations[is_given]
        whole, shares = np.divmod(self.places, 1)
        rows = offsets[:-1].repeat(given.sizes) + whole.astype(np.intp)
        steps = stations[rows + (shares > 0)] - stations[rows]
        return np.asarray(stations[rows] + shares * steps)


def find_vertices(outline: Outline, warns: bool) -> Vertices:
    """Return the given points themselves, or those that the options ask for."""
    if outline.denoised is not None:
        return Vertices(outline.denoised.vertices, outline.denoised.places)
    given, shaping = outline.given, outline.shaping
    coordinates = given.points[:, : outline.dims]
    if shaping.spacing is None and shaping.max_angle is None:
        closed = given.closed if np.count_nonzero(given.closed) else None
        rings = with_rings_closed(Polylines(coordinates, given.offsets, closed, given.corners))
        points = np.ascontiguousarray(rings.points, FLOAT)
        require_in_range(points, rings.offsets)
        return Vertices(Polylines(points, rings.offsets, closed, rings.corners, rings.hides_last))
    if shaping.max_angle is not None:
        coordinates = _with_level_repeats(coordinates, given.offsets, outline.is_single)
    controls = spline_controls(Polylines(coordinates, *given[1:]), shaping)
    if warns:
        controls.warn_of_tight_turns()
    curves, places = controls.curves, controls.places
    return Vertices(curves, _within_one_lap(places, curves, given))


def _with_level_repeats(points: Array, offsets: Array, is_single: bool) -> Array:
    """Make points equal that count once, lest the edge between them be taken for a sharp turn."""
    levelled = points.astype(FLOAT, order="C")
    _kernel.paths.level_repeats(levelled, offsets, is_single)
    return levelled.astype(points.dtype, copy=False)


def _within_one_lap(places: Array, curves: Polylines, given: Polylines) -> Array:
    """Put each curve's first point at its start, and the repeat of that point at a ring's end.

    A ring starts at a mean, which may be half an edge from its first point. That miss is spread
    over the two edges at the seam, unless the seam is a corner, which must keep its station.
    """
    sizes = given.sizes
    firsts = given.offsets[:-1].repeat(sizes)
    n_edges = (curves.sizes - 1).repeat(sizes)
    starts_at_corner = curves.corners[curves.offsets[:-1].repeat(sizes)]
    miss = np.where(starts_at_corner, 0, places[firsts])

    inside = _spread_over_first_edge(_spread_over_last_edge(places, miss, n_edges), miss)
    inside = inside.clip(0, n_edges)
    inside[firsts] = 0
    repeats = given.offsets[1:][curves.closed & ~curves.hides_last] - 1
    inside[repeats] = n_edges[repeats]
    return inside


def _spread_over_first_edge(places: Array, miss: Array) -> Array:
    return np.where(places < 1, (places - miss) / (1 - miss), places)


def _spread_over_last_edge(places: Array, miss: Array, n_edges: Array) -> Array:
    from_end = n_edges - places
    return np.where(from_end < 1, n_edges - (from_end + miss) / (1 + miss), places)
