"""Which vertices stay put: sharp turns, and the junctions of shared borders."""

import numpy as np

from .._engine.pieces import to_offsets
from .._types import Array
from .outlines import Outlines, as_complex, moves, neighbours

# How firmly a vertex is pinned. The edges at a frozen vertex are left exactly as they came.
CORNER, FROZEN = 1, 2


def vertex_ids(outlines: Outlines, shared_borders: bool) -> Array:
    """Number the vertices, so that those which must be pinned together have one number."""
    if shared_borders:
        return np.unique(as_complex(outlines.points), return_inverse=True)[1]
    ids = np.arange(len(outlines.points))
    ids[outlines.offsets[1:][outlines.closed] - 1] = outlines.offsets[:-1][outlines.closed]
    return ids


def sharp_turns(outlines: Outlines, max_angle: float) -> Array:
    # A vertex that differs from the last only in Z or M has no direction; it takes the last's.
    moved = moves(outlines.points[:, :2], outlines.offsets)
    rank = to_offsets(moved)
    before, after = neighbours(rank[outlines.offsets], outlines.closed)
    x, y = outlines.points[:, 0][moved], outlines.points[:, 1][moved]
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


def junctions(outlines: Outlines, ids: Array) -> Array:
    """Tell where a curve ends, or where the curves through a vertex differ in its neighbours."""
    before, after = (ids[index] for index in outlines.neighbours)
    differs: Array = (before == ids) | (after == ids)
    for neighbour in (np.minimum(before, after), np.maximum(before, after)):
        one_of_them = np.empty_like(ids)
        one_of_them[ids] = neighbour
        differs |= neighbour != one_of_them[ids]
    return differs
