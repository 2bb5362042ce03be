"""Longitudes wrap round: what must stay as it came in a geographic CRS."""

import numpy as np

from .._types import Array
from .curves import OFF_CENTRE, Curves, as_complex, as_points, edge_vectors

_SLACK = 1e-11  # of a half turn. Published data has 180.00000000000006 for 180.


def on_antimeridian(curves: Curves, half_turn: float) -> Array:
    near: Array = np.abs(np.abs(curves.points[:, 0]) - half_turn) <= _SLACK * half_turn
    return near


def off_the_map(points: Array, half_turn: float) -> Array:
    limit = (1 + _SLACK) * half_turn
    beyond: Array = (np.abs(points[:, 0]) > limit) | (np.abs(points[:, 1]) > limit / 2)
    return beyond


def jumps(curves: Curves, half_turn: float) -> Array:
    """Return the edges that span over half a turn, and so may go round the back of the map."""
    return np.flatnonzero(np.abs(edge_vectors(curves).real) > half_turn)


def with_markers(curves: Curves, half_turn: float) -> tuple[Curves, Array]:
    """Add a vertex to each jump, and return those too. Freezing one freezes only that edge."""
    edges, xy = jumps(curves, half_turn), as_complex(curves.points)
    west, east = np.sort([xy[edges], xy[edges + 1]], axis=0)
    markers = as_points(west + OFF_CENTRE * (east - west))
    marked = curves.with_points(edges, np.full(len(edges), OFF_CENTRE), markers)
    return marked, edges + 1 + np.arange(len(edges))
