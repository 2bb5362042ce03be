"""Longitudes wrap round: what must stay as it came in a geographic CRS."""

import numpy as np

from .._types import Array
from .curves import Curves, edge_vectors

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
