"""Which vertices stay put: sharp turns, and the junctions of shared borders."""

import numpy as np

from .._engine.pieces import to_offsets
from .._types import Array
from .curves import Curves, edge_vectors, neighbours


def sharp_turns(curves: Curves, max_angle: float) -> Array:
    # A vertex that differs from the last only in Z or M has no direction; it takes the last's.
    moved = np.roll(edge_vectors(curves) != 0, 1)
    moved[curves.offsets[:-1][np.diff(curves.offsets) > 0]] = True
    rank = to_offsets(moved)
    before, after = neighbours(rank[curves.offsets], curves.closed)
    x, y = curves.points[:, 0][moved], curves.points[:, 1][moved]
    in_x, in_y = _near_unit(x - x[before], y - y[before])
    out_x, out_y = _near_unit(x[after] - x, y[after] - y)
    # Adding 0.0 clears a negative zero, which would read as a half turn.
    turn = np.arctan2(np.abs(in_x * out_y - in_y * out_x), in_x * out_x + in_y * out_y + 0.0)
    sharp: Array = (np.degrees(turn) > max_angle)[rank[1:] - 1]
    return sharp


def _near_unit(dx: Array, dy: Array) -> tuple[Array, Array]:
    """Scale directions by powers of two, so that their products stay in range and exact."""
    exponent = np.frexp(np.maximum(np.abs(dx), np.abs(dy)))[1]
    return np.ldexp(dx, -exponent), np.ldexp(dy, -exponent)


def junctions(ids: Array, sides: tuple[Array, Array]) -> Array:
    """Tell where a curve ends, or where the curves through a vertex differ in its neighbours."""
    before, after = (ids[index] for index in sides)
    differs: Array = (before == ids) | (after == ids)
    for neighbour in (np.minimum(before, after), np.maximum(before, after)):
        one_of_them = np.empty_like(ids)
        one_of_them[ids] = neighbour
        differs |= neighbour != one_of_them[ids]
    return differs
