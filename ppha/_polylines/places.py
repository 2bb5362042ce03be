"""Where the vertices of a curve lie among the means that take their place.

A place counts control points from the curve's own first one, so that it rounds alike in any batch.
A place of 2.5 is halfway from the third control point to the fourth.
"""

import numpy as np

from .._base.types import Array
from .arcs import Arcs
from .ragged import Polylines, ranges, to_offsets


def places_among_means(curves: Polylines, arcs: Arcs, along: Array, n_edges: Array) -> Array:
    """Return the place of each point of `curves`.

    `along` has the length up to each point of the arcs, and `n_edges` each arc's new edges.
    """
    edges_before = to_offsets(n_edges)
    curve_starts = edges_before[arcs.curve_offsets]
    first_places = edges_before[:-1] - curve_starts[arcs.parents]
    starts = np.where(arcs.flipped, first_places + n_edges, first_places)
    directions = np.where(arcs.flipped, -1.0, 1.0)

    sizes = np.diff(arcs.curves.offsets)
    steps = _steps_along(along, arcs.curves.offsets, n_edges)
    places = np.zeros(len(curves.points))
    places[arcs.curves.vertices] = starts.repeat(sizes) + directions.repeat(sizes) * steps
    if np.count_nonzero(curves.closed):
        _place_seams(places, curves, np.diff(curve_starts))
    return places


def _steps_along(along: Array, offsets: Array, n_edges: Array) -> Array:
    """Turn lengths along each arc into numbers of its equal steps."""
    sizes = np.diff(offsets)
    lengths = along[offsets[1:] - 1].repeat(sizes)
    with np.errstate(invalid="ignore"):
        steps: Array = along / lengths * n_edges.repeat(sizes)
    if lengths.all():
        return steps
    own_numbers = ranges(np.zeros_like(sizes), sizes)  # an arc of no length has kept its points
    return np.where(lengths > 0, steps, own_numbers)


def _place_seams(places: Array, curves: Polylines, n_edges: Array) -> None:
    """Give a ring's last point the place of its first, or if that is at the seam a lap more."""
    first, last = curves.ring_ends()
    lap = n_edges[curves.closed]
    at_seam = (places[first] == 0) | (places[first] == lap)
    places[last] = np.where(at_seam, lap, places[first])
    places[first] = np.where(at_seam, 0, places[first])
